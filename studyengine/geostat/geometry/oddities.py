"""Places that do not fit with the rest, and holes that repeat one another."""

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.desurvey import Traces

# Times the spread of the bulk. A step-out hole lies within this; a dropped digit far beyond.
_FAR = 8
_NEIGHBORS = 6


def far_in_plan(points: Floats, least: float) -> tuple[Floats, Mask, Mask]:
    """Distances from the middle; which are far; and which of those fit once X and Y are swapped."""
    if len(points) < 3:
        none = np.zeros(len(points), dtype=np.bool_)
        return np.zeros(len(points)), none, none
    middle = np.median(points[:, :2], axis=0)
    distances = np.linalg.norm(points[:, :2] - middle, axis=1)
    reach = _reach(distances, least)
    far = distances > reach
    return distances, far, far & (np.linalg.norm(points[:, 1::-1] - middle, axis=1) <= reach)


def far_in_height(points: Floats, least: float) -> Mask:
    if len(points) < 3:
        return np.zeros(len(points), dtype=np.bool_)
    heights = np.abs(points[:, 2] - np.median(points[:, 2]))
    return np.asarray(heights > _reach(heights, least))


def _reach(distances: Floats, least: float) -> float:
    return max(_FAR * float(np.quantile(distances, 0.75, method="lower")), least)


def twinned_holes(traces: Traces, ends: Floats, within: float) -> Integers:
    """For each hole, an earlier one that it stays near for half of the shorter's length, or -1."""
    from scipy.spatial import KDTree

    count = len(ends)
    _, near = KDTree(traces.collars).query(traces.collars, _NEIGHBORS, distance_upper_bound=within)
    holes, others = np.repeat(np.arange(count), _NEIGHBORS), near.ravel()
    holes, others = holes[others < holes], others[others < holes]
    shorter = np.minimum(ends[holes], ends[others])
    close = shorter > 0
    for share in (0.25, 0.5):
        apart = traces.positions(holes, share * shorter) - traces.positions(others, share * shorter)
        close &= np.linalg.norm(apart, axis=1) <= within
    twins = np.full(count, count)
    np.minimum.at(twins, holes[close], others[close])
    return np.where(twins < count, twins, -1)
