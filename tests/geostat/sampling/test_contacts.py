import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from studyengine.geostat.sampling.contacts import DownHole, InSpace
from studyengine.geostat.sampling.downhole import Spans


def metres(*holes):
    """Holes of one-metre samples, each given as its labels."""
    numbers = np.repeat(np.arange(len(holes)), [len(hole) for hole in holes])
    tops = np.concatenate([np.arange(len(hole), dtype=float) for hole in holes])
    return Spans(numbers, tops, tops + 1), np.concatenate(holes)


def by_class(readings):
    known = ~np.isnan(readings.values)
    return sorted(
        zip(readings.classes[known].tolist(), readings.values[known].tolist(), strict=True)
    )


def test_windows_run_outward_whichever_side_is_on_top():
    layout = DownHole(*metres([0, 0, 0, 0, 1, 1], [1, 1, 0, 0]), lag=2, lags=2)
    readings = layout.reader((0, 1))(np.array([1.0, 3, 5, 7, 20, 30, 40, 50, 8, 10]))
    assert layout.crossings == {(0, 1): 2}
    assert by_class(readings) == [(-2, 2), (-1, 6), (-1, 9), (0, 25), (0, 45)]
    assert readings.across[1].tolist() == [[6, 25], [9, 45]]


def test_neither_a_new_hole_nor_a_gap_nor_unlogged_core_is_a_contact():
    assert not DownHole(*metres([0, 0], [1, 1], [0, -1, 1]), lag=2, lags=2).crossings
    apart = Spans(np.zeros(2, dtype=np.int64), np.array([0.0, 9]), np.array([1.0, 10]))
    assert not DownHole(apart, np.array([0, 1]), lag=2, lags=2).crossings


@given(st.integers(0, 2**32 - 1))
def test_each_metre_counts_once_for_its_nearest_contact(seed):
    random = np.random.default_rng(seed)
    labels = np.repeat(np.arange(6) % 2, 2 * random.integers(1, 5, 6))
    values = random.integers(0, 99, len(labels)).astype(float)
    contacts, middles = np.flatnonzero(np.diff(labels)) + 1, np.arange(len(labels)) + 0.5
    outward = np.abs(middles[:, None] - contacts).min(axis=1).astype(int)
    expected = sorted(zip(np.where(labels, outward, -1 - outward), values, strict=True))
    assert by_class(DownHole(*metres(labels), lag=1, lags=9).reader((0, 1))(values)) == expected


def test_in_space_a_plane_contact_is_midway_between_the_sides():
    points = 10.0 * np.indices((8, 5, 1)).reshape(3, -1).T
    beyond = points[:, 0] - 35
    readings = InSpace(points, (beyond > 0).astype(np.int64), 10, 3).reader((0, 1))(beyond)
    assert_allclose((readings.classes + 0.5) * 10, readings.values)
    assert len(readings.values) == 30
    assert readings.across[1].tolist() == [[-5, 5]] * 5
