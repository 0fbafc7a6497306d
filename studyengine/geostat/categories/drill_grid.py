"""The kriging variance of a block amid four holes of a regular drill grid."""

import numpy as np

from studyengine.geostat.estimation import Kriging, Samples, SearchPass, estimate

# Up and down each hole. A search that would take more stops here: the nearer ones screen them.
_MOST_STEPS = 100_000
_MOST_STEPS_USED = 150


def grid_variance(
    side: float, length: float | None, kriging: Kriging, search: SearchPass | None
) -> float:
    """The holes are vertical and endless, with a sample level with the block and then one every
    `length`; without a length they are points in a plane. NaN if the search is not met.
    """
    reach = 0
    if length:
        reach = _MOST_STEPS_USED
        if search and (search.max_samples or search.max_per_hole):
            # A dipping ellipsoid may find its best samples far above or below the block.
            reach += min(int(20 * side / length), _MOST_STEPS)
    steps = (length or 0) * np.arange(reach, -reach - 1, -1)
    corners = side / 2 * np.array([(-1, -1), (1, -1), (-1, 1), (1, 1)])
    holes = np.repeat(np.arange(4), len(steps))
    points = np.column_stack([corners[holes], np.tile(steps, 4)])
    samples = Samples(points, np.zeros(len(points)), holes)
    variance = estimate(samples, np.zeros((1, 3)), kriging, [search] if search else []).variance
    assert variance is not None
    return float(variance[0])
