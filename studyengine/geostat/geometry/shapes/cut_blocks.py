"""The blocks that a boundary may pass through: all others lie wholly on one side of it.

Triangles are given by their corners, in an array of shape (triangles, 3 corners, 3).
"""

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.kernels import kernel

# Share of a block by which it is shrunk, so that a boundary along its faces does not cut it.
# No sub-cell has its centre that near a face.
_MARGIN = 1e-4


def cut_by(grid: Grid, triangles: Floats) -> Mask:
    """For each block by number, whether a triangle may pass through it."""
    cut = np.zeros(grid.blocks, np.bool_)
    places = np.ascontiguousarray(grid.places(triangles), dtype=np.float64)
    normals = np.cross(places[:, 1] - places[:, 0], places[:, 2] - places[:, 0])
    count = np.array(grid.count, np.int64)
    _mark(places, np.ascontiguousarray(normals), count, np.cumprod([1, *count[:2]]), cut)
    return cut


def within_boxes(grid: Grid, boxes: Floats) -> Mask:
    """For each block by number, whether it may reach into any box of least and greatest corner."""
    near = np.zeros(grid.count[::-1], np.bool_)
    for box in boxes:
        first, part = grid.around(box)
        near[tuple(map(slice, first[::-1], (first + part.count)[::-1]))] = True
    return near.ravel()


def walls(edges: Floats, bottom: float, top: float) -> Floats:
    """Upright triangles through edges of shape (edges, 2 ends, 2 or 3)."""
    heights = np.tile([bottom, bottom, top, top], (len(edges), 1))
    corners = np.dstack([edges[:, [0, 1, 1, 0], :2], heights])
    return np.concatenate([corners[:, [0, 1, 2]], corners[:, [0, 2, 3]]])


def outline(triangles: Floats) -> Floats:
    """The edges at which a surface ends or folds back when seen from above."""
    vertices, ends, groups = _edges(triangles)
    tails, heads = vertices[ends[groups, 0]], vertices[ends[groups, 1]]
    along, across = heads - tails, np.roll(triangles, -2, axis=1).reshape(-1, 3) - tails
    sides = np.sign(along[:, 0] * across[:, 1] - along[:, 1] * across[:, 0])
    return np.asarray(vertices[ends[np.bincount(groups, sides) != 0]])


def gaps(triangles: Floats) -> Floats:
    """A box around each hole in a mesh, where its inside ends at no triangle."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    vertices, ends, groups = _edges(triangles)
    tails, heads = ends[np.bincount(groups) % 2 == 1].T
    links = coo_array((np.ones(len(tails)), (tails, heads)), shape=(len(vertices),) * 2)
    on_rims = np.union1d(tails, heads)
    rims, numbers = np.unique(connected_components(links, False)[1][on_rims], return_inverse=True)
    boxes = np.tile([[np.inf], [-np.inf]], (len(rims), 1, 3))
    np.minimum.at(boxes[:, 0], numbers, vertices[on_rims])
    np.maximum.at(boxes[:, 1], numbers, vertices[on_rims])
    return boxes


def _edges(triangles: Floats) -> tuple[Floats, Integers, Integers]:
    """The distinct vertices, the distinct pairs of them, and the pair of each triangle's sides."""
    vertices, numbers = np.unique(triangles.reshape(-1, 3), axis=0, return_inverse=True)
    tails = numbers.reshape(-1, 3)
    heads = np.roll(tails, -1, axis=1)
    keys = np.minimum(tails, heads) * len(vertices) + np.maximum(tails, heads)
    pairs, groups = np.unique(keys.ravel(), return_inverse=True)
    return vertices, np.column_stack(np.divmod(pairs, len(vertices))), groups


@kernel
def _span(low: float, high: float, count: int) -> tuple[int, int]:
    """The first and, exclusively, the last of the shrunk blocks that meet a range of places."""
    first = int(min(max(low + _MARGIN, 0.0), count))
    return first, int(min(max(high + 1 - _MARGIN, 0.0), count))


@kernel
def _mark(places: Floats, normals: Floats, count: Integers, strides: Integers, cut: Mask) -> None:
    """Walks the columns along w, the axis that a triangle faces most, and marks its plane's run."""
    for t in range(len(places)):
        w = 0
        for axis in (1, 2):
            if abs(normals[t, axis]) > abs(normals[t, w]):
                w = axis
        if normals[t, w] == 0:
            continue
        u, v, p = (w + 1) % 3, (w + 2) % 3, places[t]
        sign = 1.0 if normals[t, w] > 0 else -1.0
        slope_u, slope_v = -normals[t, u] / normals[t, w], -normals[t, v] / normals[t, w]
        half = (abs(slope_u) + abs(slope_v)) / 2
        low, high = min(p[0, w], p[1, w], p[2, w]), max(p[0, w], p[1, w], p[2, w])
        a0, a1 = _span(min(p[0, u], p[1, u], p[2, u]), max(p[0, u], p[1, u], p[2, u]), count[u])
        b0, b1 = _span(min(p[0, v], p[1, v], p[2, v]), max(p[0, v], p[1, v], p[2, v]), count[v])
        for a in range(a0, a1):
            for b in range(b0, b1):
                apart = False
                for tail in range(3):
                    du, dv = p[(tail + 1) % 3, u] - p[tail, u], p[(tail + 1) % 3, v] - p[tail, v]
                    inward = sign * (du * (b + 0.5 - p[tail, v]) - dv * (a + 0.5 - p[tail, u]))
                    apart = apart or inward < -(abs(du) + abs(dv)) / 2
                if apart:
                    continue
                middle = p[0, w] + slope_u * (a + 0.5 - p[0, u]) + slope_v * (b + 0.5 - p[0, v])
                c0, c1 = _span(max(middle - half, low), min(middle + half, high), count[w])
                for c in range(c0, c1):
                    cut[a * strides[u] + b * strides[v] + c * strides[w]] = True
