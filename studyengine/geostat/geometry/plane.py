"""A plane with its own axes: x along strike, y up the dip, and z towards the hanging wall."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.geometry.grid import Grid


@dataclass(frozen=True)
class Plane:
    origin: tuple[float, ...]
    dip: float  # above 90 where it is overturned
    dip_azimuth: float

    @cached_property
    def axes(self) -> Floats:
        """As rows. The strike follows the right-hand rule: the plane dips to its right."""
        dip, azimuth = np.radians([self.dip, self.dip_azimuth])
        east, north = np.sin(azimuth), np.cos(azimuth)
        normal = np.array([np.sin(dip) * east, np.sin(dip) * north, np.cos(dip)])
        strike = np.array([-north, east, 0.0])
        return np.array([strike, np.cross(normal, strike), normal])

    @property
    def normal(self) -> Floats:
        return np.asarray(self.axes[2])

    def local(self, points: Floats) -> Floats:
        return np.asarray((points - self.origin) @ self.axes.T)

    def offsets(self, points: Floats) -> Floats:
        return np.asarray((points - self.origin) @ self.normal)

    def projected(self, points: Floats) -> Floats:
        """Local coordinates of the nearest points of the plane."""
        return np.asarray(self.local(points) * [1, 1, 0])

    def real(self, points: Floats) -> Floats:
        return np.asarray(points @ self.axes + self.origin)

    def real_grid(self, grid: Grid) -> Grid:
        """A grid in the plane's coordinates, as it stands in the ground."""
        origin, axes = self.real(np.array(grid.origin)), grid.axes @ self.axes
        return replace(
            grid, origin=tuple(origin.tolist()), rotation=tuple(map(tuple, axes.tolist()))
        )


def fit_plane(points: Floats, near: Floats, dip_azimuth: float) -> tuple[Plane, Floats]:
    """The plane of least squared distances to three or more points (Pearson 1901), and their
    standard deviations along its principal axes and across it.

    Its origin is its nearest point to `near`. It faces the side of `dip_azimuth`, so that the axes
    of a steep plane do not turn round when one more point tips it past the vertical.
    """
    centre = points.mean(axis=0)
    _, singular, axes = np.linalg.svd(points - centre, full_matrices=False)
    facing = np.array([np.sin(np.radians(dip_azimuth)), np.cos(np.radians(dip_azimuth)), 0])
    normal = axes[2] if axes[2] @ facing >= 0 else -axes[2]
    dip = np.degrees(np.arctan2(np.hypot(*normal[:2]), normal[2]))
    azimuth = np.degrees(np.arctan2(normal[0], normal[1])) % 360
    origin = near - ((near - centre) @ normal) * normal
    return Plane(tuple(origin.tolist()), float(dip), float(azimuth)), singular / len(points) ** 0.5
