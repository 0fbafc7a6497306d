"""The covariances of block values, from a variogram of the values or of their normal scores."""

from collections.abc import Sequence
from itertools import combinations_with_replacement

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.support.anamorphosis import Anamorphosis, covariance
from studyengine.geostat.variography.coregionalization import Coregionalization


def block_covariances(
    points: Sequence[Anamorphosis],
    model: Coregionalization,
    grid: Grid,
    discretization: Sequence[int],
    *,
    of_scores: bool = False,
) -> Floats:
    """Kᵢⱼ = sᵢ sⱼ C̄ᵢⱼ(v, v) / √(Cᵢᵢ(0) Cⱼⱼ(0)), to which the nugget adds nothing.

    The model gives the shape alone: the standard deviations s are the data's. A model of normal
    scores is first turned into one of values, lag by lag, as Σ φᵢₚ φⱼₚ ρᵢⱼ(h)ᵖ.
    """
    separations, shares = _lags(grid, discretization)
    sills = np.sqrt(model.total_sill.diagonal())
    shapes = [(it.sill, it.direct(0).correlation(separations)) for it in model.structures]
    found = np.zeros((len(points), len(points)))
    for i, j in combinations_with_replacement(range(len(points)), 2):
        own = sum((sill[i, j] * shape for sill, shape in shapes), np.zeros(len(shares)))
        correlations = own / (sills[i] * sills[j])
        if of_scores:
            by_lag = covariance(points[i], points[j], correlations)
        else:
            by_lag = correlations * np.sqrt(points[i].variance * points[j].variance)
        found[i, j] = found[j, i] = (shares * by_lag).sum()
    return found


def _lags(grid: Grid, discretization: Sequence[int]) -> tuple[Floats, Floats]:
    """Each separation between two of a block's points, and the share of the pairs that have it."""
    counts = np.array((*discretization, 1)[:3])
    steps = np.indices(2 * counts - 1).reshape(3, -1).T - (counts - 1)
    shares = ((counts - abs(steps)) / counts**2).prod(axis=1)
    return (steps / counts * grid.size) @ grid.axes, shares
