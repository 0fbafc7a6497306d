"""The true shares of blocks that lie in a space, in each domain, in the air and in the voids."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.geometry.shapes.block_lines import WHOLE, BlockLines, Pieces
from studyengine.geostat.geometry.shapes.surface import Surface
from studyengine.steps.blocks.boundaries import blocks_cut, faces_of
from studyengine.steps.blocks.ground import Ground, Probe
from studyengine.steps.domains.geology import Logged
from studyengine.steps.domains.spaces import Known, Shape, Space, at

_BATCH = 1 << 18  # of points
_DECIMALS = 9  # so that a face along the blocks' own leaves no sliver


class RockShares(NamedTuple):
    """Shares of whole blocks that are neither air nor mined.

    There is a row for each block and a column for each domain. The last, -1, is for no domain.
    """

    remaining: Floats
    inside: Floats  # the part of `remaining` that is in the space


class Gauge:
    """Cuts blocks into pieces, each of which is wholly on one side of every boundary.

    The boundaries are the ground's and those of `spaces`. A domain model is read only at the
    centres of the sub-cells of `subdivide`, as it is for the rows of `blocks`.
    """

    def __init__(
        self,
        ground: Ground,
        grid: Grid,
        subdivide: Sequence[int] | None,
        spaces: Sequence[Space] = (),
        focus: Sequence[Space | Surface] = (),
    ) -> None:
        """The blocks that `focus` cuts are those that matter. If few, they are cut finely."""
        self.ground, self._grid = ground.extended, grid
        self._cells = np.array([*(subdivide or (1, 1)), 1][:3])
        shapes = [it for whole in (*spaces, *self.ground.boundaries) for it in _plain(whole)]
        models = (shape.model for shape in shapes if isinstance(shape, Logged))
        self._geology = next(models, None)
        self._cut = np.full(grid.blocks, ground.plane is not None)
        for shape in shapes:
            if subdivide or not isinstance(shape, Logged):
                self._cut |= blocks_cut(shape, grid)
        focused = np.zeros(grid.blocks, np.bool_) if focus else self._cut
        for whole in focus:
            focused |= blocks_cut(whole, grid)
        faces = [triangles for shape in shapes for triangles in faces_of(shape, grid)]
        self._lines = BlockLines(grid, faces, int(focused.sum()))

    def is_cut(self, indices: Integers) -> Mask:
        return self._cut[self._grid.numbers(indices)]

    def pieces(self, indices: Integers, cut: Mask) -> Iterator[Pieces]:
        """In batches of whole blocks. `owners` are rows of `indices`."""
        whole, divided = np.flatnonzero(~cut), np.flatnonzero(cut)
        yield Pieces(whole, self._grid.centres(indices[whole]), np.full(len(whole), WHOLE))
        divide = self._lines.flat_pieces if self.ground.plane else self._lines.pieces
        step = _BATCH // (2 * self._lines.turns)
        for start in range(0, len(divided), step):
            rows = divided[start : start + step]
            pieces = divide(indices[rows])
            yield pieces._replace(owners=rows[pieces.owners])

    def probe(self, points: Floats) -> Probe:
        """Air and voids are sought outside the domains too."""
        domain = self.ground.regions.assign(points, self.ground.shapes, self.logged(points))
        return self.ground.probe_rock(points, domain, np.arange(len(points)))

    def logged(self, points: Floats) -> Known:
        if self._geology is None:
            return {}
        counts = self._cells * self._grid.count
        cells = (self._grid.places(points) * self._cells).astype(np.int64).clip(0, counts - 1)
        numbers = np.ravel_multi_index(tuple(cells.T), counts)
        _, first, rows = np.unique(numbers, return_index=True, return_inverse=True)
        centres = self._grid.points((cells[first] + 0.5) / self._cells)
        return at(self._geology.known_at(centres), rows)


class BlockShares:
    """Of one space, as `Regions.placed` gives it. No share depends on what else is asked for."""

    def __init__(
        self, space: Space, ground: Ground, grid: Grid, subdivide: Sequence[int] | None
    ) -> None:
        self._space, self._extended, self._grid = space, space.extended, grid
        self._gauge = Gauge(ground, grid, subdivide, [self._extended], [self._extended])
        self._cut = blocks_cut(self._extended, grid)

    def of_blocks(self, indices: Integers) -> Floats:
        """The share of each block, given by (i, j, k), that is inside the space."""
        # At a centre, a surface that does not reach it stops the run.
        lengths = self._space.contains(self._grid.centres(indices)) * float(WHOLE)
        rows = np.flatnonzero(self._cut[self._grid.numbers(indices)])
        lengths[rows] = 0
        for owners, points, pieces in self._gauge.pieces(indices[rows], np.full(len(rows), True)):
            inside = self._extended.contains(points)
            np.add.at(lengths, rows[owners[inside]], pieces[inside].astype(np.float64))
        return as_shares(lengths)

    def of_rock(self, indices: Integers) -> RockShares:
        """What each block holds. Ask only about those that matter: it tests every boundary."""
        lengths = np.zeros((2, len(indices), len(self._gauge.ground.regions.names) + 1), np.int64)
        for owners, points, pieces in self._gauge.pieces(indices, self._gauge.is_cut(indices)):
            found = self._gauge.probe(points)
            remains = ~found.is_air & (found.mined < 0)
            inside = remains & self._extended.contains(points)
            for total, chosen in zip(lengths, (remains, inside), strict=True):
                np.add.at(total, (owners[chosen], found.domain[chosen]), pieces[chosen])
        return RockShares(*as_shares(lengths))


def as_shares(lengths: Floats | Integers) -> Floats:
    return np.asarray(lengths / WHOLE).round(_DECIMALS)


def _plain(shape: Space | Surface) -> Iterator[Shape | Surface]:
    yield from shape.shapes if isinstance(shape, Space) else [shape]
