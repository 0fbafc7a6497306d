"""Signed distances to the other side of a split, and their normal scores.

After Cáceres, Emery, Aedo and Gálvez (2011), "Stochastic geological modelling using implicit
boundary simulation".
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from studyengine.geostat.arrays import Floats
from studyengine.geostat.zones.tree import Split

Zones = NDArray[np.int8]  # -1 is none


def signed_distances(places: Floats, zones: Zones, split: Split) -> Floats:
    """The distance to the nearest sample of the first side, less that to one of the second.

    For a sample of either side, one of the two is zero. Samples of other zones get a value too,
    so the same places serve whatever their zones. It is infinite if a side has no sample, and NaN
    if neither has.
    """
    first, second = (_to_side(places, zones, side) for side in (split.first, split.second))
    with np.errstate(invalid="ignore"):
        return first - second


def _to_side(places: Floats, zones: Zones, side: tuple[int, ...]) -> Floats:
    from scipy.spatial import KDTree

    inside = np.isin(zones, side)
    distances = np.where(inside, 0.0, np.inf)
    if inside.any():
        tree = KDTree(places[inside], balanced_tree=False)
        distances[~inside] = tree.query(places[~inside])[0]
    return distances


@dataclass(frozen=True, eq=False)
class DistanceScores:
    """From a signed distance to its normal score.

    One table serves every set of zones, so that a changed sample changes no score far from it.
    """

    distances: Floats  # rising, with zero among them
    scores: Floats

    @classmethod
    def of(cls, distances: Floats, weights: Floats) -> "DistanceScores":
        """From samples of both sides. Equal distances share the score of the middle of their
        weight, and zero has Φ⁻¹ of the share of the first side."""
        from scipy.special import ndtri

        # In single precision, so that the equal distances of a regular pattern stay equal.
        values, classes = np.unique(np.append(distances, 0).astype(np.float32), return_inverse=True)
        shares = np.bincount(classes, np.append(weights, 0)) / weights.sum()
        return cls(values.astype(np.float64), ndtri(np.cumsum(shares) - shares / 2))

    @property
    def threshold(self) -> float:
        return float(self(np.zeros(1))[0])

    def __call__(self, distances: Floats) -> Floats:
        return np.asarray(np.interp(distances, self.distances, self.scores))
