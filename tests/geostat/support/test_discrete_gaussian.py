import math

import numpy as np
import pytest
from scipy.special import eval_hermitenorm, factorial, ndtr, ndtri

from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.support.anamorphosis import SCORES, Anamorphosis
from studyengine.geostat.support.covariances import block_covariances
from studyengine.geostat.support.model import DiscreteGaussian, population
from studyengine.geostat.support.selectivity import sums_above, with_mean
from studyengine.geostat.variography.coregionalization import Coregionalization, SharedStructure
from studyengine.spec.sections.space import Rotation, ellipsoid_of

DENSITY = np.exp(-(SCORES**2) / 2) / np.exp(-(SCORES**2) / 2).sum()


def lognormal(sigma):
    """Of mean 1, from weighted values that reach far into both tails."""
    scores = np.linspace(-7, 7, 1900)
    return Anamorphosis.of(np.exp(sigma * scores - sigma**2 / 2), np.exp(-(scores**2) / 2))


def test_lognormal_coefficients_are_powers_of_sigma():
    degrees = np.arange(8)
    expected = 0.9**degrees / np.sqrt(factorial(degrees))
    assert lognormal(0.9).coefficients[:8] == pytest.approx(expected, abs=1e-4)


def test_the_block_curve_is_the_hermite_series():
    random = np.random.default_rng(1)
    point = Anamorphosis.of(random.lognormal(size=3000), random.uniform(0.2, 2, 3000))
    degrees, near = np.arange(120)[:, None], abs(SCORES) < 3
    polynomials = eval_hermitenorm(degrees, SCORES[near]) / np.sqrt(factorial(degrees))
    series = point.coefficients[:120] @ (0.8**degrees * polynomials)
    assert point.of_blocks(0.8)[near] == pytest.approx(series, rel=1e-4)


@pytest.mark.parametrize("seed", range(5))
def test_blocks_keep_the_mean_lose_variance_and_stay_within_the_data(seed):
    random = np.random.default_rng(seed)
    values = np.round(random.lognormal(0, random.uniform(0.3, 2), 200), 1) - seed % 2
    weights, kept = random.uniform(0, 3, 200), random.uniform(0.05, 0.9)
    point = Anamorphosis.of(values, weights)
    (curve,) = DiscreteGaussian([point], np.array([[kept * point.variance]])).curves
    assert 0.9 < point.variance_held <= 1
    assert DENSITY @ curve == pytest.approx(np.average(values, weights=weights), abs=1e-8)
    assert DENSITY @ (curve - point.mean) ** 2 == pytest.approx(kept * point.variance, rel=1e-4)
    assert np.diff(curve).min() > -1e-12
    assert values.min() <= curve[0] < curve[-1] <= values.max() + 1e-9


def test_correlated_lognormals_have_their_closed_form():
    sigmas, r, rho = np.array([1.1, 0.7]), np.array([0.8, 0.6]), 0.55
    b = sigmas * r
    covariances = np.exp(np.outer(b, b) * [[1, rho], [rho, 1]]) - 1
    model = DiscreteGaussian([lognormal(it) for it in sigmas], covariances)
    assert model.coefficients == pytest.approx(r, abs=1e-4)
    assert model.correlations[0, 1] == pytest.approx(rho, abs=1e-4)
    assert (model.unsolved, model.repair) == ([], 0)
    (first, second), shares = population(model.curves, model.correlations)
    cutoffs = np.array([0.3, 1, 2.5])
    scores = np.log(cutoffs) / b[0] + b[0] / 2
    for amounts, shift in ((1, 0), (first, b[0]), (second, rho * b[1])):
        found = sums_above(first, cutoffs, amounts * shares)
        assert found == pytest.approx(ndtr(shift - scores), rel=3e-3)


def test_a_correlation_beyond_reach_is_said_to_be():
    points = [lognormal(1.5), lognormal(1.5)]
    model = DiscreteGaussian(points, points[0].variance * np.array([[0.6, -0.5], [-0.5, 0.6]]))
    assert model.unsolved == [(0, 1)]
    assert model.correlations[0, 1] == pytest.approx(-1)


def test_pairs_that_cannot_all_hold_are_repaired():
    points = [lognormal(1)] * 3
    model = DiscreteGaussian(points, np.where(np.eye(3), 1, -0.4))
    assert model.solved[0, 1] == pytest.approx(math.log(0.6) / math.log(2), abs=1e-4)
    assert model.correlations == pytest.approx(np.where(np.eye(3), 1, -0.5))
    assert model.repair == pytest.approx(0.237, abs=1e-3)


@pytest.mark.parametrize("of_scores", [False, True])
def test_block_covariances_are_means_over_pairs_of_points(of_scores):
    axes = Rotation(azimuth=25).axes
    grid = Grid((0, 0, 0), (20, 10, 5), (1, 1, 1), tuple(map(tuple, axes)))
    shapes: list[Ellipsoid] = [
        ellipsoid_of([40, 15, 8], Rotation(azimuth=70)),
        ellipsoid_of([math.inf, 30, 30], Rotation(azimuth=10)),
    ]
    sills = np.array([[[0.5, 0.2], [0.2, 0.3]], [[0.3, -0.1], [-0.1, 0.3]]])
    structures = map(SharedStructure, ("spherical", "exponential"), 3 * sills, shapes)
    model = Coregionalization(3 * np.array([[0.2, 0.1], [0.1, 0.4]]), tuple(structures))
    offsets, sigmas = grid.offsets([4, 3, 2]), np.array([1, 0.5])
    lags = (offsets[:, None] - offsets).reshape(-1, 3) + 1e-9  # just off zero: past the nugget
    correlations = (model.total_sill - model.gamma(lags)) / 3
    deviations = np.sqrt(np.exp(sigmas**2) - 1)
    expected = correlations * np.outer(deviations, deviations)
    if of_scores:
        expected = np.exp(correlations * np.outer(sigmas, sigmas)) - 1
    points = [lognormal(it) for it in sigmas]
    found = block_covariances(points, model, grid, [4, 3, 2], of_scores=of_scores)
    assert found == pytest.approx(expected.mean(axis=0), rel=1e-4)


def test_a_value_at_the_cutoff_is_above_it():
    values = np.array([1.0, 2, 2, 5])
    assert sums_above(values, np.array([0, 2, 6]), values).tolist() == [10, 9, 0]


def test_a_mean_is_changed_by_scaling_unless_values_are_negative():
    scores = ndtri(np.linspace(0.1, 0.9, 5))
    assert with_mean(np.array([1.0, 3]), np.ones(2), 4).tolist() == [2, 6]
    assert with_mean(scores, np.ones(5), 4) == pytest.approx(scores + 4)
