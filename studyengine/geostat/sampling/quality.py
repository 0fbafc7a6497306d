"""Precision and accuracy of assays, from control samples."""

import numpy as np

from studyengine.geostat.arrays import Floats, Mask

# No value of n can lie more than (n - 1) / √n sample deviations from their mean, so that
# limits at three of them can fail nothing until there are eleven.
FEWEST_FOR_OWN_LIMITS = 11


def exceeds(values: Floats, limit: float) -> Mask:
    """A value on the limit passes, however binary arithmetic rounded it."""
    return values > limit * (1 + 1e-9)


def amprd(first: Floats, second: Floats) -> Floats:
    """Absolute mean paired relative difference, 2|a - b| / (a + b). NaN unless a + b > 0."""
    total = first + second
    return np.asarray(2 * np.abs(first - second) / np.where(total > 0, total, np.nan))


def average_cv(differences: Floats) -> float:
    """Root mean square of the pairs' coefficients of variation, each of which is AMPRD / √2."""
    return float(np.sqrt(np.mean(differences**2) / 2))


def out_of_control(deviations: Floats) -> tuple[Mask, Mask]:
    """Results beyond three deviations, and the others that follow one beyond two on their side."""
    alone = exceeds(np.abs(deviations), 3)
    side = np.sign(deviations) * exceeds(np.abs(deviations), 2)
    repeated = (side != 0) & (side == np.append(0, side[:-1]))
    return alone, repeated & ~alone
