"""Numbers that were read without trouble and are probably wrong. They are kept, and reported."""

import numpy as np

from studyengine.geostat.arrays import Floats, Mask
from studyengine.spec.sections.samples.variables import Variable
from studyengine.steps.data.source import Source
from studyengine.units import mass_fraction

_NINES = [99, 99.9, 99.99, 999, 999.9, 999.99, 999.25, 9999, 99999, 999999, 9999999]
_HUGE = 1e15
_NEAR_THE_MEDIAN = 0.75
_FEWEST_FOR_A_MEDIAN = 10
_DENSITY_UNITS = {"t/m3", "t/m³", "g/cm3", "g/cm³", "g/cc"}
_DENSITY_NAMES = {"density", "densidad", "densidade", "sg"}
_ROCK_DENSITIES = (0.8, 8.0)  # from pumice to massive galena


def likely_codes(values: Floats) -> Mask:
    """What databases write for no value: -99, -999, 1e31, and a 9999 far above the rest."""
    huge, nines = abs(values) >= _HUGE, np.isin(abs(values), _NINES)
    others = values[~(huge | nines | np.isnan(values) | (values == -9))]
    is_grade = not np.any(others < 0)
    far_above = values > 5 * others.max(initial=0) if len(others) else False
    return np.asarray(huge | (nines & ((values < 0) | far_above)) | ((values == -9) & is_grade))


def flag_suspect_values(
    name: str, variable: Variable, source: Source, values: Floats, below: Mask
) -> None:
    about = {"variable": name, "cell": source.table.text(str(variable.column))}
    codes = likely_codes(values) & ~below
    for code in np.unique(values[codes])[:20]:
        source.flag(
            values == code,
            "warning",
            "likely_missing_code",
            "{variable} is {cell} in {count:# row|# rows}. That looks like a code for no value, "
            "but it was USED AS A NUMBER: list it under the variable's 'missing'.",
            per="table",
            **about,
        )
    if variable.negative is None:
        source.flag(
            (values < 0) & ~codes,
            "warning",
            "negative_values",
            "{variable} is {cell}, and was kept. The key 'negative' can say what that means.",
            **about,
        )
    if fraction := mass_fraction(variable.unit):
        source.flag(
            (values * fraction > 1 + 1e-9) & ~codes,
            "warning",
            "impossible_grade",
            "{variable} is {cell} {unit}, more than the whole rock. Check the value and the unit.",
            unit=variable.unit,
            **about,
        )
    if (variable.unit or "").lower() in _DENSITY_UNITS or name.lower() in _DENSITY_NAMES:
        least, most = _ROCK_DENSITIES
        source.flag(
            ((values < least) | (values > most)) & ~codes,
            "warning",
            "impossible_density",
            "{variable} is {cell}, which is no density of rock in t/m³.",
            **about,
        )


def flag_high_limits(name: str, source: Source, values: Floats, below: Mask) -> None:
    """`values` still hold the limit itself where they are `below` one."""
    # Blanks are meant to lie below detection.
    if not below.any() or source.path[0] == "quality_control":
        return
    measured = values[source.kept & ~below & ~likely_codes(values) & (values > 0)]
    if len(measured) < _FEWEST_FOR_A_MEDIAN:
        return
    median = float(np.median(measured))
    for limit in np.unique(values[below & (values >= _NEAR_THE_MEDIAN * median)])[-20:]:
        source.flag(
            below & (values == limit),
            "warning",
            "high_detection_limit",
            "{variable} is below a detection limit of {limit:,g} in {count:# row|# rows}. That is "
            "high beside the median, {median:,g}: is it a code, or in another unit?",
            per="table",
            variable=name,
            limit=float(limit),
            median=median,
        )
