import numpy as np
import pytest
from matplotlib.path import Path

from studyengine.geostat.geometry.shapes.polygon import Polygon, self_crossing

SQUARE = np.array([(0.0, 0), (1, 0), (1, 1), (0, 1)])


def in_space(plan):
    return np.column_stack([plan, np.zeros(len(plan))])


@pytest.mark.parametrize("seed", range(3))
def test_a_ragged_polygon_at_utm_coordinates_agrees_with_matplotlib(seed):
    random = np.random.default_rng(seed)
    angles = np.sort(random.uniform(0, 2 * np.pi, 60))
    ring = random.uniform(20, 100, (60, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    points, shift = random.uniform(-110, 110, (3000, 2)), np.array([412_000, 7_465_000])
    assert self_crossing(ring + shift) is None
    for vertices in (ring, ring[::-1]):
        found = Polygon([vertices + shift]).contains(in_space(points + shift))
        assert np.array_equal(found, Path(ring).contains_points(points))


def test_a_point_on_a_shared_side_is_in_exactly_one_polygon():
    points = in_space(np.repeat(np.linspace(0, 0.9, 10), 2).reshape(-1, 2))
    halves = Polygon([SQUARE[[0, 1, 2]]]), Polygon([SQUARE[[0, 2, 3]]])
    assert (halves[0].contains(points) ^ halves[1].contains(points)).all()


def test_a_ring_within_another_is_a_hole_and_overlapping_rings_are_united():
    polygon = Polygon([10 * SQUARE, 2 + 4 * SQUARE, 3 + SQUARE, 8 + 4 * SQUARE])
    along = np.array([1, 2.5, 3.5, 9, 11, 13])
    assert polygon.contains(in_space(np.column_stack([along, along]))).tolist() == [
        1,
        0,
        1,
        1,
        1,
        0,
    ]
    assert polygon.holes == 1
