from dataclasses import replace

import numpy as np
import pytest

from studyengine.geostat.classes import ClassModel
from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.estimation import SearchPass
from studyengine.geostat.variography.model import Structure, VariogramModel

METHODS = ["nearest_sample", "indicator_kriging", "signed_distance"]


def model(method, points, classes, reach, radii=(500, 500, 500)):
    variogram = VariogramModel(0, (Structure("spherical", 1, Ellipsoid((300, 300, 300))),))
    search = SearchPass(Ellipsoid(radii))
    return ClassModel(points, classes, np.arange(len(points)), method, search, variogram, reach)


@pytest.mark.parametrize("count", [2, 4])
@pytest.mark.parametrize("method", METHODS)
def test_each_method_agrees_with_its_plain_equations(method, count):
    random = np.random.default_rng(count)
    points, targets = random.uniform(0, 100, (40, 3)), random.uniform(-20, 120, (300, 3))
    classes, reach = np.arange(40) % count, 35
    between, to = (np.linalg.norm(points[:, None] - it, axis=2) for it in (points, targets))
    gamma, right = (1.5 * h / 300 - 0.5 * (h / 300) ** 3 for h in (between, to))
    system = np.block([[gamma, np.ones((40, 1))], [np.ones((1, 40)), 0]])
    weights = np.linalg.solve(system, np.vstack([right, np.ones(300)]))[:40]
    scores = []
    for number in range(count):
        own = classes == number
        signed = np.where(own, -between[:, ~own].min(axis=1), between[:, own].min(axis=1))
        nearest = to[own].min(axis=0)
        score = dict(zip(METHODS, [nearest, -(own @ weights), signed @ weights], strict=True))
        scores.append(np.where((nearest <= reach) | (number == 0), score[method], np.inf))
    built = model(method, points, classes, reach)
    assert np.array_equal(built.classify(targets), np.argmin(scores, axis=0))
    assert np.array_equal(built.classify(points), classes)
    moved = replace(built, points=points + 7e6)
    assert np.array_equal(moved.classify(targets + 7e6), built.classify(targets))


@pytest.mark.parametrize("method", METHODS)
def test_a_lone_point_reaches_as_far_as_the_limit_in_the_shape_of_the_search(method):
    built = model(method, np.zeros((1, 3)), np.array([1]), 50, radii=(200, 200, 20))
    targets = np.array([(49.0, 0, 0), (51, 0, 0), (0, 0, 4.9), (0, 0, 5.1)])
    assert built.classify(targets).tolist() == [1, 0, 1, 0]


@pytest.mark.parametrize("east", [0, 20])
def test_centres_on_both_contacts_keep_the_thickness_of_a_unit(east):
    """The unit is from 15 to 45, and is read every 5, so centres at 15 and 45 are ties."""
    depths = np.arange(2.5, 60, 5)
    points = np.column_stack([0 * depths, 0 * depths, depths])
    built = model("nearest_sample", points, 1 * ((depths > 15) & (depths < 45)), 100)
    centres = np.array([(east, 0.0, z) for z in range(5, 60, 10)])
    assert built.classify(centres).sum() == 3


def test_the_limit_of_reach_is_inclusive():
    built = model("nearest_sample", np.zeros((1, 3)), np.array([1]), 50)
    assert built.classify(np.array([(50.0, 0, 0), (-50, 0, 0), (0, 0, 50)])).all()
