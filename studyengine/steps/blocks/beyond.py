"""What of each domain's shape lies outside the grid."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.geometry.grid import Grid, box_corners
from studyengine.geostat.geometry.plane import Plane
from studyengine.geostat.geometry.shapes.block_lines import WHOLE
from studyengine.geostat.geometry.shapes.polygon import Polygon
from studyengine.geostat.geometry.shapes.sides import everywhere
from studyengine.geostat.geometry.shapes.solid import Solid
from studyengine.steps.blocks.ground import Ground
from studyengine.steps.blocks.shares import Gauge
from studyengine.steps.domains.geology import Logged
from studyengine.steps.domains.sources import LongSection
from studyengine.steps.domains.spaces import Shape, Space
from studyengine.steps.tables import axes_of, table_of

SIDES = 6  # of a grid: where i is least, where it is greatest, and so for j and k
_CELLS = 12  # along each axis of what lies beyond a side


def sides_cutting(ground: Ground, grid: Grid, points: Floats) -> Integers:
    """The first side of the grid that each point is beyond; -1 if inside, in air or mined out."""
    places = grid.places(points)
    is_beyond = np.dstack([places < -1e-9, places > np.add(grid.count, 1e-9)])
    is_beyond[:, ground.dimensions :] = False
    sides = np.where(is_beyond.any(axis=(1, 2)), is_beyond.reshape(-1, SIDES).argmax(axis=1), -1)
    found = ground.extended.probe_rock(points, sides, np.flatnonzero(sides >= 0))
    return np.where(found.is_air | (found.mined >= 0), -1, sides)


def rock_beyond(ground: Ground, grid: Grid, block_size: float) -> pa.Table:
    """Cells outside the grid: their `domain`, `side`, centre and `size` within its shape.

    `rock` is the part of that which is in no earlier domain, in no void and not in the air.
    """
    names, sides, cells = [], [], [np.empty((0, 5))]
    for number, (name, source) in enumerate(ground.regions.sources.items()):
        box = enclosure(source.space, grid, ground.plane)
        if ground.plane:
            box[:, 2] = 0, 1
        for side, slab in slabs_beyond(grid, box):
            size = block_size * slab.block_volume / grid.block_volume
            shares = _shares(ground, slab, number)
            held = np.flatnonzero(shares[0])
            cells.append(
                np.column_stack([slab.centres(slab.indices(held)), shares[:, held].T * size])
            )
            names += [name] * len(held)
            sides += [side] * len(held)
    found = np.concatenate(cells)
    labels = {"domain": pa.array(names, pa.string()), "side": np.array(sides, np.int64)}
    return table_of(labels | axes_of(found[:, :3]) | {"size": found[:, 3], "rock": found[:, 4]})


def _shares(ground: Ground, slab: Grid, number: int) -> Floats:
    """Of each cell, the share in that domain's shape and the share that is its remaining rock."""
    gauge, indices = Gauge(ground, slab, None), slab.indices(np.arange(slab.blocks))
    space = list(gauge.ground.shapes.values())[number]
    is_logged = any(isinstance(shape, Logged) for shape in space.shapes)
    lengths = np.zeros((2, slab.blocks))
    for owners, points, pieces in gauge.pieces(indices, gauge.is_cut(indices)):
        rows = np.flatnonzero(
            gauge.domains(points) == number if is_logged else space.contains(points)
        )
        found = gauge.probe(points[rows])
        rock = rows[(found.domain == number) & ~found.is_air & (found.mined < 0)]
        for total, chosen in zip(lengths, (rows, rock), strict=True):
            total += np.bincount(owners[chosen], pieces[chosen], slab.blocks)
    return lengths / WHOLE


def enclosure(shape: Shape, grid: Grid, plane: Plane | None) -> Floats:
    """The box of places within which solids and outlines keep a shape; endless if they do not.

    Surfaces and elevations do not count: they are drawn wider than any deposit.
    """
    if isinstance(shape, Space) and shape.parts and shape.join != "none_of":
        boxes = np.array([enclosure(part, grid, plane) for part in shape.parts])
        if shape.join == "all_of":
            return np.array([boxes[:, 0].max(axis=0), boxes[:, 1].min(axis=0)])
        if len(closed := boxes[np.isfinite(boxes).any(axis=(1, 2))]):
            return np.array([closed[:, 0].min(axis=0), closed[:, 1].max(axis=0)])
    if isinstance(shape, Solid):
        points = shape.corners.reshape(-1, 3)
        places = grid.places(plane.local(points) if plane else points)
        return np.array([places.min(axis=0), places.max(axis=0)])
    if isinstance(shape, LongSection if plane else Polygon):
        box = np.column_stack([shape.bounds[:, :2], grid.bounds[:, 2]])
        places = grid.places(box_corners(box))
        box = np.array([places.min(axis=0), places.max(axis=0)])
        # An outline has no top or bottom. Those of an upright grid are the author's choice.
        return np.where(np.isclose(abs(grid.axes[:, 2]), 1), everywhere(), box)
    return everywhere()


def slabs_beyond(grid: Grid, box: Floats) -> Iterator[tuple[int, Grid]]:
    """The parts of a box of places that lie beyond each side in turn, as coarse grids."""
    box = np.where(np.isfinite(box), box, [(0, 0, 0), grid.count])
    for axis, count in enumerate(grid.count):
        for end, reach in enumerate(((-np.inf, 0), (count, np.inf))):
            slab = box.copy()
            slab[:, axis] = np.clip(box[:, axis], *reach)
            if (spans := slab[1] - slab[0]).min() > 1e-6:
                cells = np.ceil(spans).clip(1, _CELLS).astype(np.int64)
                yield (
                    2 * axis + end,
                    replace(
                        grid,
                        origin=tuple(grid.points(slab[0]).tolist()),
                        size=tuple((spans * grid.size / cells).tolist()),
                        count=tuple(cells.tolist()),
                    ),
                )
        box[:, axis] = np.clip(box[:, axis], 0, count)
