"""The points that a model is fitted to."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.variography.bearings import bearings
from studyengine.geostat.variography.model import Structure

# A lag of this many pairs has half the weight of one with very many. Pairs share samples, so
# their precision stops growing long before their number does.
_AMPLE_PAIRS = 100


@dataclass(frozen=True, eq=False)
class Lags:
    """The lags of one direction that have pairs, nearest first.

    `moments` is [lag, 3, 3]: the mean of h·hᵀ over the pairs, in any unit.
    """

    axis: Floats
    step: float
    distance: Floats
    gamma: Floats
    pairs: Floats
    moments: Floats

    @property
    def weights(self) -> Floats:
        """Short lags count most: they are the best known, and they set the kriging weights."""
        return self.pairs / (self.pairs + _AMPLE_PAIRS) / (1 + self.distance / self.step)

    @cached_property
    def unit_moments(self) -> Floats:
        return np.asarray(self.moments / np.einsum("lii->l", self.moments)[:, None, None])

    @property
    def bearing(self) -> Floats:
        """The moments of the direction as a whole."""
        return np.asarray(np.average(self.unit_moments, axis=0, weights=self.pairs))


class Points:
    """The lags of all directions, in units that make the fit the same at every scale."""

    def __init__(self, directions: Sequence[Lags]) -> None:
        distance, gamma, weights, moments = (
            np.concatenate([getattr(lags, name) for lags in directions])
            for name in ("distance", "gamma", "weights", "unit_moments")
        )
        self.reach = float(distance.max())
        # Not the very nearest lag, which may be a pair of twins a centimetre apart.
        self.nearest = float(min(max(it.distance[0], it.step / 2) for it in directions))
        self.weights = weights / weights.sum()
        self.level = float(self.weights @ np.abs(gamma)) or 1.0  # a cross variogram may be 0
        self.gamma = gamma / self.level
        vectors, self._shares = bearings(moments)
        self._separations = (vectors * distance[:, None, None]).reshape(-1, 3)
        self.layout = self._separations.tobytes()  # equal for variables of the same samples

    def rise(self, structure: Structure) -> Floats:
        """γ over the sill, averaged across each lag's pairs.

        A cone takes pairs from off its axis, so γ on the axis would understate the anisotropy.
        """
        correlations = structure.correlation(self._separations).reshape(self._shares.shape)
        return np.asarray(1 - np.einsum("lb,lb->l", correlations, self._shares))
