"""The ground through scattered points."""

import numpy as np
import pytest

from studyengine.geostat.geometry.shapes.surface import Surface
from studyengine.geostat.geometry.terrain import merged, overhead, surface_through

UTM = np.array([412_000, 7_464_000, 0])
BOX = np.array([[-3000, -2000, 0], [2500, 4000, 0]])


def elevations(points, places, covered=BOX):
    ground = Surface(*surface_through(np.array(points) + UTM, covered + UTM))
    return ground.elevation(np.column_stack([places, np.zeros(len(places))]) + UTM)


@pytest.mark.parametrize("count", [1, 2, 3, 5, 40, 600])
def test_it_meets_its_points_covers_all_and_stays_within_their_heights(count):
    random = np.random.default_rng(count)
    points = random.uniform((0, 0, 900), (500, 80, 1000), (count, 3))
    assert elevations(points, points[:, :2]) == pytest.approx(points[:, 2], abs=1e-5)
    found = elevations(points, np.vstack([random.uniform(*BOX[:, :2], (2000, 2)), BOX[:, :2]]))
    assert found.min() >= points[:, 2].min() - 1e-6
    assert found.max() <= points[:, 2].max() + 1e-6


def test_a_slope_is_exact_among_the_points_and_levels_off_beyond_them():
    points = [(x, y, 100 + 0.2 * x) for x in range(0, 201, 50) for y in range(0, 201, 50)]
    places = np.random.default_rng(0).uniform(0, 200, (500, 2))
    assert elevations(points, places) == pytest.approx(100 + 0.2 * places[:, 0])
    # The slope, if it went on, would be 6 m off at the first two.
    assert elevations(points, [(-30, 100), (230, 100), (100, -30)]) == pytest.approx(
        [100, 140, 120], abs=1
    )


def test_no_cliff_stands_where_two_arms_of_the_points_are_equally_near():
    arms = [(n, 0, n / 3) for n in range(0, 301, 50)] + [(0, n, -n / 3) for n in range(50, 301, 50)]
    across = np.column_stack([np.arange(300, 500, 5), np.arange(500, 300, -5)])
    assert abs(np.diff(elevations(arms, across))).max() < np.hypot(5, 5)


def test_a_row_of_points_gives_its_profile_to_either_side():
    points = [(0, 0, 10), (100, 0, 30), (200, 0, 20)]
    found = elevations(points, [(50, 0), (150, 0), (50, 60), (150, -60)])
    assert found == pytest.approx([20, 25, 20, 25], abs=1)


def test_a_point_just_inside_the_hull_is_no_cliff():
    points = [(0, 0, 0), (100, 1, 30), (200, 0, 0), (0, 100, 0), (100, 100, 30), (200, 100, 0)]
    assert elevations(points, [(100, -1), (100, -30)]) == pytest.approx([30, 30], abs=5)


def test_a_larger_reach_changes_nothing_nearby():
    random = np.random.default_rng(1)
    points, places = random.uniform(0, 300, (30, 3)), random.uniform(-200, 500, (500, 2))
    assert elevations(points, places, 10 * BOX) == pytest.approx(elevations(points, places))


def test_points_of_one_cell_become_their_mean():
    points = np.array([(0.2, 0.2, 10), (0.8, 0.4, 12), (5, 5, 1)])
    assert merged(points, 2) == pytest.approx(np.array([(0.5, 0.3, 11), (5, 5, 1)]))


def test_a_crowd_underground_sees_the_surface():
    crowd = np.random.default_rng(2).uniform((-5, -5, 0), (5, 5, 1), (300, 3))
    surface = [(100, 0, 110), (-100, 100, 110), (-100, -100, 110)]
    found = overhead(np.vstack([[(0, 0, 0)], crowd, surface]), allowance=10)
    gentler = np.degrees(np.arctan(0.5**0.5))
    assert [angles[0] for angles in found] == pytest.approx([45, gentler, gentler])
