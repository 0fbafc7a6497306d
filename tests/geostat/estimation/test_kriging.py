from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.estimation import (
    Kriging,
    NeighborhoodTooLargeError,
    Samples,
    SearchPass,
    cross_validate,
    estimate,
)
from studyengine.geostat.variography.model import Structure, VariogramModel
from tests.geostat.plain import (
    AXES,
    BLOCK,
    MODEL,
    UTM,
    assert_kriged,
    drillholes,
    scattered,
    sphere,
    subset,
)

PLANS = {
    "passes": [
        SearchPass(Ellipsoid((70, 50, 25), AXES), 6, 14, 4, 2),
        SearchPass(sphere(45), 2, 9),
    ],
    "small and large systems": [SearchPass(sphere(150))],
    "every sample": [],
}
plans = pytest.mark.parametrize("passes", PLANS.values(), ids=PLANS)
means = pytest.mark.parametrize("mean", [None, 1.4])


@plans
@means
@pytest.mark.parametrize("offsets", [None, BLOCK], ids=["point", "block"])
def test_against_the_plain_equations(passes, mean, offsets):
    random = np.random.default_rng(1)
    samples, targets = drillholes(random, 17, 15), scattered(random, 45)
    method, done = Kriging(MODEL, mean, offsets), []
    estimates = estimate(samples, targets, method, passes, done.append)
    assert sum(done) == len(targets)
    for row in range(0, len(targets), 1 if passes is PLANS["passes"] else 4):
        assert_kriged(estimates, row, samples, targets[row], method, passes)


@plans
@means
@pytest.mark.parametrize("leave_out", ["sample", "hole"])
def test_cross_validation_is_point_kriging_from_the_rest(passes, mean, leave_out):
    random = np.random.default_rng(2)
    samples = drillholes(random, 5, 40)
    samples = subset(samples, random.permutation(161))  # the last hole has one sample
    groups, done = samples.holes if leave_out == "hole" else np.arange(161), []
    estimates = cross_validate(samples, Kriging(MODEL, mean, BLOCK), passes, leave_out, done.append)
    assert sum(done) == len(samples)
    for row in [*range(0, len(samples), 16), samples.holes.argmax()]:
        target, rest = samples.coordinates[row], subset(samples, groups != groups[row])
        assert_kriged(estimates, row, rest, target, Kriging(MODEL, mean), passes)


@plans
def test_a_lone_hole_cannot_be_validated(passes):
    samples = drillholes(np.random.default_rng(0), 1, 10)
    assert np.isnan(cross_validate(samples, Kriging(MODEL), passes, "hole").value).all()


@plans
def test_no_samples_or_no_targets(passes):
    samples = drillholes(np.random.default_rng(0), 3, 4)
    none = subset(samples, slice(0))
    assert estimate(samples, np.empty((0, 3)), Kriging(MODEL), passes).variance.shape == (0,)
    assert cross_validate(none, Kriging(MODEL), passes, "sample").value.shape == (0,)
    estimates = estimate(none, np.zeros((2, 3)), Kriging(MODEL), passes)
    assert np.isnan(estimates.value).all()
    assert estimates.search_pass.tolist() == [0, 0]


def test_a_pure_nugget_gives_the_mean_and_no_efficiency():
    samples = drillholes(np.random.default_rng(0), 3, 4)
    estimates = estimate(samples, np.zeros((1, 3)), Kriging(VariogramModel(2, ()), None, BLOCK), [])
    assert_allclose([estimates.value, estimates.variance], [[samples.values.mean()], [2 / 12]])
    assert np.isnan(estimates.efficiency).all()


def test_a_single_offset_is_a_point_and_rounding_does_not_move_it_off_a_sample():
    samples = drillholes(np.random.default_rng(0), 4, 10)
    samples = replace(samples, coordinates=samples.coordinates + UTM)
    offset = np.array([[1.1, 2.2, 3.3]])
    targets = np.nextafter(samples.coordinates, 0) - offset
    estimates = estimate(samples, targets, Kriging(MODEL, None, offset), [SearchPass(sphere(40))])
    assert_allclose(estimates.value, samples.values, rtol=1e-7)


def twinned(apart):
    """A loose grid of grades from 1 to 3, with a twin of the middle sample at the other extreme."""
    grid = np.indices((5, 5, 1)).reshape(3, -1).T * 40.0
    values = np.append(np.random.default_rng(0).uniform(1, 3, 25), 3)
    values[12] = 1
    return Samples(np.vstack([grid, grid[12] + [apart, 0, 0]]), values, np.arange(26))


@pytest.mark.parametrize("passes", [[], [SearchPass(sphere(200), max_samples=12)]])
@pytest.mark.parametrize("shape", ["gaussian", "cubic"])
@pytest.mark.parametrize("apart", [1e-6, 1e-3, 1e-2, 0.1, 1])
def test_close_samples_under_a_smooth_model_give_a_flag_and_no_wild_grade(passes, shape, apart):
    samples = twinned(apart)
    method = Kriging(VariogramModel(0, (Structure(shape, 5, sphere(80)),)))
    targets = np.random.default_rng(1).uniform([0, 0, 0], [160, 160, 0], (200, 3))
    estimates = estimate(samples, targets, method, passes)
    for result in (estimates, cross_validate(samples, method, passes, "sample")):
        assert result.regularized.any()
        assert result.value.min() > -1
        assert result.value.max() < 5
    steadier = estimate(samples, targets, Kriging(replace(method.model, nugget=0.05)), passes)
    assert not steadier.regularized.any()
    flagged = estimates.regularized
    assert_allclose(estimates.value[flagged], steadier.value[flagged], rtol=1e-12)


@plans
def test_close_samples_under_a_spherical_model_are_solved_as_they_are(passes):
    model = VariogramModel(0, (Structure("spherical", 1, sphere(500)),))
    samples = twinned(1e-3)
    assert not estimate(samples, samples.coordinates + 9, Kriging(model), passes).regularized.any()


@pytest.mark.parametrize("passes", [[], [SearchPass(sphere(30))]])
def test_samples_that_a_zonal_model_cannot_tell_apart_share_their_weight(passes):
    samples = Samples(np.array([[0, 0, 0], [0, 0, 5], [900, 0, 0]]), np.array([1, 3, 2]), [0, 0, 1])
    model = VariogramModel(0, (Structure("spherical", 1, Ellipsoid((50, 50, np.inf))),))
    estimates = estimate(samples, np.array([[5.0, 0, 0]]), Kriging(model), passes)
    assert estimates.regularized.all()
    assert_allclose(estimates.value, 2)


@pytest.mark.parametrize("passes", [[], [SearchPass(sphere(999))]])
def test_a_system_too_large_to_solve_is_refused(passes):
    samples = drillholes(np.random.default_rng(0), 101, 100)
    with pytest.raises(NeighborhoodTooLargeError, match="10,100 samples") as caught:
        estimate(samples, np.zeros((1, 3)), Kriging(MODEL), passes)
    assert (caught.value.count, caught.value.limit) == (10_100, 10_000)
    with pytest.raises(NeighborhoodTooLargeError):
        cross_validate(samples, Kriging(MODEL), passes, "sample")


def test_arrays_that_a_kernel_would_misread_are_refused():
    samples = drillholes(np.random.default_rng(0), 2, 2)
    with pytest.raises(ValueError, match="shape"):
        estimate(samples, np.zeros((3, 2)), Kriging(MODEL), [])
    with pytest.raises(ValueError, match="finite"):
        estimate(samples, np.full((1, 3), np.nan), Kriging(MODEL), [])
    with pytest.raises(ValueError, match="finite"):
        replace(samples, values=np.full(4, np.nan))
    with pytest.raises(ValueError, match="one hole"):
        replace(samples, holes=np.arange(3))
    with pytest.raises(ValueError, match="positive total sill"):
        Kriging(VariogramModel(0, ()))
