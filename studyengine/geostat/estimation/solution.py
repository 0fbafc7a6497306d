"""The kriging equations, and what solving them gives (Chilès and Delfiner, Geostatistics, ch. 3).

Simple kriging solves C λ = c. Ordinary kriging solves C w + μ 1 = c with Σ w = 1, which is
w = λ - μ u, where C u = 1 and μ = (Σ λ - 1) / Σ u. So both need only Cholesky's factor of C.
"""

from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats

# A pivot is the share of a sample's variance that the samples before it do not explain.
# Below this one, rounding has taken most of the digits of the weights.
SINGULAR = 1e-10


class Solution(NamedTuple):
    """Covariances are shares of the total sill."""

    weights: Floats  # one per member of the neighbourhoods; the rest are one per target
    covariance: Floats  # w·c, of the estimate with the truth
    multiplier: Floats  # μ
    least_pivot: Floats

    @classmethod
    def empty(cls, members: int, targets: int) -> "Solution":
        return cls(np.empty(members), np.empty(targets), np.empty(targets), np.empty(targets))


def constrain(
    simple: Floats, unit: Floats, covariances: Floats, ordinary: bool
) -> tuple[Floats, Floats, Floats]:
    """The weights, w·c and μ, from λ, u and c. Each target is a row, and is summed on its own."""
    multiplier = np.zeros(len(simple))
    if ordinary:
        multiplier = (np.ascontiguousarray(simple).sum(axis=1) - 1) / unit.sum()
    weights = np.ascontiguousarray(simple - multiplier[:, None] * unit)
    return weights, np.ascontiguousarray(weights * covariances).sum(axis=1), multiplier
