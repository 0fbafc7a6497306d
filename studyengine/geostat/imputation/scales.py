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
    stand_in: float  # for the lowest value, on the scale

    @classmethod
    def of(cls, originals: Floats, duplicates: Floats) -> "Scale":
        values = np.append(originals, duplicates)
        distinct, counts = np.unique(values[~np.isnan(values)], return_counts=True)
        sizes = np.abs(distinct[distinct != 0])
        lowest = above = min(distinct[0], 0.0)
        if counts[0] >= _TIED:
            lowest, above = distinct[0], distinct[:2][-1]
        highest = distinct[-1] if counts[-1] >= _TIED else math.inf
        rest = distinct[1:]  # half a detection limit has a decimal more
        fits = (n for n in range(_MOST_DECIMALS + 1) if np.allclose(rest.round(n), rest, 1e-12, 0))
        unit = sizes.min() / 2 if len(sizes) else 1.0
        # Samples cross a detection limit from just below it. From half the limit that would look
        # like a leap, so they stand one typical difference below the first value detected.
        first, second = np.arcsinh(np.array([originals, duplicates]) / unit)
        steps = np.abs(second - first)[(originals > lowest) & (duplicates > lowest)]
        depth = steps.mean() if steps.any() else math.inf
        stand_in = max(lowest, unit * math.sinh(math.asinh(above / unit) - depth))
        return cls(unit, next(fits, None), lowest, above, highest, stand_in)

    def logs(self, values: Floats) -> Floats:
        """asinh: a logarithm, but for values near zero and below it."""
        return np.asarray(np.arcsinh(np.maximum(values, self.stand_in) / self.unit))

    def reported(self, logs: Floats) -> Floats:
        values = self.unit * np.sinh(logs)
        rounded = values if self.decimals is None else values.round(self.decimals)
        is_lowest = values < (self.stand_in + self.above_lowest) / 2
        return np.where(is_lowest, self.lowest, np.clip(rounded, self.above_lowest, self.highest))
