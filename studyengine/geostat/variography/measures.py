"""Between γ and the other measures of continuity, which share its shape but not its units."""

from dataclasses import dataclass

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.variography.experimental import Measure
from studyengine.geostat.variography.pooling import members, variance_of

_QUANTILES = 1000


@dataclass(frozen=True)
class Scale:
    """measure = plateau · (γ / variance)^power, the plateau being that of unrelated pairs.

    Exact for a correlogram, and for the madogram of a Gaussian field. For a pairwise relative
    variogram it is the usual approximation.
    """

    variance: float
    plateau: float
    power: float = 1

    @classmethod
    def of(cls, values: Floats, measure: Measure, groups: Integers | None = None) -> "Scale":
        """With `groups`, unrelated pairs too lie within one."""
        whole = cls._of_one(values, measure)
        if groups is None or measure == "variogram" or not variance_of(values, groups) > 0:
            return whole
        parts = [values[rows] for rows in members(groups, len(values))]
        parts = [part for part in parts if variance_of(part) > 0]
        plateaus = [cls._of_one(part, measure).plateau for part in parts]
        counts = [np.isfinite(part).sum() for part in parts]
        plateau = float(np.average(plateaus, weights=counts))
        return cls(variance_of(values, groups), plateau, whole.power)

    @classmethod
    def _of_one(cls, values: Floats, measure: Measure) -> "Scale":
        known = values[~np.isnan(values)]
        variance = variance_of(known)
        if measure == "variogram":
            return cls(1, 1)
        if measure == "correlogram" or not variance > 0:
            return cls(variance, 1)
        if measure == "madogram":
            gaps = np.diff(np.sort(known))  # each lies between so many pairs
            below = np.arange(1, len(known)) / len(known)
            return cls(variance, float(gaps @ (below * (1 - below))), 0.5)
        if not (known > 0).any():
            return cls(variance, np.nan)
        shares = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
        tails = np.quantile(known[known >= 0], shares, method="inverted_cdf")[:, None]
        sums, differences = tails + tails.T, tails - tails.T
        return cls(variance, 2 * float(np.mean((differences[sums > 0] / sums[sums > 0]) ** 2)))

    def measure(self, gamma: Floats) -> Floats:
        return np.asarray(self.plateau * (gamma / (self.variance or np.nan)) ** self.power)

    def gamma(self, measure: Floats) -> Floats:
        return np.asarray(self.variance * (measure / (self.plateau or np.nan)) ** (1 / self.power))
