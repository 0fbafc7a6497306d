"""Weighted summaries of a set of values."""

from collections.abc import Sequence

import numpy as np

from studyengine.geostat.arrays import Floats


def mean_and_std(values: Floats, weights: Floats | None = None) -> tuple[float, float]:
    """Of the population, as GSLIB gives them. NaN where there is no value."""
    if not len(values):
        return np.nan, np.nan
    mean = np.average(values, weights=weights)
    return float(mean), float(np.sqrt(np.average((values - mean) ** 2, weights=weights)))


def quantiles(values: Floats, weights: Floats, shares: Sequence[float] | Floats) -> Floats:
    """Each value stands at the middle of its own weight; between values the curve is straight."""
    order = np.argsort(values, kind="stable")
    middles = (np.cumsum(weights[order]) - weights[order] / 2) / weights.sum()
    return np.asarray(np.interp(shares, middles, values[order]), dtype=np.float64)
