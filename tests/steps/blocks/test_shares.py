import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from studyengine.geostat.geometry.grid import Grid, box_corners
from studyengine.geostat.geometry.shapes.sides import Level
from studyengine.geostat.geometry.shapes.solid import Solid
from studyengine.geostat.geometry.shapes.surface import Surface
from studyengine.spec.sections.volumes.domains import Domain
from studyengine.steps.blocks.ground import Ground
from studyengine.steps.blocks.shares import BlockShares
from studyengine.steps.domains.regions import Regions
from studyengine.steps.domains.spaces import Space

ORIGIN = np.array([450_000.0, 7_200_000, 1000])
GRID = Grid(tuple(ORIGIN), (10.0, 10.0, 5.0), (14, 14, 28))
BLOCKS = GRID.indices(np.arange(GRID.blocks))
BARE = Ground(Regions({}, {}), {}, None, {})
QUADS = np.array(
    [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
)


def solid(corners):
    triangles = np.concatenate([QUADS[:, :3], QUADS[:, [0, 2, 3]]])
    return Space("all_of", [Solid(ORIGIN + corners, triangles)])


def box(low, high):
    return solid(box_corners(np.array([low, high])))


def shares(space, blocks=BLOCKS):
    return BlockShares(space, BARE, GRID, None).of_blocks(blocks)


def test_a_box_on_the_blocks_faces_takes_whole_blocks():
    inside = ((BLOCKS >= (1, 2, 3)) & (BLOCKS < (5, 6, 7))).all(axis=1)
    assert np.array_equal(shares(box((10, 20, 15), (50, 60, 35))), inside)


@pytest.mark.parametrize("width", [4, 0.37, 0.01])
def test_a_slab_parallel_to_the_grid_is_exact_in_every_block(width):
    found = shares(box((13, 0, 0), (13 + width, 140, 140)))
    assert found == pytest.approx((BLOCKS[:, 0] == 1) * width / 10, abs=1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_a_thin_body_of_any_dip_has_its_volume(seed):
    random = np.random.default_rng(seed)
    sides = np.array([90, 60, 10 ** random.uniform(-2, 0.7)])
    corners = Rotation.random(random_state=seed).apply(box_corners(np.outer([-0.5, 0.5], sides)))
    volume = shares(solid(corners + random.uniform(60, 80, 3))).sum() * GRID.block_volume
    assert volume == pytest.approx(sides.prod(), rel=0.003)


def test_a_narrow_drive_along_an_axis_has_its_volume():
    volume = shares(box((0, 21.3, 11.1), (140, 22.8, 12.9))).sum() * GRID.block_volume
    assert volume == pytest.approx(140 * 1.5 * 1.8, rel=0.001)


def test_a_share_does_not_depend_on_the_blocks_asked_for_with_it():
    space = box((3, 21.3, 11.1), (77, 52.8, 32.9))
    assert np.array_equal(shares(space)[::-7], shares(space, BLOCKS[::-7]))


def test_rock_is_told_by_domain_less_air_and_voids():
    square = np.array([(0, 0, 4), (200, 0, 4), (200, 200, 4), (0, 200, 4)]) + ORIGIN
    ground = Ground(
        Regions({"ore": Domain(below=0)}, {}),
        {"ore": box((0, 0, 0), (6, 140, 140))},
        Surface(square, np.array([[0, 1, 2], [0, 2, 3]])),
        {"cut": Space("all_of", [Level(1001, above=False)])},
    )
    rock = BlockShares(box((5, 0, 0), (8, 140, 140)), ground, GRID, None).of_rock(BLOCKS[:1])
    assert rock.remaining[0] == pytest.approx([0.6 * 0.6, 0.4 * 0.6], abs=1e-4)
    assert rock.inside[0] == pytest.approx([0.1 * 0.6, 0.2 * 0.6], abs=1e-4)
