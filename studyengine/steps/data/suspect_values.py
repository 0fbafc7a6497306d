"""Numbers that were read without trouble, and are no measurement of their variable."""

import numpy as np

from studyengine.geostat.arrays import Floats, Mask
from studyengine.spec.sections.volumes.block_model import DENSEST_METAL
from studyengine.steps.data.cells import Cells
from studyengine.steps.data.written_units import declaring
from studyengine.units import ROCK_DENSITIES, converter, likely_density_unit, mass_fraction

_NEAR_THE_MEDIAN = 0.75
_FEWEST_FOR_A_MEDIAN = 10
_INVENTED_METAL = 0.02  # of the sum of the measured values
_NEGLIGIBLE_METAL = 0.001
_LISTED = 20
_SLIPS = 0.01  # of the rows


def settle_codes(cells: Cells) -> None:
    """A usual code is missing. One that might be an assay is for the author to judge."""
    certain, doubtful = cells.codes
    cells.flag(
        certain,
        "warning",
        "likely_missing_code",
        "{variable} has a usual code for no value, such as {cell}, in {count:# row|# rows}, "
        "which became missing. If it is a real value, list it under 'genuine'.",
    )
    values = cells.written.values
    for code in np.unique(values[doubtful & cells.trusted]):
        rows = values == code
        remedy = _missing_or_genuine(cells, rows)
        cells.doubt(rows, "may be a value of {variable}, or a code for none", remedy)


def stop_negative_grades(cells: Cells, values: Floats) -> None:
    negative = (values < 0) & cells.trusted & ~cells.genuine
    if cells.may_be_negative or not negative.any():
        return
    # Kriging leaves a few blocks just under zero, and no figure rests on a control sample.
    share = -values[negative].sum() / max(values[(values > 0) & ~cells.doubted].sum(), 1e-300)
    if cells.source.is_of_controls or (cells.source.is_imported and share < _NEGLIGIBLE_METAL):
        wording = "{variable} is negative in {count:# row|# rows}, such as {cell}, and was kept."
        cells.flag(negative, "warning", "negative_values", wording)
        return
    remedy = f"Give {cells.key}  negative: missing  if it means no value, or  negative: keep"
    if not cells.source.is_imported:
        half = "" if cells.variable.below_detection else ", below_detection: half"
        remedy += f"\n  If -0.01 means <0.01:  negative: below_detection{half}"
    cells.doubt(negative, "is a negative grade of {variable}", remedy)


def stop_impossible_grades(cells: Cells, values: Floats) -> None:
    if not (fraction := mass_fraction(cells.variable.unit)):
        return
    impossible = abs(values) * fraction > cells.most_of_the_rock
    impossible &= cells.trusted & ~cells.genuine
    if impossible.any():
        smaller = {"fraction": "%", "ppm": "ppb", "g/t": "ppb"}.get(cells.unit.lower(), "ppm")
        remedy = (
            f"If the column is in {smaller}, {declaring(cells.source, {cells.header: smaller})}"
        )
        cause = "cannot be a grade of {variable} in {unit}: it is more than the whole rock"
        _stop_impossible(
            cells, impossible, cause, f"{remedy}\n  {_missing_or_genuine(cells, impossible)}"
        )


def stop_impossible_densities(cells: Cells, values: Floats) -> None:
    if not cells.is_density or not (to_tonnes := converter(cells.wanted_unit, "t/m3")):
        return
    with np.errstate(divide="ignore"):
        values = to_tonnes(values)
    is_confirmed = cells.source.declared_unit(cells.header) == cells.wanted_unit
    least, most = (0, DENSEST_METAL) if is_confirmed else ROCK_DENSITIES
    impossible = ((values < least) | (values > most)) & cells.trusted & ~cells.genuine
    if cells.source.is_imported:
        impossible &= values != 0
    if not impossible.any():
        return
    remedy = _missing_or_genuine(cells, impossible)
    median = float(np.nanmedian(cells.written.values[cells.trusted & ~np.isnan(values)]))
    is_most = 2 * impossible.sum() > np.sum(cells.trusted & ~np.isnan(values))
    if is_most and (likely := likely_density_unit(median)):
        unit, density = likely
        line = declaring(cells.source, {cells.header: unit})
        remedy = (
            f"The median, {median:g} {unit}, would be {density:.3g} t/m3. If so, {line}\n  {remedy}"
        )
    if not is_confirmed and values[impossible].max() < DENSEST_METAL:
        line = declaring(cells.source, {cells.header: cells.wanted_unit})
        remedy += f"\n  If all are true densities, as of peat or native metal, {line}"
    _stop_impossible(cells, impossible, "is no density of rock in {unit}", remedy)


def judge_high_limits(cells: Cells, limits: Floats, below: Mask, share_of_limit: float) -> None:
    """A limit in another unit, or a code, would put ore where the laboratory found nothing."""
    kept = cells.trusted
    # Blanks are meant to lie below detection.
    if not below.any() or cells.source.is_of_controls:
        return
    measured = limits[kept & ~below & (limits > 0)]
    if len(measured) < _FEWEST_FOR_A_MEDIAN:
        return
    median = float(np.median(measured))
    high = below & kept & ~cells.genuine & (limits >= _NEAR_THE_MEDIAN * median)
    for limit in np.unique(limits[high])[-_LISTED:]:
        rows, value = high & (limits == limit), limit * share_of_limit
        invented = (value - median) * rows.sum() / measured.sum()
        if invented > _INVENTED_METAL:
            cause = (
                f"would become {value:g}, above the median of {{variable}}, {median:g}, and add "
                f"{value * rows.sum() / measured.sum():.0%} to the sum of its assays"
            )
            missing = cells.listing("missing", rows)
            remedy = (
                f"If it is a code, or too coarse to use, give {cells.key}  {missing}\n"
                f"  If it is in another unit, give the true limit, as in  {cells.limiting(rows)}\n"
                f"  To use it as it is:  {cells.listing('genuine', rows)}"
            )
            cells.doubt(rows, cause, remedy)
        else:
            cells.flag(
                rows,
                "warning",
                "high_detection_limit",
                "{variable} is below a detection limit of {limit:,g} in {count:# row|# rows}. That "
                "is high beside the median, {median:,g}: is it a code, or in another unit?",
                limit=float(limit),
                median=median,
            )


def _stop_impossible(cells: Cells, rows: Mask, cause: str, remedy: str) -> None:
    """More than a few slips put the unit in doubt, and with it all the other values."""
    if rows.sum() > max(1, _SLIPS * len(rows)):
        cells.stop(rows, cause, remedy, together=True, unit=cells.unit)
    else:
        cells.doubt(rows, cause, remedy)


def _missing_or_genuine(cells: Cells, rows: Mask) -> str:
    missing, genuine = cells.listing("missing", rows), cells.listing("genuine", rows)
    return f"Correct the cells, or give {cells.key} either  {missing}  or  {genuine}"
