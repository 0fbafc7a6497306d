"""Units of grade, density and length, defined once."""

from collections.abc import Callable
from typing import Any

GRAMS_PER_TROY_OUNCE = 31.1034768
KILOGRAMS_PER_POUND = 0.45359237
_TONNES_PER_SHORT_TON = 2000 * KILOGRAMS_PER_POUND / 1000

# Tonnes of metal in a tonne of rock, for each unit of grade.
_MASS_FRACTION = {
    "fraction": 1.0,
    "%": 1e-2,
    "kg/t": 1e-3,
    "g/t": 1e-6,
    "ppm": 1e-6,
    "ppb": 1e-9,
    "oz/t": GRAMS_PER_TROY_OUNCE * 1e-6,
    "oz/tonne": GRAMS_PER_TROY_OUNCE * 1e-6,
    "oz/st": GRAMS_PER_TROY_OUNCE * 1e-6 / _TONNES_PER_SHORT_TON,
}
GRADE_UNITS = tuple(_MASS_FRACTION)


def mass_fraction(unit: str | None) -> float | None:
    """None for a unit that is no grade, and so has no contained metal."""
    return _MASS_FRACTION.get((unit or "").lower())


_CUBIC_METRES_PER_CUBIC_FOOT = 0.3048**3
# Tonnes in a cubic metre, for each unit of density.
_DENSITY = {
    "t/m3": 1.0,
    "g/cm3": 1.0,
    "g/cc": 1.0,
    "kg/m3": 1e-3,
    "lb/ft3": KILOGRAMS_PER_POUND / 1000 / _CUBIC_METRES_PER_CUBIC_FOOT,
    "st/ft3": _TONNES_PER_SHORT_TON / _CUBIC_METRES_PER_CUBIC_FOOT,
    "t/ft3": 1 / _CUBIC_METRES_PER_CUBIC_FOOT,
}
# A tonnage factor is the reciprocal of a density.
TONNAGE_FACTORS = {"ft3/st": "st/ft3", "ft3/t": "t/ft3", "m3/t": "t/m3"}
DENSITY_UNITS = (*_DENSITY, *TONNAGE_FACTORS)
ROCK_DENSITIES = (0.8, 8.0)  # t/m3, from pumice to massive galena
_USUAL_DENSITIES = (1.3, 5.5)
_LIKELIEST_FIRST = ("kg/m3", "lb/ft3", "ft3/st", "st/ft3", "m3/t")


_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}
LENGTH_UNITS = tuple(_METRES)


def _spelt(unit: str | None) -> str:
    return (unit or "").lower().replace("³", "3")


def is_tonnes_per_cubic_metre(unit: str | None) -> bool:
    return _DENSITY.get(_spelt(unit)) == 1


def converter(written: str, wanted: str) -> Callable[[Any], Any] | None:
    """What takes grades, densities or lengths from one unit to another; None if nothing does."""
    written, wanted = _spelt(written), _spelt(wanted)
    if written == wanted:
        return lambda values: values
    if written in TONNAGE_FACTORS and wanted in _DENSITY:
        return lambda values: _DENSITY[TONNAGE_FACTORS[written]] / _DENSITY[wanted] / values
    scales = next((kind for kind in (_MASS_FRACTION, _METRES) if wanted in kind), _DENSITY)
    if written not in scales or wanted not in scales:
        return None
    # Dividing by a whole number keeps 3000 ppm at 0.3%, on its side of a cut-off.
    small, large = sorted((scales[written], scales[wanted]))
    ratio = float(f"{large / small:.14g}")
    if scales[written] == large:
        return lambda values: values * ratio
    return lambda values: values / ratio


def likely_density_unit(value: float) -> tuple[str, float] | None:
    """The unit in which a number would be a usual density of rock, and that density in t/m3."""
    for unit in _LIKELIEST_FIRST if value > 0 else ():
        convert = converter(unit, "t/m3")
        if convert and _USUAL_DENSITIES[0] <= (density := convert(value)) <= _USUAL_DENSITIES[1]:
            return unit, density
    return None


# The masses in which metal is priced and stated, in tonnes.
MASSES = {
    "g": 1e-6,
    "kg": 1e-3,
    "t": 1.0,
    "kt": 1e3,
    "Mt": 1e6,
    "oz": GRAMS_PER_TROY_OUNCE * 1e-6,
    "koz": GRAMS_PER_TROY_OUNCE * 1e-3,
    "Moz": GRAMS_PER_TROY_OUNCE,
    "lb": KILOGRAMS_PER_POUND * 1e-3,
    "klb": KILOGRAMS_PER_POUND,
    "Mlb": KILOGRAMS_PER_POUND * 1e3,
}
