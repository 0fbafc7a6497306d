from collections import Counter

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from studyengine.geostat.sampling.declustering import cell_weights

SIZE = np.array([10.0, 20.0, 5.0])


def test_a_cluster_weighs_as_much_as_a_lone_sample():
    points = np.array([[0.0, 0, 0], [0.1, 0, 0], [0, 0.1, 0], [500, 0, 0]])
    assert_allclose(cell_weights(points, SIZE, 4), [2 / 3, 2 / 3, 2 / 3, 2])


@given(st.integers(0, 2**32 - 1), st.integers(1, 8))
def test_weights_match_counting_by_hand(seed, offsets):
    points = np.random.default_rng(seed).integers(-200, 200, (60, 3)) / 8
    expected = np.zeros(60)
    for offset in range(offsets):
        # In whole numbers, where a sample on a cell's wall is no matter of rounding.
        eighths = 8 * (points - points.min(axis=0))
        cells = [
            tuple(row) for row in (offsets * eighths + 8 * SIZE * offset) // (8 * SIZE * offsets)
        ]
        counts = Counter(cells)
        expected += [1 / counts[cell] / len(counts) for cell in cells]
    assert_allclose(cell_weights(points, SIZE, offsets), expected / expected.mean())


@given(st.integers(0, 2**32 - 1))
def test_translation_and_order_do_not_matter_even_on_cell_walls(seed):
    random = np.random.default_rng(seed)
    points, order = 2.5 * random.integers(0, 20, (80, 3)), random.permutation(80)
    moved = points[order] + random.uniform(0, 8e6, 3)
    assert_allclose(cell_weights(moved, SIZE, 4), cell_weights(points, SIZE, 4)[order])


def test_empty_cells_take_no_memory():
    points = np.array([[0.0, 0, 0], [1e9, 1e9, 1e9]])
    assert_allclose(cell_weights(points, np.full(3, 1e-3), 2), 1)
    assert cell_weights(points[:0], SIZE, 2).shape == (0,)
