"""Between γ and the other measures of continuity, which share its shape but not its units."""

from dataclasses import dataclass

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.variography.experimental import Measure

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
    def of(cls, values: Floats, measure: Measure) -> "Scale":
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


def variance_of(values: Floats) -> float:
    """Of those that are known, and exactly 0 if they are equal."""
    known = values[~np.isnan(values)]
    return float(np.var(known - known[0])) if len(known) else np.nan
