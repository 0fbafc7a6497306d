"""Kriging of points and blocks, with its diagnostics. Its variants differ in their drift alone."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.estimation.estimates import Columns
from studyengine.geostat.estimation.samples import Neighborhoods, Samples
from studyengine.geostat.estimation.systems.drift import Drift
from studyengine.geostat.estimation.systems.equations import CENTRE, Equations
from studyengine.geostat.estimation.systems.solution import SINGULAR, WILD_WEIGHT, Solution
from studyengine.geostat.estimation.targets import Targets
from studyengine.geostat.geometry.points import as_points
from studyengine.geostat.variography.model import VariogramModel
from studyengine.geostat.variography.shapes import SMOOTH_SHAPES

# The share of the total sill that an ill-conditioned system gains as nugget. Between two close
# samples a Gaussian structure gives weights of up to 0.2 / √nugget, so a token amount would make
# the arithmetic sound and leave the grade wild.
ADDED_NUGGET = 0.01


@dataclass(frozen=True, eq=False)
class Kriging:
    """Simple kriging about `mean`. Without one the mean is unknown: constant, or with a `drift`.

    `offsets` are a block's discretization points about its centre. None, or one, is a point.
    """

    model: VariogramModel
    mean: float | None = None
    offsets: Floats | None = None
    drift: Drift = field(default_factory=Drift)

    def __post_init__(self) -> None:
        if not self.model.total_sill > 0:
            raise ValueError("kriging needs a variogram with a positive total sill")
        if self.mean is not None and not np.isfinite(self.mean):
            raise ValueError(f"the mean of simple kriging must be finite, not {self.mean}")
        if self.mean is not None and (self.drift != Drift() or not self.model.bounded):
            raise ValueError("simple kriging has no drift, and needs a variogram with a sill")
        if self.offsets is not None and not len(as_points(self.offsets, "offsets")):
            raise ValueError("a block needs at least one discretization point")


class Kriger:
    """Kriges with the model as given, and again with more nugget where that is ill-conditioned."""

    def __init__(self, samples: Samples, method: Kriging) -> None:
        model, sill = method.model, method.model.total_sill
        if not model.bounded and len(samples) > 1:
            # A power's sill is only a device, so its rise over the samples takes that place.
            spread = samples.coordinates - samples.coordinates.mean(axis=0)
            sill = float(model.gamma(spread).mean()) or sill
            model = model.covering(2 * float(np.linalg.norm(spread, axis=1).max()))
        steadier = replace(model, nugget=model.nugget + ADDED_NUGGET * sill)
        offsets = CENTRE if method.offsets is None else as_points(method.offsets, "offsets")
        drift = method.drift if method.mean is None else None
        self._exact = Equations(samples, model, drift, offsets)
        self._regularized = Equations(samples, steadier, drift, offsets)
        self._samples = samples
        self._mean = method.mean or 0.0
        self._bounded = model.bounded
        self._small_pivot = ADDED_NUGGET * sill / model.total_sill
        self._smooth = any(
            each.sill and (each.type in SMOOTH_SHAPES or (each.exponent or 0) > 1)
            for each in model.structures
        )

    def weights(self, near: Neighborhoods, targets: Targets) -> Floats:
        return self.mended_weights(near, targets)[0]

    def mended_weights(self, near: Neighborhoods, targets: Targets) -> tuple[Floats, Mask]:
        """The weights, and the targets whose systems were regularized to get them."""
        solution = self._exact.solve(near, targets)
        if (flagged := self._ill_conditioned(near, solution)).any():
            again = self._regularized.solve(near.where(flagged), targets.take(flagged))
            solution.weights[np.repeat(flagged, near.counts)] = again.weights
        return solution.weights, flagged

    def krige(self, near: Neighborhoods, targets: Targets, values: Floats) -> Columns:
        """`values` are those of the neighbourhoods' members."""

        def again(flagged: Mask) -> Columns:
            some, at = near.where(flagged), targets.take(flagged)
            solution, own = self._regularized.solve(some, at), np.repeat(flagged, near.counts)
            return self._columns(self._regularized, some, at, values[own], solution)

        solution = self._exact.solve(near, targets)
        return _mended(self._columns(self._exact, near, targets, values, solution), again)

    def krige_left_out(
        self,
        near: Neighborhoods,
        targets: Targets,
        values: Floats,
        groups: Integers,
        rows: Integers,
    ) -> Columns:
        def using(equations: Equations) -> Columns:
            solution = equations.solve_left_out(groups, rows)
            return self._columns(equations, near, targets, values, solution)

        def again(flagged: Mask) -> Columns:
            return {name: column[flagged] for name, column in using(self._regularized).items()}

        return _mended(using(self._exact), again)

    def _columns(
        self,
        equations: Equations,
        near: Neighborhoods,
        targets: Targets,
        values: Floats,
        solution: Solution,
    ) -> Columns:
        """With B the support's variance: V = B - w·c - μ·f, and var(Z*) = w·c - μ·f."""
        weights, covariance, multiplier, _, without_drift = solution
        support = equations.support_variance(targets)
        with np.errstate(all="ignore"):  # A singular system may hold anything.
            negative = near.total(np.minimum(weights, 0.0))
            variance = np.maximum(support - covariance - multiplier, 0.0)
            by_mass, density = near.by_mass(self._samples, weights)
            columns = {
                "value": self._mean + near.total(by_mass * (values - self._mean)),
                "variance": variance * equations.sill,
                "negative_weights": negative,
                "regularized": self._ill_conditioned(near, solution, negative),
                "without_drift": without_drift,
            }
            if density is not None:
                columns["density"] = density
            if self._bounded:  # Both need the variance of the truth, which a power lacks.
                slope = covariance / (covariance - multiplier)
                columns["slope"] = np.where(multiplier == 0, 1.0, slope)
                columns["efficiency"] = (support - variance) / np.where(support, support, np.nan)
        return columns

    def _ill_conditioned(
        self, near: Neighborhoods, solution: Solution, negative: Floats | None = None
    ) -> Mask:
        if negative is None:
            negative = near.total(np.minimum(solution.weights, 0.0))
        pivot = solution.least_pivot
        wild = self._smooth & (pivot < self._small_pivot) & (negative < -WILD_WEIGHT)
        return np.asarray(wild | (pivot <= SINGULAR) | ~np.isfinite(solution.covariance))


def _mended(columns: Columns, again: Callable[[Mask], Columns]) -> Columns:
    flagged = columns["regularized"]
    if flagged.any():
        for name, column in again(flagged).items():
            if name != "regularized":
                columns[name][flagged] = column
    return columns
