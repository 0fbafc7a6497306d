"""What a model of classes says of places in a hole when that hole is taken out of it.

Each target leaves out a hole of its own within the search, so no model is built again. Holes are
numbered from 0. Neither `max_distance` nor the size of the search plays a part: they limit a
volume, and are often shorter than the way to the next hole.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.classes import ClassModel
from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.estimation import Kriging, NearestNeighbor, Samples
from studyengine.geostat.estimation.driver import Estimation
from studyengine.geostat.estimation.search.passes import EVERY_SAMPLE
from studyengine.geostat.kernels import in_chunks


class Nearest(NamedTuple):
    """Where there is no point to offer, infinity and -1."""

    distances: Floats
    points: Integers


def nearest_elsewhere(
    model: ClassModel, among: Mask, targets: Floats, left_out: Integers
) -> Nearest:
    """Of some of the model's points, the nearest that is not of the hole left out."""
    rows = np.flatnonzero(among)
    holes = model.holes[rows]
    samples = Samples(model.stretched(model.points[rows]), rows.astype(np.float64), holes)
    found = Estimation(
        samples, model.stretched(targets), NearestNeighbor(), [EVERY_SAMPLE], holes, left_out
    ).estimates()
    points = np.nan_to_num(found.value, nan=-1).astype(np.int64)
    return Nearest(np.where(points < 0, np.inf, found.nearest), points)


def kriged_without(model: ClassModel, targets: Floats, left_out: Integers) -> Floats:
    """Each class's score, as [class, target]. NaN where there is no other hole."""
    ellipsoid = model.search.ellipsoid
    extent = float(np.linalg.norm(np.ptp(model.stretched(np.vstack([model.points, targets])), 0)))
    major, semi_major, minor = np.array(ellipsoid.radii) * (1 + extent / max(ellipsoid.radii))
    search = replace(model.search, ellipsoid=Ellipsoid((major, semi_major, minor), ellipsoid.axes))
    samples = Samples(model.points, np.zeros(len(model.points)), model.holes)
    estimation = Estimation(
        samples, targets, Kriging(model.variogram), [search], model.holes, left_out
    )
    distances = _ToClasses(model, extent) if model.method == "signed_distance" else None
    scores = np.full((len(model.present), len(targets)), np.nan)

    def work(start: int, stop: int) -> None:
        for batch in estimation.batches(start, stop):
            near, weights = batch.near, estimation.weights(batch)
            holes = np.repeat(left_out[batch.rows], near.counts)
            apart = distances.without(near.members, holes) if distances else None
            values = model.scores_at(near.members, apart)
            scores[:, batch.rows] = [near.total(weights * of_class) for of_class in values]

    in_chunks(len(targets), estimation.chunk_size, work)
    return scores


class _ToClasses:
    """From each point to each class. A distance that ends in the hole left out would tell of that
    hole, so the next one, to another hole, is kept too."""

    def __init__(self, model: ClassModel, farthest: float) -> None:
        shape = len(model.present), len(model.points)
        self._distances, self._holes = np.empty((2, *shape)), np.empty(shape, np.int64)
        for place, number in enumerate(model.present):
            among = model.classes == number
            first = nearest_elsewhere(model, among, model.points, np.full(shape[1], -1))
            self._holes[place] = model.holes[first.points]
            second = nearest_elsewhere(model, among, model.points, self._holes[place])
            self._distances[:, place] = np.minimum([first.distances, second.distances], farthest)

    def without(self, points: Integers, holes: Integers) -> Floats:
        first, second = self._distances[:, :, points]
        return np.asarray(np.where(self._holes[:, points] == holes, second, first))
