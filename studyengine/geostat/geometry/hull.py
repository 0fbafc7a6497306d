"""What lies between the samples, and what lies beyond them."""

import numpy as np

from studyengine.geostat.arrays import Floats, Mask

_BATCH = 1 << 12


def beyond_hull(samples: Floats, points: Floats) -> Mask:
    """Which points are outside the samples' convex hull: all, if that has no volume."""
    from scipy.spatial import ConvexHull, QhullError

    beyond = np.ones(len(points), dtype=np.bool_)
    if len(samples) <= samples.shape[1]:
        return beyond
    centre = samples.mean(axis=0)
    try:
        faces = ConvexHull(samples - centre).equations
    except QhullError:
        return beyond
    for start in range(0, len(points), _BATCH):
        heights = (points[start : start + _BATCH] - centre) @ faces[:, :-1].T + faces[:, -1]
        beyond[start : start + _BATCH] = heights.max(axis=1) > 1e-6
    return beyond
