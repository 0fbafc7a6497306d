"""Cross-validation against all other samples, from one factorization.

With Q = C⁻¹, leaving out the group G gives its members the simple kriging weights
Λ = -(Q_GG)⁻¹ Q_G· on the rest, and turns U into U + Λᵀ U_G there (Dubrule 1983, Cross validation
of kriging in a unique neighborhood).
"""

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.estimation.samples import Neighborhoods
from studyengine.geostat.estimation.systems.cholesky import Cholesky
from studyengine.geostat.estimation.systems.covariance import LANES, Covariance, to_targets
from studyengine.geostat.estimation.systems.large_systems import System
from studyengine.geostat.estimation.systems.solution import Solution, constrain
from studyengine.geostat.kernels import stop_if_cancelled


def without_own_group(coordinates: Floats, groups: Integers, rows: Integers) -> Neighborhoods:
    """The samples `rows` as targets, each with all the samples of other groups, in sample order."""
    others = groups[rows, None] != groups
    starts = np.concatenate([[0], np.cumsum(others.sum(axis=1))])
    return Neighborhoods(coordinates[rows], starts, np.flatnonzero(others) % len(groups))


def solve_left_out(
    system: System, at_points: Covariance, groups: Integers, rows: Integers
) -> Solution:
    """The solution for `without_own_group`, where `rows` lists whole groups one after another."""
    identity = np.zeros((len(rows), len(groups)))
    identity[np.arange(len(rows)), rows] = 1.0
    inverse = system.factor.solve(identity)
    parts, solution = [], Solution.empty(0, len(rows))
    solution.least_pivot[:] = system.factor.least_pivot
    for own in np.split(np.arange(len(rows)), np.flatnonzero(np.diff(groups[rows])) + 1):
        group = rows[own]
        rest = np.flatnonzero(groups != groups[group[0]])
        to_rest = inverse[np.ix_(own, rest)]
        if len(group) == 1:
            simple = -to_rest / inverse[own, group]
        else:
            simple = -Cholesky(inverse[np.ix_(own, group)]).solve(to_rest.T).T
        functions, responses = (
            np.ascontiguousarray(each[:, rest]) for each in (system.functions, system.responses)
        )
        for response, of_group in zip(responses, system.responses[:, group], strict=True):
            response += (simple * of_group[:, None]).sum(axis=0)
        for start in range(0, len(group), LANES):
            stop_if_cancelled()
            some = slice(start, start + LANES)
            places = system.coordinates
            weights, covariances, wanted = (
                np.ascontiguousarray(each)
                for each in (
                    simple[some],
                    to_targets(at_points, places[rest], places[group[some]]).T,
                    system.functions[:, group[some]].T,
                )
            )
            constrain(weights, covariances, functions, responses, wanted, own[some], solution)
            parts.append(weights.ravel())
    return solution._replace(weights=np.concatenate(parts))
