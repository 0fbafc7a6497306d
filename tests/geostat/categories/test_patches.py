import numpy as np
import pytest
from scipy import ndimage

from studyengine.geostat.categories.patches import Patches


def row(text):
    return Patches(np.array([(i, 0, 0) for i in range(len(text))])), np.array(list(text))


@pytest.mark.parametrize("seed", range(5))
def test_small_patches_are_those_of_image_labelling(seed):
    random = np.random.default_rng(seed)
    held, exists = random.random((9, 8, 5)) < 0.12, random.random((9, 8, 5)) < 0.8
    labels, _ = ndimage.label(held & exists, np.ones((3, 3, 3)))
    small = held & (np.bincount(labels.ravel())[labels] < 4)
    cells = np.argwhere(exists)
    cells = random.permutation(np.vstack([cells, cells[::3]]))  # some cells have two rows
    found = Patches(cells + 7).smaller_than(held[tuple(cells.T)], 4)
    assert found.any() and np.array_equal(found, small[tuple(cells.T)])


def test_a_patch_rests_on_the_holes_nearest_to_its_blocks():
    patches, cells = row("MMM.MM")
    found = patches.on_fewer_holes(cells == "M", np.array([0, 0, 0, 1, 1, 2]), 2)
    assert np.flatnonzero(found).tolist() == [0, 1, 2]


def test_only_small_fillable_gaps_beside_members_are_gaps():
    patches, cells = row("M.M..M...M.xM")
    assert np.flatnonzero(patches.gaps(cells == "M", cells != "x", 2)).tolist() == [1, 3, 4]
    patches, cells = row("..")
    assert not patches.gaps(cells == "M", cells != "x", 2).any()
