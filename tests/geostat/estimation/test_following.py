"""Ellipsoids that follow a surface, and samples of restricted reach."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.estimation import (
    Drift,
    InverseDistance,
    Kriging,
    Restriction,
    SearchPass,
    Targets,
    cross_validate,
    estimate,
)
from studyengine.geostat.estimation.search.normals import Normals
from tests.geostat import plain
from tests.geostat.plain import AXES, BLOCK, MODEL, drillholes, sphere, subset

SAMPLES = drillholes(np.random.default_rng(0), 20, 10)
POINTS = np.random.default_rng(1).uniform([50, 50, 20], [150, 150, 80], (12, 3))
NORMALS = plain.directions(np.random.default_rng(2), 12)
PASSES = [SearchPass(Ellipsoid((160, 120, 60), AXES), 4, 24, 4, max_per_octant=5)]


@pytest.mark.parametrize(
    "method",
    [Kriging(MODEL), Kriging(MODEL, 1.2, BLOCK), Kriging(MODEL, None, BLOCK, Drift((2,)))],
)
def test_tilted_kriging_against_the_plain_equations(method):
    found = estimate(SAMPLES, Targets(POINTS, normals=NORMALS), method, PASSES)
    for row, point in enumerate(POINTS):
        plain.assert_kriged(found, row, SAMPLES, point, method, PASSES, normal=NORMALS[row])


@pytest.mark.parametrize("mean", [None, 1.2])
def test_the_fast_path_agrees_with_the_general_one(mean):
    method = Kriging(replace(MODEL, structures=MODEL.structures[:1]), mean, BLOCK)
    passes = [replace(PASSES[0], max_per_octant=None)]
    as_given = Targets(POINTS, normals=np.tile(-AXES[2], (12, 1)))
    fast, general = (estimate(SAMPLES, it, method, passes) for it in (POINTS, as_given))
    for name, column in plain.columns_of(fast).items():
        assert_allclose(getattr(general, name), column, rtol=1e-11, atol=1e-13, err_msg=name)


@pytest.mark.parametrize(("passes", "tilt"), [([], False), (PASSES, True)])
def test_cross_validation_tilts_and_restricts_too(passes, tilt):
    high = Restriction(SAMPLES.values > 2, Ellipsoid((60, 40, 20), AXES))
    samples = subset(replace(SAMPLES, restrictions=(high,)), slice(100))
    normals = plain.directions(np.random.default_rng(3), 100) if tilt else None
    found = cross_validate(samples, Kriging(MODEL), passes, "hole", normals=normals)
    for row in range(0, 100, 11):
        rest, point = subset(samples, samples.holes != samples.holes[row]), samples.coordinates[row]
        normal = normals[row] if tilt else None
        plain.assert_kriged(found, row, rest, point, Kriging(MODEL), passes, normal=normal)


def test_anisotropic_inverse_distance_with_high_grades_capped_beyond_their_radius():
    samples = replace(SAMPLES, restrictions=(Restriction(SAMPLES.values > 2, sphere(35), 2),))
    targets = Targets(POINTS, normals=NORMALS)
    found = estimate(samples, targets, InverseDistance(3, anisotropic=True), PASSES)
    for value, point, normal in zip(found.value, POINTS, NORMALS, strict=True):
        used = subset(samples, plain.search(samples, point, PASSES, normal)[1])
        away = used.coordinates - point
        weights = plain.in_radii(away, plain.tilted(PASSES[0].ellipsoid, normal)) ** -3
        values = np.where(
            np.linalg.norm(away, axis=1) > 35, np.minimum(used.values, 2), used.values
        )
        assert_allclose(value, np.average(values, weights=weights), rtol=1e-12)


def test_the_normal_of_a_tube_of_long_triangles_is_radial():
    sides = 90
    angles = 2 * np.pi * np.arange(sides) / sides
    ring = np.column_stack([50 * np.cos(angles), 0 * angles, 50 * np.sin(angles)])
    here, there = np.arange(sides), (np.arange(sides) + 1) % sides
    faces = [[here, there, here + sides], [there, here + sides, there + sides], [here] * 3]
    vertices = np.vstack([ring, ring + np.array([0, 5000, 0])]) + plain.UTM
    normals = Normals(vertices, np.hstack(faces).T)
    points = np.random.default_rng(0).uniform([-90, 0, -90], [90, 5000, 90], (500, 3))
    facet = (np.floor(np.arctan2(points[:, 2], points[:, 0]) / angles[1]) + 0.5) * angles[1]
    expected = np.column_stack([np.cos(facet), 0 * facet, np.sin(facet)])
    assert_allclose(abs((normals.at(points + plain.UTM) * expected).sum(axis=1)), 1, atol=1e-9)
