import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from studyengine.geostat.sampling.quality import amprd, average_cv, out_of_control

GRADES = st.floats(1e-3, 1e3)


@given(GRADES, GRADES, GRADES)
def test_amprd_ignores_order_and_unit_and_gives_the_cv_of_the_pair(a, b, scale):
    found = amprd(np.array([a, b, a * scale]), np.array([b, a, b * scale]))
    assert found == pytest.approx(found[0], abs=1e-12)
    assert average_cv(found) == pytest.approx(np.std([a, b], ddof=1) / np.mean([a, b]), abs=1e-12)


def test_a_result_fails_beyond_three_deviations_or_twice_beyond_two_on_one_side():
    alone, repeated = out_of_control(np.array([2.5, -2.5, -2.1, 0, 3, 3.1, 2.2, 2]))
    assert np.flatnonzero(alone).tolist() == [5]
    assert np.flatnonzero(repeated).tolist() == [2, 6]
