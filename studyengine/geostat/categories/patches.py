"""Patches of blocks that touch by a face, an edge or a corner, so that a dipping vein is one."""

import itertools

import numpy as np

from studyengine.geostat.arrays import Integers, Mask

_STEPS = [step for step in itertools.product((-1, 0, 1), repeat=3) if step > (0, 0, 0)]


class Patches:
    """Rows are given by their (i, j, k). A cell that domains share has several, and counts once."""

    def __init__(self, indices: Integers) -> None:
        places = indices - indices.min(axis=0)
        # A spare layer on each axis keeps a step past one edge from landing on the other.
        strides = np.cumprod((1, *(places.max(axis=0)[:2] + 2)))
        numbers, self._cell = np.unique(places @ strides, return_inverse=True)
        self._count, pairs = len(numbers), []
        for step in _STEPS:
            wanted = numbers + strides @ step
            found = np.minimum(np.searchsorted(numbers, wanted), self._count - 1)
            exists = np.flatnonzero(numbers[found] == wanted)
            pairs.append(np.array([exists, found[exists]], dtype=np.int32))
        self._pairs = np.hstack(pairs)

    def smaller_than(self, members: Mask, cells: int) -> Mask:
        """The members whose patch has fewer cells."""
        labels = self._labels(members)
        return members & (np.bincount(labels)[labels[self._cell]] < cells)

    def on_fewer_holes(self, members: Mask, nearest: Integers, holes: int) -> Mask:
        """The members whose patch has fewer different holes among the `nearest` of its rows."""
        labels, known = self._labels(members)[self._cell], members & (nearest >= 0)
        width = nearest.max() + 2
        distinct = np.unique(labels[known] * width + nearest[known]) // width
        return members & (np.bincount(distinct, minlength=self._count)[labels] < holes)

    def gaps(self, members: Mask, fillable: Mask, cells: int) -> Mask:
        """The other rows that form a patch of so many cells at most, all fillable, by members."""
        labels, held = self._labels(~members), self._cells(members)
        first, second = self._pairs
        touching = held.copy()
        touching[first[held[second]]] = touching[second[held[first]]] = True
        is_gap = (np.bincount(labels) <= cells) & (np.bincount(labels, touching) > 0)
        is_gap[labels[self._cell[~members & ~fillable]]] = False
        return np.asarray(~members & is_gap[labels[self._cell]])

    def _cells(self, rows: Mask) -> Mask:
        return np.bincount(self._cell[rows], minlength=self._count) > 0

    def _labels(self, members: Mask) -> Integers:
        """For each cell. One without a member is a patch of its own."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import connected_components

        first, second = self._pairs[:, self._cells(members)[self._pairs].all(axis=0)]
        links = coo_array((np.ones(len(first), np.bool_), (first, second)), (self._count,) * 2)
        return np.asarray(connected_components(links, directed=False)[1], dtype=np.int64)
