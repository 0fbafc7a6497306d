from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from studyengine.geostat.estimation import (
    InverseDistance,
    Kriging,
    NearestNeighbor,
    SearchPass,
    estimate,
    total_weights,
)
from tests.geostat.plain import BLOCK, MODEL, drillholes, scattered, sphere


@pytest.mark.parametrize("passes", [[], [SearchPass(sphere(50), 4, 8), SearchPass(sphere(70))]])
@pytest.mark.parametrize(
    "method", [Kriging(MODEL, None, BLOCK), InverseDistance(), NearestNeighbor()]
)
def test_a_total_weight_is_the_sum_of_the_estimates_of_that_samples_indicator(method, passes):
    random = np.random.default_rng(0)
    samples, targets = drillholes(random, 4, 4), scattered(random, 60)
    expected = [
        np.nansum(estimate(replace(samples, values=one), targets, method, passes).value)
        for one in np.eye(len(samples))
    ]
    assert_allclose(total_weights(samples, targets, method, passes), expected, atol=1e-10)
