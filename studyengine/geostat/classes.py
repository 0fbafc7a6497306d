"""The class of any place, from points whose class is known. Class 0 is waste.

Each class gets a score, and the least wins:

    nearest_sample      the distance to its nearest point
    indicator_kriging   minus its indicator, by ordinary kriging
    signed_distance     by ordinary kriging, the distance from each point to the nearest on the
                        other side of the class's contact, negative inside the class

A class other than waste competes only within `max_distance` of one of its own points. Distances
are stretched as the search ellipsoid is, and are true along its longest axis.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.estimation import Kriging, Samples, SearchPass, estimate
from studyengine.geostat.geometry.points import transformed
from studyengine.geostat.geometry.shapes.crossings import NUDGE
from studyengine.geostat.variography.model import Structure, VariogramModel

WASTE = 0
_LINEAR = 20  # a spherical structure is a straight line within one part in so many of its range


def linear_variogram(shape: Ellipsoid, reach: float) -> VariogramModel:
    """Straight out to `reach` along the longest axis of the shape."""
    major, semi_major, minor = (_LINEAR * reach / max(shape.radii) * it for it in shape.radii)
    structure = Structure("spherical", 1, Ellipsoid((major, semi_major, minor), shape.axes))
    return VariogramModel(0, (structure,))


@dataclass(frozen=True, eq=False)
class ClassModel:
    points: Floats  # no two at one place
    classes: Integers
    holes: Integers
    method: Literal["nearest_sample", "indicator_kriging", "signed_distance"]
    search: SearchPass
    variogram: VariogramModel
    max_distance: float

    def classify(self, targets: Floats) -> Integers:
        found = np.full(len(targets), WASTE)
        if not len(self.points):
            return found
        # Block centres often lie midway between two points of a hole. If the first class won such
        # ties, a unit would lose a layer at both its contacts.
        targets = targets + NUDGE
        slack = 2 * np.linalg.norm(self.stretched(self.points[:1] + NUDGE))
        placed, reach = self.stretched(targets), self.max_distance + slack
        scores = np.array(
            [tree.query(placed, distance_upper_bound=reach)[0] for tree in self._trees]
        )
        near = np.flatnonzero(np.isfinite(scores[self.present != WASTE]).any(axis=0))
        scores = scores[:, near]
        if self.method != "nearest_sample" and len(self.present) > 1:
            competes = np.isfinite(scores) | (self.present == WASTE)[:, None]
            kriged = self._kriged(targets[near])
            scores = np.where(competes & ~np.isnan(kriged), kriged, np.inf)
        winners = self.present[scores.argmin(axis=0)]
        found[near] = np.where(np.isfinite(scores).any(axis=0), winners, WASTE)
        return found

    def _kriged(self, targets: Floats) -> Floats:
        method, passes = Kriging(self.variogram), [self.search]
        scores = (estimate(samples, targets, method, passes).value for samples in self._scored)
        if len(self.present) == 2:  # either class's score mirrors the other's
            return np.outer([1.0, -1.0], next(scores))
        return np.array(list(scores))

    @cached_property
    def present(self) -> Integers:
        return np.unique(self.classes)

    @cached_property
    def _trees(self) -> list[Any]:
        from scipy.spatial import KDTree

        return [KDTree(self.stretched(self.points[self.classes == it])) for it in self.present]

    @cached_property
    def _scored(self) -> list[Samples]:
        distances = None
        if self.method == "signed_distance":
            placed = self.stretched(self.points)
            distances = np.array([tree.query(placed)[0] for tree in self._trees])
        scores = self.scores_at(np.arange(len(self.points)), distances)
        return [Samples(self.points, values, self.holes) for values in scores]

    def scores_at(self, rows: Integers, distances: Floats | None) -> Floats:
        """Each class's score at some of the points, from their distances to each class.

        Without distances it is the indicator, centred so that 0 is its contact.
        """
        inside = self.present[:, None] == self.classes[rows]
        if distances is None:
            return np.where(inside, -0.5, 0.5)
        return np.where(inside, -np.where(inside, np.inf, distances).min(axis=0), distances)

    def stretched(self, points: Floats) -> Floats:
        ellipsoid = self.search.ellipsoid
        steps = self.search.levelled(points) - self.search.levelled(self.points[:1])
        return transformed(steps, ellipsoid.transform * max(ellipsoid.radii))
