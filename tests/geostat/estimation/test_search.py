from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from studyengine.geostat.ellipsoid import Ellipsoid, unit_vector
from studyengine.geostat.estimation import (
    NearestNeighbor,
    Restriction,
    Samples,
    SearchPass,
    Targets,
    estimate,
)
from studyengine.geostat.estimation.search.passes import Search
from tests.geostat import plain
from tests.geostat.plain import AXES, UTM, drillholes, scattered, sphere

limits = st.tuples(
    st.integers(1, 6),
    st.none() | st.integers(1, 40),
    st.none() | st.integers(1, 20),
    st.integers(1, 3),
    st.none() | st.integers(1, 4),
    st.just(1) | st.integers(1, 5),
)
seeds = st.integers(0, 2**32)


def chosen(samples, targets, rules, normals=None):
    result = [[] for _ in targets]
    search = Search(samples, rules, samples.hole_numbers, tilted=normals is not None)
    nothing = np.full(len(targets), -1)
    for met, _, near in search.neighborhoods(Targets(targets, normals=normals), nothing):
        for index, target in enumerate(met):
            result[target] = near.members[near.of(index)].tolist()
    return result


@given(seeds, limits, st.sampled_from([15, 60, 400, np.inf]), st.integers(1, 25))
def test_against_ranking_every_sample(seed, limits, major, holes):
    random = np.random.default_rng(seed)
    samples, targets = drillholes(random, holes, random.integers(1, 60)), scattered(random, 30)
    rules = SearchPass(Ellipsoid((major, min(major, 300), min(major, 100) / 2), AXES), *limits)
    expected = [plain.search(samples, target, [rules])[1] for target in targets]
    assert chosen(samples, targets, rules) == expected


@given(seeds, limits, st.sampled_from([(3, 3, 3), (5, 5, 2), (np.inf, np.inf, 1)]))
def test_ties_on_a_grid_go_by_sample_order_also_at_utm_coordinates(seed, limits, radii):
    random = np.random.default_rng(seed)
    grid = random.permutation(np.indices((8, 8, 12)).reshape(3, -1).T)
    holes = grid[:, 0] * 8 + grid[:, 1]
    targets = random.integers(0, 16, (20, 3)) / 2
    exact, rules = Samples(grid, 0 * holes, holes), SearchPass(Ellipsoid(radii), *limits)
    expected = [plain.search(exact, target, [rules])[1] for target in targets]
    rounded = Samples(UTM + 1.1 * grid, 0 * holes, holes)
    rules = SearchPass(Ellipsoid(tuple(1.1 * np.array(radii))), *limits)
    assert chosen(rounded, UTM + 1.1 * targets, rules) == expected


@given(
    seeds,
    limits,
    st.sampled_from([(90, 60, 20), (150, 15, 90), (np.inf, np.inf, 9)]),
    st.booleans(),
)
def test_restrictions_and_tilted_ellipsoids_against_ranking_every_sample(seed, limits, radii, tilt):
    random = np.random.default_rng(seed)
    samples, targets = drillholes(random, 14, random.integers(1, 30)), scattered(random, 15)
    restrictions = (
        Restriction(samples.values > 1.5, Ellipsoid((50, 30, 15), AXES)),
        Restriction(samples.coordinates[:, 0] > 100, sphere(40)),
    )
    samples = replace(samples, restrictions=restrictions[: random.integers(3)])
    normals = plain.directions(random, 15) if tilt else [None] * 15
    rules = SearchPass(Ellipsoid(radii, AXES), *limits)
    pairs = zip(targets, normals, strict=True)
    expected = [plain.search(samples, target, [rules], normal)[1] for target, normal in pairs]
    assert chosen(samples, targets, rules, normals if tilt else None) == expected


@given(seeds, limits)
def test_the_general_search_chooses_as_the_fast_one(seed, limits):
    random = np.random.default_rng(seed)
    samples, targets = drillholes(random, 20, 40), scattered(random, 50)
    rules = SearchPass(Ellipsoid((90, 60, 30), AXES), *limits[:4])
    idle = replace(rules, max_per_octant=len(samples))
    assert chosen(samples, targets, idle) == chosen(samples, targets, rules)


def test_flat_data_have_quadrants_and_a_sample_on_a_restricted_radius_counts():
    flat = np.array([[1, 1, 0], [2, 2, 0], [-3, 4, 0], [6, -8, 0], [-9, -9, 0]]) + UTM * [1, 1, 0]
    high = Restriction(np.arange(5) > 1, sphere(10))
    samples, centre = Samples(flat, np.zeros(5), np.arange(5), None, (high,)), UTM[None] * [1, 1, 0]
    rules = SearchPass(sphere(50), max_per_octant=1, min_octants=3)
    assert chosen(samples, centre, rules) == [[0, 2, 3]]
    assert chosen(samples, centre, replace(rules, min_octants=4)) == [[]]


def test_midway_between_composites_the_earlier_is_nearest():
    heading, depths = unit_vector(37, 61), np.arange(200.0)
    samples = Samples(UTM + np.outer(depths, heading), depths, np.zeros(200, int))
    targets = UTM + np.outer(depths + 0.5, heading)
    result = estimate(samples, targets, NearestNeighbor(), [SearchPass(Ellipsoid((9, 6, 3), AXES))])
    assert result.value.tolist() == depths.tolist()


@pytest.mark.parametrize(("radii", "height"), [((np.inf,) * 3, 100), ((np.inf, np.inf, 1), 0)])
def test_unlimited_radii_rank_by_euclidean_distance(radii, height):
    random = np.random.default_rng(0)
    points = random.random((330, 3)) * [100, 100, height]
    samples, targets = Samples(points[30:], np.zeros(300), np.arange(300)), points[:30] * 5
    expected = chosen(samples, targets, SearchPass(sphere(1000), max_samples=5))
    assert chosen(samples, targets, SearchPass(Ellipsoid(radii), max_samples=5)) == expected


def test_large_neighbourhoods_come_in_several_batches_and_survive_a_stray_sample():
    random = np.random.default_rng(0)
    points = np.vstack([scattered(random, 5000), [1e6, 0, 0]])
    samples, targets = Samples(points, np.zeros(5001), np.arange(5001)), scattered(random, 150)
    result = chosen(samples, targets, SearchPass(sphere(np.inf)))
    for target, members in zip(targets, result, strict=True):
        assert sorted(members) == list(range(5001))
        assert np.diff(np.linalg.norm(points[members] - target, axis=1)).min() > -1e-7


def test_a_missing_code_taken_for_a_coordinate_changes_no_other_ranking():
    random = np.random.default_rng(0)
    samples, targets = drillholes(random, 9, 20), scattered(random, 30)
    samples.coordinates[0, 0] = 1e31
    rules = SearchPass(Ellipsoid((90, 60, 30), AXES), max_samples=8, max_per_hole=3)
    expected = [plain.search(samples, target, [rules])[1] for target in targets]
    assert chosen(samples, targets, rules) == expected


def test_a_limit_of_zero_is_refused():
    with pytest.raises(ValueError, match="max_per_hole is at least 1"):
        SearchPass(sphere(1), max_per_hole=0)
