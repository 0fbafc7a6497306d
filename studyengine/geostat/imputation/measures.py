"""What imputed duplicates are judged by."""

from dataclasses import dataclass

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.imputation.neighbors import nearest_others

_ANCHORS, _AROUND, _LAGS = 5000, 48, 8


def relative_error(originals: Floats, duplicates: Floats) -> float:
    """Of one assay: the root mean square of the pairs' coefficients of variation."""
    sums = np.abs(originals) + np.abs(duplicates)
    return float(np.sqrt(2 * np.mean(((duplicates - originals) / np.where(sums, sums, 1)) ** 2)))


def coverage(real: Floats, draws: Floats, share: float) -> float:
    """How often the central interval of the draws, [draw, sample], holds the real value.

    A real value could have any rank among the draws that equal it, and counts by the share of
    those ranks that is inside. So right draws give `share`, however many values are tied.
    """
    low = (draws < real).sum(axis=0) / (len(draws) + 1)
    high = ((draws <= real).sum(axis=0) + 1) / (len(draws) + 1)
    inside = np.minimum(high, (1 + share) / 2) - np.maximum(low, (1 - share) / 2)
    return float(np.mean(np.maximum(inside, 0) / (high - low)))


@dataclass(frozen=True, eq=False)
class ShortLags:
    """Pairs of near samples in any direction: where a wrong error would show in the variogram."""

    tails: Integers
    heads: Integers
    classes: Integers
    distances: Floats  # the mean of each class

    @classmethod
    def of(cls, points: Floats) -> "ShortLags":
        anchors = slice(None, None, -(-len(points) // _ANCHORS))
        heads = nearest_others(points, min(_AROUND, len(points) - 1), anchors)
        tails = np.broadcast_to(np.arange(len(points))[anchors, None], heads.shape)
        distances = np.linalg.norm(points[heads] - points[tails], axis=2)
        reach = float(np.median(distances[:, -1])) or 1.0
        near = distances <= reach
        # Each class has at least its share of the pairs, so that none is mere noise.
        edges = np.quantile(distances[near], np.arange(1, _LAGS) / _LAGS)
        classes = np.unique(np.searchsorted(edges, distances[near]), return_inverse=True)[1]
        means = np.bincount(classes, distances[near]) / np.bincount(classes)
        return cls(tails[near], heads[near], classes, means)

    def gamma(self, values: Floats) -> Floats:
        squares = (values[self.heads] - values[self.tails]) ** 2
        return np.bincount(self.classes, squares) / np.bincount(self.classes) / 2
