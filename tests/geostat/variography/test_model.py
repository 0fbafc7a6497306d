import numpy as np
import pytest
from numpy.testing import assert_allclose

from studyengine.geostat.ellipsoid import Ellipsoid, gslib_axes
from studyengine.geostat.variography.model import Structure, VariogramModel
from studyengine.geostat.variography.shapes import SHAPES
from tests.geostat.plain import CORRELATIONS

AXES = gslib_axes(30, -20, 40)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("axis", range(3))
def test_each_shape_follows_its_formula_along_each_axis(shape, axis):
    radii = (120, 80, 40)
    model = VariogramModel(0.5, (Structure(shape, 2, Ellipsoid(radii, AXES)),))
    h = np.concatenate([np.linspace(0.001, 20, 5000), np.geomspace(1e-9, 1e30, 200)])
    gamma = model.gamma(np.outer(h * radii[axis], AXES[axis]))
    assert_allclose(gamma, 0.5 + 2 * (1 - CORRELATIONS[shape](h)), rtol=0, atol=1e-13)


def test_the_nugget_is_a_jump_beyond_the_origin_and_a_zonal_structure_is_flat_along_its_axis():
    model = VariogramModel(1, (Structure("spherical", 2, Ellipsoid((np.inf, np.inf, 10))),))
    assert model.total_sill == 3
    assert model.gamma(np.array([[0, 0, 0], [1e6, 5, 0], [0, 0, 10]])).tolist() == [0, 1, 3]
    assert model.gamma(np.empty((0, 3))).shape == (0,)


def test_impossible_models_are_refused():
    sphere = Ellipsoid((1, 1, 1))
    with pytest.raises(ValueError, match="spherical, exponential"):
        Structure("linear", 1, sphere)
    with pytest.raises(ValueError, match="sill"):
        Structure("cubic", -1, sphere)
    with pytest.raises(ValueError, match="nugget"):
        VariogramModel(np.nan, ())


@pytest.mark.parametrize("exponent", [0.1, 0.5, 1, 4 / 3, 1.99])
def test_a_power_rises_without_end_and_is_a_covariance_within_the_sphere_it_covers(exponent):
    model = VariogramModel(0, (Structure("power", 2, Ellipsoid((30, 20, 10), AXES), exponent),))
    h = np.geomspace(1e-3, 1e3, 50)
    assert_allclose(model.gamma(np.outer(20 * h, AXES[1])), 2 * h**exponent, rtol=1e-9)
    assert not model.bounded

    points = np.random.default_rng(1).uniform(0, 500, (80, 3))
    separations = (points[:, None] - points).reshape(-1, 3)
    covering = model.covering(500 * np.sqrt(3))
    assert_allclose(covering.gamma(separations), model.gamma(separations), rtol=1e-8)
    covariances = covering.total_sill - covering.gamma(separations).reshape(80, 80)
    assert np.linalg.eigvalsh(covariances).min() > 0
