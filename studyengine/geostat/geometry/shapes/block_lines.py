"""Shares of a block, measured along a line that winds through it.

The line t·(a, b, c), for t from 0 to 1, comes in again at the opposite face whenever it leaves
the block. The share of its length in a body is an unbiased estimate of the share of the volume,
and its crossings of the body's faces are exact, so no body is too thin. It passes each plane of
the grid equally often, which makes it exact for a slab parallel to the blocks' faces. Each block
has the line shifted differently, so that other errors cancel from block to block.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.geometry.shapes.shells import area_vectors
from studyengine.geostat.geometry.shapes.triangle_index import TriangleIndex

WHOLE = 1 << 40  # the length of a block's line, in whole numbers that add up alike in any order
# (a, b, c): coprime, and at right angles to no short vector of integers, so the turns lie evenly.
WINDINGS = [
    (1, 2, 4),
    (9, 11, 14),
    (27, 29, 44),
    (82, 83, 107),
    (256, 279, 299),
    (840, 943, 997),
    (2789, 3146, 3195),
]
_TURNS = 100_000  # for all the blocks that one shape cuts
_SHIFTS = np.sqrt([[2, 3, 5], [7, 11, 13], [17, 19, 23]]) % 1  # for a step along i, j and k
_FLAT_POINTS = 2  # for each turn


class Pieces(NamedTuple):
    """Parts of blocks' lines that no face divides."""

    owners: Integers  # which of the blocks each is in
    points: Floats  # their middles
    lengths: Integers


def fineness(blocks: int) -> int:
    """Which of `WINDINGS` suits so many cut blocks. The errors of a few cancel less."""
    return sum(sum(winding) * blocks <= _TURNS for winding in WINDINGS[1:])


class BlockLines:
    """`faces` are sets of triangles."""

    def __init__(self, grid: Grid, faces: Sequence[Floats], winding: tuple[int, ...]) -> None:
        near = (_near(grid.places(triangles), grid.count) for triangles in faces)
        places = [triangles for triangles in near if len(triangles)]
        self._grid, self._steps = grid, _most_oblique(winding, places)
        self._indexes = [TriangleIndex(self._upright(triangles)) for triangles in places]
        self.turns = int(abs(self._steps).sum())

    def pieces(self, indices: Integers) -> Pieces:
        """Of the blocks with these (i, j, k)."""
        shifts = _shifts(indices)
        turns = self._turns(shifts)
        owners = np.arange(len(indices)).repeat(turns.shape[1] - 1)
        starts, lengths = turns[:, :-1].ravel(), np.diff(turns).ravel()
        middles = indices[owners] + self._places(shifts[owners], starts + lengths / 2)
        halves = lengths[:, None] * (self._steps / (2 * WHOLE))
        tails, heads = self._upright(middles - halves), self._upright(middles + halves)
        # A mark is a place on the lines of all the blocks, laid end to end.
        starts += owners * WHOLE
        marks = [starts, np.array([len(indices) * WHOLE])]
        for index in self._indexes:
            met, shares = index.touches(tails, heads)
            marks.append(starts[met] + np.rint(shares.clip(0, 1) * lengths[met]).astype(np.int64))
        ordered = np.sort(np.concatenate(marks))
        lengths = np.diff(ordered)
        owners, starts = np.divmod(ordered[:-1][lengths > 0], WHOLE)
        lengths = lengths[lengths > 0]
        places = indices[owners] + self._places(shifts[owners], starts + lengths / 2)
        return Pieces(owners, self._grid.points(places), lengths)

    def flat_pieces(self, indices: Integers) -> Pieces:
        """Equal pieces in the blocks' middle plane, for shapes whose faces are not known."""
        bits = int(np.log2(_FLAT_POINTS * self.turns))
        count, shifts = 1 << bits, _shifts(indices)
        # Hammersley's points, of which each half, quarter and so on of the block has its share.
        across = np.arange(count)
        up = np.sum([(across >> bit & 1) << (bits - 1 - bit) for bit in range(bits)], axis=0)
        places = np.full((len(indices), count, 3), 0.5)
        places[..., 0] = (across + shifts[:, [0]]) / count
        places[..., 1] = ((up ^ (shifts[:, [2]] * count).astype(np.int64)) + shifts[:, [1]]) / count
        points = self._grid.points(indices[:, None] + places).reshape(-1, 3)
        owners = np.arange(len(indices)).repeat(count)
        return Pieces(owners, points, np.full(len(owners), WHOLE // count))

    def _turns(self, shifts: Floats) -> Integers:
        """For each block, where its line starts, leaves by a face, and ends."""
        leaving = [
            (np.arange(abs(step)) + (-np.sign(step) * shifts[:, [axis]]) % 1) / abs(step)
            for axis, step in enumerate(self._steps)
        ]
        ends = np.tile([0.0, 1.0], (len(shifts), 1))
        return np.asarray(np.rint(np.sort(np.hstack([ends, *leaving])) * WHOLE), np.int64)

    def _places(self, shifts: Floats, along: Floats) -> Floats:
        places = shifts + along[:, None] * (self._steps / WHOLE)
        return np.asarray(places - np.floor(places))

    def _upright(self, places: Floats) -> Floats:
        """Sheared, so that each turn of a line stays in one column of an index."""
        return np.asarray(places - places[..., 2:] * (self._steps / self._steps[2] * (1, 1, 0)))


def _near(places: Floats, count: tuple[int, ...]) -> Floats:
    return np.asarray(places[((places.max(axis=1) >= 0) & (places.min(axis=1) <= count)).all(1)])


def _shifts(indices: Integers) -> Floats:
    # Not a matrix product, whose rounding depends on how many rows it is given.
    i, j, k = (indices[:, [axis]] * _SHIFTS[axis] for axis in range(3))
    return np.asarray((0.123 + i + j + k) % 1)


def _most_oblique(winding: tuple[int, ...], faces: Sequence[Floats]) -> Integers:
    """The order and signs of the steps that run along the faces least. Such lines miss them."""
    signs = np.array([(1, 1, 1), (-1, 1, 1), (1, -1, 1), (-1, -1, 1)])
    choices = (np.array(list(itertools.permutations(winding)))[:, None] * signs).reshape(-1, 3)
    grazing = np.zeros(len(choices))
    for triangles in faces:
        normals = area_vectors(triangles[:: 1 + len(triangles) // 20_000])
        areas = np.linalg.norm(normals, axis=1)
        normals, areas = normals[areas > 0], areas[areas > 0, None]
        cosines = abs(normals @ choices.T) / areas / np.linalg.norm(winding)
        grazing += (areas / areas.sum() / (cosines + 0.01)).sum(axis=0)
    return np.asarray(choices[grazing.round(6).argmin()])
