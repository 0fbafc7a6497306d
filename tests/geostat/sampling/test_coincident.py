import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from studyengine.geostat.sampling.coincident import first_coincident


@given(st.integers(0, 2**32 - 1), st.sampled_from([0, 1e-12, 0.001, 0.5, 1, 3, 100]))
def test_groups_match_brute_force(seed, within):
    points = np.random.default_rng(seed).integers(0, 24, (150, 3)) / [4, 4, 16] + [4e5, 7e6, -1]
    expected = []
    for sample, point in enumerate(points):
        near = np.flatnonzero(np.linalg.norm(points[:sample] - point, axis=1) < within)
        expected.append(next((other for other in near if expected[other] == other), sample))
    assert_array_equal(first_coincident(points, within), expected)


def test_a_group_does_not_creep_along_a_hole():
    hole = np.outer(np.arange(7.0), [0, 0, -1])
    assert_array_equal(first_coincident(hole, 2.5), [0, 0, 0, 3, 3, 3, 6])


def test_a_crowd_at_one_spot_and_no_samples_at_all():
    assert not first_coincident(np.ones((100_000, 3)), 0.001).any()
    assert first_coincident(np.empty((0, 3)), 0.001).shape == (0,)
