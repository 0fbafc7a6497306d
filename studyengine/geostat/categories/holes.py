"""How far the nearest holes are, and the drill spacing that this implies."""

from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.estimation import InverseDistance, Samples, SearchPass
from studyengine.geostat.estimation.driver import Estimation
from studyengine.geostat.kernels import in_chunks


class NearestHoles(NamedTuple):
    """For each point. Where there are too few holes, NaN and -1."""

    first: Integers  # the nearest hole
    distance: Floats  # to the last of them
    spacing: Floats


def nearest_holes(samples: Samples, points: Floats, count: int) -> NearestHoles:
    """Distances are Euclidean, to each hole's nearest sample.

    On a square grid of side s, a circle out to the i-th hole holds about i - ½ squares, so
    π rᵢ² = (i - ½) s². Summed over n holes, s² = 2π Σ rᵢ² / n².
    """
    found = NearestHoles(np.full(len(points), -1), *np.full((2, len(points)), np.nan))
    one_each = SearchPass(Ellipsoid((np.inf, np.inf, np.inf)), count, count, max_per_hole=1)
    if len(np.unique(samples.holes)) < count:
        return found
    search = Estimation(samples, points, InverseDistance(2), [one_each])

    def work(start: int, stop: int) -> None:
        for batch in search.batches(start, stop):
            distances = batch.near.distances(samples).reshape(-1, count)
            found.first[batch.rows] = samples.holes[batch.near.members[::count]]
            found.distance[batch.rows] = distances.max(axis=1)
            found.spacing[batch.rows] = np.sqrt(2 * np.pi * (distances**2).sum(axis=1)) / count

    in_chunks(len(points), search.chunk_size, work)
    return found
