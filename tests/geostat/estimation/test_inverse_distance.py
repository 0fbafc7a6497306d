import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.estimation import (
    InverseDistance,
    NearestNeighbor,
    SearchPass,
    cross_validate,
    estimate,
)
from tests.geostat.plain import AXES, drillholes, scattered, search, sphere

PASSES = [SearchPass(Ellipsoid((80, 50, 20), AXES), 4, 10, 3, 2), SearchPass(sphere(50), 5)]
SAMPLES = drillholes(np.random.default_rng(0), 12, 15)
TARGETS = scattered(np.random.default_rng(1), 80)


@pytest.mark.parametrize("passes", [PASSES, []])
@pytest.mark.parametrize("power", [0, 1.5, 2])
def test_inverse_distance_is_euclidean(passes, power):
    estimates = estimate(SAMPLES, TARGETS, InverseDistance(power), passes)
    assert estimates.variance is None
    for value, target in zip(estimates.value, TARGETS, strict=True):
        chosen = search(SAMPLES, target, passes)[1]
        weights = np.linalg.norm(SAMPLES.coordinates[chosen] - target, axis=1) ** -float(power)
        expected = np.average(SAMPLES.values[chosen], weights=weights) if chosen else np.nan
        assert_allclose(value, expected, rtol=1e-12)


@pytest.mark.parametrize("power", [0.1, 2, 500])
def test_a_target_on_a_sample_takes_its_value(power):
    estimates = estimate(SAMPLES, SAMPLES.coordinates, InverseDistance(power), [])
    assert_array_equal(estimates.value, SAMPLES.values)


def test_nearest_neighbour_takes_the_first_ranked_sample_of_the_pass():
    estimates = estimate(SAMPLES, TARGETS, NearestNeighbor(), PASSES)
    assert set(estimates.search_pass) == {0, 1, 2}
    for row, target in enumerate(TARGETS):
        number, chosen = search(SAMPLES, target, PASSES)
        assert estimates.search_pass[row] == number
        assert estimates.samples[row] == estimates.holes[row] == min(number, 1)
        assert_array_equal(estimates.value[row], SAMPLES.values[chosen[0]] if chosen else np.nan)


def test_cross_validation_without_passes_leaves_out_the_hole():
    distances = np.linalg.norm(SAMPLES.coordinates[:, None] - SAMPLES.coordinates, axis=2)
    distances[SAMPLES.holes[:, None] == SAMPLES.holes] = np.inf
    nearest = cross_validate(SAMPLES, NearestNeighbor(), [], "hole")
    assert_array_equal(nearest.value, SAMPLES.values[distances.argmin(axis=1)])
    weighted = cross_validate(SAMPLES, InverseDistance(1), [], "hole")
    assert_allclose(weighted.value, (1 / distances) @ SAMPLES.values / (1 / distances).sum(axis=1))
