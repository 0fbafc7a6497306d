"""Simple and ordinary kriging of points and blocks, with their diagnostics."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.estimation.covariance import Covariance, support_variance
from studyengine.geostat.estimation.estimates import Columns
from studyengine.geostat.estimation.large_systems import LargeSystems
from studyengine.geostat.estimation.leave_out import solve_left_out
from studyengine.geostat.estimation.samples import Neighborhoods, Samples
from studyengine.geostat.estimation.small_systems import LARGEST_SMALL_SYSTEM, solve_small
from studyengine.geostat.estimation.solution import SINGULAR, Solution
from studyengine.geostat.geometry.points import as_points
from studyengine.geostat.variography.model import VariogramModel
from studyengine.geostat.variography.shapes import SMOOTH_SHAPES

# The share of the total sill that an ill-conditioned system gains as nugget. Between two close
# samples a Gaussian structure gives weights of up to 0.2 / √nugget, so a token amount would make
# the arithmetic sound and leave the grade wild.
ADDED_NUGGET = 0.01

# Negative weights of this sum can put an estimate as far outside its samples as they are apart.
_WILD_WEIGHTS = -1.0

_CENTRE: Floats = np.zeros((1, 3))


@dataclass(frozen=True, eq=False)
class Kriging:
    """Simple kriging about `mean`, or ordinary kriging without one.

    `offsets` are a block's discretization points about its centre. None, or one, is a point.
    """

    model: VariogramModel
    mean: float | None = None
    offsets: Floats | None = None

    def __post_init__(self) -> None:
        if not self.model.total_sill > 0:
            raise ValueError("kriging needs a variogram with a positive total sill")
        if self.mean is not None and not np.isfinite(self.mean):
            raise ValueError(f"the mean of simple kriging must be finite, not {self.mean}")
        if self.offsets is not None and not len(as_points(self.offsets, "offsets")):
            raise ValueError("a block needs at least one discretization point")


class Equations:
    """The kriging equations of one model on one set of samples."""

    def __init__(self, samples: Samples, method: Kriging) -> None:
        model = method.model
        offsets = _CENTRE if method.offsets is None else as_points(method.offsets, "offsets")
        self._shift, offsets = (offsets, _CENTRE) if len(offsets) == 1 else (_CENTRE, offsets)
        self._samples = samples
        self._sill = model.total_sill
        self._mean = method.mean
        self._ordinary = method.mean is None
        self._smooth = any(each.type in SMOOTH_SHAPES and each.sill for each in model.structures)
        self._support_variance = support_variance(model, offsets)
        self._at_points = Covariance.of(model, _CENTRE, samples.resolution)
        self._at_support = Covariance.of(model, offsets, samples.resolution)
        self._large = LargeSystems(
            self._at_points, self._at_support, self._ordinary, samples.coordinates
        )

    def solve(self, near: Neighborhoods) -> Solution:
        near = near._replace(targets=near.targets + self._shift)
        solution = Solution.empty(len(near.members), len(near.targets))
        # The path depends on the target's own samples alone, and so do the bits of its result.
        large = (near.counts > LARGEST_SMALL_SYSTEM) | (near.counts == len(self._samples))
        if large.any():
            self._large.solve(near, np.flatnonzero(large), solution)
        if not large.all():
            coordinates, rows = self._samples.coordinates, np.flatnonzero(~large)
            solve_small(self._at_support, self._ordinary, coordinates, near, rows, solution)
        return solution

    def solve_left_out(self, groups: Integers, rows: Integers) -> Solution:
        return solve_left_out(self._large.whole(), self._at_points, self._ordinary, groups, rows)

    def columns(self, near: Neighborhoods, solution: Solution) -> Columns:
        """With B the support's variance: V = B - w·c - μ, and var(Z*) = w·c - μ."""
        weights, covariance, multiplier, least_pivot = solution
        mean, support = self._mean or 0.0, self._support_variance
        with np.errstate(all="ignore"):  # A singular system may hold anything.
            value = mean + near.total(weights * (self._samples.values[near.members] - mean))
            negative = near.total(np.minimum(weights, 0.0))
            variance = np.maximum(support - covariance - multiplier, 0.0)
            slope = np.where(multiplier == 0, 1.0, covariance / (covariance - multiplier))
            efficiency = (support - variance) / (support or np.nan)
        wild = self._smooth & (least_pivot < ADDED_NUGGET) & (negative < _WILD_WEIGHTS)
        return {
            "value": value,
            "variance": variance * self._sill,
            "slope": slope,
            "efficiency": efficiency,
            "negative_weights": negative,
            "regularized": wild | (least_pivot <= SINGULAR) | ~np.isfinite(value),
        }


class Kriger:
    """Kriges with the model as given, and again with more nugget where that is ill-conditioned."""

    def __init__(self, samples: Samples, method: Kriging) -> None:
        model = method.model
        steadier = replace(model, nugget=model.nugget + ADDED_NUGGET * model.total_sill)
        self._exact = Equations(samples, method)
        self._regularized = Equations(samples, replace(method, model=steadier))

    def krige(self, near: Neighborhoods) -> Columns:
        def again(flagged: Mask) -> Columns:
            some = near.where(flagged)
            return self._regularized.columns(some, self._regularized.solve(some))

        return _mended(self._exact.columns(near, self._exact.solve(near)), again)

    def weights(self, near: Neighborhoods) -> Floats:
        solution = self._exact.solve(near)
        flagged = self._exact.columns(near, solution)["regularized"]
        if flagged.any():
            again = self._regularized.solve(near.where(flagged))
            solution.weights[np.repeat(flagged, near.counts)] = again.weights
        return solution.weights

    def krige_left_out(self, near: Neighborhoods, groups: Integers, rows: Integers) -> Columns:
        def using(equations: Equations) -> Columns:
            return equations.columns(near, equations.solve_left_out(groups, rows))

        def again(flagged: Mask) -> Columns:
            return {name: column[flagged] for name, column in using(self._regularized).items()}

        return _mended(using(self._exact), again)


def _mended(columns: Columns, again: Callable[[Mask], Columns]) -> Columns:
    flagged = columns["regularized"]
    if flagged.any():
        for name, column in again(flagged).items():
            if name != "regularized":
                columns[name][flagged] = column
    return columns
