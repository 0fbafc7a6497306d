"""Which block each row of a file is, or the likely reason why it is none."""

import numpy as np

from studyengine.faults import Fault, StudyError
from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.geometry.grid import Grid
from studyengine.steps.data.source import Source
from studyengine.steps.imports.geometry import OFF_CENTRE, by


def by_order(source: Source, grid: Grid) -> Integers:
    rows, file = len(source.table), source.table.file
    if rows != grid.blocks:
        remedy = "In grid order each block has one row, with a code where it has no value. "
        if rows % grid.blocks:
            remedy += "Check block_model.count, and that the file is whole."
        else:
            remedy += f"The file may hold {rows // grid.blocks:,} realizations: keep one."
        message = f"there are {rows:,} rows for {by(grid.count)} = {grid.blocks:,} blocks"
        raise StudyError(Fault(message, remedy, file))
    return np.arange(rows)


def by_indices(source: Source, grid: Grid, keys: str, first: int) -> Integers:
    """Indices mean nothing on another grid, so any outside this one stops the run."""
    written = _positions(source, keys)
    for key, values, count in zip(keys, written.T, grid.count, strict=False):
        last = first + count - 1
        remedy = "Check that block_model.count is that of the file, and i, j and k its columns."
        if first == 1 and values.min() == 0:
            remedy = "The file seems to count from 0: set first_index: 0."
        elif first == 0 and values.max() == count and values.min() > 0:
            remedy = "The file seems to count from 1: set first_index: 1."
        source.stop(
            (values != np.round(values)) | (values < first) | (values > last),
            "{key} is {value:.12g}, and the grid has whole numbers from {first} to {last}",
            remedy,
            key=key,
            value=values,
            first=first,
            last=last,
        )
    if first == 0 and (written.min(axis=0) == 1).all():
        message = f"every index starts at 1: all {len(written):,} rows would be one block off"
        remedy = (
            "Set  first_index: 1  If the file does count from 0, also move block_model.origin on "
            "by one block along each axis."
        )
        source.log.faults.append(Fault(message, remedy, source.table.file))
    elif first == 0 and written.min() == 1:
        source.flag(
            (written == 1).any(axis=1),
            "warning",
            "doubtful_first_index",
            "No index is 0, though first_index is. If the file counts from 1, every block is "
            "misplaced by one.",
            per="table",
        )
    source.log.stop_on_faults()
    return grid.numbers(_in_three(written - first))


def by_centres(source: Source, grid: Grid, keys: str) -> Integers:
    """-1 for the rows outside the grid, which are excluded."""
    points, axes = _positions(source, keys), len(keys)
    places = grid.places(np.pad(points, ((0, 0), (0, 3 - axes))))[:, :axes] - 0.5
    indices = np.round(places)
    inside = np.asarray(((indices >= 0) & (indices < grid.count[:axes])).all(axis=1))
    if not inside.any():
        raise StudyError(_misses_the_grid(source, grid, points))
    for axis in range(axes):
        _check_axis(source, grid, axis, points, places[:, axis])
    source.log.stop_on_faults()
    source.flag(
        ~inside,
        "warning",
        "rows_outside_the_grid",
        "Left out, as outside the grid: {count:# row|# rows}. To take in the whole file, "
        "extend the block model's origin and count.",
        per="table",
    )
    source.kept &= inside
    return grid.numbers(_in_three(np.where(inside[:, None], indices, -1)))


def _check_axis(source: Source, grid: Grid, axis: int, points: Floats, places: Floats) -> None:
    """`places` are in blocks, from the centre of the first."""
    key, size = "xyz"[axis], grid.size[axis]
    if grid.rotation:
        key = f"the grid's {'ijk'[axis]} axis"
    shifts = places - np.round(places)
    distinct = np.unique(places)
    steps = np.diff(distinct)
    steps = steps[steps > 2 * OFF_CENTRE]
    spacing = float(steps.min()) if len(steps) else 1.0
    # Under a wrong rotation the places run together, or are a multiple of some tiny step.
    is_spread = np.ptp(distinct) - steps.sum() > 2 * OFF_CENTRE * (len(steps) + 1)
    is_regular = (
        spacing > 10 * OFF_CENTRE
        and not is_spread
        and np.allclose(steps, spacing * np.round(steps / spacing), 0, 2 * OFF_CENTRE)
    )
    off = abs(shifts) > OFF_CENTRE
    if off.any():
        point, shift = points[off][0], shifts[off][0]
        subject = f"along {key}, this row" if grid.rotation else f"{key} = {point[axis]:.12g}"
        message = f"{subject} is {abs(shift) * size:g} from the nearest block centre"
        remedy = _likely_cause(key, shift, size, spacing if is_regular else None)
        if not remedy and grid.rotation:
            move = ", ".join(f"{v:g}" for v in (shift * size * grid.axes[axis])[: len(point)])
            remedy = f"The grids are shifted: add [{move}] to block_model.origin."
        elif not remedy:
            remedy = (
                f"The grids are shifted: add {shift * size:g} to the {key} of block_model.origin."
            )
        line = int(source.table.rows[off][0])
        message += f" ({off.sum():,} of {len(off):,} rows are off the centres)"
        source.log.faults.append(Fault(message, remedy, source.table.file, line))
    elif len(steps) > 1 and is_regular and spacing > 1.5:
        # Blocks three times as large have their centres on this grid's, and would leave it hollow.
        message = f"the rows are {spacing * size:g} apart along {key}, and the blocks {size:g}"
        remedy = "The file seems to have larger blocks. Set block_model.size to the file's."
        source.log.faults.append(Fault(message, remedy, source.table.file))


def _likely_cause(key: str, shift: float, size: float, spacing: float | None) -> str | None:
    """None for a plain shift."""
    if spacing is None:
        return (
            f"The rows are unevenly spaced along {key}: the model may be sub-blocked or rotated. "
            "Set block_model.rotation to the file's, or export it regularized to the study's grid."
        )
    if abs(spacing - 1) > 2 * OFF_CENTRE:
        return (
            f"The rows are {spacing * size:g} apart along {key}, and the blocks {size:g}. Set "
            "block_model.size to the file's, or regularize the file if it has sub-blocks."
        )
    if abs(shift) > 0.5 - OFF_CENTRE:
        return (
            "That is half a block: either block_model.origin is the first block's centre, where "
            "its outer corner is wanted, or the file gives corners instead of centres."
        )
    return None


def _misses_the_grid(source: Source, grid: Grid, points: Floats) -> Fault:
    def reach(low: Floats, high: Floats) -> str:
        axes = points.shape[1]
        return " to ".join(f"[{', '.join(f'{v:.10g}' for v in it[:axes])}]" for it in (low, high))

    remedy = (
        f"The rows reach from {reach(points.min(axis=0), points.max(axis=0))}, and the grid from "
        f"{reach(*grid.bounds)}. Check block_model.origin, and whether x and y are swapped."
    )
    return Fault("no row is inside the grid", remedy, source.table.file, int(source.table.rows[0]))


def refuse_repeats(source: Source, numbers: Integers) -> None:
    _, firsts, groups = np.unique(numbers, return_index=True, return_inverse=True)
    source.stop(
        firsts[groups] != np.arange(len(numbers)),
        "this row is the same block as row {earlier}",
        "Give each block one row. Sub-blocks, or a row for each rock type, must be merged first.",
        earlier=source.table.rows[firsts[groups]],
    )


def _positions(source: Source, keys: str) -> Floats:
    columns = {key: source.numbers(key) for key in keys}
    source.require(columns)
    source.log.stop_on_faults()
    return np.column_stack(list(columns.values()))


def _in_three(indices: Floats) -> Integers:
    return np.pad(indices.astype(np.int64), ((0, 0), (0, 3 - indices.shape[1])))
