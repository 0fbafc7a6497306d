"""The discrete Gaussian model of blocks, for one variable or several.

Block values are Zᵢ = Σ φᵢₚ rᵢᵖ Hₚ(Yᵢ), where the Yᵢ are jointly normal (Chilès and Delfiner,
Geostatistics, ch. 6).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.simulation.streams import Streams
from studyengine.geostat.support.anamorphosis import SCORES, Anamorphosis, covariance

SEQUENCES = 8
_POINTS_IN_A_SEQUENCE = 2**15
_SLICES = 2**17
_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class DiscreteGaussian:
    points: Sequence[Anamorphosis]
    covariances: Floats  # of the blocks, as the variogram asks

    @cached_property
    def coefficients(self) -> Floats:
        """The support coefficients r, from Σ φₚ² r²ᵖ = K: 1 for a point, 0 for a constant."""
        pairs = zip(self.points, self.covariances.diagonal(), strict=True)
        return np.sqrt([_correlation_for(it, it, variance, 0, 1) for it, variance in pairs])

    @cached_property
    def solved(self) -> Floats:
        """ρᵢⱼ from Σ φᵢₚ φⱼₚ (rᵢ rⱼ ρᵢⱼ)ᵖ = Kᵢⱼ, pair by pair; ±1 where nothing solves it."""
        found = np.eye(len(self.points))
        for i, j in combinations(range(len(found)), 2):
            if most := self.coefficients[i] * self.coefficients[j]:
                pair = self.points[i], self.points[j]
                product = _correlation_for(*pair, self.covariances[i, j], -most, most)
                found[i, j] = found[j, i] = product / most
        return found

    @property
    def unsolved(self) -> list[tuple[int, int]]:
        """Pairs whose distributions cannot be as closely correlated as the variogram asks."""
        deviations = np.sqrt(self.covariances.diagonal())
        gaps = abs(self.covariances_with(self.solved) - self.covariances)
        beyond = gaps > _ROUNDING * np.outer(deviations, deviations)
        return [(i, j) for i, j in combinations(range(len(gaps)), 2) if beyond[i, j]]

    @cached_property
    def correlations(self) -> Floats:
        """Those solved, made a valid matrix by dropping negative eigenvalues and rescaling."""
        if np.linalg.eigvalsh(self.solved)[0] >= 0:
            return self.solved
        root = _square_root(self.solved)
        root /= np.linalg.norm(root, axis=1, keepdims=True)
        return np.asarray(root @ root.T)

    @property
    def repair(self) -> float:
        """The greatest change to a correlation, or 0."""
        change = float(abs(self.correlations - self.solved).max())
        return change if change > _ROUNDING else 0.0

    def covariances_with(self, correlations: Floats) -> Floats:
        products = correlations * np.outer(self.coefficients, self.coefficients)
        return np.array(
            [
                [covariance(first, second, products[i, j]) for j, second in enumerate(self.points)]
                for i, first in enumerate(self.points)
            ]
        )

    @cached_property
    def curves(self) -> Floats:
        """Block values at `SCORES`, as [variable, score]."""
        pairs = zip(self.points, self.coefficients, strict=True)
        return np.array([it.of_blocks(coefficient) for it, coefficient in pairs])


def population(curves: Floats, correlations: Floats) -> tuple[Floats, Floats]:
    """Blocks that stand for the model, as [variable, block], and the share of each.

    One variable takes thin slices of the normal distribution. Several take `SEQUENCES` scrambled
    Sobol sequences, end to end, whose disagreement measures the error of any result.
    """
    if len(curves) == 1:
        edges = np.linspace(SCORES[0], SCORES[-1], _SLICES + 1)
        scores = (edges[None, :-1] + edges[None, 1:]) / 2
        shares = np.exp(-(scores[0] ** 2) / 2)
    else:
        scores = _square_root(correlations) @ _independent_scores(len(curves))
        shares = np.ones(scores.shape[1])
    values = [np.interp(own, SCORES, curve) for own, curve in zip(scores, curves, strict=True)]
    return np.array(values), shares / shares.sum()


def _independent_scores(count: int) -> Floats:
    from scipy.special import ndtri
    from scipy.stats import qmc

    streams = Streams(("discrete Gaussian model",))
    sequences = (qmc.Sobol(count, seed=streams.generator(it)) for it in range(SEQUENCES))
    uniform = np.vstack([it.random(_POINTS_IN_A_SEQUENCE) for it in sequences])
    return np.asarray(ndtri(uniform.T + 2.0**-31))  # half of Sobol's own step, to keep off 0


def _square_root(matrix: Floats) -> Floats:
    """The symmetric one, which does not depend on the signs that eigenvectors happen to get."""
    values, vectors = np.linalg.eigh(matrix)
    return np.asarray(vectors * np.sqrt(np.maximum(values, 0)) @ vectors.T)


def _correlation_for(
    first: Anamorphosis, second: Anamorphosis, target: float, low: float, high: float
) -> float:
    """Covariance rises with the correlation of the scores, so there is one answer or none."""
    from scipy.optimize import brentq

    def excess(correlation: float) -> float:
        return float(covariance(first, second, correlation)) - target

    if excess(low) >= 0:
        return low
    return high if excess(high) <= 0 else float(brentq(excess, low, high, xtol=1e-13))
