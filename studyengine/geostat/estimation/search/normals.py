"""The lie of a mesh, as seen from points near it. It may be steep, folded or overturned."""

import math

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.geometry.points import as_points
from studyengine.geostat.geometry.tree import build_tree
from studyengine.geostat.kernels import in_chunks, inlined, kernel

# Triangles that meet at the nearest edge are equally near. This favours the one facing the point.
_FACING = 1e-6

_Vector = tuple[float, float, float]


class Normals:
    def __init__(self, vertices: Floats, triangles: Integers) -> None:
        corners = np.asarray(vertices, dtype=np.float64)[triangles]
        sides = corners[:, 1:] - corners[:, :1]
        normals = np.cross(sides[:, 0], sides[:, 1])
        areas = np.linalg.norm(normals, axis=1)
        sound = areas > 1e-7 * np.square(sides).sum(axis=(1, 2))  # A sliver's normal is noise.
        if not sound.any():
            raise ValueError("a surface needs a triangle with some area")
        self._corners = corners = np.ascontiguousarray(corners[sound])
        self._normals = normals[sound] / areas[sound, None]
        self._members, _, boxes = build_tree(corners.mean(axis=1), 4)
        # The boxes of the centroids grow to hold their whole triangles.
        held = np.where(self._members[..., None, None] < 0, np.nan, corners[self._members])
        for level in range(len(self._members).bit_length()):
            nodes = 2**level
            points = held.reshape(nodes, -1, 3)
            boxes[nodes : 2 * nodes, 0] = np.fmin.reduce(points, axis=1, initial=np.inf)
            boxes[nodes : 2 * nodes, 1] = np.fmax.reduce(points, axis=1, initial=-np.inf)
        self._boxes = boxes

    @property
    def bounds(self) -> Floats:
        """The least and the greatest corner, as two rows."""
        return np.asarray(self._boxes[1])

    def at(self, points: Floats) -> Floats:
        """The unit normal, to either side, of the triangle nearest to each point."""
        points, nearest = as_points(points, "points"), np.zeros(len(points), dtype=np.int64)

        def work(start: int, stop: int) -> None:
            mesh = (self._corners, self._normals, self._members, self._boxes)
            _find_nearest(*mesh, points[start:stop], nearest[start:stop])

        in_chunks(len(points), 4096, work)
        return np.asarray(self._normals[nearest])


@kernel
def _find_nearest(
    corners: Floats,
    normals: Floats,
    members: Integers,
    boxes: Floats,
    points: Floats,
    nearest: Integers,
) -> None:
    stack, found = np.empty(64, np.int64), 0
    for index in range(len(points)):
        point = (points[index, 0], points[index, 1], points[index, 2])
        best = _to_triangle(corners, normals, found, point)  # The last one is a good guess.
        stack[0], top = 1, 1
        while top:
            top -= 1
            node, gap = stack[top], 0.0
            for axis in range(3):
                low, high = boxes[node, 0, axis], boxes[node, 1, axis]
                gap += max(low - point[axis], point[axis] - high, 0.0) ** 2
            if gap * (1 - 2 * _FACING) > best:
                continue
            if node < len(members):
                stack[top], stack[top + 1] = 2 * node, 2 * node + 1
                top += 2
                continue
            for place in range(members.shape[1]):
                triangle = members[node - len(members), place]
                if triangle >= 0:
                    squared = _to_triangle(corners, normals, triangle, point)
                    if squared < best or (squared == best and triangle < found):
                        best, found = squared, triangle
        nearest[index] = found


@kernel
def _to_triangle(corners: Floats, normals: Floats, triangle: int, point: _Vector) -> float:
    """The squared distance: to its plane where the point is over it, and else to its rim."""
    normal = (normals[triangle, 0], normals[triangle, 1], normals[triangle, 2])
    rim, height, is_over = math.inf, 0.0, True
    for corner in range(3):
        tail, head = corners[triangle, corner], corners[triangle, (corner + 1) % 3]
        edge = (head[0] - tail[0], head[1] - tail[1], head[2] - tail[2])
        away = (point[0] - tail[0], point[1] - tail[1], point[2] - tail[2])
        share = min(max(_dot(away, edge) / _dot(edge, edge), 0.0), 1.0)
        off = (away[0] - share * edge[0], away[1] - share * edge[1], away[2] - share * edge[2])
        inward = (
            normal[1] * edge[2] - normal[2] * edge[1],
            normal[2] * edge[0] - normal[0] * edge[2],
            normal[0] * edge[1] - normal[1] * edge[0],
        )
        rim, height = min(rim, _dot(off, off)), _dot(away, normal)
        is_over &= _dot(away, inward) >= 0
    return (height * height if is_over else rim) - _FACING * height * height


@inlined
def _dot(first: _Vector, second: _Vector) -> float:
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2]
