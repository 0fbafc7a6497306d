"""Places that do not fit with the rest, and holes that repeat one another."""

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.desurvey import Traces

# Times the spread of the bulk. A step-out hole lies within this; a dropped digit far beyond.
_FAR = 8
_NEIGHBORS = 6
# Past doubt: times that spread, and metres for a place alone, for a group, and in height.
_IMPOSSIBLE, _ALONE, _ANOTHER_GRID, _ALONE_IN_HEIGHT = 25, 5_000, 100_000, 500
_SHORE = 5  # metres by which the ground may stand over the sea beside it
_HUDDLED = 0.02  # between neighbours: 2 km in degrees, and no spacing of samples in metres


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


def impossibly_far(points: Floats) -> tuple[Floats, Mask, Mask]:
    """As `far_in_plan`, in metres, but only those that no step-out or second deposit explains."""
    from scipy.spatial import KDTree

    distances, far, swapped = far_in_plan(points, least=200)
    if len(points) < 3:
        return distances, far, swapped
    plan = points[:, :2]
    is_blank = far & (plan == 0).all(axis=1)
    # From a real place, so that it holds when up to half of them are in another grid.
    distances = np.linalg.norm(plan - plan[distances.argmin()], axis=1)
    half, most = np.quantile(distances, [0.5, 0.75], method="lower")
    reach = max(_IMPOSSIBLE * most, _ALONE)
    if (is_alone := distances > reach).any():
        is_alone[is_alone] = (
            KDTree(np.unique(plan, axis=0)).query(plan[is_alone], [2])[0][:, 0] > reach
        )
    elsewhere = distances > max(_IMPOSSIBLE * half, _ANOTHER_GRID)
    return distances, swapped | is_blank | is_alone | elsewhere, swapped


def impossible_heights(points: Floats) -> Mask:
    """In metres: far in height, and either a code for no value or with no other near that level."""
    if not (far := far_in_height(points, least=100)).any():
        return far
    levels, ranks = np.unique(points[:, 2], return_inverse=True)
    gaps = np.diff(levels, prepend=-np.inf, append=np.inf)
    is_alone = np.minimum(gaps[:-1], gaps[1:])[ranks] > _ALONE_IN_HEIGHT
    return np.asarray(far & (is_alone | (points[:, 2] == 0)))


def zeros_for_blanks(ground: Floats) -> Mask:
    """In metres: elevations of exactly 0 toward which the ground around them does not lead."""
    from scipy.spatial import KDTree

    is_zero = ground[:, 2] == 0
    if not 0 < is_zero.sum() < len(others := ground[~is_zero]):
        return np.zeros(len(ground), dtype=np.bool_)
    ranks = range(1, min(_NEIGHBORS, len(others)) + 1)
    around = others[KDTree(others[:, :2]).query(ground[is_zero, :2], ranks)[1], 2]
    is_zero[is_zero] = abs(around).min(axis=1) > _SHORE + 2 * np.ptp(around, axis=1)
    return np.asarray(is_zero)


def fit_the_globe(points: Floats) -> bool:
    """Whether most of them could be a longitude and a latitude, in either order."""
    smaller, larger = np.sort(np.median(abs(points[:, :2]), axis=0))
    return bool(smaller <= 90 and larger <= 360)


def are_huddled(points: Floats) -> bool:
    """Closer together than samples are taken, and away from the origin of a local grid."""
    from scipy.spatial import KDTree

    places = np.unique(points[:, :2], axis=0)
    extent = np.ptp(places, axis=0).max()
    if len(places) < 3 or extent > min(np.linalg.norm(places, axis=1).min() / 2, 5):
        return False
    return bool(np.median(KDTree(places).query(places, [2])[0]) < _HUDDLED)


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
