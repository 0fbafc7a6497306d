from itertools import product

import numpy as np
import pytest

from studyengine.geostat.sampling.mineralogy import is_unexplained, misfits, regress, unmix

COPPER = np.array([[1, 1, 1], [0.99, 0.96, 0.094], [0.51, 0.035, 0.046]]) * [0.798, 0.665, 0.346]


def by_trying_every_subset(responses, assays):
    mixes = [np.zeros(responses.shape[1])]
    for present in product([0, 1], repeat=responses.shape[1]):
        mix = np.linalg.lstsq(responses * present, assays, rcond=None)[0]
        mixes += [mix] * bool(mix.min() > -1e-12)
    return min(mixes, key=lambda mix: np.linalg.norm(responses @ mix - assays))


def test_known_minerals_come_back_from_their_assays():
    assays = np.array([[1.104, 0.933962, 0.419593]])
    assert unmix(COPPER, assays)[0] == pytest.approx([1, 0.2, 0.5], abs=1e-5)
    assert not is_unexplained(misfits(COPPER, assays), assays)[0]


def test_ordinary_assays_that_solve_to_negative_covellite_get_none():
    assays = np.array([[1.022, 0.913, 0.509], [1, np.nan, 0.4]])
    assert np.linalg.solve(COPPER, assays[0])[1] < 0
    contents = unmix(COPPER, assays)
    assert contents[0, 1] == 0
    assert np.isnan(contents[1]).all()
    assert is_unexplained(misfits(COPPER, assays), assays).tolist() == [True, False]


@pytest.mark.parametrize("shape", [(2, 1), (3, 3), (5, 3), (4, 4)])
def test_no_other_mix_comes_closer(shape):
    random = np.random.default_rng(sum(shape))
    responses, assays = random.uniform(size=shape), random.normal(1, 1, (30, shape[0]))
    expected = [by_trying_every_subset(responses, row) for row in assays]
    assert unmix(responses, assays) == pytest.approx(np.array(expected), abs=1e-9)


def test_a_regression_is_that_of_the_plain_formula():
    contents, assays = np.array([[1.0], [2], [3]]), np.array([[2.0, 5], [3, 5], [7, 5]])
    responses, explained = regress(contents, assays)
    assert responses[0, 0] == pytest.approx(29 / 14)
    assert explained[0] == pytest.approx(1 - (62 - 29**2 / 14) / 14)
    assert np.isnan(explained[1])
