"""Whether pairs of normal scores are bivariate normal (Chilès and Delfiner, ch. 2 and 6).

Scores are normal one at a time by construction; simulation assumes it of their pairs too. Each
relation here holds at one correlation, so pairs are classed by the model's γ and not by distance:
directions of unlike continuity, pooled, would fail even in a Gaussian field.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.simulation.reproduction import scattered
from studyengine.geostat.variography.model import VariogramModel

_CLASSES, _FEWEST_PAIRS = 8, 50
_ALL_PAIRS_OF, _MOST_TAILS, _NEIGHBORS = 500, 4000, 16


class PairClass(NamedTuple):
    tails: Integers
    heads: Integers


def pair_classes(points: Floats, model: VariogramModel) -> Iterator[PairClass]:
    """From the most alike to the least, in even steps of the model's γ."""
    if len(points) < 2:
        return
    tails, heads = _pairs(points)
    gamma = model.gamma(points[heads] - points[tails])
    edges = np.linspace(gamma.min(), gamma.max(), _CLASSES + 1)
    classes, waiting = np.searchsorted(edges[1:-1], gamma), np.zeros(len(gamma), np.bool_)
    for number in range(_CLASSES):
        waiting |= classes == number  # A class with too few joins the next.
        if waiting.sum() >= _FEWEST_PAIRS:
            yield PairClass(tails[waiting], heads[waiting])
            waiting[:] = False


def _pairs(points: Floats) -> tuple[Integers, Integers]:
    """Every pair of a few points, and near neighbours among ever more: pairs at all scales."""
    from scipy.spatial import KDTree

    count = len(points)
    few = scattered(count, _ALL_PAIRS_OF)
    found = [few[np.array(np.triu_indices(len(few), 1))]]
    size = count
    while size > _ALL_PAIRS_OF:
        among = scattered(count, size)
        tails = among[scattered(size, _MOST_TAILS)]
        nearest = KDTree(points[among]).query(points[tails], _NEIGHBORS + 1)[1]
        found.append(np.array([np.repeat(tails, _NEIGHBORS), among[nearest[:, 1:]].ravel()]))
        size //= 6
    first, second = np.sort(np.hstack(found), axis=0)
    return np.divmod(np.unique(first * count + second), count)


def variogram_of_order(differences: Floats, weights: Floats, order: float) -> float:
    """Half the mean of |difference|^order: 2 is the variogram, 1 the madogram, ½ the rodogram."""
    return float(np.average(np.abs(differences) ** order, weights=weights) / 2)


def gaussian_of_order(gamma: float, order: float) -> float:
    """2^(ω - 1) Γ((ω + 1) / 2) γ^(ω / 2) / √π. For the madogram that is √(γ / π)."""
    factor = math.pow(2, order - 1) * math.gamma((order + 1) / 2) / math.sqrt(math.pi)
    return factor * math.pow(gamma, order / 2)


def gaussian_indicator(gamma: Floats, threshold: float) -> Floats:
    """The indicator variogram at a score y, where the scores have the variogram γ and sill 1:

    G(y)(1 - G(y)) - (1 / 2π) ∫ exp(-y² / (1 + sin t)) dt, from 0 to arcsin(1 - γ),

    which is 2 T(y, √(γ / (2 - γ))) with Owen's function T.
    """
    from scipy.special import owens_t

    gamma = np.clip(gamma, 0, 2 - 1e-12)
    return np.asarray(2 * owens_t(threshold, np.sqrt(gamma / (2 - gamma))))
