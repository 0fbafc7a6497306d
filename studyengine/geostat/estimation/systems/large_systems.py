"""Kriging systems solved one at a time, each for all the targets that have its samples."""

import threading
from collections import defaultdict
from contextlib import nullcontext

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.estimation.samples import Neighborhoods
from studyengine.geostat.estimation.systems.cholesky import Cholesky
from studyengine.geostat.estimation.systems.covariance import LANES, Covariance, to_targets
from studyengine.geostat.estimation.systems.drift import Terms
from studyengine.geostat.estimation.systems.solution import Solution, constrain
from studyengine.geostat.estimation.targets import Targets
from studyengine.geostat.kernels import stop_if_cancelled

LARGEST_SYSTEM = 10_000  # whose matrix takes 800 MB

# Only one thread at a time holds a system of its own above this size, however many cores there are.
_HEAVY = 3_000
_heavy_turn = threading.Lock()


class NeighborhoodTooLargeError(ValueError):
    def __init__(self, count: int, limit: int) -> None:
        super().__init__(count, limit)
        self.count = count
        self.limit = limit

    def __str__(self) -> str:
        return (
            f"a kriging system has {self.count:,} samples, and at most {self.limit:,} can be "
            "solved: search with max_samples"
        )


def require_solvable(count: int) -> None:
    if count > LARGEST_SYSTEM:
        raise NeighborhoodTooLargeError(count, LARGEST_SYSTEM)


class System:
    """The factorized covariances among some samples, their drift functions F, and U = C⁻¹F."""

    def __init__(self, at_points: Covariance, coordinates: Floats, functions: Floats) -> None:
        count = len(coordinates)
        require_solvable(count)
        matrix = np.zeros((count, count))
        for start in range(0, count, LANES):
            stop_if_cancelled()
            rows = slice(start, start + LANES)
            matrix[rows, : rows.stop] = to_targets(
                at_points, coordinates[: rows.stop], coordinates[rows]
            ).T
        np.fill_diagonal(matrix, 1.0)
        self.coordinates = coordinates
        self.factor = Cholesky(matrix)
        self.functions = functions
        self.responses = self.factor.solve(functions)


class LargeSystems:
    def __init__(
        self, at_points: Covariance, at_support: Covariance, terms: Terms, coordinates: Floats
    ) -> None:
        self._at_points = at_points._replace(nugget=0.0)  # It belongs on the diagonal alone.
        self._at_support = at_support
        self._terms = terms
        self._coordinates = coordinates
        self._whole: System | None = None
        self._lock = threading.Lock()

    def whole(self) -> System:
        """The system of all the samples, which is factorized once and shared by the threads."""
        with self._lock:
            if self._whole is None:
                self._whole = self._system(np.arange(len(self._coordinates)))
            return self._whole

    def solve(
        self, near: Neighborhoods, targets: Targets, rows: Integers, solution: Solution
    ) -> None:
        """Fill in the solution for the targets `rows`."""
        complete = near.counts[rows] == len(self._coordinates)
        if complete.any():
            everything = np.arange(len(self._coordinates))
            self._solve(self.whole(), everything, near, targets, rows[complete], solution)
        alike = defaultdict(list)
        for row in rows[~complete]:
            alike[np.sort(near.members[near.of(row)]).tobytes()].append(row)
        for key, sharing in alike.items():
            members = np.frombuffer(key, dtype=np.int64)
            with _heavy_turn if len(members) > _HEAVY else nullcontext():
                self._solve(
                    self._system(members), members, near, targets, np.array(sharing), solution
                )

    def _system(self, members: Integers) -> System:
        functions = self._terms.at_samples(members, members[:1])
        return System(self._at_points, self._coordinates[members], functions)

    def _solve(
        self,
        system: System,
        members: Integers,
        near: Neighborhoods,
        targets: Targets,
        rows: Integers,
        solution: Solution,
    ) -> None:
        solution.least_pivot[rows] = system.factor.least_pivot
        size = LANES * max(1, 1024 // len(members))
        for start in range(0, len(rows), size):
            stop_if_cancelled()
            some = rows[start : start + size]
            covariances = to_targets(self._at_support, system.coordinates, near.targets[some])
            covariances = np.ascontiguousarray(covariances.T)
            weights = system.factor.solve(covariances)
            wanted = self._terms.at_targets(targets.take(some), members[:1])
            constrain(
                weights, covariances, system.functions, system.responses, wanted, some, solution
            )
            # The system is in sample order, and each neighbourhood in its order of rank.
            places = near.starts[some, None] + np.arange(len(members))
            columns = np.searchsorted(members, near.members[places])
            solution.weights[places] = np.take_along_axis(weights, columns, axis=1)
