"""The measures by which a simulation is checked, against closed forms and plain loops."""

import itertools
import math

import numpy as np
import pytest
from scipy import integrate, stats

from studyengine.geostat.ellipsoid import Ellipsoid, gslib_axes
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.simulation import accuracy, normality
from studyengine.geostat.simulation.reproduction import correlation, scattered
from studyengine.geostat.variography.coregionalization import Coregionalization, SharedStructure
from studyengine.geostat.variography.model import Structure, VariogramModel
from studyengine.steps.simulation.observing import observe

MODEL = VariogramModel(0.1, (Structure("exponential", 0.9, Ellipsoid((30, 10, 10))),))


@pytest.mark.parametrize("threshold", [-1.5, 0, 0.7])
@pytest.mark.parametrize("gamma", [0, 0.1, 0.6, 1, 1.3])
def test_the_indicator_variogram_is_the_bigaussian_integral(gamma, threshold):
    below = stats.norm.cdf(threshold)
    area, _ = integrate.quad(
        lambda t: math.exp(-(threshold**2) / (1 + math.sin(t))), 0, math.asin(1 - gamma)
    )
    expected = below * (1 - below) - area / (2 * math.pi)
    assert normality.gaussian_indicator(gamma, threshold) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("order", [0.5, 1, 2])
def test_a_variogram_of_any_order_is_a_moment_of_the_normal(order):
    expected = stats.halfnorm(scale=math.sqrt(2 * 0.4)).expect(lambda x: x**order) / 2
    assert normality.gaussian_of_order(0.4, order) == pytest.approx(expected)


@pytest.mark.parametrize("count", [60, 5000])
def test_pairs_are_distinct_and_in_classes_of_rising_gamma(count):
    points = np.random.default_rng(count).uniform(0, (200, 200, 5), (count, 3))
    classes = list(normality.pair_classes(points, MODEL))
    tails, heads = np.hstack(classes)
    assert (tails < heads).all()
    assert len(np.unique(tails * count + heads)) == len(tails)
    gammas = [MODEL.gamma(points[a] - points[b]) for a, b in classes]
    assert all(a.max() <= b.min() for a, b in itertools.pairwise(gammas))
    assert len(classes) == (8 if count == 5000 else 1)


@pytest.mark.parametrize("scale", [0.5, 1, 2])
def test_goodness_is_its_integral_for_errors_of_any_spread(scale):
    errors = scale * stats.norm.ppf((np.arange(20000) + 0.5) / 20000)
    p = np.linspace(0, 1, 2001)[1:-1]
    held = 2 * stats.norm.cdf(stats.norm.ppf((1 + p) / 2) / scale) - 1
    expected = 1 - np.mean((3 * (held >= p) - 2) * (held - p))
    assert accuracy.goodness(errors) == pytest.approx(expected, abs=3e-3)


def test_a_sample_of_nodes_keeps_to_no_column():
    some = scattered(64 * 500, 500)
    assert (np.diff(some) > 0).all()
    assert len(np.unique(some % 64)) == 64


def test_a_weight_counts_as_repeats_in_a_correlation():
    a, b = np.random.default_rng(0).normal(size=(2, 9))
    a[0], weights = np.nan, np.arange(9)
    expected = np.corrcoef(np.repeat(a, weights), np.repeat(b, weights))[0, 1]
    assert correlation(a, b, weights) == pytest.approx(expected)


def test_nodes_of_a_turned_lattice_with_gaps_are_measured_as_in_a_plain_array():
    random = np.random.default_rng(1)
    lattice = Grid((5e5, 7e6, 0), (2, 3, 1), (12, 9, 4), tuple(map(tuple, gslib_axes(30, 20, 0))))
    field = random.normal(size=lattice.count)
    nodes = random.permutation(lattice.blocks)[:350]
    indices = lattice.indices(nodes)
    field.reshape(-1)[::17] = np.nan  # out of reach
    plain = np.full(lattice.count, np.nan)
    scores = plain[*indices.T] = field[*indices.T]
    first, second = np.flatnonzero(~np.isnan(scores))[:2]
    points = lattice.centres(indices[[first, second]]) + np.outer([0, 0.5], lattice.axes[0])
    shared = SharedStructure("exponential", np.array([[0.9]]), MODEL.structures[0].ellipsoid)
    alone = Coregionalization(np.array([[0.1]]), (shared,))
    found = observe(
        simulation="s", domain="d", variables=["v"], realizations=[1], lattice=lattice,
        nodes=nodes, model=alone, data_coordinates=points,
        data_scores=scores[[first, second], None] + [[0.25], [2]],
        scores=scores[:, None, None], values=np.exp(scores)[:, None, None],
    )  # fmt: skip
    lags = found["node_variograms"].to_pylist()
    assert {row["axis"] for row in lags} == {0, 1, 2}
    for row in lags:
        along = np.moveaxis(plain, row["axis"], 0)
        lag = round(row["distance"] / lattice.size[row["axis"]])
        assert row["gamma"] == pytest.approx(np.nanmean((along[lag:] - along[:-lag]) ** 2) / 2)
    shares, values = (found["node_quantiles"][it].to_numpy() for it in ("share", "value"))
    np.testing.assert_allclose(values, np.nanquantile(np.exp(plain), shares, method="hazen"))
    (row,) = found["node_honouring"].drop_columns(["simulation", "domain", "variable"]).to_pylist()
    modelled = MODEL.gamma(0.5 * lattice.axes[[0]])[0]
    assert list(row.values()) == pytest.approx([1, 1, 0.25, 1, 0.5, 2, modelled])
