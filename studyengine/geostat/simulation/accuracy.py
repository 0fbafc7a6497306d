"""Whether probability intervals hold the truth as often as they claim (Deutsch, 1997)."""

import numpy as np

from studyengine.geostat.arrays import Floats

# The middles of twenty even steps, so that a mean over them is an integral from 0 to 1.
PROBABILITIES = (np.arange(20) + 0.5) / 20


def coverage(standardized: Floats, probabilities: Floats) -> Floats:
    """The share of errors, in standard deviations, within each central interval of the normal."""
    from scipy.special import ndtri

    widths = ndtri((1 + probabilities) / 2)
    within = np.searchsorted(np.sort(abs(standardized)), widths, side="right")
    return np.asarray(within / len(standardized))


def goodness(standardized: Floats) -> float:
    """1 - ∫ |share - p| dp, with intervals that hold too little counted twice."""
    excess = coverage(standardized, PROBABILITIES) - PROBABILITIES
    return float(1 - np.mean(np.where(excess < 0, -2 * excess, excess)))
