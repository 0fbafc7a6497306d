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
    shape = cells.max(axis=0) + 1
    if shape.prod() < 2**52:  # one exact number to a cell, which sorts far faster than rows
        keys = (cells[:, 0] * shape[1] + cells[:, 1]) * shape[2] + cells[:, 2]
        return np.unique(keys, return_inverse=True)[1].astype(np.int64)
    order = np.lexsort(cells.T)
    changes = np.diff(cells[order], axis=0).any(axis=1)
    numbers = np.zeros(len(cells), dtype=np.int64)
    numbers[order[1:]] = np.cumsum(changes)
    return numbers


def influence_volumes(
    coordinates: Floats, centres: Floats, volumes: Floats, offsets: Floats, reach: float = np.inf
) -> Floats:
    """The volume that is nearer to each sample than to any other, and within reach of it.

    This is polygonal declustering (Isaaks and Srivastava 1989), measured at the `offsets` from the
    centre of each block.
    """
    from scipy.spatial import KDTree

    tree, totals = KDTree(coordinates), np.zeros(len(coordinates) + 1)
    for offset in offsets:
        nearest = tree.query(centres + offset, distance_upper_bound=reach)[1]
        totals += np.bincount(nearest, volumes, len(totals))
    return totals[:-1] / len(offsets)  # the last place gathers what is out of reach
