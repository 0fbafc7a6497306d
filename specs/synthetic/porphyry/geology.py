"""The truth: the shape, zones, grades and density of the deposit at any point.

A barrel-shaped stock, long to the north-east, lies under gravel. Its top is oxidized, and its
grades fade from the core outward. Points are (n, 3) in UTM-like metres.
"""

from itertools import product

import numpy as np
from numpy.typing import NDArray

from synthetic.field import Floats, GaussianField, lognormal

Codes = NDArray[np.str_]

CENTRE = np.array([412_500.0, 7_465_000.0, 2_850.0])
STRIKE = 35.0
ALONG = np.array([np.sin(np.radians(STRIKE)), np.cos(np.radians(STRIKE)), 0.0])
ACROSS = np.array([ALONG[1], -ALONG[0], 0.0])
HALF_LENGTH, HALF_WIDTH = 460.0, 320.0

_hills = GaussianField(1, 520, smooth=True, waves=80)
_gravel = GaussianField(2, 300, smooth=True, waves=80)
_weathering = GaussianField(3, 320, smooth=True, waves=80)
_roots = GaussianField(4, 500, smooth=True, waves=80)
_breccia = GaussianField(5, [160, 90, 300], STRIKE, smooth=True, waves=80)
_primary = GaussianField(6, [260, 160, 200], STRIKE)
_supergene = GaussianField(7, [200, 140, 60], STRIKE)
_molybdenum = GaussianField(8, [220, 150, 180], STRIKE)
_gold = GaussianField(9, [180, 120, 150], STRIKE)
_porosity = GaussianField(10, 150)


def topography(points: Floats) -> Floats:
    plan = _in_plan(points)
    return np.asarray(3_050 + 0.04 * plan[:, 0] + 22 * _hills(plan))


def bedrock(points: Floats) -> Floats:
    return topography(points) - 14 * lognormal(_gravel(_in_plan(points)), 0.3)


def base_of_oxide(points: Floats) -> Floats:
    return bedrock(points) - 75 * lognormal(_weathering(_in_plan(points)), 0.2)


def floor(points: Floats) -> Floats:
    return np.asarray(2_650 + 15 * _roots(_in_plan(points)))


def wall(angles: Floats, elevations: Floats) -> Floats:
    """The point of the stock's wall at each angle about its axis and each elevation."""
    height = (elevations - CENTRE[2]) / 200
    lobes = 0.06 * np.sin(3 * angles + 0.8 * height) + 0.04 * np.cos(5 * angles - height)
    ellipse = np.outer(HALF_LENGTH * np.cos(angles), ALONG)
    ellipse += np.outer(HALF_WIDTH * np.sin(angles), ACROSS)
    points = CENTRE + (1 - 0.15 * height**2 + lobes)[:, None] * ellipse
    return np.column_stack([points[:, :2], elevations])


def zone(points: Floats) -> Codes:
    """`oxide` and `sulphide` are the domains; the rest is `gravel` or `waste`."""
    z = points[:, 2]
    return np.select(
        [z > bedrock(points), (_radius(points) > 1) | (z < floor(points)), _oxidized(points)],
        ["gravel", "waste", "oxide"],
        "sulphide",
    )


def lithology(points: Floats) -> Codes:
    radius = _radius(points)
    return np.select(
        [points[:, 2] > bedrock(points), radius > 0.8, _breccia(points - CENTRE) > 1.2],
        ["gravel", "andesite", "breccia"],
        "porphyry",
    )


def grades(points: Floats) -> dict[str, Floats]:
    """Cu in %, Mo in ppm and Au in g/t, free of sampling error."""
    local, zones, radius = points - CENTRE, zone(points), _radius(points)
    strength = np.select([zones == "gravel", zones == "waste"], [0.03, 0.25], 1.0)
    core = np.exp(-((radius / 0.65) ** 2))
    primary = _primary(local)
    # Weathering has spread the copper in flat layers, and left molybdenum and gold in place.
    copper = np.where(
        _oxidized(points),
        0.8 * lognormal(0.6 * primary + 0.8 * _supergene(local), 0.55),
        lognormal(primary, 0.45),
    )
    molybdenum = lognormal(0.6 * primary + 0.8 * _molybdenum(local), 0.6)
    gold = lognormal(0.8 * primary + 0.6 * _gold(local), 0.6)
    return {
        "cu": strength * (0.30 + 0.35 * core) * copper,
        "mo": strength * (90 + 80 * np.exp(-(((radius - 0.55) / 0.3) ** 2))) * molybdenum,
        "au": strength * (0.08 + 0.20 * core) * gold,
    }


def density(points: Floats) -> Floats:
    typical = np.select([zone(points) == "gravel", _oxidized(points)], [2.0, 2.45], 2.65)
    return np.asarray(typical + 0.04 * _porosity(points - CENTRE))


def block_grades(centres: Floats, edges: Floats, nodes: int = 3) -> dict[str, Floats]:
    """True block means, from `nodes` points along each axis: an odd number.

    `edges` are the three sides of a block, as vectors in rows.
    Only points in the zone of the block's centre count, as in an estimate with hard boundaries.
    """
    steps = (np.arange(nodes) + 0.5) / nodes - 0.5
    points = (centres[:, None] + np.array(list(product(steps, repeat=3))) @ edges).reshape(-1, 3)
    own = zone(points).reshape(len(centres), -1) == zone(centres)[:, None]
    return {
        metal: values.reshape(own.shape).mean(axis=1, where=own)
        for metal, values in grades(points).items()
    }


def _in_plan(points: Floats) -> Floats:
    return np.asarray((points - CENTRE) * [1, 1, 0])


def _oxidized(points: Floats) -> NDArray[np.bool_]:
    return points[:, 2] > base_of_oxide(points)


def _radius(points: Floats) -> Floats:
    """0 on the stock's axis and 1 on its wall."""
    plan = _in_plan(points)
    angles = np.arctan2(plan @ ACROSS / HALF_WIDTH, plan @ ALONG / HALF_LENGTH)
    reach = np.linalg.norm(_in_plan(wall(angles, points[:, 2])), axis=1)
    return np.asarray(np.linalg.norm(plan, axis=1) / reach)
