"""Triangles sorted into a grid of columns, and the lines that are cast through them.

The kernels subtract the point before they multiply, so large coordinates cost no precision.
"""

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.kernels import kernel

# Long triangles lie in many columns. The grid is coarsened until they fit this budget.
_COLUMNS_PER_TRIANGLE = 24
# Share of a triangle's size by which a line may miss it and still touch, to cover rounding.
_SLACK = 1e-7


class TriangleIndex:
    """Columns along the third coordinate, over `corners` of shape (triangles, 3 corners, 3)."""

    def __init__(self, corners: Floats) -> None:
        self.corners = np.ascontiguousarray(corners, dtype=np.float64)
        lows, highs = self.corners[:, :, :2].min(axis=1), self.corners[:, :, :2].max(axis=1)
        origin = lows.min(axis=0)
        extent = np.maximum(highs.max(axis=0) - origin, 1e-6)
        side = 2 * int(np.sqrt(len(corners))) + 1
        while True:
            scale = side / extent
            first = np.minimum((lows - origin) * scale, side - 1).astype(np.int64)
            spans = np.minimum((highs - origin) * scale, side - 1).astype(np.int64) - first + 1
            counts = spans.prod(axis=1)
            if counts.sum() <= _COLUMNS_PER_TRIANGLE * len(corners):
                break
            side = side * 3 // 4
        triangles = np.repeat(np.arange(len(corners)), counts)
        across, along = np.divmod(
            np.arange(len(triangles)) - (np.cumsum(counts) - counts)[triangles], spans[triangles, 1]
        )
        columns = (first[triangles, 0] + across) * side + first[triangles, 1] + along
        order = np.argsort(columns, kind="stable")
        starts = np.searchsorted(columns[order], np.arange(side * side + 1))
        # Column c holds members[starts[c]:starts[c + 1]], in rising order.
        self._grid = (np.column_stack([origin, scale]), side, starts, triangles[order])

    def cover(
        self, points: Floats, shells: Integers, signs: Integers, is_oriented: Mask
    ) -> Integers:
        """For the ray up and the ray down, the sum over the shells of sign × times enclosed.

        `shells` gives each triangle's shell, and must be sorted. One that is oriented encloses a
        point as often as the ray's exits and entries differ; any other once, if crossed oddly.
        """
        cover = np.zeros((len(points), 2), dtype=np.int64)
        _cover(self.corners, *self._grid, _plain(points), shells, signs, is_oriented, cover)
        return cover

    def highest(self, points: Floats) -> Floats:
        """The top of the mesh on the vertical through each point; NaN where there is none."""
        heights = np.full(len(points), -np.inf)
        _highest(self.corners, *self._grid, _plain(points), heights)
        return np.where(np.isfinite(heights), heights, np.nan)

    def touches(self, tails: Floats, heads: Floats) -> tuple[Integers, Floats]:
        """Which segments touch a triangle, and at what share of their length. May repeat."""
        room = 1024
        while True:
            found = np.empty((room, 2))
            count = _touches(self.corners, *self._grid, _plain(tails), _plain(heads), found)
            if count <= room:
                return found[:count, 0].astype(np.int64), found[:count, 1]
            room = count


def _plain(points: Floats) -> Floats:
    """One array type, so that each kernel is compiled once."""
    return np.require(points, np.float64, ["C", "W"])


@kernel
def _cell(frame: Floats, side: int, axis: int, value: float) -> int:
    scaled = (value - frame[axis, 0]) * frame[axis, 1]
    return int(min(scaled, side - 1.0)) if scaled > 0 else 0


@kernel
def _cover(
    corners: Floats,
    frame: Floats,
    side: int,
    starts: Integers,
    members: Integers,
    points: Floats,
    shells: Integers,
    signs: Integers,
    is_oriented: Mask,
    cover: Integers,
) -> None:
    for point in range(len(points)):
        x, y, z = points[point, 0], points[point, 1], points[point, 2]
        column = _cell(frame, side, 0, x) * side + _cell(frame, side, 1, y)
        shell, up, down = -1, 0, 0
        for t in members[starts[column] : starts[column + 1]]:
            ax, ay = corners[t, 0, 0] - x, corners[t, 0, 1] - y
            bx, by = corners[t, 1, 0] - x, corners[t, 1, 1] - y
            cx, cy = corners[t, 2, 0] - x, corners[t, 2, 1] - y
            a, b, c = bx * cy - by * cx, cx * ay - cy * ax, ax * by - ay * bx
            # Each edge is judged from its own two ends, so the triangles that share it agree,
            # and a ray through an edge or a vertex is counted once.
            if not _passes(by, cy, a) ^ _passes(cy, ay, b) ^ _passes(ay, by, c):
                continue
            if shells[t] != shell:
                shell, up, down = shells[t], 0, 0
            az, bz, cz = corners[t, 0, 2] - z, corners[t, 1, 2] - z, corners[t, 2, 2] - z
            is_up = abs(a) * az + abs(b) * bz + abs(c) * cz > 0
            before = up if is_up else down
            after = before + (1 if a + b + c > 0 else -1) if is_oriented[shell] else 1 - before
            cover[point, 0 if is_up else 1] += signs[shell] * (abs(after) - abs(before))
            up, down = (after, down) if is_up else (up, after)


@kernel
def _passes(tail_y: float, head_y: float, cross: float) -> bool:
    """Whether an edge crosses the positive x axis."""
    return (tail_y <= 0 < head_y and cross > 0) or (head_y <= 0 < tail_y and cross < 0)


@kernel
def _highest(
    corners: Floats,
    frame: Floats,
    side: int,
    starts: Integers,
    members: Integers,
    points: Floats,
    heights: Floats,
) -> None:
    for point in range(len(points)):
        x, y = points[point, 0], points[point, 1]
        column = _cell(frame, side, 0, x) * side + _cell(frame, side, 1, y)
        for t in members[starts[column] : starts[column + 1]]:
            ax, ay = corners[t, 0, 0] - x, corners[t, 0, 1] - y
            bx, by = corners[t, 1, 0] - x, corners[t, 1, 1] - y
            cx, cy = corners[t, 2, 0] - x, corners[t, 2, 1] - y
            a, b, c = bx * cy - by * cx, cx * ay - cy * ax, ax * by - ay * bx
            if _within(a, b, c):
                az, bz, cz = corners[t, 0, 2], corners[t, 1, 2], corners[t, 2, 2]
                height = az + (b * (bz - az) + c * (cz - az)) / (a + b + c)
                heights[point] = max(heights[point], height)


@kernel
def _within(a: float, b: float, c: float) -> bool:
    """Whether barycentric weights, not yet normalized, lie in their triangle or on its rim."""
    return abs(a) + abs(b) + abs(c) < (1 + _SLACK) * abs(a + b + c)


@kernel
def _touches(
    corners: Floats,
    frame: Floats,
    side: int,
    starts: Integers,
    members: Integers,
    tails: Floats,
    heads: Floats,
    found: Floats,
) -> int:
    """Fill `found` with (segment, share) as far as it has room, and return the full count."""
    count = 0
    for segment in range(len(tails)):
        x, y, z = tails[segment, 0], tails[segment, 1], tails[segment, 2]
        dx, dy, dz = heads[segment, 0] - x, heads[segment, 1] - y, heads[segment, 2] - z
        # Steps of about a column keep a long diagonal from visiting its whole bounding box.
        steps = 1 + int(min(max(abs(dx) * frame[0, 1], abs(dy) * frame[1, 1]), 4.0 * side))
        for step in range(steps):
            start, stop = step / steps, (step + 1) / steps
            i, last_i = _cell(frame, side, 0, x + start * dx), _cell(frame, side, 0, x + stop * dx)
            j, last_j = _cell(frame, side, 1, y + start * dy), _cell(frame, side, 1, y + stop * dy)
            for row in range(min(i, last_i), max(i, last_i) + 1):
                low, high = row * side + min(j, last_j), row * side + max(j, last_j)
                for t in members[starts[low] : starts[high + 1]]:
                    share = _meeting(corners, t, x, y, z, dx, dy, dz)
                    if start - _SLACK <= share <= stop + _SLACK:
                        if count < len(found):
                            found[count, 0], found[count, 1] = segment, share
                        count += 1
    return count


@kernel
def _meeting(
    corners: Floats, t: int, x: float, y: float, z: float, dx: float, dy: float, dz: float
) -> float:
    """The multiple of d at which the line from (x, y, z) meets triangle t, or -1."""
    ax, ay, az = corners[t, 0, 0] - x, corners[t, 0, 1] - y, corners[t, 0, 2] - z
    bx, by, bz = corners[t, 1, 0] - x, corners[t, 1, 1] - y, corners[t, 1, 2] - z
    cx, cy, cz = corners[t, 2, 0] - x, corners[t, 2, 1] - y, corners[t, 2, 2] - z
    # The barycentric weights are the triple products [d b c], [d c a] and [d a b].
    nx, ny, nz = by * cz - bz * cy, bz * cx - bx * cz, bx * cy - by * cx
    a = dx * nx + dy * ny + dz * nz
    b = dx * (cy * az - cz * ay) + dy * (cz * ax - cx * az) + dz * (cx * ay - cy * ax)
    c = dx * (ay * bz - az * by) + dy * (az * bx - ax * bz) + dz * (ax * by - ay * bx)
    return float((ax * nx + ay * ny + az * nz) / (a + b + c)) if _within(a, b, c) else -1.0
