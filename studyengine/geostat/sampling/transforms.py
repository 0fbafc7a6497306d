"""Transforms of a variable. A missing value, NaN, stays missing."""

import numpy as np

from studyengine.geostat.arrays import Floats

_NEIGHBORS = 8


def indicators(values: Floats, threshold: float) -> Floats:
    """1 at or above the threshold, as for a cut-off, and 0 below it."""
    return np.where(np.isnan(values), np.nan, values >= threshold)


def normal_scores(values: Floats, weights: Floats, coordinates: Floats) -> Floats:
    """Φ⁻¹ of the weight below each value plus half its own, as a share (GSLIB, nscore).

    Equal values are ranked by the values around them (despiking), and then by a fixed
    shuffle: in sample order they would show a continuity that the data lack. The sorted values
    beside the sorted scores are the table of the back-transform.
    """
    from scipy.special import ndtri

    scores = np.full(len(values), np.nan)
    known = np.flatnonzero(~np.isnan(values))
    if not len(known):
        return scores
    values, weights = values[known], weights[known]
    # A sample without weight still needs a finite score of its own.
    weights = np.maximum(weights, 1e-6 * weights.mean())
    shuffle = np.random.PCG64(0).random_raw(len(known))
    order = np.lexsort((shuffle, _surroundings(values, coordinates[known]), values))
    scores[known[order]] = ndtri((np.cumsum(weights[order]) - weights[order] / 2) / weights.sum())
    return scores


def _surroundings(values: Floats, coordinates: Floats) -> Floats:
    """For each tied value, the sum of the ranks of its nearest samples, which rounding spares."""
    from scipy.spatial import KDTree

    _, ranks, counts = np.unique(values, return_inverse=True, return_counts=True)
    sums, tied = np.zeros(len(values)), counts[ranks] > 1
    if tied.any():
        # Rounded, so that samples at equal distances rank alike wherever the origin is.
        places = np.round(coordinates - coordinates[0], 5)
        nearest = KDTree(places).query(places[tied], min(_NEIGHBORS + 1, len(values)))[1]
        sums[tied] = (np.cumsum(counts) - counts / 2)[ranks[nearest]].sum(axis=1)
    return sums
