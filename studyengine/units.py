"""Units of grade, defined once."""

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
    "oz/st": GRAMS_PER_TROY_OUNCE * 1e-6 / _TONNES_PER_SHORT_TON,
}
GRADE_UNITS = tuple(_MASS_FRACTION)


def mass_fraction(unit: str | None) -> float | None:
    """None for a unit that is no grade, and so has no contained metal."""
    return _MASS_FRACTION.get((unit or "").lower())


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
