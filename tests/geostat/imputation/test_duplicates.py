"""Imputed duplicates against a known error, and against the exact Gaussian answer."""

from functools import cache

import numpy as np
import pytest

from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.imputation.duplicates import Assayed, Imputer, held_out
from studyengine.geostat.imputation.inequalities import Inequality, any_broken, mended
from studyengine.geostat.imputation.measures import ShortLags, coverage
from studyengine.geostat.imputation.mixture import Mixture, fit_mixture
from studyengine.geostat.imputation.neighbors import Neighbors
from studyengine.geostat.variography.model import Structure, VariogramModel

SIDE, SILL, RANGE = 44, 0.5, 14.0
POINTS = np.column_stack([*np.indices((SIDE, SIDE)).reshape(2, -1), np.zeros(SIDE**2)])
COUNT = len(POINTS)


def model(nugget):
    return VariogramModel(
        nugget, (Structure("exponential", SILL, Ellipsoid((RANGE,) * 3, np.eye(3))),)
    )


@cache
def covariance():
    from scipy.spatial.distance import cdist

    return SILL * np.exp(-3 * cdist(POINTS, POINTS) / RANGE)


@cache
def truth():
    return np.linalg.cholesky(covariance()) @ np.random.default_rng(1).normal(size=COUNT)


def assayed_twice(error):
    noise = error * np.random.default_rng(2).normal(size=(2, COUNT))
    return np.exp(truth() + noise)[..., None]


def every_other(values):
    return np.where(np.arange(COUNT)[:, None] % 2, np.nan, values)


def impute(originals, duplicates, nugget, count=30, inequalities=()):
    neighbors = [Neighbors.of(POINTS, ~np.isnan(it), model(nugget)) for it in originals.T]
    data = Assayed.of(originals, duplicates, neighbors)
    mixture = fit_mixture(data.columns[data.is_paired], 1, 6)
    imputer = Imputer(data, data.columns, mixture, inequalities, neighbors)
    draws = [imputer.draw(np.random.default_rng(it)).values for it in range(count)]
    return np.array(draws), data, mixture


@pytest.mark.parametrize("error", [0.03, 0.15, 0.4])
def test_scatter_variogram_and_intervals_are_those_of_real_duplicates(error):
    originals, duplicates = assayed_twice(error)
    draws, *_ = impute(originals, every_other(duplicates), error**2)
    assert np.log(draws / originals)[:, 1::2].std() == pytest.approx(error * 2**0.5, rel=0.06)
    lags = ShortLags.of(POINTS)
    gamma = np.mean([lags.gamma(it) for it in np.log(draws[..., 0])], axis=0)
    assert gamma == pytest.approx(lags.gamma(np.log(duplicates[:, 0])), rel=0.05)
    assert coverage(duplicates[1::2, 0], draws[:, 1::2, 0], 0.8) == pytest.approx(0.8, abs=0.04)


def test_draws_follow_the_exact_gaussian_distribution():
    error = 0.4
    originals, duplicates = assayed_twice(error)
    draws = np.log(impute(originals, every_other(duplicates), error**2, 200)[0][:, 1::2, 0])
    # Simple kriging from every original and every real duplicate.
    places, field = np.r_[np.arange(COUNT), np.arange(0, COUNT, 2)], covariance()
    left = field[np.ix_(places, places)] + error**2 * np.eye(len(places))
    weights = np.linalg.solve(left, field[places, 1::2])
    mean = np.log(np.r_[originals[:, 0], duplicates[::2, 0]]) @ weights
    exact = field[1::2, 1::2] - weights.T @ field[places, 1::2] + error**2 * np.eye(COUNT // 2)
    assert draws.var(axis=0).mean() == pytest.approx(np.diag(exact).mean(), rel=0.1)
    assert np.mean((draws.mean(axis=0) - mean) ** 2) < 0.03 * np.diag(exact).mean()
    beside = np.diag(np.cov(draws.T), SIDE // 2).mean()
    assert beside == pytest.approx(np.diag(exact, SIDE // 2).mean(), rel=0.35)


def test_without_an_error_the_originals_are_copied():
    originals, duplicates = assayed_twice(0.1)
    draws, *_ = impute(originals, every_other(originals), 0, 2)
    assert (draws == originals).all()
    both = np.hstack([originals, 2 * originals]), np.hstack([duplicates, 2 * originals])
    draws, *_ = impute(both[0], every_other(both[1]), 0.01, 2)
    assert (draws[..., 1] == both[0][:, 1]).all()
    assert (draws[:, 1::2, 0] != originals[1::2, 0]).all()


def test_a_shared_error_spares_the_ratio_even_where_only_the_total_was_duplicated():
    totals, random = assayed_twice(0.25), np.random.default_rng(4)
    shares = np.where(POINTS[:, :1] < 20, 0.8, 0.1) * np.exp(
        0.03 * random.normal(size=totals.shape)
    )
    originals, duplicates = np.concatenate([totals, totals * shares], axis=2)
    duplicates = every_other(duplicates)
    duplicates[::4, 1] = np.nan
    draws, *_ = impute(originals, duplicates, 0.06)
    moves = np.log(draws[..., 1] / draws[..., 0] / shares[0, :, 0])
    assert [moves[:, 1::2].std(), moves[:, ::4].std()] == pytest.approx(
        [0.03 * 2**0.5] * 2, rel=0.2
    )


def test_a_detection_limit_and_the_decimals_are_reproduced():
    values = assayed_twice(0.2) / 10
    originals, duplicates = np.where(values < 0.06, 0.03, values.round(2))
    draws, *_ = impute(originals, every_other(duplicates), 0.04)
    assert (draws == draws.round(2)).all()
    assert set(draws[draws < 0.06]) == {0.03}
    assert np.mean(draws == 0.03) == pytest.approx(np.mean(duplicates == 0.03), abs=0.02)
    assert coverage(duplicates[1::2, 0], draws[:, 1::2, 0], 0.8) == pytest.approx(0.8, abs=0.05)


def test_duplicates_of_ore_alone_give_waste_a_like_error():
    originals, duplicates = assayed_twice(0.15)
    is_ore = originals > np.median(originals)
    draws, *_ = impute(originals, np.where(is_ore, duplicates, np.nan), 0.02)
    errors = np.log(draws / originals)[:, ~is_ore]
    assert errors.std() == pytest.approx(0.15 * 2**0.5, rel=0.1)
    assert errors.mean() == pytest.approx(np.log(duplicates / originals)[~is_ore].mean(), abs=0.03)


def test_an_error_that_grows_at_low_grades_is_followed_and_held_out_pairs_are_calibrated():
    errors = np.where(truth() < np.median(truth()), 0.3, 0.05)
    originals, duplicates = assayed_twice(errors)
    draws, data, mixture = impute(originals, every_other(duplicates), 0.04)
    for rows in np.array_split(originals[:, 0].argsort(), 4)[::3]:
        real = np.log(duplicates / originals)[rows].std()
        assert np.log(draws / originals)[:, rows].std() == pytest.approx(real, rel=0.25)
    hidden = held_out(data, mixture, [], np.random.default_rng(0), 49)
    assert coverage(duplicates[::2, 0], hidden[..., 0], 0.8) == pytest.approx(0.8, abs=0.04)


def test_the_mixture_is_recovered_from_rows_with_gaps():
    random = np.random.default_rng(0)
    narrow = random.multivariate_normal([0, 0], [[1, 0.8], [0.8, 1]], 3000)
    rows = np.vstack([narrow, random.normal([6, -3], [1, 2], (1000, 2))])
    rows[rows[:, 0] % 1 < 0.3, 1] = np.nan
    mixture = fit_mixture(rows, 1, 6)
    order = mixture.shares.argsort()
    assert mixture.shares[order] == pytest.approx([0.25, 0.75], abs=0.01)
    assert mixture.means[order] == pytest.approx(np.array([[6, -3], [0, 0]]), abs=0.2)
    assert mixture.covariances[order[1]] == pytest.approx(np.cov(narrow.T), abs=0.05)


def test_conditioning_has_its_closed_form():
    mixture = Mixture(np.ones(1), np.array([[1.0, 2]]), np.array([[[4.0, 3], [3, 9]]]))
    given = mixture.given(np.array([[3, np.nan]]), slice(1, None))
    assert (given.means.item(), given.covariances.item()) == pytest.approx((3.5, 6.75))


def test_mending_meets_chains_and_sums_and_spares_what_is_fixed():
    random, rules = np.random.default_rng(0), [Inequality([1, 2], 0), Inequality([3], 1)]
    sound = random.uniform(size=(2000, 4)) * [1, 1, 1, 0.5] + [3, 0.5, 0, 0]
    is_free = random.random(sound.shape) < 0.6
    values = np.where(is_free, random.uniform(0, 4, sound.shape), sound)
    values[::9, 2] = np.nan
    found, was_broken = mended(rules, values, is_free), any_broken(rules, values)
    assert was_broken.mean() > 0.5
    assert not any_broken(rules, found).any()
    assert (found[:, 3] <= found[:, 1]).all()
    spared = ~is_free | ~was_broken[:, None]
    np.testing.assert_array_equal(found[spared], values[spared])
