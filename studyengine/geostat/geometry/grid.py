"""A regular grid of blocks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from studyengine.geostat.arrays import Floats, Integers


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

    def indices(self, numbers: Integers) -> Integers:
        """The (i, j, k) of blocks given by number."""
        return np.column_stack(np.unravel_index(numbers, self.count, order="F"))

    def centres(self, indices: Integers) -> Floats:
        return np.asarray(self.origin + (indices + 0.5) * self.size, dtype=np.float64)

    def locate(self, points: Floats) -> Integers:
        """The (i, j, k) that each point would have, also outside the grid."""
        return np.asarray(np.floor((points - self.origin) / self.size), dtype=np.int64)

    def offsets(self, divisions: Sequence[int]) -> Floats:
        """The centres of a block's equal sub-cells, from its own centre."""
        counts = (*divisions, 1)[:3]
        cells = np.indices(counts).reshape(3, -1).T
        return np.asarray(((cells + 0.5) / counts - 0.5) * self.size, dtype=np.float64)
