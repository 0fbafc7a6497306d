"""The faces of shapes, and the blocks that they pass through. Only those need testing within."""

from collections.abc import Iterator

import numpy as np

from studyengine.geostat.arrays import Floats, Mask
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.geometry.shapes.cut_blocks import cut_by, gaps, walls, within_boxes
from studyengine.geostat.geometry.shapes.polygon import Polygon
from studyengine.geostat.geometry.shapes.sides import Level, Side
from studyengine.geostat.geometry.shapes.solid import Solid
from studyengine.geostat.geometry.shapes.surface import Surface
from studyengine.steps.domains.spaces import Shape, Space
from studyengine.steps.imports.domains import BlockSet


def faces_of(shape: Shape | Surface, grid: Grid) -> Iterator[Floats]:
    """Sets of triangles at which the shape may begin or end, as far as they are known."""
    bottom, top = grid.bounds[:, 2]
    match shape:
        case Space():
            for part in shape.shapes:
                yield from faces_of(part, grid)
        case Solid():
            yield shape.corners
        case Polygon():
            edges = [np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) for ring in shape.rings]
            yield walls(np.concatenate(edges), bottom, top)
        case Level():
            (west, south, _), (east, north, _) = grid.bounds
            plan = np.array([(west, south), (east, south), (east, north), (west, north)])
            yield np.insert(plan, 2, shape.elevation, axis=1)[[[0, 1, 2], [0, 2, 3]]]
        case Surface():
            yield shape.index.corners
            yield walls(shape.outline, bottom, top)
        case Side():
            yield from faces_of(shape.surface, grid)


def blocks_cut(shape: Shape | Surface, grid: Grid) -> Mask:
    """For each block by number. Of a shape with no known boundary, all within its bounds."""
    cut = np.zeros(grid.blocks, np.bool_)
    for part in shape.shapes if isinstance(shape, Space) else [shape]:
        if isinstance(part, Solid) and not grid.around(part.bounds)[1].blocks:
            continue
        for triangles in faces_of(part, grid):
            cut |= cut_by(grid, triangles)
        cut |= _without_faces(part, grid)
    return cut


def _without_faces(shape: Shape | Surface, grid: Grid) -> Mask | bool:
    """The blocks in which a plain shape may end at no triangle."""
    match shape:
        case Solid() if shape.open_edges:
            return within_boxes(grid, gaps(shape.corners))
        case Side(beyond_edge="extend"):  # which stays within the surface's elevations
            reach = np.column_stack([grid.bounds[:, :2], shape.surface.bounds[:, 2]])
            cut = within_boxes(grid, reach[None])
            cut[cut] = shape.is_beyond(grid.centres(grid.indices(np.flatnonzero(cut))))
            return cut
        case Solid() | Polygon() | Level() | Surface() | Side() | BlockSet():
            return False
    return within_boxes(grid, shape.bounds[None])
