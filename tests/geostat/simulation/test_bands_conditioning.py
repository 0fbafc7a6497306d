from dataclasses import replace

import numpy as np
import pytest

from studyengine.geostat.ellipsoid import Ellipsoid, gslib_axes
from studyengine.geostat.estimation import Cokriging, Samples, SearchPass, cokrige
from studyengine.geostat.simulation.bands import (
    TurningBands,
    condition,
    fields,
    simulate_by_bands,
    unconditional,
)
from studyengine.geostat.simulation.streams import Streams
from studyengine.geostat.variography.coregionalization import Coregionalization, SharedStructure
from tests.geostat.plain import AXES, UTM, sphere

STREAMS = Streams((1, "bands"))
NEAR = [SearchPass(sphere(25), min_samples=3, max_samples=6), SearchPass(sphere(45), max_samples=8)]


def model_of(count):
    """Variables of unlike variances, with a zonal structure of rank 1."""
    random = np.random.default_rng(count)
    nugget, short, zonal = (
        random.normal(size=(count, rank)) * np.arange(1, count + 1)[:, None] / np.sqrt(rank)
        for rank in (count + 2, count + 2, 1)
    )
    layered = Ellipsoid((np.inf, 120, 50), gslib_axes(100, 10, 0))
    return Coregionalization(
        0.2 * nugget @ nugget.T,
        (
            SharedStructure("spherical", short @ short.T, Ellipsoid((90, 60, 30), AXES)),
            SharedStructure("exponential", 0.4 * zonal @ zonal.T, layered),
        ),
    )


def data_of(count, size=30):
    """Coordinates, values and holes. A third of the values are missing."""
    random = np.random.default_rng(size)
    values = random.normal(size=(size, count))
    values[random.random(values.shape) < 1 / 3] = np.nan
    return UTM + random.uniform(0, 60, (size, 3)), values, np.arange(size) // 3


def targets_of(size):
    return UTM + np.random.default_rng(0).uniform(-30, 90, (size, 3))


def covariances(model, points):
    """With a row for each variable of each point."""
    gamma = model.gamma((points[:, None] - points).reshape(-1, 3))
    blocks = (model.total_sill - gamma).reshape(len(points), len(points), len(model), len(model))
    return blocks.transpose(0, 2, 1, 3).reshape(len(points) * len(model), -1)


@pytest.mark.parametrize("ordinary", [False, True])
@pytest.mark.parametrize("count", [1, 3])
def test_realizations_have_the_exact_conditional_moments(count, ordinary):
    model, (coordinates, values, holes), size = model_of(count), data_of(count), 1200
    targets = np.vstack([targets_of(4), coordinates[:2] + 1.5])
    means = np.linspace(0.5, -1, count)
    method = TurningBands(model, None if ordinary else means, lines=40)
    found = simulate_by_bands(coordinates, values, holes, targets, method, [], STREAMS, range(size))

    # An unknown mean is a known one plus a constant of enormous variance.
    points = np.vstack([coordinates, targets])
    whole = covariances(model, points) + 1e7 * ordinary * np.tile(np.eye(count), [len(points)] * 2)
    known, wanted = np.flatnonzero(np.isfinite(values)), np.arange(values.size, len(whole))
    weights = np.linalg.solve(whole[np.ix_(known, known)], whole[np.ix_(known, wanted)])
    mean = np.tile(means, len(targets)) + (values - means).ravel()[known] @ weights
    covariance = whole[np.ix_(wanted, wanted)] - whole[np.ix_(wanted, known)] @ weights
    white = np.linalg.solve(
        np.linalg.cholesky(covariance), found.values.reshape(-1, size) - mean[:, None]
    )
    assert abs(white.mean(axis=1)).max() < 4.5 / np.sqrt(size)
    errors = (white @ white.T / size - np.eye(len(white))) / np.sqrt(1 + np.eye(len(white)))
    assert abs(errors).max() < 4.5 / np.sqrt(size)


@pytest.mark.parametrize("passes", [[], NEAR])
@pytest.mark.parametrize("ordinary", [False, True])
@pytest.mark.parametrize("count", [1, 6])
def test_conditioning_a_null_field_is_cokriging(count, ordinary, passes):
    model, (coordinates, values, holes), targets = model_of(count), data_of(count), targets_of(90)
    means = None if ordinary else np.linspace(0.5, -1, count)
    null = np.zeros((len(coordinates), count, 1)), np.zeros((len(targets), count, 1))
    found = condition(coordinates, values, holes, targets, model, means, passes, *null)

    samples = [
        Samples(coordinates[known], own[known], holes[known])
        for own, known in zip(values.T, np.isfinite(values.T), strict=True)
    ]
    method = Cokriging.ordinary(model) if ordinary else Cokriging.simple(model, means)
    for variable, expected in enumerate(cokrige(samples, targets, method, passes)):
        np.testing.assert_allclose(found.values[:, variable, 0], expected.value, atol=1e-9)
        np.testing.assert_array_equal(found.search_pass[:, variable], expected.search_pass)
    assert set(found.search_pass.ravel()) == ({0, 1, 2} if passes else {1})
    assert not found.regularized.any() and not null[1].any()


@pytest.mark.parametrize("means", [0.3, None])
@pytest.mark.parametrize("count", [1, 6])
def test_each_realization_honours_its_own_data(count, means):
    coordinates, values, holes = data_of(count)
    coordinates, values = coordinates.round(2), values[:, :, None] + np.arange(3)
    nodes = np.nextafter(coordinates, np.inf)  # as when a grid reaches the place by another sum
    method, passes = TurningBands(model_of(count), means, 50), NEAR[1:]
    found = simulate_by_bands(coordinates, values, holes, nodes, method, passes, STREAMS, range(3))
    known = np.isfinite(values)
    np.testing.assert_allclose(found.values[known], values[known], atol=1e-7)
    assert np.isfinite(found.values).all()


@pytest.mark.parametrize("passes", [[], NEAR])
@pytest.mark.parametrize("count", [1, 3])
def test_a_value_ignores_threads_chunks_and_what_else_is_asked_for(count, passes, monkeypatch):
    data, targets, method = data_of(count), targets_of(700), TurningBands(model_of(count), None, 30)
    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    whole = simulate_by_bands(*data, targets, method, passes, STREAMS, range(37)).values
    monkeypatch.setenv("NUMBA_NUM_THREADS", "3")
    monkeypatch.setattr(fields, "CHUNK_SIZE", 101)
    part = simulate_by_bands(*data, targets[::-3], method, passes, STREAMS, range(4, 7)).values
    np.testing.assert_array_equal(part, whole[::-3, :, 4:7])


def test_the_two_halves_make_the_whole_and_progress_counts_the_targets():
    model, data, targets, told = model_of(2), data_of(2), targets_of(50), []
    method = TurningBands(model, lines=20)
    whole = simulate_by_bands(*data, targets, method, NEAR, STREAMS, range(2, 7), told.append)
    halves = (unconditional(each, model, 20, STREAMS, range(2, 7)) for each in (data[0], targets))
    found = condition(*data, targets, model, [0, 0], NEAR, *halves)
    np.testing.assert_array_equal(found.values, whole.values)
    assert sum(told) == len(targets)


@pytest.mark.parametrize("passes", [[], NEAR[1:]])
@pytest.mark.parametrize("count", [1, 2])
def test_ill_conditioned_systems_are_flagged_and_stay_tame(count, passes):
    sill = 0.5 + 0.5 * np.eye(count)
    model = Coregionalization(0 * sill, (SharedStructure("gaussian", sill, sphere(100)),))
    coordinates = np.array([[0, 0, 0], [1e-4, 0, 0], [20, 5, 0.0]])
    values, targets = np.tile([[1.0], [-1], [0]], count), np.array([[8, 0, 0], [20, 5, 0.0]])
    found = simulate_by_bands(
        coordinates, values, np.arange(3), targets, TurningBands(model), passes, STREAMS, range(5)
    )
    assert found.regularized[0] and abs(found.values[0]).max() < 2
    np.testing.assert_allclose(found.values[1], 0, atol=1e-6)


def test_a_variable_that_repeats_another_is_simulated_alike():
    model, (coordinates, values, holes) = model_of(2).of([0, 1, 0]), data_of(2)
    found = simulate_by_bands(
        coordinates, values[:, [0, 1, 0]], holes, targets_of(20), TurningBands(model, None, 20),
        [], STREAMS, range(2),
    )  # fmt: skip
    np.testing.assert_allclose(found.values[:, 2], found.values[:, 0], atol=1e-8, equal_nan=False)


@pytest.mark.parametrize("passes", [[], NEAR])
@pytest.mark.parametrize("count", [1, 2])
def test_what_has_no_data_is_not_simulated(count, passes):
    (coordinates, values, holes), targets = data_of(count), targets_of(20)
    rest = TurningBands(model_of(count), None, 10), passes, STREAMS, range(2)
    values[:, 0] = np.nan
    found = simulate_by_bands(coordinates, values, holes, targets, *rest).values
    assert np.isnan(found[:, 0]).all() and np.isfinite(found).any() == (count > 1)
    found = simulate_by_bands(coordinates[:0], values[:0], holes[:0], targets, *rest).values
    assert np.isnan(found).all()
    found = simulate_by_bands(coordinates, values, holes, targets[:0], *rest).values
    assert found.shape == (0, count, 2)


def test_wrong_arguments_are_refused():
    model, (coordinates, values, holes) = model_of(2), data_of(2)
    power = replace(model.structures[0], type="power", exponent=1.0)
    with pytest.raises(ValueError, match="total sill"):
        TurningBands(replace(model, structures=(power,)))
    with pytest.raises(ValueError, match="one finite mean"):
        TurningBands(model, [0, 0, 0])
    rest = holes, targets_of(2), TurningBands(model), [], STREAMS, range(2)
    with pytest.raises(ValueError, match="must have the shape"):
        simulate_by_bands(coordinates, values[:, 0], *rest)
    with pytest.raises(ValueError, match="missing in all"):
        simulate_by_bands(coordinates, np.dstack([values, np.nan_to_num(values)]), *rest)
