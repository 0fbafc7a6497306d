"""The places to estimate, and how ellipsoids lie at each."""

from dataclasses import dataclass

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.geometry.points import as_points


@dataclass(frozen=True, eq=False)
class Targets:
    coordinates: Floats
    covariates: Floats | None = None  # [target, term] of an external drift; NaN is unknown
    normals: Floats | None = None  # unit vectors, onto which every ellipsoid is tilted

    def __post_init__(self) -> None:
        object.__setattr__(self, "coordinates", as_points(self.coordinates, "targets"))
        if any(each is not None and len(each) != len(self) for each in vars(self).values()):
            raise ValueError("covariates and normals need one row for each target")

    def __len__(self) -> int:
        return len(self.coordinates)

    def take(self, rows: Integers | Mask) -> "Targets":
        more = (None if each is None else each[rows] for each in (self.covariates, self.normals))
        return Targets(self.coordinates[rows], *more)

    @property
    def complete(self) -> Mask:
        """Those that have all their covariates."""
        if self.covariates is None:
            return np.ones(len(self), dtype=np.bool_)
        return np.asarray(np.isfinite(self.covariates).all(axis=1))

    def axes(self, ellipsoid: Ellipsoid) -> Floats:
        """Its axes at each target, as [target, axis, 3], with the shortest along the normal.

        The least rotation that takes the pole p to the normal n moves a vector v that is square
        to p by -(v·n)(p + n) / (1 + p·n). So the major axis keeps its heading as far as it can.
        """
        if self.normals is None:
            return np.tile(ellipsoid.axes, (len(self), 1, 1))
        shortest = 2 - int(np.argmin(ellipsoid.radii[::-1]))
        along = (self.normals[:, None] * ellipsoid.axes).sum(axis=2)
        side = np.where(along[:, [shortest]] < 0, -1.0, 1.0)  # A surface has no up or down.
        normals, along = side * self.normals, side * along
        halfway = (ellipsoid.axes[shortest] + normals) / (1 + along[:, [shortest]])
        axes = ellipsoid.axes - along[:, :, None] * halfway[:, None]
        axes[:, shortest] = normals
        return np.asarray(axes)

    def transforms(self, *ellipsoids: Ellipsoid) -> Floats:
        """Each `Ellipsoid.transform` at each target, as [target, ellipsoid, 3, 3]."""
        transforms = np.empty((len(self), len(ellipsoids), 3, 3))
        for number, ellipsoid in enumerate(ellipsoids):
            transforms[:, number] = self.axes(ellipsoid) / np.array(ellipsoid.radii)[:, None]
        return transforms
