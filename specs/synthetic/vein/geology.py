"""The truth: a narrow silver vein with ore shoots, whose base metals are zoned by depth.

A place is a position in the vein's plane: along strike, then up dip, from `ORIGIN`.
"""

import numpy as np
from numpy.random import RandomState

from synthetic.field import Floats, GaussianField, lognormal

ORIGIN = np.array([412_000.0, 8_654_000.0, 4_100.0])
DIP, DIP_AZIMUTH = 75.0, 120.0
EXTENT = np.array([600.0, 300.0])
METALS = ("ag", "au", "pb", "zn", "cu")

_DIP, _TOWARDS = np.radians([DIP, DIP_AZIMUTH])
_DOWNHILL = np.array([np.sin(_TOWARDS), np.cos(_TOWARDS), 0])
STRIKE = np.array([-np.cos(_TOWARDS), np.sin(_TOWARDS), 0])
UP_DIP = np.sin(_DIP) * np.array([0, 0, 1]) - np.cos(_DIP) * _DOWNHILL
NORMAL = np.cross(STRIKE, UP_DIP)

# Thickness in m, then silver and gold in g/t, then lead, zinc and copper in per cent.
_MEANS = np.array([0.6, 260, 0.9, 1.6, 2.8, 0.25])
_SPREADS = np.array([0.4, 0.8, 0.8, 0.7, 0.65, 0.7])
_NUGGETS = np.array([0.2, 0.5, 0.6, 0.4, 0.4, 0.4])
# How much of each follows the shoots, the sulphide pulse and the zoning; the rest is its own.
_LOADINGS = np.array(
    [
        [0.4, 0.0, 0.0],
        [0.8, 0.2, 0.3],
        [0.7, 0.0, 0.3],
        [0.5, 0.65, -0.3],
        [0.4, 0.7, -0.35],
        [0.4, 0.45, -0.4],
    ]
)
_SHOOT = [90.0, 60.0, 1e6]
_SHARED = [
    GaussianField(700, _SHOOT, waves=300),
    GaussianField(701, _SHOOT, waves=300),
    GaussianField(702, [150, 1e6, 1e6], waves=100),
]
_OWN = [GaussianField(710 + n, _SHOOT, waves=300) for n in range(6)]
_WARP = GaussianField(720, [300, 300, 1e6], smooth=True, waves=100)


def points(places: Floats) -> Floats:
    """On the middle of the vein, which wanders about a metre from its plane."""
    off_plane = 0.8 * _WARP(_padded(places))
    return ORIGIN + places @ np.array([STRIKE, UP_DIP]) + np.outer(off_plane, NORMAL)


def intercepts(places: Floats, random: RandomState | None = None) -> Floats:
    """True thickness and the five grades; with `random`, as one narrow sample finds them."""
    shared = np.column_stack([field(_padded(places)) for field in _SHARED])
    own = np.column_stack([field(_padded(places)) for field in _OWN])
    scores = shared @ _LOADINGS.T + own * np.sqrt(1 - np.sum(_LOADINGS**2, axis=1))
    values = _MEANS * np.exp(_SPREADS * scores - _SPREADS**2 / 2)
    if random is None:
        return np.asarray(values)
    # Sulphides come in blebs, so a sample that is lucky in one metal tends to be in the others.
    luck = 0.6 * random.normal(size=(len(places), 1)) * [0, 1, 1, 1, 1, 1]
    luck += random.normal(size=values.shape) * [1, 0.8, 0.8, 0.8, 0.8, 0.8]
    factors = [lognormal(luck[:, n], spread) for n, spread in enumerate(_NUGGETS)]
    return np.asarray(values * np.column_stack(factors))


def blocks(centres: Floats, size: float) -> Floats:
    """The mean thickness of square blocks, and their grades, from 3 × 3 points."""
    offsets = (np.indices((3, 3)).reshape(2, -1).T - 1) / 3 * size
    values = intercepts((centres[:, None] + offsets).reshape(-1, 2)).reshape(len(centres), 9, -1)
    thickness = values[..., :1]
    grades = (thickness * values[..., 1:]).sum(axis=1) / thickness.sum(axis=1)
    return np.hstack([thickness.mean(axis=1), grades])


def _padded(places: Floats) -> Floats:
    return np.column_stack([places, np.zeros(len(places))])
