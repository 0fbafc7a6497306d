"""Each sample kriged from those around it."""

from dataclasses import dataclass

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.points import transformed
from studyengine.geostat.kernels import in_chunks
from studyengine.geostat.variography.model import VariogramModel

NEIGHBORS = 16
_LEAST_NUGGET = 0.02  # of the sill: assays that have an error have a nugget


@dataclass(frozen=True, eq=False)
class Neighbors:
    rows: Integers  # [sample, neighbour]
    weights: Floats  # of ordinary kriging; zero for a sample that is not known
    precisions: Floats  # one over the kriging variance, with a median of 1; NaN if not known

    @classmethod
    def of(cls, points: Floats, is_known: Mask, model: VariogramModel) -> "Neighbors":
        known = np.flatnonzero(is_known)
        count = min(NEIGHBORS, len(known) - 1)
        rows, weights = np.zeros((len(points), count), np.int64), np.zeros((len(points), count))
        precisions, places = np.full(len(points), np.nan), points[known] - points[known[0]]
        nearest = nearest_others(stretched(places, model), count)

        def krige(start: int, stop: int) -> None:
            around = places[nearest[start:stop]] - places[start:stop, None]
            weights[known[start:stop]], variances = _kriged(around, model)
            precisions[known[start:stop]] = 1 / variances

        in_chunks(len(known), 1024, krige)
        rows[known] = known[nearest]
        return cls(rows, weights, precisions / np.nanmedian(precisions))

    def estimates(self, values: Floats) -> Floats:
        return np.asarray(np.einsum("ij,ij->i", self.weights, np.nan_to_num(values)[self.rows]))

    def pulls(self, values: Floats) -> Floats:
        """(estimate - value) / kriging variance. In a Gaussian field, this times the variance of
        the assay error is all that the other samples tell of a sample's own error."""
        return (self.estimates(values) - values) * self.precisions


def stretched(points: Floats, model: VariogramModel) -> Floats:
    """So that a distance in any direction is its like along the main structure's longest range."""
    if (main := max(model.structures, key=lambda it: it.sill, default=None)) is None:
        return points
    longest = max((it for it in main.ellipsoid.radii if np.isfinite(it)), default=1.0)
    return np.asarray(transformed(points, main.ellipsoid.transform) * longest)


def nearest_others(points: Floats, count: int, of: slice = slice(None)) -> Integers:
    """As [point, neighbour], nearest first. A point is not its own neighbour, but its twin is."""
    from scipy.spatial import KDTree

    found = KDTree(points).query(points[of], count + 1)[1]
    is_itself = found == np.arange(len(points))[of, None]
    is_itself[~is_itself.any(axis=1), -1] = True
    return np.asarray(found[~is_itself].reshape(-1, count), np.int64)


def _kriged(around: Floats, model: VariogramModel) -> tuple[Floats, Floats]:
    """Weights and variances at the origin, from places given as [target, neighbour, axis]."""
    sill = model.total_sill or 1.0

    def gamma(separations: Floats) -> Floats:
        flat = separations.reshape(-1, 3)
        total = np.full(len(flat), max(model.nugget, _LEAST_NUGGET * sill))
        for structure in model.structures:
            total += structure.sill * (1 - structure.correlation(flat))
        return np.asarray(total.reshape(separations.shape[:-1]) / sill)

    targets, count = around.shape[:2]
    first, second = np.triu_indices(count, 1)
    left, right = np.zeros((targets, count + 1, count + 1)), np.ones((targets, count + 1))
    left[:, first, second] = left[:, second, first] = gamma(around[:, first] - around[:, second])
    left[:, :count, count] = left[:, count, :count] = 1
    right[:, :count] = gamma(around)
    solution = np.linalg.solve(left, right[..., None])[..., 0]
    return solution[:, :count], (solution * right).sum(axis=1)
