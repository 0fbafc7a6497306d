from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.estimation import (
    Drift,
    Kriging,
    Samples,
    SearchPass,
    Targets,
    cross_validate,
    estimate,
)
from studyengine.geostat.variography.model import Structure, VariogramModel
from tests.geostat import plain
from tests.geostat.plain import AXES, BLOCK, MODEL, UTM, drillholes, sphere, subset

LINEAR = Drift((0, 1, 2))
DRIFTS = {
    "linear": LINEAR,
    "quadratic": Drift((0, 2), 2),
    "external": Drift(external=True),
}
PLANS = {
    "small": [SearchPass(sphere(300), max_samples=40, max_per_hole=4)],
    "large": [SearchPass(sphere(300), max_samples=170)],
    "every sample": [],
}
drifts = pytest.mark.parametrize("drift", DRIFTS.values(), ids=DRIFTS)
plans = pytest.mark.parametrize("passes", PLANS.values(), ids=PLANS)


def covariates(points):
    return np.column_stack([np.sin(points[:, 0] / 50), 1e4 + points[:, 1] * points[:, 2]])


_DRILLED = drillholes(np.random.default_rng(3), 24, 8)
SAMPLES = replace(_DRILLED, covariates=covariates(_DRILLED.coordinates))
POINTS = np.random.default_rng(4).uniform([50, 50, 20], [150, 150, 80], (6, 3))
TARGETS = Targets(POINTS, covariates(POINTS))


@drifts
@plans
@pytest.mark.parametrize("offsets", [None, BLOCK, BLOCK[:1]], ids=["point", "block", "shifted"])
def test_against_the_bordered_equations(drift, passes, offsets):
    method = Kriging(MODEL, None, offsets, drift)
    found = estimate(SAMPLES, TARGETS, method, passes)
    for row, point in enumerate(POINTS):
        plain.assert_kriged(found, row, SAMPLES, point, method, passes, TARGETS.covariates[row])


@drifts
@plans
@pytest.mark.parametrize("leave_out", ["sample", "hole"])
def test_cross_validation_is_kriging_from_the_rest(drift, passes, leave_out):
    method = Kriging(MODEL, drift=drift)
    found = cross_validate(SAMPLES, method, passes, leave_out)
    groups = SAMPLES.holes if leave_out == "hole" else np.arange(len(SAMPLES))
    assert found.without_drift.mean() < 0.2
    for row in np.flatnonzero(~found.without_drift)[::40]:
        rest, point = subset(SAMPLES, groups != groups[row]), SAMPLES.coordinates[row]
        plain.assert_kriged(found, row, rest, point, method, passes, SAMPLES.covariates[row])


@plans
def test_a_quadratic_trend_is_averaged_exactly_over_blocks_at_utm_coordinates(passes):
    def trend(points):
        return 2 + points[..., 0] * points[..., 1] / 900 - (points[..., 2] / 20) ** 2

    samples = Samples(SAMPLES.coordinates + UTM, trend(SAMPLES.coordinates), SAMPLES.holes)
    found = estimate(
        samples, POINTS + UTM, Kriging(MODEL, None, BLOCK, Drift((0, 1, 2), 2)), passes
    )
    assert_allclose(found.value, trend(POINTS[:, None] + BLOCK).mean(axis=1), atol=1e-8)


@pytest.mark.parametrize("passes", [[], [SearchPass(sphere(300), max_samples=9)]])
@pytest.mark.parametrize("wobble", [0, 1e-9, 1e-4, 1e-2, 0.3])
def test_one_hole_cannot_determine_a_drift_and_gives_ordinary_kriging(passes, wobble):
    random, hole = np.random.default_rng(0), drillholes(np.random.default_rng(1), 1, 20)
    hole = replace(hole, coordinates=hole.coordinates + UTM + wobble * random.normal(size=(20, 3)))
    targets = hole.coordinates + np.array([30, -20, 0])
    found = estimate(hole, targets, Kriging(MODEL, drift=LINEAR), passes)
    ordinary = estimate(hole, targets, Kriging(MODEL), passes)
    assert found.without_drift.all()
    assert_allclose([found.value, found.variance], [ordinary.value, ordinary.variance], rtol=1e-9)


@given(st.integers(0, 2**32), st.integers(1, 12), st.sampled_from([1, 2]))
def test_a_drift_never_moves_an_estimate_by_more_than_its_samples_differ(seed, most, degree):
    random = np.random.default_rng(seed)
    samples, targets = drillholes(random, 4, 10), 3 * plain.scattered(random, 40)
    passes = [SearchPass(sphere(2000), max_samples=most)]
    found = estimate(samples, targets, Kriging(MODEL, drift=Drift((0, 1, 2), degree)), passes)
    ordinary = estimate(samples, targets, Kriging(MODEL), passes)
    assert abs(found.value - ordinary.value).max() <= np.ptp(samples.values)
    assert (found.variance >= ordinary.variance - 1e-9).all()


@plans
def test_a_redundant_term_is_harmless_and_a_target_without_a_value_is_unestimated(passes):
    def repeated(values):
        return np.column_stack([values, 3 * values[:, 0] - 1, 0 * values[:, 0] + 7])

    method, known = Kriging(MODEL, drift=Drift(external=True)), repeated(TARGETS.covariates)
    known[0, 0], known[1, 3] = np.nan, 8
    samples = replace(SAMPLES, covariates=repeated(SAMPLES.covariates))
    found = estimate(samples, Targets(POINTS, known), method, passes)
    assert found.search_pass.tolist() == [0, 1, 1, 1, 1, 1]
    assert found.without_drift.tolist() == [False, True, False, False, False, False]
    assert_allclose(found.value[2:], estimate(SAMPLES, TARGETS, method, passes).value[2:])


@plans
@pytest.mark.parametrize("drift", [Drift(), LINEAR], ids=["ordinary", "linear"])
@pytest.mark.parametrize("exponent", [0.5, 1, 1.9])
def test_a_power_model_against_the_equations_in_variogram_form(passes, drift, exponent):
    ellipsoid = Ellipsoid((90, 60, 30), AXES)
    model = VariogramModel(0.1, (Structure("power", 2, ellipsoid, exponent),))

    def gamma(these, those):
        return 2 * plain.in_radii(these[:, None] - those, ellipsoid) ** exponent

    found = estimate(SAMPLES, POINTS, Kriging(model, None, BLOCK, drift), passes)
    assert np.isnan([found.slope, found.efficiency]).all()
    for row, point in enumerate(POINTS):
        used = subset(SAMPLES, plain.search(SAMPLES, point, passes)[1])
        places, count = used.coordinates - point, len(used)
        terms = plain.drift_terms(drift, places, None)
        left = gamma(places, places) + 0.1 * (1 - np.eye(count))
        left = np.block([[left, terms], [terms.T, np.zeros((terms.shape[1],) * 2)]])
        wanted = plain.drift_terms(drift, BLOCK, None).mean(axis=0)
        right = np.append(gamma(places, BLOCK).mean(axis=1) + 0.1, wanted)
        solved = np.linalg.solve(left, right)
        variance = solved @ right - gamma(BLOCK, BLOCK).mean() - 0.1
        expected = [solved[:count] @ used.values, variance]
        assert_allclose([found.value[row], found.variance[row]], expected, rtol=1e-7)
    with pytest.raises(ValueError, match="with a sill"):
        Kriging(model, mean=1)


@pytest.mark.parametrize("drift", [Drift(), Drift((0,))])
@pytest.mark.parametrize("shape", [("gaussian", None), ("power", 1.95)])
def test_samples_a_centimetre_apart_give_no_wild_grade(drift, shape):
    grid = np.indices((5, 5, 1)).reshape(3, -1).T * 40.0
    values = np.append(np.where(np.arange(25) == 12, 1, 2), 3)
    samples = Samples(np.vstack([grid, grid[12] + [0.01, 0, 0]]), values, np.arange(26))
    model = VariogramModel(0, (Structure(shape[0], 5, sphere(80), shape[1]),))
    for passes in ([], [SearchPass(sphere(200), max_samples=12)]):
        found = estimate(samples, 0.9 * grid + [7, 5, 0], Kriging(model, drift=drift), passes)
        assert found.regularized.any()
        assert 0 < found.value.min() < found.value.max() < 4
