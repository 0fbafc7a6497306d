"""The kriging equations, and what solving them gives (Chilès and Delfiner, Geostatistics, ch. 3).

Simple kriging solves C λ = c. With drift functions F, which are f at the target, kriging solves
C w + F μ = c with Fᵀw = f. That is w = λ - U μ, where C U = F. So every variant needs only
Cholesky's factor of C, and they differ in F alone: ordinary kriging has F = 1.
"""

from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.kernels import inlined, kernel

# A pivot is the share of a sample's variance that the samples before it do not explain.
# Below this one, rounding has taken most of the digits of the weights.
SINGULAR = 1e-10

# Moving this much weight can shift an estimate by as much as its samples are apart.
WILD_WEIGHT = 1.0


class Solution(NamedTuple):
    """Covariances are shares of the total sill."""

    weights: Floats  # one per member of the neighbourhoods; the rest are one per target
    covariance: Floats  # w·c, of the estimate with the truth
    multiplier: Floats  # μ·f
    least_pivot: Floats
    without_drift: Mask  # The samples do not determine it, so only its constant was kept.

    @classmethod
    def empty(cls, members: int, targets: int) -> "Solution":
        covariance, multiplier, least_pivot = np.empty((3, targets))
        return cls(np.empty(members), covariance, multiplier, least_pivot, np.zeros(targets, bool))


@kernel
def constrain(
    weights: Floats,
    covariances: Floats,
    functions: Floats,
    responses: Floats,
    wanted: Floats,
    rows: Integers,
    solution: Solution,
) -> None:
    """Turn λ into w in place, for targets that share their samples, and fill in their `rows`.

    λ, c and f have a row per target; F and U a row per function, the constant first. Gram and
    Schmidt's process makes the functions orthogonal under C⁻¹, so each is then imposed on its own.
    """
    functions, responses, wanted = functions.copy(), responses.copy(), wanted.copy()
    terms, size = functions.shape
    norms, scales = np.zeros(terms), np.zeros(terms)
    for term in range(terms):
        whole = _dot(functions[term], responses[term])
        for sample in range(size):
            scales[term] = max(scales[term], abs(functions[term, sample]))
        for earlier in range(term):
            if norms[earlier]:
                share = _dot(functions[term], responses[earlier]) / norms[earlier]
                _subtract(functions[term], share, functions[earlier])
                _subtract(responses[term], share, responses[earlier])
                for target in range(len(rows)):
                    wanted[target, term] -= share * wanted[target, earlier]
        norm = _dot(functions[term], responses[term])
        norms[term] = norm if norm > 1e-14 * whole else 0.0

    moved = np.empty(size)
    for target in range(len(rows)):
        own, multiplier, of_drift, is_sound = weights[target], 0.0, 0.0, True
        for sample in range(size):
            moved[sample] = 0.0
        for term in range(terms):
            if not norms[term]:
                # It follows from the others at the samples: harmless if it does so here too.
                is_sound &= abs(wanted[target, term]) <= 1e-6 * scales[term]
                continue
            step = (_dot(own, functions[term]) - wanted[target, term]) / norms[term]
            if term == 0:
                multiplier = step * wanted[target, term]
                _subtract(own, step, responses[term])
            else:
                of_drift += step * wanted[target, term]
                _subtract(moved, -step, responses[term])
        total = 0.0
        for sample in range(size):
            total += abs(moved[sample]) / 2
        if is_sound and total <= WILD_WEIGHT:
            _subtract(own, 1.0, moved)
            multiplier += of_drift
        else:
            solution.without_drift[rows[target]] = True
        solution.covariance[rows[target]] = _dot(own, covariances[target])
        solution.multiplier[rows[target]] = multiplier


@inlined
def _dot(first: Floats, second: Floats) -> float:
    total = 0.0
    for place in range(len(first)):
        total += first[place] * second[place]
    return total


@inlined
def _subtract(vector: Floats, factor: float, other: Floats) -> None:
    for place in range(len(vector)):
        vector[place] -= factor * other[place]
