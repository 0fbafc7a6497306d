"""Plans and sections show, at each true coordinate, the block that is there."""

import numpy as np
import pytest

from studyengine.report.drawing.cuts import Cut, levelled
from studyengine.report.drawing.maps import exaggeration
from studyengine.report.exhibits.block_maps import cuts
from studyengine.report.study import Study
from studyengine.spec.sections.volumes.block_model import BlockModel
from studyengine.store.reading import open_run
from tests.studies import POINTS

NEAREST = "estimators: {n: {method: nearest_neighbor, variable: cu}}"


def grid_with(angles):
    keys = {"origin": [412_000, 7_464_000, 2_600], "size": [10, 20, 5], "count": [9, 7, 8]}
    return BlockModel.model_validate(keys | {"rotation": {"gslib": angles}}).grid


@pytest.mark.parametrize("axis", range(3))
@pytest.mark.parametrize("angles", [[0, 0, 0], [35, 0, 0], [250, 0, 0], [130, -25, 40], [0, 90, 0]])
def test_a_block_is_drawn_where_its_centre_is_plotted(angles, axis):
    grid = grid_with(angles)
    level, indices = levelled(grid), grid.indices(np.arange(grid.blocks))
    cut = Cut(level, axis, level.count[axis] // 2)
    picture = cut.picture(grid, indices, np.arange(grid.blocks))
    off = (grid.centres(indices) - cut.middle) @ cut.normal
    near = np.flatnonzero(abs(off) < 1)
    places = cut.projected(grid.centres(indices[near]))
    assert len(near) > 3
    assert places == pytest.approx(grid.centres(indices[near])[:, cut.page], abs=1)
    low, high = np.transpose([picture.x, picture.y])
    column, row = ((places - low) / (high - low) * picture.filled.shape[::-1]).astype(int).T
    assert picture.filled[row, column].all()
    assert np.array_equal(picture.values[row, column], near)


def test_sections_run_along_the_grid():
    level = levelled(grid_with([35, 0, 0]))
    assert [Cut(level, axis, 0).azimuth for axis in (0, 1)] == pytest.approx([35, 125])


def test_only_thin_sections_are_exaggerated():
    assert [exaggeration(it) for it in (0.5, 7.9, 8, 45, 300)] == [1, 1, 2, 10, 50]


def test_the_section_crosses_the_drilled_core_though_the_edge_has_more_data(study):
    places = [(x, y) for y in (5, 25, 45, 65, 85) for x in (5, 25, 45, 65)] + [(85, 85)]
    points = ";".join(["x,y,z,cu", *(f"{x},{y},5,1" for x, y in places)])
    study.write(
        POINTS.replace("y: y", "y: y, z: z"),
        'variables: {cu: {column: cu, unit: "%"}}',
        "block_model: {origin: [0, 0, 0], size: [10, 10, 10], count: [9, 9, 1]}",
        points=points,
    )
    study.edit("block_model:", f"{NEAREST}\nblock_model:").run()
    with open_run(study.completed.results.database, None) as run:
        assert cuts(Study(run))[1].middle[1] == 45
