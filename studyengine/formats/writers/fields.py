"""What the binary formats are given: geometry, and columns that are read one at a time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.geometry.grid import Grid

CHUNK = 1 << 16


@dataclass(frozen=True)
class Field:
    """NaN is missing. With `labels`, a value is a code: 1 for the first label."""

    name: str
    chunks: Callable[[], Iterable[Floats]]
    labels: Sequence[str] | None = None
    unit: str = ""


@dataclass(frozen=True)
class Points:
    count: int
    chunks: Callable[[], Iterable[Floats]]


def axes(grid: Grid) -> Floats:
    """The unit vectors along i, j and k, in rows. Taken from the grid, so they turn with it."""
    unit = replace(grid, origin=(0.0, 0.0, 0.0), size=(1.0, 1.0, 1.0))
    steps = np.eye(3, dtype=np.int64)
    return unit.centres(steps) - unit.centres(0 * steps)


def runs_of(count: int) -> Iterator[Integers]:
    """The numbers from 0 to below `count`, a chunk at a time."""
    for start in range(0, count, CHUNK):
        yield np.arange(start, min(start + CHUNK, count))
