"""A regular grid of blocks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.geometry.desurvey import Traces

_FAR = 2**40  # an index beyond any grid, and well within an integer
_CHORD_TOLERANCE = 1e-3


@dataclass(frozen=True)
class Grid:
    """`origin` is the outer corner of block (0, 0, 0). Blocks are numbered with i fastest."""

    origin: tuple[float, ...]
    size: tuple[float, ...]
    count: tuple[int, ...]

    @property
    def blocks(self) -> int:
        return math.prod(self.count)

    @property
    def block_volume(self) -> float:
        return math.prod(self.size)

    @property
    def bounds(self) -> Floats:
        """The least and the greatest corner, as two rows."""
        return np.array([self.origin, np.add(self.origin, np.multiply(self.size, self.count))])

    def numbers(self, indices: Integers) -> Integers:
        """The numbers of blocks given by (i, j, k), and -1 outside the grid."""
        inside = ((indices >= 0) & (indices < self.count)).all(axis=1)
        return np.where(inside, indices @ np.cumprod((1, *self.count[:2])), -1)

    def around(self, points: Floats) -> tuple[Integers, "Grid"]:
        """The part of the grid that spans the points, perhaps empty, and its first (i, j, k)."""
        indices = self.locate(points)
        first = np.clip(indices.min(axis=0, initial=_FAR), 0, self.count)
        stop = np.clip(indices.max(axis=0, initial=-1) + 1, first, self.count)
        origin = self.origin + first * self.size
        return first, Grid(tuple(origin), self.size, tuple((stop - first).tolist()))

    def indices(self, numbers: Integers) -> Integers:
        """The (i, j, k) of blocks given by number."""
        return np.column_stack(np.unravel_index(numbers, self.count, order="F"))

    def centres(self, indices: Integers) -> Floats:
        return np.asarray(self.origin + (indices + 0.5) * self.size, dtype=np.float64)

    def locate(self, points: Floats) -> Integers:
        """The (i, j, k) that each point would have, also outside the grid."""
        return np.floor(np.clip((points - self.origin) / self.size, -_FAR, _FAR)).astype(np.int64)

    def crossings(self, traces: Traces, ends: Floats) -> tuple[Integers, Floats]:
        """Holes and depths at which the traces pass a plane of the blocks' faces."""
        holes, depths = traces.polylines(ends, _CHORD_TOLERANCE)
        places = (traces.positions(holes, depths) - self.origin) / self.size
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
        return np.asarray(((cells + 0.5) / counts - 0.5) * self.size, dtype=np.float64)
