"""Rotated grids against plain trigonometry, and cut blocks against points on the triangles."""

import numpy as np
import pytest

from studyengine.geostat.ellipsoid import datamine_axes, gslib_axes
from studyengine.geostat.geometry.grid import Grid, box_corners
from studyengine.geostat.geometry.shapes.cut_blocks import cut_by, gaps, outline
from studyengine.spec.sections.volumes.block_model import BlockModel

ORIGIN = (412_000.0, 7_464_000.0, 2_600.0)


def grid_with(rotation):
    keys = {"origin": list(ORIGIN), "size": [10, 20, 5], "count": [9, 7, 8], "rotation": rotation}
    return BlockModel.model_validate(keys).grid


def test_j_runs_along_the_azimuth():
    grid, (sine, cosine) = grid_with({"azimuth": 30}), (0.5, 3**0.5 / 2)
    (centre,) = grid.centres(np.array([[2, 3, 1]])) - ORIGIN
    assert centre == pytest.approx([25 * cosine + 70 * sine, 70 * cosine - 25 * sine, 7.5])
    assert grid.offsets([1, 2, 1]) == pytest.approx(np.outer([-5, 5], [sine, cosine, 0]))


@pytest.mark.parametrize(
    "written",
    [
        lambda angle: {"gslib": [angle, 0, 0]},
        lambda angle: {"datamine": {"angles": [angle, 0, 0], "axes": [3, 1, 3]}},
        lambda angle: {"leapfrog": {"dip": 0, "dip_azimuth": angle, "pitch": 0}},
    ],
)
def test_the_conventions_agree_on_a_level_grid(written):
    assert grid_with(written(0)) == grid_with(None)
    assert grid_with(written(30)).axes == pytest.approx(grid_with({"azimuth": 30}).axes)


def test_every_sub_cell_is_located_in_its_block():
    grid = grid_with({"gslib": [130, -25, 40]})
    indices = grid.indices(np.arange(grid.blocks))
    assert np.linalg.det(grid.axes) == pytest.approx(1)
    for offset in grid.offsets([3, 2, 4]):
        assert np.array_equal(grid.locate(grid.centres(indices) + offset), indices)


def test_a_window_holds_every_block_in_an_endless_box():
    grid = grid_with({"gslib": [130, -25, 40]})
    indices = grid.indices(np.arange(grid.blocks))
    level = ORIGIN[2] - 20
    first, window = grid.around(np.array([[-np.inf] * 3, [np.inf, np.inf, level]]))
    below = indices[grid.centres(indices)[:, 2] < level]
    assert len(below)
    assert (window.numbers(below - first) >= 0).all()
    assert window.centres(below - first) == pytest.approx(grid.centres(below), abs=1e-6)


@pytest.mark.parametrize("axes", [np.eye(3), gslib_axes(70, 20, -35), datamine_axes([9], [1])])
def test_a_triangle_cuts_the_blocks_that_hold_its_points_and_few_more(axes):
    random = np.random.default_rng(1)
    grid = Grid(ORIGIN, (10, 20, 5), (9, 7, 8), tuple(map(tuple, axes)))
    met = marked = 0
    for triangle in grid.points(random.uniform(-3, 12, (40, 3, 3))):
        numbers = grid.numbers(grid.locate(random.dirichlet([0.6] * 3, 5000) @ triangle))
        cut, inside = cut_by(grid, triangle[None]), np.unique(numbers[numbers >= 0])
        assert cut[inside].all()
        met, marked = met + len(inside), marked + cut.sum()
    assert marked < 1.5 * met


def test_a_triangle_along_the_faces_cuts_nothing():
    grid = Grid((0, 0, 0), (10, 10, 5), (4, 4, 4))
    assert not cut_by(grid, np.array([[(0, 0, 10), (40, 0, 10), (0, 40, 10.0)]])).any()


def test_a_square_has_four_edges_and_one_gap():
    corners = box_corners(np.array([(0, 0, 1), (2, 3, 1)]))[::2]
    square = corners[[[0, 1, 3], [0, 2, 3]]]
    assert sorted(np.linalg.norm(np.diff(outline(square), axis=1), axis=2).ravel()) == [2, 2, 3, 3]
    assert gaps(square).tolist() == [[[0, 0, 1], [2, 3, 1]]]
