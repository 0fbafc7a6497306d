"""What cokriging assumes of its variables: their covariances, their means, and any collinearity."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.estimation.samples import Samples
from studyengine.geostat.variography.coregionalization import Coregionalization

# A variable is a combination of others if they leave less than this share of its sill unexplained.
COLLINEAR = 1e-6


@dataclass(frozen=True, eq=False)
class Cokriging:
    """The variables' means are `means` + `drift` · a, where a is unknown and locally constant.

    Simple cokriging has no drift. Ordinary cokriging has the identity, and related means have
    fewer columns. `offsets` are a block's discretization points. None, or one, is a point.
    """

    model: Coregionalization
    means: Floats
    drift: Floats  # [variable, unknown]
    offsets: Floats | None = None

    def __post_init__(self) -> None:
        if not len(self.model) == len(self.means) == len(self.drift):
            raise ValueError("the model, the means and the drift need one row for each variable")
        if not (np.diag(self.model.total_sill) > 0).all() or not self.model.direct(0).bounded:
            raise ValueError("cokriging needs a positive total sill for each variable")

    @classmethod
    def ordinary(cls, model: Coregionalization, offsets: Floats | None = None) -> "Cokriging":
        return cls(model, np.zeros(len(model)), np.eye(len(model)), offsets)

    @classmethod
    def simple(
        cls, model: Coregionalization, means: Sequence[float], offsets: Floats | None = None
    ) -> "Cokriging":
        return cls(model, np.array(means, dtype=np.float64), np.empty((len(model), 0)), offsets)


class Combination(NamedTuple):
    """A variable that, by the model, is `constant` + `factors` · (the variables before it)."""

    variable: int
    factors: Floats
    constant: float  # NaN if no place has them all
    misfit: float  # how far the samples are from it, in standard deviations of the variable


def places_of(samples: Sequence[Samples]) -> tuple[Floats, list[Integers]]:
    """The distinct places, and for each variable which of them its samples are at."""
    every = np.concatenate([each.coordinates for each in samples])
    places, numbers = np.unique(every, axis=0, return_inverse=True)
    return places, np.split(numbers.ravel(), np.cumsum([len(each) for each in samples])[:-1])


def side_by_side(samples: Sequence[Samples]) -> Floats:
    """The values as [place, variable], with NaN for what was not assayed."""
    places, numbers = places_of(samples)
    values = np.full((len(places), len(samples)), np.nan)
    for variable, (own, at) in enumerate(zip(samples, numbers, strict=True)):
        values[at, variable] = own.values
    return values


def combinations(model: Coregionalization, samples: Sequence[Samples]) -> list[Combination]:
    """The sills are positive semi-definite, so what their sum annuls, each of them does."""
    scales = np.sqrt(np.diag(model.total_sill))
    correlations = model.total_sill / np.outer(scales, scales)
    free: list[int] = []
    found = []
    for variable, row in enumerate(correlations):
        shares = np.zeros(len(model))
        shares[free] = np.linalg.solve(correlations[np.ix_(free, free)], row[free])
        if 1 - shares @ row > COLLINEAR:
            free.append(variable)
            continue
        factors = np.where(abs(shares) > COLLINEAR, shares, 0.0) * scales[variable] / scales
        values, used = side_by_side(samples), factors != 0
        rest = values[:, variable] - (values[:, used] * factors[used]).sum(axis=1)
        rest = rest[np.isfinite(rest)]
        constant, spread = (rest.mean(), rest.std()) if len(rest) else (np.nan, 0.0)
        found.append(Combination(variable, factors, constant, spread / scales[variable]))
    return found


def standardized(method: Cokriging, dependent: Sequence[Combination]) -> tuple[Cokriging, Floats]:
    """The method for variables of sill 1, and the standard deviations that they were divided by.

    A dependent variable gets exactly the covariances and the mean of its combination. Its samples
    then add nothing where the others are known, and stand in for them where they are not.
    """
    mixing, means, drift = np.eye(len(method.means)), method.means.copy(), method.drift.copy()
    for variable, factors, constant, _ in dependent:
        mixing[variable] = factors
        if np.isfinite(constant):
            means[variable], drift[variable] = constant + factors @ means, factors @ drift
    scales = np.sqrt(np.diag(mixing @ method.model.total_sill @ mixing.T))
    mixing, drift = mixing / scales[:, None], drift / scales[:, None]
    drift = drift[:, drift.any(axis=0)]
    model = Coregionalization(
        mixing @ method.model.nugget @ mixing.T,
        tuple(replace(it, sill=mixing @ it.sill @ mixing.T) for it in method.model.structures),
    )
    return Cokriging(model, means / scales, drift / abs(drift).max(axis=0), method.offsets), scales
