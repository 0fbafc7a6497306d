import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from studyengine.geostat.ellipsoid import (
    Ellipsoid,
    datamine_axes,
    gslib_axes,
    leapfrog_axes,
    trend_and_plunge,
    unit_vector,
)

angles = st.floats(-360, 360)


def assert_same_axes(axes, expected):
    signs = np.sign((axes * expected).sum(axis=1, keepdims=True))
    assert_allclose(axes * signs, expected, atol=5e-5)


def test_gslib_axes():
    expected = [(0.4698, 0.8138, -0.3420), (0.5535, -0.5734, -0.6040), (0.6877, -0.0945, 0.7198)]
    assert_same_axes(gslib_axes(30, -20, 40), expected)


def test_leapfrog_axes():
    expected = [(0.6495, 0.6250, -0.4330), (0.1250, -0.6495, -0.7500), (0.7500, -0.4330, 0.5000)]
    assert_same_axes(leapfrog_axes(60, 120, 30), expected)


@given(st.tuples(angles, angles, angles), st.sampled_from(["ZXZ", "ZYX", "XYZ", "ZXY"]))
def test_datamine_turns_clockwise_about_the_moving_axes(turns, order):
    expected = Rotation.from_euler(order, -np.array(turns), degrees=True).as_matrix().T
    axes = datamine_axes(turns, ["XYZ".index(axis) + 1 for axis in order])
    assert_allclose(axes, expected, atol=1e-12)


@given(st.floats(0, 359.9), st.floats(-89, 89))
def test_trend_and_plunge_undo_unit_vector(azimuth, plunge):
    vector = unit_vector(azimuth, plunge)
    assert_allclose(trend_and_plunge(3 * vector), (azimuth, plunge), atol=1e-9)
    assert_allclose(gslib_axes(azimuth, -plunge, 25)[0], vector, atol=1e-12)


def test_plunge_is_positive_downward():
    assert unit_vector(123, 90).tolist() == [0, 0, -1]
    assert trend_and_plunge(np.array([0, 0, -1.0])) == (0, 90)
    assert trend_and_plunge(np.array([-1e-17, 1, 0])) == (0, 0)


def test_transform_measures_in_radii_and_ignores_an_infinite_one():
    axes = gslib_axes(30, -20, 40)
    transform = Ellipsoid((100, 50, np.inf), axes).transform
    assert_allclose(transform @ (axes.T @ [100, 25, 999]), [1, 0.5, 0], atol=1e-12)


@pytest.mark.parametrize("radii", [(1, 1, 0), (1, -1, 1), (np.nan, 1, 1), (1, 1)])
def test_impossible_radii_are_refused(radii):
    with pytest.raises(ValueError, match="three positive radii"):
        Ellipsoid(radii)


def test_importing_it_does_not_load_numba():
    code = "import sys, studyengine.geostat.ellipsoid; sys.exit('numba' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
