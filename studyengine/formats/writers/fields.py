"""What the binary formats are given: geometry, and columns that are read one at a time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from studyengine.geostat.arrays import Floats, Integers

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


def runs_of(count: int) -> Iterator[Integers]:
    """The numbers from 0 to below `count`, a chunk at a time."""
    for start in range(0, count, CHUNK):
        yield np.arange(start, min(start + CHUNK, count))
