"""Sums over a box that moves from block to block."""

import math
from collections.abc import Sequence

import numpy as np

from studyengine.geostat.arrays import Floats, Integers


class Windows:
    """A box centred on each of some distinct blocks, so many blocks long on each axis.

    A block that the box cuts counts by its share inside, so the lengths need be neither odd nor
    whole. Whatever is not one of the blocks counts as nothing.
    """

    def __init__(self, indices: Integers, lengths: Sequence[float]) -> None:
        self._places = tuple((indices - indices.min(axis=0)).T)
        self._shape = tuple(np.ptp(indices, axis=0) + 1)
        self._shares = [_shares(*pair) for pair in zip(lengths, self._shape, strict=True)]

    def sums(self, values: Floats) -> Floats:
        from scipy.ndimage import correlate1d

        field = np.zeros(self._shape)
        field[self._places] = values
        for axis, shares in enumerate(self._shares):
            field = correlate1d(field, shares, axis, mode="constant")
        return np.asarray(field[self._places])


def _shares(length: float, count: int) -> Floats:
    reach = min(max(math.ceil((length - 1) / 2), 0), count - 1)
    return np.clip((length + 1) / 2 - np.abs(np.arange(-reach, reach + 1)), 0, 1)
