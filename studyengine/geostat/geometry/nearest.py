"""The nearest of some points."""

import numpy as np

from studyengine.geostat.arrays import Floats, Integers

_TIE = 1e-7  # above the rounding of map coordinates, and below any surveyed difference
_MOST_TIED = 8


def nearest_within(points: Floats, targets: Floats, reach: float) -> Integers:
    """For each target the nearest point, or -1. Ties, usual on a drill pattern, go to the first."""
    from scipy.spatial import KDTree

    if not len(points):
        return np.full(len(targets), -1)
    distances, found = KDTree(points).query(targets, _MOST_TIED, distance_upper_bound=reach + _TIE)
    first = np.where(distances <= distances[:, :1] + _TIE, found, len(points)).min(axis=1)
    return np.where(first < len(points), first, -1)
