"""Weights that undo the preferential sampling of rich ground."""

import numpy as np

from studyengine.geostat.arrays import Floats, Integers

# Samples on a regular grid fall exactly on cell walls, where rounding would pick their side.
# The walls are moved back by this share of a cell.
_MARGIN = 1e-6


def cell_weights(coordinates: Floats, size: Floats, offsets: int) -> Floats:
    """Cell declustering (Journel 1983; Deutsch 1989). The weights have mean 1.

    Each occupied cell has the same weight, shared equally by its samples. That is averaged over
    `offsets` grids: the first starts at the samples' least coordinates, and each next one lies
    1/offsets of a cell further back along the diagonal.
    """
    if not len(coordinates):
        return np.empty(0)
    scaled = (coordinates - coordinates.min(axis=0)) / size + _MARGIN
    weights = np.zeros(len(coordinates))
    for offset in range(offsets):
        cells = _number_occupied(np.floor(scaled + offset / offsets))
        counts = np.bincount(cells)
        weights += 1 / (counts[cells] * len(counts))
    return weights * (len(coordinates) / offsets)


def _number_occupied(cells: Floats) -> Integers:
    """Number the distinct rows from 0, without laying out the empty cells."""
    order = np.lexsort(cells.T)
    changes = np.diff(cells[order], axis=0).any(axis=1)
    numbers = np.zeros(len(cells), dtype=np.int64)
    numbers[order[1:]] = np.cumsum(changes)
    return numbers
