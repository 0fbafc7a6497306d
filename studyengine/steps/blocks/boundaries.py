"""The blocks in which a shape may begin or end. Only their sub-cells need testing."""

from functools import singledispatch

import numpy as np

from studyengine.geostat.arrays import Floats, Mask
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.geometry.shapes.cut_blocks import (
    cut_by,
    gaps,
    outline,
    walls,
    within_boxes,
)
from studyengine.geostat.geometry.shapes.polygon import Polygon
from studyengine.geostat.geometry.shapes.sides import Level, Side
from studyengine.geostat.geometry.shapes.solid import Solid
from studyengine.geostat.geometry.shapes.surface import Surface
from studyengine.steps.domains.spaces import Shape, Space
from studyengine.steps.imports.domains import BlockSet


def triangles_of(solid: Solid) -> Floats:
    return solid.corners


@singledispatch
def blocks_cut(shape: Shape | Surface, grid: Grid) -> Mask:
    """For each block by number. Of a shape with no known boundary, all within its bounds."""
    return within_boxes(grid, shape.bounds[None])


@blocks_cut.register
def _(shape: Space, grid: Grid) -> Mask:
    cut = np.zeros(grid.blocks, np.bool_)
    for part in shape.shapes:
        cut |= blocks_cut(part, grid)
    return cut


@blocks_cut.register
def _(shape: BlockSet, grid: Grid) -> Mask:
    return np.zeros(grid.blocks, np.bool_)


@blocks_cut.register
def _(shape: Solid, grid: Grid) -> Mask:
    cut = cut_by(grid, triangles_of(shape))
    return cut | within_boxes(grid, gaps(triangles_of(shape))) if shape.open_edges else cut


@blocks_cut.register
def _(shape: Polygon, grid: Grid) -> Mask:
    edges = [np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) for ring in shape.rings]
    return cut_by(grid, walls(np.concatenate(edges), *grid.bounds[:, 2]))


@blocks_cut.register
def _(shape: Level, grid: Grid) -> Mask:
    (west, south, _), (east, north, _) = grid.bounds
    plan = np.array([(west, south), (east, south), (east, north), (west, north)])
    return cut_by(grid, np.insert(plan, 2, shape.elevation, axis=1)[[[0, 1, 2], [0, 2, 3]]])


@blocks_cut.register
def _(shape: Surface, grid: Grid) -> Mask:
    triangles = shape.index.corners
    return cut_by(grid, np.concatenate([triangles, walls(outline(triangles), *grid.bounds[:, 2])]))


@blocks_cut.register
def _(shape: Side, grid: Grid) -> Mask:
    cut = blocks_cut(shape.surface, grid)
    if shape.beyond_edge == "extend":  # which has no triangles, but stays within these elevations
        reach = np.column_stack([grid.bounds[:, :2], shape.surface.bounds[:, 2]])
        numbers = np.flatnonzero(within_boxes(grid, reach[None]))
        cut[numbers] |= shape.is_beyond(grid.centres(grid.indices(numbers)))
    return cut
