"""What an estimate gives for each target."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from studyengine.geostat.arrays import Floats, Integers, Mask

# Some of the fields of `Estimates`, by name, for some of the targets.
Columns = Mapping[str, NDArray[Any]]


@dataclass(frozen=True, eq=False)
class Estimates:
    """One entry per target. Where it is unestimated, numbers are NaN and counts are 0."""

    value: Floats
    nearest: Floats  # Euclidean, like the mean distance, and among the samples used
    mean_distance: Floats
    samples: Integers
    holes: Integers
    search_pass: Integers  # from 1
    borrowed: Integers  # of the samples, those from across a soft boundary
    density: Floats | None = None  # by the same weights, if they are weighted by density
    # The rest come with kriging only.
    variance: Floats | None = None
    slope: Floats | None = None
    efficiency: Floats | None = None
    negative_weights: Floats | None = None  # their sum, which is 0 or less
    regularized: Mask | None = None  # ill-conditioned, and so solved with a larger nugget
    without_drift: Mask | None = None  # The samples do not determine it: ordinary kriging.

    @classmethod
    def blank(cls, count: int, kriged: bool, weighted: bool = False) -> "Estimates":
        columns: dict[str, NDArray[Any]] = {}
        for name in ("value", "nearest", "mean_distance"):
            columns[name] = np.full(count, np.nan)
        for name in ("samples", "holes", "search_pass", "borrowed"):
            columns[name] = np.zeros(count, dtype=np.int64)
        if weighted:
            columns["density"] = np.full(count, np.nan)
        if kriged:
            for name in ("variance", "slope", "efficiency", "negative_weights"):
                columns[name] = np.full(count, np.nan)
            for name in ("regularized", "without_drift"):
                columns[name] = np.zeros(count, dtype=np.bool_)
        return cls(**columns)

    def take(self, rows: Integers) -> "Estimates":
        return Estimates(**{name: it[rows] for name, it in vars(self).items() if it is not None})

    def fill(self, rows: Integers, columns: Columns) -> None:
        for name, column in columns.items():
            getattr(self, name)[rows] = column
