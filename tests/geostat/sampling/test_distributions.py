import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

from studyengine.geostat.sampling.distributions import (
    cap_effects,
    histogram,
    metal_below,
    probability_points,
)
from studyengine.geostat.sampling.multivariate import (
    correlation,
    principal_components,
    rank_correlation,
)
from studyengine.geostat.sampling.statistics import mean_and_std, quantiles, summary

SEEDS = st.integers(0, 2**32 - 1)
SCORES = stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000)


def test_zeros_get_a_bin_of_their_own_and_a_long_tail_is_spread():
    values = np.concatenate([np.zeros(20_000), np.exp(1.5 * SCORES)])
    found = histogram(values, np.ones(len(values)))
    assert found.is_log and found.counts[0] == 20_000
    assert found.shares[1:].max() < 0.06
    assert found.shares.sum() == pytest.approx(1)


@pytest.mark.parametrize("values", [SCORES, 10 + SCORES, np.zeros(5), np.array([0.0, 0, 0, 1])])
def test_what_is_signed_even_or_constant_gets_linear_bins(values):
    found = histogram(values, np.ones(len(values)))
    assert not found.is_log
    assert found.counts.tolist() == np.histogram(values, found.edges)[0].tolist()


def test_a_lognormal_probability_plot_is_straight_and_has_each_highest_value():
    values, shares = probability_points(np.exp(SCORES), np.ones(len(SCORES)))
    assert_allclose(stats.norm.ppf(shares), np.log(values), atol=1e-9)
    assert len(values) <= 100
    assert_allclose(values[-30:], np.exp(SCORES[-30:]))


@given(SEEDS)
def test_cap_effects_are_those_of_cutting_the_values(seed):
    random = np.random.default_rng(seed)
    values, caps = random.lognormal(size=50).round(1), random.lognormal(size=5).round(1)
    cut, found = np.minimum(values, caps[:, None]), cap_effects(values, caps)
    assert found.capped.tolist() == (values > caps[:, None]).sum(axis=1).tolist()
    assert_allclose(found.mean, cut.mean(axis=1), atol=1e-12)
    assert_allclose(found.std**2, cut.var(axis=1), atol=1e-12)


def test_the_metal_of_a_lognormal_follows_its_lorenz_curve():
    shares = np.array([0.1, 0.5, 0.9, 0.99])
    expected = stats.norm.cdf(stats.norm.ppf(shares) - 0.8)
    assert_allclose(metal_below(np.exp(0.8 * SCORES), shares), expected, atol=2e-4)


def test_values_without_weight_count_for_nothing():
    values, weights = np.array([1.0, 2, 4, 100]), np.array([0.0, 1, 1, 0])
    assert quantiles(values, weights, [0, 0.5, 1]).tolist() == [2, 3, 4]
    assert summary(values, weights)[:3] == (4, 3, 1)
    assert np.isnan(mean_and_std(values, 0 * weights)).all()


@given(SEEDS)
def test_correlations_are_scipys_even_with_ties(seed):
    first, second = np.random.default_rng(seed).integers(0, 6, (2, 40)).astype(float)
    assert correlation(first, second) == pytest.approx(stats.pearsonr(first, second)[0])
    assert rank_correlation(first, second) == pytest.approx(stats.spearmanr(first, second)[0])
    assert np.isnan(correlation(first, np.full(40, 0.1)))


def test_components_of_equal_correlations_have_their_closed_form():
    matrix = np.full((3, 3), 0.6) + 0.4 * np.eye(3)
    scores = np.random.default_rng(0).multivariate_normal(np.zeros(3), matrix, 20_000)
    found = principal_components(np.exp(scores * [1, 2, 3]))
    assert_allclose(found.variances, [2.2, 0.4, 0.4], atol=0.03)
    assert_allclose(found.loadings[:, 0], np.sqrt(2.2 / 3), atol=0.02)
    assert_allclose(np.cov(found.scores.T, ddof=0), np.diag(found.variances), atol=1e-9)
