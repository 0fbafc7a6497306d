from dataclasses import replace

import numpy as np
import pytest

from studyengine.geostat.ellipsoid import Ellipsoid, gslib_axes
from studyengine.geostat.estimation import (
    Cokriging,
    Kriging,
    Samples,
    SearchPass,
    cokrige,
    cross_validate_cokriging,
    estimate,
)
from studyengine.geostat.estimation.cokriging import driver
from studyengine.geostat.variography.coregionalization import Coregionalization, SharedStructure

RANDOM = np.random.default_rng(3)
UNITS = np.array([1e-2, 1.0, 1e3])
PLACES = RANDOM.uniform(0, 100, (40, 3)) + np.array([4e5, 7e6, 0])
VALUES = RANDOM.lognormal(size=(40, 3)) * UNITS
KNOWN = RANDOM.uniform(size=(40, 3)) < [0.4, 0.9, 0.8]
HOLES = np.arange(40) // 4
TARGETS = RANDOM.uniform(0, 100, (7, 3)) + np.array([4e5, 7e6, 0])
OFFSETS = RANDOM.uniform(-4, 4, (5, 3))
ROOTS = RANDOM.normal(size=(3, 3, 3)) * UNITS[:, None]
EIGHT = [SearchPass(Ellipsoid((500, 500, 500)), max_samples=8)]


def model_of(roots, kinds=("spherical", "exponential")):
    nugget, *sills = (root @ root.T for root in roots)
    shapes = Ellipsoid((60, 40, 20), gslib_axes(30, -20, 10)), Ellipsoid((150, 150, 150))
    return Coregionalization(nugget, tuple(map(SharedStructure, kinds, sills, shapes)))


MODEL = model_of(ROOTS)
METHODS = {
    "simple": Cokriging.simple(MODEL, 1.5 * UNITS),
    "ordinary": Cokriging.ordinary(MODEL),
    "related": Cokriging(MODEL, np.zeros(3), np.array([[0.01, 0], [1, 0], [300, 1.0]])),
}


def samples_of(values=VALUES, known=KNOWN):
    return [Samples(PLACES[k], v[k], HOLES[k]) for v, k in zip(values.T, known.T, strict=True)]


def plainly(method, known, target, most=None):
    """The textbook's bordered system, with its weights."""
    nearest = np.argsort(np.linalg.norm(PLACES - target, axis=1))
    data = [(at, v) for v in range(3) for at in nearest[known[nearest, v]][:most]]
    at, of = np.array(data).T
    points = target + (np.zeros((1, 3)) if method.offsets is None else method.offsets)

    def between(first, second, nugget):
        h = (first[:, None] - second).reshape(-1, 3)
        total = sum(
            it.direct(0).correlation(h)[:, None, None] * it.sill for it in method.model.structures
        )
        total = total + nugget * ~h.any(axis=1)[:, None, None] * method.model.nugget
        return total.reshape(len(first), len(second), 3, 3)

    index, drift = np.arange(len(at)), method.drift[of]
    left = between(PLACES[at], PLACES[at], True)[index[:, None], index, of[:, None], of]
    right = between(PLACES[at], points, len(points) == 1).mean(axis=1)[index, of]
    support = np.diag(between(points, points, len(points) == 1).mean(axis=(0, 1)))
    bordered = np.block([[left, drift], [drift.T, np.zeros((drift.shape[1],) * 2)]])
    sides = np.vstack([right, method.drift.T])
    solved = np.linalg.solve(bordered, sides)
    weights = solved[: len(at)]
    return (
        method.means + (VALUES[at, of] - method.means[of]) @ weights,
        support - (solved * sides).sum(axis=0),
        (weights * right).sum(axis=0) / (weights * (left @ weights)).sum(axis=0),
    )


def results(found, row):
    return np.array([[it.value[row], it.variance[row], it.slope[row]] for it in found]).T


@pytest.mark.parametrize("offsets", [None, OFFSETS], ids=["point", "block"])
@pytest.mark.parametrize("most", [None, 8])
@pytest.mark.parametrize("kind", METHODS)
def test_it_solves_the_plain_equations(kind, most, offsets):
    method = replace(METHODS[kind], offsets=offsets)
    found = cokrige(samples_of(), TARGETS, method, EIGHT if most else [])
    for row, target in enumerate(TARGETS):
        np.testing.assert_allclose(results(found, row), plainly(method, KNOWN, target, most), 1e-7)


@pytest.mark.parametrize("leave_out", ["sample", "hole"])
@pytest.mark.parametrize("most", [None, 8])
@pytest.mark.parametrize("kind", METHODS)
def test_cross_validation_removes_every_variable(kind, most, leave_out):
    found = cross_validate_cokriging(samples_of(), METHODS[kind], EIGHT if most else [], leave_out)
    groups = HOLES if leave_out == "hole" else np.arange(40)
    for row, at in enumerate(np.flatnonzero(KNOWN[:, 0])):
        expected = plainly(METHODS[kind], KNOWN & (groups != groups[at])[:, None], PLACES[at], most)
        np.testing.assert_allclose(results(found[:1], row)[:, 0], np.array(expected)[:, 0], 1e-7)


@pytest.mark.parametrize("mean", [None, 1.5])
@pytest.mark.parametrize("passes", [[], EIGHT])
def test_kriging_is_cokriging_of_one_variable(passes, mean):
    model, samples = MODEL.of([1]), samples_of()[1]
    method = (
        Cokriging.simple(model, [mean], OFFSETS) if mean else Cokriging.ordinary(model, OFFSETS)
    )
    (general,) = cokrige([samples], TARGETS, method, passes)
    fast = estimate(samples, TARGETS, Kriging(model.direct(0), mean, OFFSETS), passes)
    for name in ("value", "variance", "slope", "efficiency", "samples", "holes", "mean_distance"):
        np.testing.assert_allclose(getattr(general, name), getattr(fast, name), 1e-10)


def test_it_honours_the_data():
    found = cokrige(samples_of(), PLACES, METHODS["ordinary"], EIGHT)
    for own, values, known in zip(found, VALUES.T, KNOWN.T, strict=True):
        np.testing.assert_allclose(own.value[known], values[known], 1e-8)


def test_each_variable_takes_its_own_pass_and_is_estimated_only_if_it_meets_one():
    passes = [SearchPass(Ellipsoid((r, r, r)), min_samples=3, max_samples=5) for r in (25, 35)]
    found = cokrige(samples_of(), PLACES + 1, METHODS["ordinary"], passes)
    for variable, (own, samples) in enumerate(zip(found, samples_of(), strict=True)):
        alone = estimate(samples, PLACES + 1, Kriging(MODEL.direct(variable)), passes)
        assert np.array_equal(own.search_pass, alone.search_pass)
        assert np.array_equal(np.isnan(own.value), np.isnan(alone.value))
        assert not (own.variance > alone.variance * (1 + 1e-9)).any()
    assert {number for own in found for number in own.search_pass} == {0, 1, 2}


@pytest.mark.parametrize("passes", [[], EIGHT])
@pytest.mark.parametrize("constant", [0, 100])
def test_a_combination_of_others_is_estimated_as_that_combination(passes, constant):
    mixing = np.array([[1, 0, 0], [0, 1, 0], [50, -2, 0]])
    method = Cokriging.ordinary(model_of(mixing @ ROOTS), OFFSETS)
    values = VALUES @ mixing.T + [0, 0, constant]
    complete = samples_of(values, np.ones_like(KNOWN))
    two = cokrige(complete[:2], TARGETS, Cokriging.ordinary(MODEL.of([0, 1]), OFFSETS), passes)
    for samples in (samples_of(values), complete):
        a, b, c = cokrige(samples, TARGETS, method, passes)
        np.testing.assert_allclose(c.value, constant + 50 * a.value - 2 * b.value, 1e-8)
        assert not c.regularized.any()
    np.testing.assert_allclose([a.value, b.value], [it.value for it in two], 1e-8)


def test_a_smooth_model_without_a_nugget_is_stabilized():
    model = model_of(ROOTS * np.array([0, 0, 1])[:, None, None], ("gaussian", "gaussian"))
    line = np.arange(12.0)[:, None] * [1, 0, 0]
    samples = [Samples(line, values[:12], np.arange(12)) for values in VALUES.T]
    found = cokrige(samples, np.array([[5.5, 1, 0]]), Cokriging.ordinary(model), EIGHT)
    for own, values in zip(found, VALUES.T, strict=True):
        assert own.regularized[0] and values[:12].min() < own.value[0] < values[:12].max()


@pytest.mark.parametrize("passes", [[], EIGHT])
def test_no_bit_depends_on_the_chunks(passes, monkeypatch):
    whole = cross_validate_cokriging(samples_of(), METHODS["related"], passes, "hole")
    monkeypatch.setattr(driver, "CHUNK_SIZE", 3)
    cut = cross_validate_cokriging(samples_of(), METHODS["related"], passes, "hole")
    assert all(np.array_equal(a.value, b.value) for a, b in zip(whole, cut, strict=True))
