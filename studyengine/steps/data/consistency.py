"""Whether the tables and holes that hold a variable agree, on its unit and on spelling."""

from collections.abc import Mapping

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, listed
from studyengine.geostat.arrays import Floats
from studyengine.spec.sections.samples.variables import Variable
from studyengine.steps.data.cells import Cells
from studyengine.steps.data.source import Source
from studyengine.steps.data.spellings import spelt_alike
from studyengine.steps.data.written_units import declaring
from studyengine.units import mass_fraction

SCALES_APART = 30  # an ounce is 31 grams, and a percent 10,000 ppm
_USUAL_UNITS = ("%", "ppm", "ppb", "oz/st", "fraction")
_PER_CENT_APART = (3_000, 30_000)  # about the 10,000 ppm of one per cent
_FEWEST_LEVELS = 10


def typical(values: Floats) -> float:
    """The median of the positive values, or NaN."""
    positive = values[values > 0]
    return float(np.median(positive)) if len(positive) else np.nan


def pooled(
    name: str, variable: Variable, values: Mapping[Source, pa.Array]
) -> dict[Source, pa.Array]:
    if len(values) > 1 and variable.type == "category":
        return spelt_alike(name, values, variable.genuine)
    if len(values) > 1:
        _stop_other_scales(name, variable, values)
    return dict(values)


def _stop_other_scales(name: str, variable: Variable, values: Mapping[Source, pa.Array]) -> None:
    column = str(variable.column)
    kept = {
        source: cells.to_numpy(zero_copy_only=False)[source.kept]
        for source, cells in values.items()
    }
    medians = {source: median for source in kept if (median := typical(kept[source])) > 0}
    if not medians:
        return
    poorest = min(medians, key=medians.__getitem__)
    # Another unit moves the high values too. Wall rock beside channels of vein does not.
    highs = {source: np.quantile(kept[source][kept[source] > 0], 0.9) for source in medians}
    for source, median in medians.items():
        ratio = median / medians[poorest]
        if ratio < SCALES_APART or highs[source] < SCALES_APART / 2 * highs[poorest]:
            continue
        if source.declared_unit(column) or poorest.declared_unit(column):
            continue
        message = (
            f"the median of {name} is {median:,g} in these {len(kept[source]):,} rows, "
            f"{ratio:,.0f} times that of {poorest.table.file}, with which they are pooled"
        )
        unit = str(variable.unit)
        remedies = [
            f"If {odd.table.file} is in {other}, {declaring(odd, {column: other})}"
            for odd, scale in ((source, 1 / ratio), (poorest, ratio))
            if (other := _unit_near(unit, scale))
        ]
        remedies.append(f"If both are in '{unit}', {declaring(source, {column: unit})}")
        source.log.faults.append(Fault(message, "\n  ".join(remedies), source.table.file))


def stop_holes_in_per_cent(cells: Cells, values: Floats) -> None:
    """Holes in % within a column in ppm.

    Barren holes are not so far below the rest, or lie at a detection limit, or have values that
    the other holes have too.
    """
    source = cells.source
    if cells.unit.lower() != "ppm" or source.declared_unit(cells.header):
        return
    rows = cells.trusted & (values > 0) & ~cells.numbers.below
    if not source.is_of_samples or source.holes.null_count or not rows.any():
        return
    holes = source.holes.filter(rows).dictionary_encode()
    numbers, assays = holes.indices.to_numpy(), values[rows]
    levels = np.bincount(numbers, np.log(assays)) / np.bincount(numbers)
    gaps = np.diff(ordered := np.sort(levels))
    if gaps.max(initial=0) < np.log(SCALES_APART):
        return
    is_poor = levels <= ordered[gaps.argmax()]
    poor, rest = assays[is_poor[numbers]], assays[~is_poor[numbers]]
    ratio = typical(rest) / typical(poor)
    if (
        _PER_CENT_APART[0] < ratio < _PER_CENT_APART[1]
        and poor.max() <= 100
        and len(np.unique(poor)) >= _FEWEST_LEVELS
        and np.quantile(rest, 0.05) > 10 * np.quantile(poor, 0.95)
    ):
        names = listed(holes.dictionary.filter(is_poor).to_pylist())
        remedy = (
            f"If they are in %, multiply by 10,000 in the file the assays of: {names}\n"
            f"  If all are in ppm, {declaring(source, {cells.header: 'ppm'})}"
        )
        cause = (
            f"may be in %: the median of {is_poor.sum():,} of the {len(levels):,} holes is "
            f"{ratio:,.0f} times lower than that of the rest"
        )
        rows[np.flatnonzero(rows)] = is_poor[numbers]
        cells.doubt(rows, cause, remedy)


def _unit_near(unit: str, scale: float) -> str | None:
    """The unit of grade that is about `scale` times as large, if one is."""
    if not (fraction := mass_fraction(unit)):
        return None
    misses = {
        other: abs(np.log10((mass_fraction(other) or 1) / fraction / scale))
        for other in _USUAL_UNITS
    }
    nearest = min(misses, key=misses.__getitem__)
    return nearest if misses[nearest] < 1 else None
