"""Ellipsoids, and the conventions in which other programs give their rotation.

Each convention returns a (3, 3) array whose rows are the major, semi-major and minor unit vectors.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from studyengine.geostat.arrays import Floats

_X, _Y, _Z = 0, 1, 2


@dataclass(frozen=True)
class Ellipsoid:
    """Radii along the rows of `axes`. Separation along an infinite radius counts for nothing."""

    radii: tuple[float, float, float]
    axes: Floats = field(default_factory=lambda: np.eye(3), hash=False)

    def __post_init__(self) -> None:
        if len(self.radii) != 3 or not all(radius > 0 for radius in self.radii):
            raise ValueError(f"an ellipsoid needs three positive radii, not {self.radii}")

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Ellipsoid)
            and self.radii == other.radii
            and np.array_equal(self.axes, other.axes)
        )

    @property
    def transform(self) -> Floats:
        """The matrix T for which |T·h| is 1 where the separation h reaches the surface."""
        return np.ascontiguousarray(self.axes / np.array(self.radii, dtype=np.float64)[:, None])


def gslib_axes(a1: float, a2: float, a3: float) -> Floats:
    """R = Rz(-a1) Rx(a2) Ry(a3), with the major axis along Y.

    This follows GSLIB's source code; its book gives the third angle the opposite sense.
    """
    rotation = _rotation(_Z, -a1) @ _rotation(_X, a2) @ _rotation(_Y, a3)
    return np.ascontiguousarray(rotation.T[[_Y, _X, _Z]])


def gslib_angles(axes: Floats) -> tuple[float, float, float]:
    """The inverse of `gslib_axes`, but for the sense of each axis. The major one points down."""
    trend, plunge = trend_and_plunge(axes[0])
    if plunge < 0 or (plunge == 0 and trend >= 180):
        trend, plunge = (trend + 180) % 360, -plunge
    _, level, upright = gslib_axes(trend, -plunge, 0)
    roll = math.degrees(math.atan2(-axes[1] @ upright, axes[1] @ level))
    return trend, -plunge, (roll + 90) % 180 - 90


def leapfrog_axes(dip: float, dip_azimuth: float, pitch: float) -> Floats:
    """R = Rz(-dip_azimuth) Rx(-dip) Rz(-pitch), with the major axis along X."""
    return datamine_axes((dip_azimuth, dip, pitch), (3, 1, 3))


def datamine_axes(angles: Sequence[float], axes: Sequence[int]) -> Floats:
    """R = Ra(-t1) Rb(-t2) Rc(-t3) about axes 1, 2, 3 = X, Y, Z, with the major axis along X."""
    rotation = np.eye(3)
    for angle, axis in zip(angles, axes, strict=True):
        if axis not in (1, 2, 3):
            raise ValueError(f"a Datamine axis is 1, 2 or 3, not {axis}")
        rotation = rotation @ _rotation(axis - 1, -angle)
    return np.ascontiguousarray(rotation.T)


def unit_vector(azimuth: float, plunge: float) -> Floats:
    """Azimuth is clockwise from north and plunge is positive downward, in degrees."""
    east, north = _sine_and_cosine(azimuth)
    down, level = _sine_and_cosine(plunge)
    return np.array([east * level, north * level, -down])


def trend_and_plunge(vector: Floats) -> tuple[float, float]:
    """The inverse of `unit_vector`. The plunge is negative for a vector that points upward."""
    east, north, up = (float(component) for component in vector)
    level = math.hypot(east, north)
    trend = math.degrees(math.atan2(east, north)) if level > 1e-12 * abs(up) else 0.0
    # Rounded, so that a hair west of north is 0 and not 360.
    return round(trend, 10) % 360, math.degrees(math.atan2(-up, level)) + 0.0


def _rotation(axis: int, degrees: float) -> Floats:
    """The right-handed rotation about a coordinate axis."""
    sine, cosine = _sine_and_cosine(degrees)
    first, second = (axis + 1) % 3, (axis + 2) % 3
    rotation = np.eye(3)
    rotation[first, first] = rotation[second, second] = cosine
    rotation[second, first], rotation[first, second] = sine, -sine
    return rotation


def _sine_and_cosine(degrees: float) -> tuple[float, float]:
    """Exact at right angles, so that an axis given as vertical is vertical."""
    sine, cosine = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
    return (float(round(sine)), float(round(cosine))) if degrees % 90 == 0 else (sine, cosine)
