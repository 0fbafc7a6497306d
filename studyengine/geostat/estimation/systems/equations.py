"""The kriging equations of one model on one set of samples, and which way each is solved."""

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.estimation.samples import Neighborhoods, Samples
from studyengine.geostat.estimation.systems.covariance import Covariance, support_variance
from studyengine.geostat.estimation.systems.drift import Drift, Terms
from studyengine.geostat.estimation.systems.general_systems import solve_general, support_variances
from studyengine.geostat.estimation.systems.large_systems import LargeSystems, require_solvable
from studyengine.geostat.estimation.systems.leave_out import solve_left_out
from studyengine.geostat.estimation.systems.small_systems import LARGEST_SMALL_SYSTEM, solve_small
from studyengine.geostat.estimation.systems.solution import Solution
from studyengine.geostat.estimation.targets import Targets
from studyengine.geostat.variography.model import VariogramModel

CENTRE: Floats = np.zeros((1, 3))


class Equations:
    """Without a drift, not even a constant one, they are those of simple kriging."""

    def __init__(
        self, samples: Samples, model: VariogramModel, drift: Drift | None, offsets: Floats
    ) -> None:
        self.sill = model.total_sill
        self._terms = Terms(samples, drift, offsets)
        self._shift, self._offsets = (offsets, CENTRE) if len(offsets) == 1 else (CENTRE, offsets)
        self._coordinates = samples.coordinates
        self._ellipsoids = [each.ellipsoid for each in model.structures]
        self._support_variance = support_variance(model, self._offsets)
        self._at_points = Covariance.of(model, CENTRE, samples.resolution)
        self._at_support = Covariance.of(model, self._offsets, samples.resolution)
        self._large = LargeSystems(
            self._at_points, self._at_support, self._terms, samples.coordinates
        )

    def solve(self, near: Neighborhoods, targets: Targets) -> Solution:
        near = near._replace(targets=near.targets + self._shift)
        solution = Solution.empty(len(near.members), len(near.targets))
        require_solvable(int(near.counts.max()))
        # The path depends on the target's own samples alone, and so do the bits of its result.
        large = (near.counts > LARGEST_SMALL_SYSTEM) | (near.counts == len(self._coordinates))
        large &= targets.normals is None  # Tilted systems have no matrix to share.
        if large.any():
            self._large.solve(near, targets, np.flatnonzero(large), solution)
        if len(rows := np.flatnonzero(~large)):
            if len(self._terms) <= 1 and targets.normals is None:
                ordinary = len(self._terms) == 1
                solve_small(self._at_support, ordinary, self._coordinates, near, rows, solution)
            else:
                self._solve_general(near, targets, rows, solution)
        return solution

    def solve_left_out(self, groups: Integers, rows: Integers) -> Solution:
        return solve_left_out(self._large.whole(), self._at_points, groups, rows)

    def support_variance(self, targets: Targets) -> Floats | float:
        """C̄(v, v), as a share of the total sill."""
        if targets.normals is None or len(self._offsets) == 1:
            return self._support_variance
        transforms = targets.transforms(*self._ellipsoids)
        return support_variances(self._at_support, transforms, self._offsets)

    def _solve_general(
        self, near: Neighborhoods, targets: Targets, rows: Integers, solution: Solution
    ) -> None:
        anchors = near.members[near.starts[:-1]]
        functions = self._terms.at_samples(near.members, np.repeat(anchors, near.counts))
        solve_general(
            self._at_support, targets.transforms(*self._ellipsoids), self._offsets,
            self._coordinates, functions, self._terms.at_targets(targets, anchors), near, rows,
            solution,
        )  # fmt: skip
