"""What must hold of kriging whatever the data."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from studyengine.geostat.ellipsoid import Ellipsoid, gslib_axes
from studyengine.geostat.estimation import InverseDistance, Kriging, SearchPass, driver, estimate
from studyengine.geostat.variography.model import Structure, VariogramModel
from studyengine.geostat.variography.shapes import SHAPES
from tests.geostat.plain import BLOCK, MODEL, UTM, columns_of, drillholes, scattered, sphere, subset


@st.composite
def studies(draw):
    random = np.random.default_rng(draw(st.integers(0, 2**32)))

    def ellipsoid():
        return Ellipsoid(tuple(random.uniform(40, 200, 3)), gslib_axes(*random.uniform(0, 360, 3)))

    shapes = draw(st.lists(st.sampled_from(SHAPES), min_size=1, max_size=3))
    structures = tuple(Structure(shape, random.uniform(0.2, 1), ellipsoid()) for shape in shapes)
    model = VariogramModel(random.uniform(0.05, 1), structures)
    passes = draw(st.sampled_from([[], [SearchPass(ellipsoid(), 1, 12, 5)]]))
    return drillholes(random, 8, 9), scattered(random, 20), model, passes


@given(studies(), st.sampled_from([None, 2.0]))
def test_kriging_honours_the_data(study, mean):
    samples, _, model, passes = study
    estimates = estimate(samples, samples.coordinates, Kriging(model, mean), passes)
    assert_allclose(estimates.value, samples.values, atol=1e-10)
    assert_allclose(estimates.variance, 0, atol=1e-10)
    assert (estimates.variance >= 0).all()


@given(studies())
def test_results_ignore_translation_and_the_order_of_the_samples(study):
    samples, targets, model, passes = study
    method = Kriging(model, None, BLOCK)
    moved = replace(samples, coordinates=samples.coordinates + UTM)
    moved = subset(moved, np.random.default_rng(0).permutation(len(samples)))
    here = estimate(samples, targets, method, passes)
    there = estimate(moved, targets + UTM, method, passes)
    for name, column in columns_of(here).items():
        assert_allclose(getattr(there, name), column, atol=1e-6, err_msg=name)


@given(studies(), st.sampled_from([1e-12, 3.0, 1e12]))
def test_scaling_the_sills_scales_only_the_variance(study, factor):
    samples, targets, model, passes = study
    structures = tuple(replace(each, sill=each.sill * factor) for each in model.structures)
    scaled = VariogramModel(model.nugget * factor, structures)
    before = estimate(samples, targets, Kriging(model, None, BLOCK), passes)
    after = estimate(samples, targets, Kriging(scaled, None, BLOCK), passes)
    for name, column in columns_of(replace(after, variance=after.variance / factor)).items():
        assert_allclose(column, getattr(before, name), atol=1e-10, err_msg=name)


@given(studies())
def test_simple_kriging_variance_never_exceeds_ordinary(study):
    samples, targets, model, passes = study
    simple = estimate(samples, targets, Kriging(model, 1.0, BLOCK), passes)
    ordinary = estimate(samples, targets, Kriging(model, None, BLOCK), passes)
    assert not (simple.variance > ordinary.variance + 1e-12).any()


@given(studies())
def test_a_block_estimate_is_the_mean_of_its_points(study):
    samples, targets, model, passes = study
    block = estimate(samples, targets, Kriging(model, None, BLOCK), passes)
    points = [estimate(samples, targets, Kriging(model, None, at[None]), passes) for at in BLOCK]
    assert_allclose(block.value, np.mean([point.value for point in points], axis=0), atol=1e-10)


@pytest.mark.parametrize("method", [Kriging(MODEL, None, BLOCK), InverseDistance(1.5)])
@pytest.mark.parametrize(
    "passes",
    [[], [SearchPass(sphere(140))], [SearchPass(sphere(40), 8, 20, 5), SearchPass(sphere(70))]],
)
def test_no_bit_depends_on_threads_chunks_or_the_order_of_targets(method, passes, monkeypatch):
    random = np.random.default_rng(0)
    samples, targets = drillholes(random, 15, 16), scattered(random, 150)
    expected = estimate(samples, targets, method, passes)
    for threads, size in [("1", 1), ("3", 37)]:
        monkeypatch.setenv("NUMBA_NUM_THREADS", threads)
        monkeypatch.setattr(driver, "CHUNK_SIZE", size)
        order = random.permutation(len(targets))
        for name, column in vars(estimate(samples, targets[order], method, passes)).items():
            if column is not None:
                assert_array_equal(column, getattr(expected, name)[order], err_msg=name)
