"""Matrices of sills: their fit, their repair and their rounding."""

from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

from studyengine.geostat.ellipsoid import gslib_angles
from studyengine.geostat.variography.fitting import Wanted, fit_coregionalization
from studyengine.geostat.variography.sills import NOISE, ROUNDING, repaired, rounded, shortfall
from tests.geostat.variography.test_fitting import ALL, lags_of, model_of

SHORT, LONG = (50, 35, 25), (150, 100, 60)


def valid_sills(random, size, ranks):
    deviations = np.sqrt(np.logspace(-3, 6, size))[:, None]
    roots = [random.normal(size=(size, rank)) * deviations for rank in ranks]
    return np.array([it @ it.T for it in roots])


def exact_lags(sills, ranges, angles):
    shapes = [lags_of(model_of(("spherical", 1, it), nugget=0), angles) for it in ranges]
    return {
        (i, j): [
            replace(own[0], gamma=sills[0, i, j] + sills[1:, i, j] @ [it.gamma for it in own])
            for own in zip(*shapes, strict=True)
        ]
        for i, j in combinations_with_replacement(range(sills.shape[1]), 2)
    }


def test_exact_points_give_back_the_model_of_seven_variables():
    sills = valid_sills(np.random.default_rng(0), 7, (7, 2, 4))
    lags = exact_lags(sills, (SHORT, LONG), ALL)
    fit = fit_coregionalization(lags, [Wanted("spherical")] * 2, [None] * 3, 3)
    ellipsoids = [it.ellipsoid for it in fit.shapes.model.structures]
    assert_allclose([it.radii for it in ellipsoids], (SHORT, LONG), rtol=0.02)
    assert_allclose(gslib_angles(ellipsoids[0].axes), (50, -25, 30), atol=0.5)
    deviations = np.sqrt(sills.sum(axis=0).diagonal())
    assert np.abs((fit.matrices - sills) / np.outer(deviations, deviations)).max() < 0.01


@pytest.mark.parametrize("seed", range(3))
def test_impossible_heterotopic_points_get_the_best_valid_model(seed):
    """Against a general minimizer, over the square roots of the matrices."""
    random = np.random.default_rng(seed)
    sills = random.uniform(-1.5, 1.5, (2, 3, 3))
    sills[:, range(3), range(3)] = 1
    sills[:, 0, 1] = 1.3
    lags = {
        pair: [replace(own, pairs=np.full(20, random.integers(10, 900)))]
        for pair, (own,) in exact_lags(sills, [(90, 90, 90)], [(0, 0)]).items()
    }
    (shape,) = lags_of(model_of(("spherical", 1, (90, 90, 90)), nugget=0), [(0, 0)])
    levels = [np.average(lags[i, i][0].gamma, weights=lags[i, i][0].weights) for i in range(3)]

    def misfit(matrices):
        return sum(
            own.weights @ (matrices[0][i, j] + matrices[1][i, j] * shape.gamma - own.gamma) ** 2
            * (1 + (i != j)) / (levels[i] * levels[j])
            for (i, j), (own,) in lags.items()
        )  # fmt: skip

    start = random.normal(size=18)
    best = minimize(lambda roots: misfit([it @ it.T for it in roots.reshape(2, 3, 3)]), start)
    fit = fit_coregionalization(lags, [Wanted("spherical", ranges=(90,))], [None] * 2, 3)
    assert np.linalg.eigvalsh(fit.matrices).min() > -1e-12
    assert misfit(fit.matrices) == pytest.approx(best.fun, rel=1e-5)


@pytest.mark.parametrize("seed", range(20))
def test_rounding_by_hand_is_repaired_and_our_own_needs_no_repair(seed):
    random = np.random.default_rng(seed)
    size = random.integers(2, 10)
    sills = valid_sills(random, size, random.integers(1, size + 1, 3))
    totals = sills.sum(axis=0).diagonal()
    scales = np.sqrt(np.outer(totals, totals))
    for exact, ours in zip(sills, rounded(sills), strict=True):
        assert shortfall(ours, totals) <= NOISE
        assert np.abs((ours - exact) / scales).max() <= 0.01
        typed = np.vectorize(lambda it: float(f"{it:.3g}"))(exact)
        assert shortfall(typed, totals) <= ROUNDING * size
        mended = repaired(typed, totals)
        assert np.linalg.eigvalsh(mended / scales).min() > -NOISE
        assert np.array_equal(mended.diagonal(), typed.diagonal())
        assert np.abs((mended - exact) / scales).max() < 0.02
