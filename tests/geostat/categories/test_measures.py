import numpy as np
import pytest

from studyengine.geostat.categories.holes import nearest_holes
from studyengine.geostat.categories.sill import distance_at_share
from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.estimation import Samples
from studyengine.geostat.variography.model import Structure, VariogramModel


@pytest.mark.parametrize("holes", [3, 4, 8])
def test_the_spacing_of_a_square_grid_is_its_side(holes):
    collars = np.array([(x, y, 0.0) for x in range(0, 500, 50) for y in range(0, 500, 50)])
    points = np.random.default_rng(0).uniform((150, 150, 0), (300, 300, 0), (500, 3))
    found = nearest_holes(Samples(collars, np.zeros(100), np.arange(100)), points, holes)
    assert found.spacing.mean() == pytest.approx(50, rel=0.03)


def test_too_few_holes_give_no_distance():
    samples = Samples(np.eye(3), np.zeros(3), np.array([0, 0, 1]))
    assert np.isnan(nearest_holes(samples, np.zeros((2, 3)), 3).distance).all()


def test_the_distance_at_a_share_of_the_sill():
    def model(major):
        return VariogramModel(0.2, (Structure("exponential", 0.8, Ellipsoid((major, 50, 10))),))

    assert distance_at_share(model(90), 0.6) == pytest.approx(-30 * np.log(0.5))
    assert distance_at_share(model(90), 0.1) == 0
    assert np.isnan(distance_at_share(model(np.inf), 0.6))
