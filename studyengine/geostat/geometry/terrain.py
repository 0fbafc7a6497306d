"""The ground through scattered points, and the points that lie under it."""

from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers

_MOST_STEPS = 40  # across the points, of the lattice that carries the ground beyond them
_NEAREST_EDGES, _POWER = 32, 10
_NEAREST_PEAKS = 12
_FEWEST_AROUND, _MOST_AROUND = 7, 12  # points that show the ground to be even
_ROUGHNESS = 8  # times what most of them stray from their plane
_CELLS = (4, 16, 64, 256)  # metres: the scales at which higher points are looked for
_CORNERS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])


def merged(points: Floats, cell: float) -> Floats:
    """The mean of the points in each square cell of the plan."""
    _, owners, counts = np.unique(_cells(points, cell), return_inverse=True, return_counts=True)
    return np.column_stack([np.bincount(owners, axis) / counts for axis in points.T])


def surface_through(points: Floats, covered: Floats) -> tuple[Floats, Integers]:
    """Vertices, of which `points` are the first, and their Delaunay triangles.

    Beyond the points, and until it covers the plan of `covered`, the ground takes the elevations
    of the nearest places on the lines between neighbours, by a high power of inverse distance. So
    it is nowhere higher or lower than they are. The points must differ in plan; one is enough.
    """
    from scipy.spatial import Delaunay

    # Qhull squares the coordinates, which would cost a northing its centimetres.
    centre = np.append((points.min(axis=0) + points.max(axis=0))[:2] / 2, 0)
    local = points - centre
    span = max(float(np.ptp(local[:, :2], axis=0).max()), 1)
    step = span / min(2 * np.sqrt(len(points)), _MOST_STEPS)
    reach = abs(covered[:, :2] - centre[:2]).max(axis=0)
    reach += 0.01 * reach.max()
    axes = [_ticks(local[:, axis].max(), step, reach[axis]) for axis in (0, 1)]
    skirt = _skirt(local, np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2), span, step)
    triangles = Delaunay(np.vstack([local, skirt])[:, :2]).simplices
    return np.vstack([points, skirt + centre]), triangles.astype(np.int64)


def _ticks(half: float, step: float, reach: float) -> Floats:
    """Even past the points, and then ever wider, so that a larger reach moves none of them."""
    ticks = list(step * np.arange(np.ceil(half / step) + _MOST_STEPS // 4))
    while ticks[-1] <= max(reach, half + 2 * step):
        ticks.append(ticks[-1] + 1.5 * (ticks[-1] - ticks[-2]))
    return np.concatenate([-np.array(ticks[:0:-1]), ticks])


def _skirt(points: Floats, nodes: Floats, span: float, step: float) -> Floats:
    """Those of the nodes that are clear of the points, with their elevations."""
    from scipy.spatial import Delaunay, KDTree

    # With a frame around them, even one point or a row of points can be triangulated.
    framed = Delaunay(np.vstack([points[:, :2], 3 * span * _CORNERS]))
    is_outer = np.append((framed.simplices >= len(points)).any(axis=1), True)
    is_rim = (nodes == nodes.min(axis=0)).any(axis=1) | (nodes == nodes.max(axis=0)).any(axis=1)
    # Sheared a little, or rounding would choose the diagonal of each rectangle.
    nodes = nodes @ np.array([[1, 0], [1e-3, 1]])
    is_beyond = is_outer[framed.find_simplex(nodes)]
    nodes, is_rim = nodes[is_beyond], is_rim[is_beyond]

    edges = points[_neighbours(points, framed.simplices)]
    count = min(_NEAREST_EDGES, len(edges))
    near = edges[KDTree(edges.mean(axis=1)[:, :2]).query(nodes, range(1, count + 1))[1]]
    tails, along = near[:, :, 0], near[:, :, 1] - near[:, :, 0]
    squares = (along[..., :2] ** 2).sum(axis=2)
    shares = ((nodes[:, None] - tails[..., :2]) * along[..., :2]).sum(axis=2)
    feet = tails + np.clip(shares / np.maximum(squares, 1e-12), 0, 1)[..., None] * along
    distances = np.linalg.norm(feet[..., :2] - nodes[:, None], axis=2)
    nearest = np.arange(len(nodes)), distances.argmin(axis=1)
    # A node any closer would take the place of the edge in the triangulation.
    is_clear = distances[nearest] > np.maximum(np.sqrt(squares[nearest]), step) / 2
    # The nearest alone would leave a cliff wherever another became the nearest.
    weights = (distances + 1e-6) ** -_POWER
    elevations = feet[nearest][:, 2]
    elevations += np.average(feet[..., 2] - elevations[:, None], axis=1, weights=weights)
    return np.compress(is_clear | is_rim, np.column_stack([nodes, elevations]), axis=0)


def _neighbours(points: Floats, triangles: Integers) -> Integers:
    """The pairs with no point in the circle between them (Gabriel and Sokal 1969).

    The long side of a sliver is not among them. A lone point is paired with itself.
    """
    from scipy.spatial import KDTree

    tails, heads = triangles.ravel(), np.roll(triangles, 1, axis=1).ravel()
    # Each edge between points has two triangles, which run along it in opposite directions.
    pairs = np.column_stack([tails, heads])[(tails < heads) & (heads < len(points))]
    if not len(pairs):
        return np.zeros((1, 2), dtype=np.int64)
    ends = points[pairs, :2]
    radii = np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1) / 2
    return np.asarray(pairs[KDTree(points[:, :2]).query(ends.mean(axis=1))[0] > radii * (1 - 1e-6)])


class Overhead(NamedTuple):
    """For each point, the degrees by which the ground would have to rise from it to other ones."""

    steepest: Floats
    second: Floats  # to a point at another place than the steepest
    all_round: Floats  # to points that enclose it: it lies in a hollow with such sides


def overhead(points: Floats, allowance: float) -> Overhead:
    """In metres. The first `allowance` of each rise is not counted."""
    from scipy.spatial import KDTree

    # The highest of each cell, or a crowd of points underground would see only one another.
    peaks, found = np.argsort(-points[:, 2], kind="stable"), []
    for cell in _CELLS:
        peaks = peaks[np.sort(np.unique(_cells(points[peaks], cell), return_index=True)[1])]
        ranks = range(1, min(_NEAREST_PEAKS, len(peaks)) + 1)
        found.append(peaks[KDTree(points[peaks, :2]).query(points[:, :2], ranks)[1]])
    others = np.hstack(found)
    east, north, up = (points[others, axis] - points[:, [axis]] for axis in range(3))
    slopes = np.degrees(np.arctan2(up - allowance, np.hypot(east, north)))
    steepest = np.take_along_axis(others, slopes.argmax(axis=1)[:, None], axis=1)
    second = np.where(others == steepest, -90, slopes).max(axis=1)
    sides = [
        np.where(east * np.sin(angle) + north * np.cos(angle) > 0, slopes, -90).max(axis=1)
        for angle in np.linspace(0, 2 * np.pi, 16, endpoint=False)
    ]
    return Overhead(slopes.max(axis=1), second, np.min(sides, axis=0))


def steps(points: Floats, ground: Floats, allowance: float, slope: float) -> Floats:
    """In metres, how far each point is above even ground around it, or below; otherwise 0.

    That is the plane of the nearest points of `ground`, which has one to a square of `allowance`.
    A step exceeds the allowance by more than their roughness and `slope` degrees explain.
    """
    from scipy.spatial import KDTree

    found = np.zeros(len(points))
    if (count := min(_MOST_AROUND, len(ground) - 1)) < _FEWEST_AROUND:
        return found
    # The nearest is the point itself.
    distances, others = KDTree(ground[:, :2]).query(points[:, :2], range(2, count + 2))
    least = allowance + distances[:, 0] * np.tan(np.radians(slope))
    rows = np.flatnonzero(abs(ground[others, 2] - points[:, 2:]).max(axis=1) > least)
    around = ground[others[rows]] - points[rows, None]
    terms, heights = np.insert(around[..., :2], 0, 1, axis=2), around[..., 2:]
    misfits = abs(heights - np.median(heights, axis=1, keepdims=True))
    for _ in range(10):  # toward the least absolute misfits, which a few other steps do not sway
        weighted = (terms / (misfits + allowance / 100)).transpose(0, 2, 1)
        # The small term keeps the plane level across a row of points.
        planes = np.linalg.solve(weighted @ terms + np.diag([0, 1.0, 1.0]), weighted @ heights)
        misfits = abs(terms @ planes - heights)
    rises, roughness = -planes[:, 0, 0], np.quantile(misfits[..., 0], 0.75, axis=1)
    found[rows] = rises * (abs(rises) > least[rows] + _ROUGHNESS * roughness)
    return found


def usual_slope(points: Floats) -> float:
    """The median of the degrees between each point and its nearest six."""
    from scipy.spatial import KDTree

    if len(points) < 2:
        return 0
    ranks = range(2, min(7, len(points)) + 1)
    distances, others = KDTree(points[:, :2]).query(points[:, :2], ranks)
    return float(
        np.degrees(np.median(np.arctan2(abs(points[others, 2].T - points[:, 2]).T, distances)))
    )


def _cells(points: Floats, cell: float) -> np.ndarray:
    return np.asarray(np.floor(points[:, 0] / cell) + 1j * np.floor(points[:, 1] / cell))
