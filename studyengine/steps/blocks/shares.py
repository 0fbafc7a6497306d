"""The true shares of blocks that lie in a space, in each domain, in the air and in the voids."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.geometry.shapes.block_lines import (
    WHOLE,
    WINDINGS,
    BlockLines,
    Pieces,
    fineness,
)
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
    ) -> None:
        self.ground, self._grid = ground.extended, grid
        self._cells = np.array([*(subdivide or (1, 1)), 1][:3])
        of_domains = [shape for space in self.ground.shapes.values() for shape in space.shapes]
        self._geology = next((it.model for it in of_domains if isinstance(it, Logged)), None)
        # For each block by number, the position in WINDINGS of its line; -1 if it needs none.
        self._windings = np.full(grid.blocks, -1, np.int8)
        self._faces: list[Floats] = []
        self._lines: dict[int, BlockLines] = {}
        for shape in of_domains:
            if not isinstance(shape, Logged):
                self._divide(shape, least=0)  # enough for a total, though not for each block
        self._holds_a_contact = self._windings >= 0
        for boundary in (*spaces, *self.ground.voids):
            self._divide(boundary, least=1)

    def _divide(self, shape: Shape | Surface, least: int) -> None:
        if len(numbers := np.flatnonzero(blocks_cut(shape, self._grid))) or self.ground.plane:
            # Of a vein's shapes, no face is known in its plane.
            cut = slice(None) if self.ground.plane else numbers
            winding = max(fineness(len(self._windings[cut])), least)
            self._windings[cut] = np.maximum(self._windings[cut], winding)
            self._faces += [] if self.ground.plane else faces_of(shape, self._grid)

    def is_cut(self, indices: Integers) -> Mask:
        return np.asarray(self._windings[self._grid.numbers(indices)] >= 0)

    def holds_a_contact(self, indices: Integers) -> Mask:
        """Whether a face of a domain passes through each block."""
        return np.asarray(self._holds_a_contact[self._grid.numbers(indices)])

    def pieces(self, indices: Integers, cut: Mask) -> Iterator[Pieces]:
        """In batches of whole blocks, of which those not `cut` are one piece."""
        whole = np.flatnonzero(~cut)
        yield Pieces(whole, self._grid.centres(indices[whole]), np.full(len(whole), WHOLE))
        windings = np.where(cut, self._windings[self._grid.numbers(indices)].clip(0), -1)
        for winding in np.unique(windings[cut]).tolist():
            if winding not in self._lines:
                self._lines[winding] = BlockLines(self._grid, self._faces, WINDINGS[winding])
            lines, divided = self._lines[winding], np.flatnonzero(windings == winding)
            step = _BATCH // (2 * lines.turns)
            for start in range(0, len(divided), step):
                rows = divided[start : start + step]
                pieces = (lines.flat_pieces if self.ground.plane else lines.pieces)(indices[rows])
                yield pieces._replace(owners=rows[pieces.owners])

    def domains(self, points: Floats) -> Integers:
        return self.ground.regions.assign(points, self.ground.shapes, self._logged(points))

    def probe(self, points: Floats) -> Probe:
        domain = self.domains(points)
        return self.ground.probe_rock(points, domain, np.flatnonzero(domain >= 0))

    def _logged(self, points: Floats) -> Known:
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
        self._gauge = Gauge(ground, grid, subdivide, [self._extended])
        self._cut = blocks_cut(self._extended, grid)
        shapes = (shape for domain in ground.shapes.values() for shape in domain.shapes)
        self._varies_within = bool(subdivide) and any(isinstance(it, Logged) for it in shapes)

    def of_blocks(self, indices: Integers) -> Floats:
        """The share of each block, given by (i, j, k), that is inside the space."""
        # At a centre, a surface that does not reach it stops the run.
        lengths = np.where(self._space.contains(self._grid.centres(indices)), WHOLE, 0)
        rows = np.flatnonzero(self._cut[self._grid.numbers(indices)])
        lengths[rows] = 0
        for owners, points, pieces in self._gauge.pieces(indices[rows], np.full(len(rows), True)):
            inside = self._extended.contains(points)
            np.add.at(lengths, rows[owners[inside]], pieces[inside])
        return _as_shares(lengths)

    def of_rock(self, indices: Integers) -> RockShares:
        """What each block holds. Ask only about those that matter: it tests every boundary."""
        lengths = np.zeros((2, len(indices), len(self._gauge.ground.regions.names) + 1), np.int64)
        gauge = self._gauge
        for owners, points, pieces in gauge.pieces(
            indices, gauge.is_cut(indices) | self._varies_within
        ):
            found = gauge.ground.probe_rock(points, gauge.domains(points), np.arange(len(points)))
            remains = ~found.is_air & (found.mined < 0)
            inside = remains & self._extended.contains(points)
            for total, chosen in zip(lengths, (remains, inside), strict=True):
                np.add.at(total, (owners[chosen], found.domain[chosen]), pieces[chosen])
        return RockShares(*_as_shares(lengths))


def _as_shares(lengths: Integers) -> Floats:
    return np.asarray(lengths / WHOLE).round(_DECIMALS)
