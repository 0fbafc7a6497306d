"""The scale on which the errors of an assay add, and the values that its laboratory reports."""

import math
from dataclasses import dataclass

import numpy as np

from studyengine.geostat.arrays import Floats

_TIED = 3  # samples at the lowest or the highest value, for it to count as a limit
_MOST_DECIMALS = 6


@dataclass(frozen=True)
class Scale:
    unit: float  # below which the scale is linear
    decimals: int | None
    lowest: float
    above_lowest: float  # nothing is reported between the two
    highest: float

    @classmethod
    def of(cls, values: Floats) -> "Scale":
        distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
        sizes = np.abs(distinct[distinct != 0])
        lowest = above = min(distinct[0], 0.0)
        if counts[0] >= _TIED:
            lowest, above = distinct[0], distinct[:2][-1]
        highest = distinct[-1] if counts[-1] >= _TIED else math.inf
        rest = distinct[1:]  # half a detection limit has a decimal more
        fits = (n for n in range(_MOST_DECIMALS + 1) if np.allclose(rest.round(n), rest, 1e-12, 0))
        unit = sizes.min() / 2 if len(sizes) else 1.0
        return cls(unit, next(fits, None), lowest, above, highest)

    def logs(self, values: Floats) -> Floats:
        """asinh: a logarithm, but for values near zero and below it."""
        return np.asarray(np.arcsinh(values / self.unit))

    def reported(self, logs: Floats) -> Floats:
        values = self.unit * np.sinh(logs)
        rounded = values if self.decimals is None else values.round(self.decimals)
        is_lowest = values < (self.lowest + self.above_lowest) / 2
        return np.where(is_lowest, self.lowest, np.clip(rounded, self.above_lowest, self.highest))
