"""What realizations on a lattice of nodes are measured by, to see that they keep to their model."""

import math
from collections.abc import Iterator

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.variography.model import VariogramModel

_LAGS = 12
_PAST_THE_RANGE = 1.5
_GOLDEN = (math.sqrt(5) - 1) / 2


def scattered(count: int, most: int) -> Integers:
    """One position from each of `most` equal runs. An even step could keep to one column."""
    if count <= most:
        return np.arange(count)
    edges = np.arange(most + 1) * count // most
    return np.asarray(edges[:-1] + np.arange(most) * _GOLDEN % 1 * np.diff(edges), dtype=np.int64)


class Nodes:
    """The simulated nodes of a lattice, given by number and in any order."""

    def __init__(self, lattice: Grid, numbers: Integers) -> None:
        self.lattice, self.numbers = lattice, numbers
        self._order = np.argsort(numbers, kind="stable")

    def rows(self, indices: Integers) -> Integers:
        """Where each (i, j, k) stands among the nodes, or -1."""
        wanted = self.lattice.numbers(indices)
        places = np.searchsorted(self.numbers, wanted, sorter=self._order)
        rows = self._order[np.minimum(places, len(self._order) - 1)]
        return np.where(self.numbers[rows] == wanted, rows, -1)

    def pairs(
        self, model: VariogramModel, most: int
    ) -> Iterator[tuple[int, int, Integers, Integers]]:
        """An axis, a lag in nodes, and the rows of the two ends of at most so many pairs."""
        tails = scattered(len(self.numbers), most)
        indices = self.lattice.indices(self.numbers[tails])
        for axis, unit in enumerate(np.eye(3, dtype=np.int64)):
            step = self.lattice.axes[axis] * self.lattice.size[axis]
            for lag in _lags(model, step, int(np.ptp(indices[:, axis])) + 1):
                heads = self.rows(indices + lag * unit)
                yield axis, lag, tails[heads >= 0], heads[heads >= 0]


def _lags(model: VariogramModel, step: Floats, extent: int) -> list[int]:
    """Out to a little past the range, within half of the extent, and closer near the origin."""
    if extent < 2:
        return []
    gamma = model.gamma(np.outer(np.arange(1, extent // 2 + 1), step))
    flat = 1 + int(np.argmax(gamma >= 0.97 * gamma.max()))
    last = min(len(gamma), max(_PAST_THE_RANGE * flat, 4))
    return sorted({round(1 + (last - 1) * it**1.5) for it in np.linspace(0, 1, _LAGS).tolist()})


def known_mean(values: Floats) -> Floats:
    """Down the first axis, of those that are not NaN. NaN, and no warning, where none is."""
    counts = np.count_nonzero(~np.isnan(values), axis=0)
    return np.asarray(
        np.nansum(values, axis=0, dtype=np.float64) / np.where(counts, counts, np.nan)
    )


def half_mean_products(differences: Floats) -> Floats:
    """Σ dᵃ dᵇ / 2N over the pairs that have both variables, from [pair, variable, realization]
    to [variable, variable, realization]: the direct and cross variograms of one lag."""
    each = np.ascontiguousarray(differences.T, np.float64)
    known = ~np.isnan(each)
    sums, counts = (it @ it.swapaxes(1, 2) for it in (np.where(known, each, 0), 1.0 * known))
    return np.asarray(sums / np.where(counts, 2 * counts, np.nan)).T


def correlation(first: Floats, second: Floats, weights: Floats | None = None) -> float:
    """Pearson's, over the places that have both. NaN if either does not vary there."""
    both = ~np.isnan(first + second)
    weights = np.ones(both.sum()) if weights is None else weights[both]
    if not weights.any():
        return math.nan
    a, b = (it[both] - np.average(it[both], weights=weights) for it in (first, second))
    spread = math.sqrt(np.sum(weights * a * a) * np.sum(weights * b * b))
    return float(np.sum(weights * a * b) / spread) if spread > 0 else math.nan
