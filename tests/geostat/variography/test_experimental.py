import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from studyengine.geostat.ellipsoid import unit_vector
from studyengine.geostat.variography.experimental import Direction, experimental_variograms
from tests.geostat.plain import UTM, drillholes

DIRECTIONS = [Direction(30, 20, 22.5), Direction(0, 90, 5), Direction(100, 0, 70)]
EVERY = Direction(0, 0, 90)


@pytest.mark.parametrize(("holes", "lag"), [(1, 7.3), (13, 31.7), (40, 7.3)])
def test_against_a_list_of_every_pair(holes, lag):
    random = np.random.default_rng(holes)
    coordinates = drillholes(random, holes, 23).coordinates
    values = random.lognormal(size=(len(coordinates), 2))
    values[random.random(values.shape) < 0.2] = np.nan
    directions, done = [*DIRECTIONS, EVERY], []
    result = experimental_variograms(coordinates, values, lag, 6, directions, done.append)
    assert sum(done) == len(coordinates)

    heads, tails = np.triu_indices(len(coordinates), 1)
    separations, steps = coordinates[heads] - coordinates[tails], values[heads] - values[tails]
    h = np.linalg.norm(separations, axis=1)
    for index in np.ndindex(result.pairs.shape):
        direction, (a, b, k) = directions[index[0]], index[1:]
        along = np.abs(separations @ unit_vector(direction.azimuth, direction.plunge))
        products = steps[:, a] * steps[:, b]
        used = (along >= h * np.cos(np.radians(direction.tolerance))) & ~np.isnan(products)
        used &= ((k - 0.5) * lag < h) & (h <= (k + 0.5) * lag)
        expected = (h[used].mean(), products[used].mean() / 2) if used.any() else (np.nan, np.nan)
        assert result.pairs[index] == used.sum()
        assert_allclose((result.distance[index], result.gamma[index]), expected, rtol=1e-10)


@pytest.mark.parametrize("origin", [0, UTM])
def test_a_pair_on_the_edge_of_a_lag_belongs_to_the_shorter(origin):
    coordinates = origin + np.outer(np.arange(50) * 2.0, unit_vector(37, 61))
    result = experimental_variograms(coordinates, np.zeros((50, 1)), 4, 2, [EVERY])
    assert result.pairs.ravel().tolist() == [49, 48 + 47, 46 + 45]


@pytest.mark.parametrize("origin", [0, UTM])
def test_a_pair_on_the_edge_of_a_cone_is_inside_and_twins_make_no_pair(origin):
    coordinates = origin + np.array([[0, 0, 0], [0, 0, 0], [1.1, 1.1, 0]])
    directions = [Direction(0, 0, 45), Direction(90, 0, 45), Direction(0, 90, 90)]
    result = experimental_variograms(coordinates, np.zeros((3, 1)), 10, 0, directions)
    assert result.pairs.ravel().tolist() == [2, 2, 2]


def test_a_missing_code_taken_for_a_coordinate_loses_no_other_pair():
    samples = drillholes(np.random.default_rng(0), 20, 20)
    coordinates, values = samples.coordinates, samples.values[:, None]
    expected = experimental_variograms(coordinates[1:], values[1:], 9, 8, DIRECTIONS)
    coordinates[0, 0] = 1e31
    result = experimental_variograms(coordinates, values, 9, 8, DIRECTIONS)
    assert_array_equal(result.pairs, expected.pairs)


def test_threads_change_no_bit(monkeypatch):
    samples = drillholes(np.random.default_rng(0), 60, 30)
    results = []
    for threads in "13":
        monkeypatch.setenv("NUMBA_NUM_THREADS", threads)
        values = samples.values[:, None]
        results.append(experimental_variograms(samples.coordinates, values, 9, 8, DIRECTIONS))
    assert_array_equal(results[0].gamma, results[1].gamma)


@pytest.mark.parametrize("count", [0, 1])
def test_too_few_samples_give_no_pairs(count):
    result = experimental_variograms(np.zeros((count, 3)), np.ones((count, 2)), 1, 4, DIRECTIONS)
    assert result.pairs.shape == (3, 2, 2, 5)
    assert not result.pairs.any()
    assert np.isnan(result.gamma).all()
