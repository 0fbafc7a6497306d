"""The shapes of variogram structures, as correlations (Chilès and Delfiner, Geostatistics, ch. 2).

Each takes h², the squared separation in units of the practical range. To add one, write its
function and name it in `SHAPES` and `correlation`. Keep it free of branches and of calls into the
C library, so that the loops over it vectorize.
"""

import math

from studyengine.geostat.kernels import inlined

SHAPES = ("spherical", "exponential", "gaussian", "cubic")

# Parabolic at the origin: kriging with these extrapolates the gradient between close samples.
SMOOTH_SHAPES = ("gaussian", "cubic")

# Without a sill, so without a true correlation: see `VariogramModel.covering`.
POWER = "power"

_EXPONENT_UNIT = 2.0**-52
_TAYLOR = tuple(1 / math.factorial(power) for power in range(13, -1, -1))


def shape_code(name: str, exponent: float | None) -> int:
    """A shape as one number for kernels: its place in `SHAPES`, or minus a power's exponent."""
    return SHAPES.index(name) if exponent is None else -math.ceil(exponent / _EXPONENT_UNIT)


@inlined
def correlation(shape: int, squared: float) -> float:
    """The correlation of the shape with this `shape_code`. For a power it is 1 - h^exponent."""
    if shape < 0:
        return 1.0 - math.pow(squared, -0.5 * _EXPONENT_UNIT * shape)
    if shape == 0:
        return _spherical(squared)
    if shape == 1:
        return _exponential(squared)
    if shape == 2:
        return _gaussian(squared)
    return _cubic(squared)


@inlined
def _spherical(squared: float) -> float:
    """1 - 3h/2 + h³/2, and 0 beyond the range."""
    squared = 1.0 if squared > 1.0 else squared
    return 1.0 - math.sqrt(squared) * (1.5 - 0.5 * squared)


@inlined
def _exponential(squared: float) -> float:
    """exp(-3h)."""
    return _decay(3.0 * math.sqrt(squared))


@inlined
def _gaussian(squared: float) -> float:
    """exp(-3h²)."""
    return _decay(3.0 * squared)


@inlined
def _cubic(squared: float) -> float:
    """1 - 7h² + 35h³/4 - 7h⁵/2 + 3h⁷/4, and 0 beyond the range."""
    squared = 1.0 if squared > 1.0 else squared
    return 1.0 - squared * (7.0 - math.sqrt(squared) * (8.75 - squared * (3.5 - 0.75 * squared)))


@inlined
def _decay(x: float) -> float:
    """exp(-x) for x >= 0, to within 1e-14, as exp(-x/32)³². Unlike `math.exp`, it vectorizes.

    The series is poor only where its 32nd power is too small to matter.
    """
    small = -x / 32.0
    value = 0.0
    for coefficient in _TAYLOR:
        value = value * small + coefficient
    for _ in range(5):
        value *= value
    return value if x < 40.0 else 0.0
