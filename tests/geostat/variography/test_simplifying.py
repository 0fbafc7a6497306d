"""Fits that fall back, held against the models that made their points."""

from dataclasses import replace

import numpy as np
import pytest

from studyengine.geostat.variography.fitting import Wanted, fit_model
from studyengine.geostat.variography.fitting.fit import fit_as_asked
from tests.geostat.variography.test_fitting import AXES, LEVEL, lags_of, model_of

THREE = [(0, 0), (90, 0), (0, 90)]
HELD_AXES = Wanted("spherical", axes=np.eye(3))
SPHERE = Wanted("spherical", ranges=(None,))


def noisy(directions, seed, noise=0.2):
    random = np.random.default_rng(seed)
    return [
        replace(it, gamma=it.gamma * random.normal(1, noise, len(it.gamma))) for it in directions
    ]


def used(fit):
    return [structure for structure in fit.model.structures if structure.sill]


def error(fit, truth):
    separations = np.random.default_rng(0).normal(0, 60, (500, 3))
    return np.abs(fit.model.gamma(separations) - truth.gamma(separations)).mean()


def test_noisy_points_of_one_sphere_give_one_sphere_that_is_nearer_the_truth():
    truth, errors = model_of(("spherical", 1, (70, 70, 70))), []
    for seed in range(4):
        directions = noisy(lags_of(truth, THREE), seed)
        fit = fit_model(directions, [HELD_AXES] * 2, None, 3)
        asked = fit_as_asked([directions], [HELD_AXES] * 2, [[None] * 3], 3)
        (structure,) = used(fit)
        assert len(set(structure.ellipsoid.radii)) == 1
        errors.append([error(fit, truth), error(asked, truth)])
    simpler, as_asked = np.mean(errors, axis=0)
    assert simpler < as_asked


@pytest.mark.parametrize("seed", range(3))
def test_a_strong_layering_survives_a_poor_fit(seed):
    truth = model_of(("spherical", 1, (150, 150, 25)), nugget=0.1, axes=np.eye(3))
    fit = fit_model(noisy(lags_of(truth, THREE), seed), [HELD_AXES], None, 3)
    major, semi_major, minor = used(fit)[0].ellipsoid.radii
    assert major == semi_major > 3 * minor


def test_noise_between_holes_does_not_cost_the_structure_seen_down_them():
    truth = model_of(("spherical", 0.4, (12, 12, 12)), ("spherical", 0.6, (200, 200, 200)))
    between = noisy(lags_of(truth, LEVEL, step=40, count=10), 0, 0.4)
    fit = fit_model([*between, *lags_of(truth, [(0, 90)], step=3, count=10)], [SPHERE] * 2, 0.2, 3)
    assert min(it.ellipsoid.radii[0] for it in used(fit)) == pytest.approx(12, rel=0.3)
    assert len(used(fit)) == 2


def test_a_trend_gets_the_shortest_range_that_fits_it_and_not_a_swollen_sill():
    truth = model_of(("power", 1, (160, 160, 160), 1.0))
    directions = noisy(lags_of(truth, LEVEL), 0, 0.08)
    fit = fit_model(directions, [SPHERE], None, 3)
    (asked,) = fit_as_asked([directions], [SPHERE], [[None] * 2], 3).model.structures
    assert fit.fallbacks == ("shorter_ranges",)
    assert used(fit)[0].sill < 0.7 * asked.sill
    assert error(fit, truth) < 0.05


def test_what_is_held_is_never_given_up():
    truth = model_of(("spherical", 1, (70, 70, 70)))
    wanted = [Wanted("spherical", 0.1), Wanted("spherical", ranges=(90, 60, 50), axes=AXES)]
    first, second = used(fit_model(noisy(lags_of(truth, THREE), 0), wanted, None, 3))
    assert (first.sill, second.ellipsoid.radii) == (pytest.approx(0.1), (90, 60, 50))


def test_an_extreme_anisotropy_amid_noise_is_restrained_but_a_true_one_stays_strong():
    truth = model_of(("spherical", 1, (200, 200, 8)), nugget=0.1, axes=np.eye(3))
    directions = noisy(lags_of(truth, LEVEL) + lags_of(truth, [(0, 90)], step=1), 0)
    fit = fit_model(directions, [Wanted("spherical")], None, 3)
    (asked,) = fit_as_asked([directions], [Wanted("spherical")], [[None] * 2], 3).model.structures
    ratios = [max(it.ellipsoid.radii) / min(it.ellipsoid.radii) for it in (*used(fit), asked)]
    assert "restrained" in fit.fallbacks
    assert 8 < ratios[0] < ratios[1]
