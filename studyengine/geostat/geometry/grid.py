"""A regular grid of blocks."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.geometry.desurvey import Traces

_FAR = 2**40  # an index beyond any grid, and well within an integer
_CHORD_TOLERANCE = 1e-3


@dataclass(frozen=True)
class Grid:
    """`origin` is the outer corner of block (0, 0, 0), about which a rotated grid is turned.

    Blocks are numbered with i fastest. A place is a position in blocks from the origin, along
    the grid's own axes; a point is in the study's coordinates.
    """

    origin: tuple[float, ...]
    size: tuple[float, ...]
    count: tuple[int, ...]
    rotation: tuple[tuple[float, ...], ...] | None = None  # the rows of `axes`, if it is turned

    @property
    def axes(self) -> Floats:
        """The unit vectors along i, j and k, in rows."""
        return np.eye(3) if self.rotation is None else np.array(self.rotation)

    @property
    def blocks(self) -> int:
        return math.prod(self.count)

    @property
    def block_volume(self) -> float:
        return math.prod(self.size)

    @property
    def corners(self) -> Floats:
        return self.points(box_corners(np.array([(0, 0, 0), self.count])))

    @property
    def bounds(self) -> Floats:
        """The least and the greatest coordinates, as two rows."""
        return np.array([self.corners.min(axis=0), self.corners.max(axis=0)])

    def places(self, points: Floats) -> Floats:
        steps = points - self.origin
        return np.asarray((steps if self.rotation is None else steps @ self.axes.T) / self.size)

    def points(self, places: Floats | Integers) -> Floats:
        return np.asarray(self.origin + self._steps(places), dtype=np.float64)

    def _steps(self, places: Floats | Integers) -> Floats:
        lengths = np.asarray(places * self.size, dtype=np.float64)
        if self.rotation is None:
            return lengths
        # Not a matrix product, whose rounding depends on how many rows it is given.
        i, j, k = (lengths[..., axis, None] * self.axes[axis] for axis in range(3))
        return np.asarray(i + j + k)

    def numbers(self, indices: Integers) -> Integers:
        """The numbers of blocks given by (i, j, k), and -1 outside the grid."""
        (i, j, k), (ni, nj, nk) = indices.T, self.count
        inside = (i >= 0) & (i < ni) & (j >= 0) & (j < nj) & (k >= 0) & (k < nk)
        return np.where(inside, i + ni * (j + nj * k), -1)

    def around(self, points: Floats) -> tuple[Integers, "Grid"]:
        """The part of the grid that spans the box of the points, and its first (i, j, k).

        The points may be infinite, and the part empty.
        """
        first = stop = np.zeros(3, np.int64)
        if len(points):
            reach = self.bounds + np.array([[-2], [2]]) * max(self.size)
            box = np.clip([points.min(axis=0), points.max(axis=0)], *reach)
            indices = self.locate(box_corners(box))
            first = np.clip(indices.min(axis=0), 0, self.count)
            stop = np.clip(indices.max(axis=0) + 1, first, self.count)
        origin, count = self.points(first), stop - first
        return first, replace(self, origin=tuple(origin.tolist()), count=tuple(count.tolist()))

    def indices(self, numbers: Integers) -> Integers:
        """The (i, j, k) of blocks given by number."""
        return np.column_stack(np.unravel_index(numbers, self.count, order="F"))

    def centres(self, indices: Integers) -> Floats:
        return self.points(np.add(indices, 0.5))

    def locate(self, points: Floats) -> Integers:
        """The (i, j, k) that each point would have, also outside the grid."""
        return np.floor(np.clip(self.places(points), -_FAR, _FAR)).astype(np.int64)

    def crossings(self, traces: Traces, ends: Floats) -> tuple[Integers, Floats]:
        """Holes and depths at which the traces pass a plane of the blocks' faces."""
        holes, depths = traces.polylines(ends, _CHORD_TOLERANCE)
        places = self.places(traces.positions(holes, depths))
        tails = np.flatnonzero(holes[:-1] == holes[1:])
        found_holes, found_depths = [], []
        for along, count in zip(places.T, self.count, strict=True):
            cells = np.floor(np.clip(along, -1, count)).astype(np.int64)
            passed = abs(cells[tails + 1] - cells[tails])
            chords = np.repeat(tails, passed)
            steps = np.arange(len(chords)) - np.repeat(np.cumsum(passed) - passed, passed)
            planes = np.minimum(cells[chords], cells[chords + 1]) + 1 + steps
            shares = (planes - along[chords]) / (along[chords + 1] - along[chords])
            found_holes.append(holes[chords])
            found_depths.append(depths[chords] + shares * (depths[chords + 1] - depths[chords]))
        return np.concatenate(found_holes), np.round(np.concatenate(found_depths), 5)

    def offsets(self, divisions: Sequence[int]) -> Floats:
        """The centres of a block's equal sub-cells, from its own centre."""
        counts = (*divisions, 1)[:3]
        cells = np.indices(counts).reshape(3, -1).T
        return self._steps((cells + 0.5) / counts - 0.5)


def box_corners(bounds: Floats) -> Floats:
    """The eight corners of a box given by its least and its greatest."""
    return np.array(list(itertools.product(*bounds.T)), dtype=np.float64)
