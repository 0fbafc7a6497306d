from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import cdist
from scipy.stats import norm

from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.estimation import SearchPass
from studyengine.geostat.simulation.bands import unconditional
from studyengine.geostat.simulation.streams import Streams
from studyengine.geostat.variography.coregionalization import Coregionalization, SharedStructure
from studyengine.geostat.zones.balance import balanced
from studyengine.geostat.zones.distances import DistanceScores, signed_distances
from studyengine.geostat.zones.fitting import fitted, hole_spacing, lags_of
from studyengine.geostat.zones.simulation import SplitModel, ZoneSimulation, modal_zones
from studyengine.geostat.zones.tree import Split, splits_of

TWO = Split((0,), (1,))


def model(nugget, reach, shape="spherical"):
    structure = SharedStructure(shape, np.array([[1.0 - nugget]]), Ellipsoid((reach,) * 3))
    return Coregionalization(np.array([[nugget]], float), (structure,))


def pattern(seed, side=240):
    axis = np.arange(4, side, 8.0)
    holes = np.array([(x, y, 0) for x in axis for y in axis])
    return holes + np.random.default_rng(seed).normal(0, 1, holes.shape) * [1, 1, 0]


def simulation(holes, zones, splits):
    spacing, models = hole_spacing(holes, np.arange(len(holes))), []
    for split in splits:
        own = np.isin(zones, split.first + split.second)
        distances, weights = signed_distances(holes[own], zones[own], split), np.ones(own.sum())
        table = DistanceScores.of(distances, weights)
        variogram = model(
            *fitted(lags_of(holes[own], table(distances), distances > 0, spacing), spacing)
        )
        table = balanced(table, holes[own], distances, weights, np.eye(3), spacing, variogram)
        models.append(SplitModel(split, table, variogram))
    passes = [SearchPass(Ellipsoid((40, 40, 40)), 1, 16)]
    return ZoneSimulation(
        holes, np.arange(len(holes)), np.eye(3), models, passes, 100, Streams((1,))
    )


@pytest.fixture(scope="module")
def bands():
    holes = pattern(0, 160)
    zones = np.digitize(holes[:, 0] + 12 * np.sin(holes[:, 1] / 15), [50, 100]).astype(np.int8)
    nodes = np.random.default_rng(1).uniform(0, [160, 160, 0], (1500, 3))
    return simulation(holes, zones, splits_of([2, [0, 1]], range(3))), zones[:, None], nodes


def test_a_split_comes_before_those_within_it():
    assert splits_of([["c", "a"], "b"], "abc") == [Split((2, 0), (1,)), Split((2,), (0,))]
    assert splits_of(["a"], "a") == []


def test_signed_distances_against_every_pair():
    random = np.random.default_rng(0)
    places, zones = random.uniform(0, 50, (80, 3)), random.integers(-1, 4, 80).astype(np.int8)
    apart = cdist(places, places)
    expected = apart[:, np.isin(zones, (0, 3))].min(axis=1) - apart[:, zones == 1].min(axis=1)
    assert signed_distances(places, zones, Split((0, 3), (1,))) == pytest.approx(expected)


def test_equal_distances_share_a_score_and_zero_has_the_share_of_the_first_side():
    table = DistanceScores.of(np.array([-8.0, 8, 8, 16]), np.array([3.0, 1, 1, 5]))
    assert table(np.array([-8.0, 0, 8, 16])) == pytest.approx(norm.ppf([0.15, 0.3, 0.4, 0.75]))


def test_the_fit_finds_the_variogram_of_a_field_from_its_sides_alone():
    holes, truth = pattern(0, 640), model(0.1, 60)
    field = unconditional(holes, truth, 300, Streams((0,)), range(1))[:, 0, 0]
    nugget, reach = fitted(lags_of(holes, field, field > 0.5, 8), 8)
    assert nugget == pytest.approx(0.1, abs=0.06)
    assert reach == pytest.approx(60, rel=0.2)


def test_holes_keep_the_zones_of_each_realization(bands):
    method, zones, _ = bands
    own = np.random.default_rng(2).integers(0, 3, (len(zones), 4)).astype(np.int8)
    found, _ = method.simulate(method.coordinates, range(4), [zones, own])
    assert (found[0] == zones).all() and (found[1] == own).all()


def test_a_realization_depends_on_neither_the_other_points_nor_sets_nor_realizations(bands):
    method, zones, nodes = bands
    whole = method.simulate(nodes, range(6), [zones[::-1], zones, np.tile(zones, 6)])[0]
    part = method.simulate(nodes[::7], range(2, 5), [zones])[0][0]
    assert (whole[1] == whole[2]).all() and (whole[1, ::7, 2:5] == part).all()
    assert (whole[1, :, 0] != whole[1, :, 1]).any()
    other = replace(method, streams=Streams((2,))).simulate(nodes, range(6), [zones])[0]
    assert (other[0] != whole[1]).any()


def test_a_changed_hole_changes_the_zones_only_near_it(bands):
    method, zones, nodes = bands
    hole = np.argmin(np.linalg.norm(method.coordinates - [44, 94, 0], axis=1))
    changed = zones.copy()
    changed[hole] = 1 - zones[hole]
    before, after = method.simulate(nodes, range(20), [zones, changed])[0]
    away = np.linalg.norm(nodes - method.coordinates[hole], axis=1)[(before != after).any(axis=1)]
    assert len(away) and away.max() < 40


@pytest.mark.parametrize("lost", range(3))
def test_a_zone_without_a_sample_is_not_drawn(bands, lost):
    method, zones, nodes = bands
    own = np.column_stack([zones, np.where(zones == lost, -1, zones)]).astype(np.int8)
    found = method.simulate(nodes, range(2), [own])[0][0]
    assert set(found[:, 0]) == {0, 1, 2} and set(found[:, 1]) == {0, 1, 2} - {lost}


def test_no_zone_is_drawn_out_of_reach_or_without_any_sample(bands):
    method, zones, nodes = bands
    assert (method.simulate(nodes[:5] + 900, range(2), [zones])[0] == -1).all()
    assert (method.simulate(nodes[:5], range(2), [np.full_like(zones, -1)])[0] == -1).all()


def test_ties_of_the_modal_zone_favour_none():
    zones = np.repeat(np.array([[0, 0, 1, 1], [2, 1, 1, 0], [0, 0, 0, -1]], np.int8), 4).reshape(
        3, 4, 4
    )
    assert modal_zones(zones, range(4)).tolist() == [[0, 0, 1, 1], [1] * 4, [-1] * 4]


@pytest.mark.parametrize(("share", "deposits"), [(0.4, 4), (0.08, 10)])
@pytest.mark.parametrize("truth", [model(0, 90), model(0.1, 90)], ids=["ragged", "speckled"])
def test_probabilities_and_proportions_against_known_truths(truth, share, deposits):
    drawn, actual = [], []
    for seed in range(deposits):
        holes = pattern(seed)
        nodes = np.random.default_rng(seed).uniform([4, 4, 0], [236, 236, 0], (2000, 3))
        field = unconditional(np.vstack([holes, nodes]), truth, 200, Streams((seed,)), range(1))
        zones = (field > np.quantile(field, share)).astype(np.int8).ravel()
        known = zones[: len(holes)]
        found, _ = simulation(holes, known, [TWO]).simulate(nodes, range(40), [known[:, None]])
        drawn.append((found[0] == 0).mean(axis=1))
        actual.append(zones[len(holes) :] == 0)
    probability, is_inside = np.concatenate(drawn), np.concatenate(actual)
    assert probability.mean() == pytest.approx(is_inside.mean(), rel=0.08)
    classes = np.digitize(probability, [0.01, 0.25, 0.75])
    for own in (classes == number for number in range(4)):
        assert own.sum() > 100
        assert is_inside[own].mean() == pytest.approx(probability[own].mean(), abs=0.1)
