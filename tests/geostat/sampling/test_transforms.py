from statistics import NormalDist

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from studyengine.geostat.sampling.transforms import indicators, normal_scores
from tests.geostat.plain import UTM


def line(count):
    return np.outer(np.arange(count), [0.7, 0.1, 0])


def test_each_score_stands_at_the_middle_of_its_weight():
    scores = normal_scores(np.array([5, np.nan, 1, 3]), np.array([5.0, 9, 2, 3]), line(4))
    quantile = NormalDist().inv_cdf
    assert_allclose(scores, [quantile(0.75), np.nan, quantile(0.1), quantile(0.35)])


def test_a_tie_among_rich_samples_ranks_above_one_among_poor_samples():
    values = np.arange(40.0) + 1
    values[[5, 20, 35]] = 0
    assert np.argsort(normal_scores(values[::-1], np.ones(40), line(40)))[:3].tolist() == [
        34,
        19,
        4,
    ]


def test_a_spike_of_equal_values_gains_no_continuity_and_ignores_the_origin():
    scores = normal_scores(np.zeros(2000), np.ones(2000), line(2000))
    assert abs(np.corrcoef(scores[1:], scores[:-1])[0, 1]) < 4 / np.sqrt(2000)
    values = np.random.default_rng(0).integers(0, 4, 500).astype(float)
    moved = [normal_scores(values, np.ones(500), origin + line(500)) for origin in (0, UTM)]
    assert_array_equal(*moved)


def test_an_indicator_takes_the_threshold_itself_and_keeps_what_is_missing():
    assert_array_equal(indicators(np.array([0.2, 0.3, np.nan]), 0.3), [0, 1, np.nan])
