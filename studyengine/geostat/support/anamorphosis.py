"""A distribution as a function of a standard normal variable, Z = φ(Y) = Σ φₚ Hₚ(Y).

Hₚ are the Hermite polynomials of unit variance (Chilès and Delfiner, Geostatistics, ch. 6).
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from studyengine.geostat.arrays import Floats

DEGREE = 200
# A normal variable lies beyond these less than once in 10¹⁴.
SCORES = np.linspace(-8, 8, 4001)
_MOST_STEPS = 2000


@dataclass(frozen=True, eq=False)
class Anamorphosis:
    """A staircase: from `least`, it rises by each of `rises` at the score in `steps`."""

    least: float
    rises: Floats
    steps: Floats
    mean: float
    variance: float

    @classmethod
    def of(cls, values: Floats, weights: Floats) -> "Anamorphosis":
        """Tied values share one tread, so no order has to be made up among them."""
        from scipy.special import ndtri

        levels, ranks = np.unique(values[weights > 0], return_inverse=True)
        shares = np.bincount(ranks, weights[weights > 0]) / weights.sum()
        # Each tail is summed from its own end, where rounding would swallow a small share.
        below, above = np.cumsum(shares)[:-1], np.cumsum(shares[::-1])[-2::-1]
        steps = np.where(below < above, ndtri(below), -ndtri(above))
        mean = float(shares @ levels)
        return cls(levels[0], np.diff(levels), steps, mean, float(shares @ (levels - mean) ** 2))

    @cached_property
    def coefficients(self) -> Floats:
        """φ₀ is the mean, and φₚ = Σₖ riseₖ g(yₖ) Hₚ₋₁(yₖ) / √p, with g the normal density.

        The recurrence runs on g·H, which stays below 1 at any degree.
        """
        found = np.full(DEGREE + 1, self.mean)
        before = np.zeros(len(self.steps))
        current = np.exp(-(self.steps**2) / 2) / math.sqrt(2 * math.pi)
        for p in range(1, DEGREE + 1):
            found[p] = (self.rises * current).sum() / math.sqrt(p)
            before, current = current, (self.steps * current - math.sqrt(p - 1) * before) / p**0.5
        return found

    @property
    def variance_held(self) -> float:
        """The share of the variance that the polynomials hold."""
        held = float(np.square(self.coefficients[1:]).sum())
        return held / self.variance if self.variance else 1.0

    @property
    def terms(self) -> Floats:
        """φ₁ onwards, and one more term for the variance left over, so that r = 1 is a point."""
        rest = math.sqrt(self.variance * max(0.0, 1 - self.variance_held))
        return np.append(self.coefficients[1:], rest)

    def of_blocks(self, coefficient: float) -> Floats:
        """Σ φₚ rᵖ Hₚ(y) at `SCORES`, for the support coefficient r.

        By Mehler's formula the whole series is E φ(ry + √(1 - r²) U), with U normal. Summed in
        that form it never falls and never leaves the data's range, as a truncated series does.
        """
        from scipy.special import ndtr

        rises, steps = self._coarser()
        spread = max(math.sqrt(1 - coefficient**2), 1e-9)
        passed = (ndtr((coefficient * score - steps) / spread) for score in SCORES)
        return np.array([self.least + (rises * it).sum() for it in passed])

    def _coarser(self) -> tuple[Floats, Floats]:
        """Steps that are very close merge into one, placed so as to keep the mean."""
        from scipy.special import ndtr, ndtri

        if len(self.steps) <= _MOST_STEPS:
            return self.rises, self.steps
        edges = np.linspace(self.steps[0], self.steps[-1], _MOST_STEPS)
        groups = np.unique(np.searchsorted(edges, self.steps), return_inverse=True)[1]
        rises = np.bincount(groups, self.rises).astype(np.float64)
        return rises, -ndtri(np.bincount(groups, self.rises * ndtr(-self.steps)) / rises)


def covariance(first: Anamorphosis, second: Anamorphosis, correlation: Floats | float) -> Floats:
    """Of two variables whose scores have this correlation: Σ φᵢₚ φⱼₚ ρᵖ over p ≥ 1."""
    products = np.append(0.0, first.terms * second.terms)
    return np.asarray(np.polynomial.polynomial.polyval(correlation, products))
