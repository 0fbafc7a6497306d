import numpy as np
import pytest
from scipy import stats

from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.simulation.bands import fields, unconditional
from studyengine.geostat.simulation.bands.lines import add_lines, draw_lines
from studyengine.geostat.simulation.streams import Streams
from studyengine.geostat.variography.coregionalization import Coregionalization, SharedStructure
from studyengine.geostat.variography.shapes import SHAPES
from tests.geostat.plain import AXES, CORRELATIONS, UTM, directions, in_radii, sphere

STREAMS = Streams((1, "fields"))


def alone(shape, ellipsoid):
    return Coregionalization(np.zeros((1, 1)), (SharedStructure(shape, np.eye(1), ellipsoid),))


def assert_mean(draws, expected):
    """Independent draws lie along the last axis."""
    error = draws.std(axis=-1, ddof=1) / np.sqrt(draws.shape[-1])
    assert (abs(draws.mean(axis=-1) - expected) <= 4.5 * error + 1e-12).all()


@pytest.mark.parametrize("radii", [(90, 60, 30), (np.inf, 60, 30), (np.inf, np.inf, 30)])
@pytest.mark.parametrize("shape", SHAPES)
def test_fields_have_the_variogram_of_the_model(shape, radii):
    random, ellipsoid = np.random.default_rng(0), Ellipsoid(radii, AXES)
    lags = np.vstack([directions(random, 8) * np.geomspace(1, 300, 8)[:, None], 40 * AXES])
    starts = UTM + random.uniform(0, 5000, (300, 3))
    points = np.vstack([starts, *(starts + lag for lag in lags)])
    field = unconditional(points, alone(shape, ellipsoid), 200, STREAMS, range(100))
    first, *others = field.reshape(-1, len(starts), 100)
    expected = 1 - CORRELATIONS[shape](in_radii(lags, ellipsoid))
    assert_mean(np.square(others - first).mean(axis=1) / 2, expected)
    assert_mean(np.array([first, first**2]).mean(axis=1), [0, 1])


@pytest.mark.parametrize("shape", SHAPES)
def test_each_line_carries_its_profile_without_discretization(shape):
    random = np.random.default_rng(1)
    lines, points = draw_lines(shape, 7, random), random.uniform(-200, 200, (3, 1100))
    add_lines(lines, *points, field := np.zeros(1100))
    along = points.T @ lines.steps.T + lines.origins
    t, bit = along - along.round(), (63 - along.round() % 64).astype(np.uint64)
    sign = np.where(lines.signs >> bit & np.uint64(1), -1, 1)
    expected = {
        "cubic": sign * np.sqrt(840) * t * (0.25 - t**2),
        "gaussian": np.sqrt(2) * np.sin(np.pi * along),
    }.get(shape, sign * np.sqrt(12) * t)
    np.testing.assert_allclose(field, expected.sum(axis=1) / np.sqrt(7), rtol=0, atol=2e-7)


def test_repeating_signs_leave_no_visible_echo():
    starts = np.random.default_rng(2).uniform(0, 1e4, (2000, 3))
    model = alone("spherical", sphere(1))
    for lag in (63.6, 64, 64.4):
        points = np.vstack([starts, starts + np.array([lag, 0, 0])])
        here, there = np.split(unconditional(points, model, 100, STREAMS, range(200)), 2)
        assert abs(np.mean(here * there)) < 0.003 + 4.5 / np.sqrt(here.size)


@pytest.mark.parametrize("shape", SHAPES)
def test_one_flat_realization_is_gaussian_and_favours_no_direction(shape):
    starts = np.random.default_rng(3).uniform(0, 1e5, (8000, 3)) * [1, 1, 0]
    turns = np.linspace(0, np.pi, 6, endpoint=False)
    lags = 0.3 * np.column_stack([np.cos(turns), np.sin(turns), 0 * turns])
    points = np.vstack([starts, *(starts + lag for lag in lags)])
    field = unconditional(points, alone(shape, sphere(1)), 1000, STREAMS, range(1))
    first, *others = field.reshape(-1, len(starts))
    assert stats.kstest(first, "norm").pvalue > 1e-4
    gamma = np.square(others - first).mean(axis=1) / 2
    np.testing.assert_allclose(gamma, 1 - CORRELATIONS[shape](0.3), rtol=0.15)


def test_six_variables_have_their_cross_covariances():
    random, units = np.random.default_rng(4), np.geomspace(1e-4, 1e4, 6)[:, None]
    nugget, short, long = (
        (factors := units * random.normal(size=(6, rank))) @ factors.T for rank in (6, 3, 1)
    )
    model = Coregionalization(
        nugget,
        (
            SharedStructure("spherical", short, Ellipsoid((90, 60, 30), AXES)),
            SharedStructure("cubic", long, Ellipsoid((np.inf, 200, 100))),
            SharedStructure("gaussian", 0 * long, sphere(10)),
        ),
    )
    lags = np.array([[0, 0, 0], [0.001, 0, 0], [10, 10, 5], [500, 20, 0]])
    starts = UTM + random.uniform(0, 5000, (300, 3))
    field = unconditional(np.vstack(starts + lags[:, None]), model, 50, STREAMS, range(100))
    field = field.reshape(len(lags), len(starts), 6, 100)
    products = np.einsum("pir,lpjr->lijr", field[0], field) / len(starts)
    assert_mean(products, model.total_sill - model.gamma(lags))


def test_null_factors_are_not_simulated():
    factors = np.random.default_rng(5).normal(size=(6, 2))
    assert fields._factors(factors @ factors.T, np.ones(6)).shape == (2, 6)


def test_the_nugget_is_white_on_a_grid_and_between_keys():
    points = UTM + 5.0 * np.indices((32, 32, 32)).reshape(3, -1).T
    model = Coregionalization(np.eye(2), ())
    noise = unconditional(points, model, 1, STREAMS, range(2)).reshape(len(points), -1).T
    other = unconditional(points, model, 1, STREAMS.of("other"), range(1))[:, 0, 0]
    assert stats.kstest(noise.ravel(), "norm").pvalue > 1e-4
    shifted = [np.roll(other, step) for step in (0, 1, 32, 33, 1024)]
    correlations = np.corrcoef([*noise, *shifted])
    assert abs(correlations - np.eye(9)).max() < 4.5 / np.sqrt(len(points))


def test_a_structure_without_a_sill_is_refused():
    with pytest.raises(ValueError, match="with a sill"):
        draw_lines("power", 10, np.random.default_rng(0))
