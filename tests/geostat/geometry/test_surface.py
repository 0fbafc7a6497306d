import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.interpolate import LinearNDInterpolator
from scipy.spatial import Delaunay

from studyengine.geostat.geometry.shapes.surface import Surface

UTM = np.array([412_345.6, 7_512_345.7, 0])


@given(st.integers(0, 2**32 - 1))
def test_elevations_match_linear_interpolation_and_are_missing_outside(seed):
    random = np.random.default_rng(seed)
    vertices, points = random.uniform(0, 1000, (40, 3)), random.uniform(-100, 1100, (300, 3))
    mesh = Delaunay(vertices[:, :2])
    expected = LinearNDInterpolator(mesh, vertices[:, 2])(points[:, :2])
    surface = Surface(vertices + UTM, mesh.simplices)
    assert_allclose(surface.elevation(points + UTM), expected, atol=1e-4)
    assert_allclose(surface.elevation(vertices + UTM), vertices[:, 2], atol=1e-9)


def test_an_overhang_gives_its_top_and_the_rim_belongs_to_the_surface():
    profile = [(0, 0), (6, 0), (4, 5), (10, 5), (10, 2)]
    vertices = np.array([(x, y, z) for x, z in profile for y in (0.0, 10.0)])
    surface = Surface(vertices, np.arange(8)[:, None] + np.arange(3))
    points = np.array([[0, 0, 9], [3, 10, 9], [5, 5, -9], [10, 10, 0], [10.01, 5, 0]])
    assert_allclose(surface.elevation(points), [0, 0, 5, 5, np.nan])
