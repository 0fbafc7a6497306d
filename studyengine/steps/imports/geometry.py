"""What a file says of its own grid, in columns or above them, held against the study's grid."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from studyengine.faults import Fault, listed, refuse
from studyengine.formats.tables.stated_grid import StatedGrid, stated_grids
from studyengine.formats.tables.unit_names import LENGTH_WORDS, words
from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.geometry.grid import Grid
from studyengine.steps.data.source import Source

OFF_CENTRE = 0.01  # of a block: enough for coordinates that were rounded
_ANGLE_TOLERANCE = 0.1  # degrees

# Column names without spaces or punctuation, where @ is the axis.
_BLOCK = "((del?)?(block|blk|cell|bloque|blq|bloco|celda))?"
_SIZE = "size|siz|sz|dim|dimension|inc|len|length|width|step|delta|tam|tamano|tamanho|largo|paso"
_SIZES = rf"(d|s|l|bs)@|{_BLOCK}(@{_BLOCK}({_SIZE})|({_SIZE}){_BLOCK}(en)?@){_BLOCK}"
_CENTRES = r"@|@c|@(cent(re|er|ro|roid|roide)?|world)|(cent(re|er|ro|roid|roide)|mid|world)@"
_CORNERS = r"@morig"  # Datamine
_VOLUME = rf"{_BLOCK}vol(umen?)?{_BLOCK}(m3|ft3)?"
_SIDES = ("largo|length|comprimento", "ancho|width|largura", "alto|altura|height")
_ASH = {"ash", "ceniza", "cenizas", "cinza", "cinzas"}
_AXES = ("(x|east|easting|este)", "(y|north|northing|norte)", "(z|rl|elev|elevation|cota)")
_REGULARIZE = "Set block_model.size to the file's, or export it regularized to the study's grid."


def check_sizes(source: Source, grid: Grid, axes: int, imported: Sequence[str]) -> None:
    """A cell of another size would be weighed as one whole block, even on a block's centre."""
    headers = _headers(source, _SIZES, axes) or _underscored(source, axes)
    headers = headers or _sides(source, grid, axes)
    if headers:
        sizes = _values(source, headers)
        wanted = np.array(grid.size[: len(headers)])
        differs = (abs(sizes / wanted - 1) > OFF_CENTRE).any(axis=1)
        volumes = np.nan_to_num((sizes / wanted).prod(axis=1), nan=1)
    else:
        headers = _volumes(source)
        # An author who imports the volumes is weighing with them.
        if len(headers) != 1 or axes < 3 or headers[0] in map(source.table.find, imported):
            return
        sizes, wanted = _values(source, headers), np.array([grid.block_volume])
        volumes = np.nan_to_num(sizes[:, 0] / grid.block_volume, nan=1)
        differs = abs(volumes - 1) > 3 * OFF_CENTRE
    if differs.any():
        first, share = differs.argmax(), len(volumes) / max(volumes.sum(), 1e-9)
        message = (
            f"the size of this cell is {by(sizes[first])} ({listed(headers)}), and that of a "
            f"block {by(wanted)}. {differs.sum():,} of {len(differs):,} rows differ: as whole "
            f"blocks, the rows would have {share:.0%} of their volume"
        )
        remedy = _REGULARIZE
        if len(headers) == 1:
            remedy += (
                f"\n  If that is the part of each block to be weighed, import it, as in  part: "
                f'{{column: {headers[0]}, unit: ""}}  and multiply the density by part / '
                f"{grid.block_volume:g}."
            )
        elif differs.all() and not np.ptp(sizes, axis=0).any():
            remedy = f"Set in block_model  size: {_list(sizes[0])}  and the count to match."
        refuse([Fault(message, remedy, source.table.file, int(source.table.rows[first]))])


def check_titles(source: Source, grid: Grid, axes: int, has_centres: bool) -> None:
    """Rows that have centres may be part of a larger grid, so only their size must agree."""
    line = source.table.header_row - 1
    for readings in stated_grids(source.table.titles, len(source.table)):
        faults = [list(_differences(stated, grid, axes, has_centres)) for stated in readings]
        refuse(
            Fault(message, remedy, source.table.file, line)
            for message, remedy in min(faults, key=len)
        )


def check_places(source: Source, grid: Grid, axes: int, numbers: Integers) -> None:
    """Of rows placed by index or order, against centres or an origin that they also give."""
    if grid.rotation:  # such columns may then be along the grid's own axes
        return
    placing = {source.table.find(column) for column in source.named_columns}
    for pattern in (_CENTRES, _CORNERS):
        headers = _headers(source, pattern, axes)
        if not headers or placing.intersection(headers):
            continue
        places = grid.centres(grid.indices(numbers)) if pattern == _CENTRES else [grid.origin]
        shifts = _values(source, headers) - np.asarray(places)[:, : len(headers)]
        tolerance = OFF_CENTRE * np.array(grid.size[: len(headers)])
        if not (off := (abs(shifts) > tolerance).any(axis=1)).any():
            continue
        first = off.argmax()
        message = (
            f"{listed(headers)} put this row {_list(shifts[first])} from where the study's grid "
            f"does ({off.sum():,} of {len(off):,} rows)"
        )
        keys = ", ".join(f"{axis}: {header}" for axis, header in zip("xyz", headers, strict=False))
        remedy = f"Check block_model.size, or place the rows by their centres, with  {keys}"
        if (np.ptp(shifts, axis=0) <= 2 * tolerance).all():
            origin = np.array(grid.origin[:axes])
            origin[: len(headers)] += shifts[first]
            remedy = "Check how the file counts its blocks, or set in block_model  origin: "
            remedy += _list(origin)
        refuse([Fault(message, remedy, source.table.file, int(source.table.rows[first]))])


def _differences(
    stated: StatedGrid, grid: Grid, axes: int, has_centres: bool
) -> Iterator[tuple[str, str]]:
    def differs(values: Sequence[float], ours: Sequence[float]) -> bool:
        pairs = zip(values[:axes], ours, grid.size, strict=False)
        return any(abs(theirs - value) > OFF_CENTRE * size for theirs, value, size in pairs)

    if differs(stated.size, grid.size):
        size = stated.size[:axes]
        yield (
            f"the file's blocks are {by(size)} in size, and the study's {by(grid.size[:axes])}",
            f"Set in block_model  size: {_list(size)}",
        )
    if has_centres:
        return
    if stated.count and (*stated.count, 1)[:3] != grid.count:
        yield (
            f"the file's grid is {by(stated.count)} blocks, and the study's {by(grid.count)}",
            f"Set in block_model  count: {_list(stated.count[:axes])}",
        )
    half = np.array([*stated.size, *grid.size[len(stated.size) :]]) / 2
    if stated.origin:
        given = np.array([*stated.origin, *grid.origin[len(stated.origin) :]])
        corners = {"corner": [given], "centre": [given - half @ grid.axes, given - half]}
        possible = corners.get(stated.origin_is, corners["corner"] + corners["centre"])
        count = len(stated.origin)
        if all(differs(corner[:count].tolist(), grid.origin) for corner in possible):
            what = "first block's centre" if stated.origin_is == "centre" else "origin"
            shift = (np.array(grid.origin) - possible[0])[:axes]
            yield (
                f"the file's {what} is {_list(given[:axes])}, so the study's origin would move "
                f"every block by {_list(shift)}",
                f"Set the outer corner, in block_model  origin: {_list(possible[0][:axes])}",
            )
    if _is_turned_otherwise(stated, grid):
        angles = ", ".join(f"{name} {angle:g}" for name, angle in stated.angles.items())
        yield (
            f"the file's grid is turned by {angles}, unlike the study's",
            "Set block_model.rotation to the file's.",
        )


def _is_turned_otherwise(stated: StatedGrid, grid: Grid) -> bool:
    """Programs differ on the sense of an angle and on its axis, so only its size is compared."""
    turns = [angle for angle in stated.angles.values() if angle % 360]
    is_turned = not np.allclose(grid.axes, np.eye(3))
    if not stated.angles or len(turns) != 1 or not is_turned:
        return bool(stated.angles) and bool(turns) != is_turned
    ours = np.degrees(np.arccos(np.clip((np.trace(grid.axes) - 1) / 2, -1, 1)))
    misses = (np.array([turns[0] - ours, turns[0] + ours]) + 45) % 90 - 45
    return bool(abs(misses).min() > _ANGLE_TOLERANCE)


def _headers(source: Source, pattern: str, axes: int) -> list[str]:
    """The columns of that kind for x, y and perhaps z, or none."""
    headers = [header for header in source.table.headers if not header.startswith("_")]
    return _by_axis(headers, pattern, axes)


def _underscored(source: Source, axes: int) -> list[str]:
    """Micromine's sizes: _EAST, _NORTH and _RL."""
    return _by_axis(
        [header for header in source.table.headers if header.startswith("_")], "@", axes
    )


def _sides(source: Source, grid: Grid, axes: int) -> list[str]:
    """Length, width and height, of which the first two may be along either axis."""
    headers = [header for side in _SIDES for header in _matching(source.table.headers, side)[:1]]
    if len(headers) != 3 or axes < 3:
        return []
    length, width, height = headers
    is_along_y = np.isclose(_values(source, [length])[0, 0], grid.size[1])
    return [width, length, height] if is_along_y else headers


def _volumes(source: Source) -> list[str]:
    """In a model of coal, VOL is the volatile matter."""
    headers = source.table.headers
    is_coal = any(_ASH.intersection(words(header)) for header in headers)
    return [name for name in _matching(headers, _VOLUME) if not (is_coal and _key(name) == "vol")]


def _matching(headers: Sequence[str], pattern: str) -> list[str]:
    return [header for header in headers if re.fullmatch(pattern, _key(header))]


def _by_axis(headers: Sequence[str], pattern: str, axes: int) -> list[str]:
    found = []
    for axis in _AXES[:axes]:
        named = _matching(headers, pattern.replace("@", axis))
        if not named:
            break
        found.append(named[0])
    return found if len(found) >= 2 else []


def _key(header: str) -> str:
    return "".join(word for word in words(header) if word not in LENGTH_WORDS)


def _values(source: Source, headers: Sequence[str]) -> Floats:
    return np.column_stack([source.table.numbers(header).values for header in headers])


def by(values: Sequence[float] | Floats) -> str:
    return " × ".join(f"{value:,.10g}" for value in values)


def _list(values: Sequence[float] | Floats) -> str:
    return f"[{', '.join(f'{round(value, 6) + 0:.12g}' for value in values)}]"
