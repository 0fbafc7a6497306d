"""Fits to exact points, where the answer is the model that made them."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from studyengine.geostat.ellipsoid import Ellipsoid, gslib_angles, gslib_axes, unit_vector
from studyengine.geostat.variography.bearings import bearings
from studyengine.geostat.variography.fitting import Lags, Wanted, fit_model, fit_nugget
from studyengine.geostat.variography.fitting.fit import fit_as_asked
from studyengine.geostat.variography.measures import Scale
from studyengine.geostat.variography.model import Structure, VariogramModel

AXES = gslib_axes(50, -25, 30)
LEVEL = [(0, 0), (45, 0), (90, 0), (135, 0)]
ALL = [*LEVEL, (0, 45), (90, 45), (180, 45), (270, 45), (0, 90)]
SPHERICAL = Wanted("spherical")


def model_of(*structures, nugget=0.2, axes=AXES):
    parts = (Structure(t, sill, Ellipsoid(r, axes), *rest) for t, sill, r, *rest in structures)
    return VariogramModel(nugget, tuple(parts))


def lags_of(model, angles, step=8.0, count=20):
    distance, found = step * np.arange(1, count + 1), []
    for axis in (unit_vector(*it) for it in angles):
        gamma, moments = model.gamma(np.outer(distance, axis)), [np.outer(axis, axis)] * count
        found.append(Lags(axis, step, distance, gamma, np.full(count, 500), np.array(moments)))
    return found


def assert_same(fit, truth):
    separations = np.random.default_rng(0).normal(0, 40, (500, 3))
    expected = truth.gamma(separations)
    assert_allclose(fit.model.gamma(separations), expected, atol=0.01 * expected.mean())


@pytest.mark.parametrize("shape", ["spherical", "exponential", "gaussian", "cubic"])
def test_one_structure_is_recovered_with_its_longest_axis_first(shape):
    truth = model_of((shape, 1, (120, 70, 40)))
    fit = fit_model(lags_of(truth, ALL), [Wanted(shape)], None, 3)
    ellipsoid = fit.model.structures[0].ellipsoid
    assert_allclose(ellipsoid.radii, (120, 70, 40), rtol=0.01)
    assert_allclose(gslib_angles(ellipsoid.axes), (50, -25, 30), atol=0.5)
    assert (fit.turning, fit.doubts) == ("freely", [])


@pytest.mark.parametrize(
    ("structures", "wanted"),
    [
        ([("spherical", 0.4, (50, 35, 25)), ("spherical", 0.6, (150, 100, 60))], [SPHERICAL] * 2),
        ([("power", 1, (100, 60, 30), 1.4)], [Wanted("power")]),
        (
            [("cubic", 1, (60, 60, 60)), ("spherical", 0.5, (np.inf, np.inf, 40))],
            [Wanted("cubic", ranges=(None,)), Wanted("spherical", ranges=(np.inf, np.inf, None))],
        ),
        ([("spherical", 1, (40, 120, 70))], [Wanted("spherical", ranges=(40, 120, 70))]),
    ],
)
def test_nested_power_zonal_and_held_structures_are_recovered(structures, wanted):
    truth = model_of(*structures)
    assert_same(fit_model(lags_of(truth, ALL), wanted, None, 3), truth)


def test_wide_cones_do_not_blur_the_anisotropy():
    truth = model_of(("spherical", 1, (120, 60, 30)))
    vectors = np.random.default_rng(0).normal(size=(5000, 3))
    vectors /= np.linalg.norm(vectors, axis=1, keepdims=True)
    directions = []
    for lags in lags_of(truth, ALL):
        cone = vectors[np.abs(vectors @ lags.axis) > np.cos(np.radians(30))]
        gamma = np.array([truth.gamma(cone * distance).mean() for distance in lags.distance])
        directions.append(replace(lags, gamma=gamma, moments=np.array([cone.T @ cone] * 20)))
    (structure,) = fit_model(directions, [SPHERICAL], None, 3).model.structures
    assert_allclose(structure.ellipsoid.radii, (120, 60, 30), rtol=0.1)


@pytest.mark.parametrize("seed", range(4))
def test_noise_in_wide_cones_is_not_taken_for_an_anisotropy(seed):
    truth = model_of(("spherical", 0.14, (22, 22, 22)), ("spherical", 0.2, (115, 115, 115)))
    random, directions = np.random.default_rng(seed), []
    for lags in lags_of(truth, [(0, 0), (60, 0), (120, 0), (0, 90)], step=40, count=10):
        cone = 0.07 * np.eye(3) + 0.79 * lags.moments
        directions.append(
            replace(lags, gamma=lags.gamma * random.normal(1, 0.12, 10), moments=cone)
        )
    fit = fit_model(directions, [SPHERICAL] * 2, 0.2, 3)
    assert all(np.ptp(it.ellipsoid.radii) == 0 for it in fit.model.structures)


def test_what_is_held_stays_even_against_the_points():
    lags = lags_of(model_of(("spherical", 1, (120, 70, 40))), ALL)
    axes = gslib_axes(10, 0, 0)
    fit = fit_model(lags, [Wanted("spherical", 2, (None, 33, None), axes)], 0.5, 3)
    (structure,) = fit.model.structures
    assert (fit.model.nugget, structure.sill) == pytest.approx((0.5, 2))
    assert structure.ellipsoid.radii[1] == 33
    assert np.array_equal(structure.ellipsoid.axes, axes)
    assert fit.misfit > 0.15


@pytest.mark.parametrize(
    ("angles", "turning", "radii", "tied"),
    [
        ([*LEVEL, (0, 90)], "about_vertical", (120, 70, 40), []),
        (LEVEL, "about_vertical", (120, 70, 70), [1, 2]),
        ([(140, 0), (0, 90), (50, 0)], "not_at_all", (120, 70, 40), []),
        ([(50, 0), (0, 90)], "not_at_all", (120, 120, 40), [0, 1]),
        ([(50, 0)], "not_at_all", (120, 120, 120), [0, 1, 2]),
    ],
)
def test_few_directions_give_only_what_they_determine(angles, turning, radii, tied):
    truth = model_of(("spherical", 1, (120, 70, 40)), axes=gslib_axes(50, 0, 0))
    fit = fit_model(lags_of(truth, angles), [SPHERICAL], None, 3)
    assert fit.turning == turning
    assert_allclose(fit.model.structures[0].ellipsoid.radii, radii, rtol=0.01)
    assert [doubt.axis for doubt in fit.doubts if doubt.cause == "tied"] == tied


@pytest.mark.parametrize(("length", "cause"), [(5000, "longest"), (250, "beyond")])
def test_a_range_past_the_lags_is_doubted(length, cause):
    lags = lags_of(model_of(("spherical", 1, (length,) * 3)), [(0, 0)])
    fit = fit_as_asked([lags], [Wanted("spherical", ranges=(None,))], [[None, None]], 3)
    assert {doubt.cause for doubt in fit.doubts} == {cause}


def test_a_range_within_the_first_lag_of_its_axis_becomes_the_one_that_was_seen():
    truth = model_of(("spherical", 1, (20, 20, 12)), axes=np.eye(3))
    lags = lags_of(truth, [(0, 0), (90, 0)], step=50) + lags_of(truth, [(0, 90)], step=1)
    wanted = [Wanted("spherical", axes=np.eye(3))]
    asked = fit_as_asked([lags], wanted, [[None, None]], 3)
    assert [(it.axis, it.cause) for it in asked.doubts] == [(0, "unseen"), (1, "unseen")]
    fit = fit_model(lags, wanted, None, 3)
    assert_allclose(fit.model.structures[0].ellipsoid.radii, 12, rtol=0.01)
    assert ("isotropic" in fit.fallbacks, fit.doubts) == (True, [])


def test_the_nugget_is_where_the_first_lags_meet_the_axis():
    truth = model_of(("spherical", 0.4, (20, 20, 20)), ("spherical", 0.6, (90, 90, 90)))
    assert fit_nugget(*lags_of(truth, [(0, 90)], 2), SPHERICAL) == pytest.approx(0.2, abs=0.005)
    assert fit_nugget(*lags_of(truth, [(0, 90)], 2, count=2), SPHERICAL) is None


@given(st.tuples(*[st.integers(-360, 360)] * 3))
def test_gslib_angles_give_back_the_axes(angles):
    axes = gslib_axes(*angles)
    assert_allclose(np.abs(gslib_axes(*gslib_angles(axes)) @ axes.T), np.eye(3), atol=1e-9)


@pytest.mark.parametrize("pairs", [1, 2, 50])
def test_bearings_have_the_moments_that_they_stand_for(pairs):
    separations = np.random.default_rng(pairs).normal(size=(pairs, 3)) * (5, 2, 1)
    moments = separations.T @ separations
    vectors, shares = bearings(moments)
    assert_allclose((vectors.T * shares) @ vectors, moments / moments.trace(), atol=1e-9)


def test_each_measure_levels_off_at_its_value_for_unrelated_pairs():
    values = np.random.default_rng(2).lognormal(size=500)
    gaps, means = values[:, None] - values, (values[:, None] + values) / 2
    plateaus = {
        "variogram": np.mean(gaps**2) / 2,
        "correlogram": 1,
        "madogram": np.mean(np.abs(gaps)) / 2,
        "pairwise_relative": np.mean((gaps / means) ** 2) / 2,
    }
    for measure, plateau in plateaus.items():
        scale = Scale.of(values, measure)
        assert scale.measure(values.var()) == pytest.approx(plateau)
        assert scale.gamma(scale.measure(0.3)) == pytest.approx(0.3)
