"""Blocks beside composites: in slices, and as distributions."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.sampling.pooling import Part, pooled_quantiles
from studyengine.geostat.sampling.statistics import class_means, quantiles

_MOST_SLICES = 30
_BINS = 30
_SHARES = np.arange(1, 100) / 100


class Weighted(NamedTuple):
    points: Floats
    values: Floats
    weights: Floats


class Swath(NamedTuple):
    estimator: str
    variable: str
    domain: str
    axis: str
    position: float
    blocks: int
    block_mean: float
    nearest_neighbor_mean: float
    composites: int
    composite_mean: float


class Quantile(NamedTuple):
    estimator: str
    variable: str
    domain: str
    share: float
    blocks: float
    composites: float


class Bin(NamedTuple):
    estimator: str
    variable: str
    domain: str
    low: float
    high: float
    block_share: float
    composite_share: float


Subject = tuple[str, str, str]  # the estimator, its variable and the domain


class Slicing(NamedTuple):
    """Slices of whole blocks across one axis of a grid."""

    grid: Grid
    axis: int
    edges: Integers
    label: str
    positions: Floats

    def numbers(self, points: Floats) -> Integers:
        """The slice of each point, or -1."""
        return self.of_blocks(self.grid.locate(points))

    def of_blocks(self, indices: Integers) -> Integers:
        found = np.searchsorted(self.edges, indices[:, self.axis], side="right")
        return np.where(found < len(self.edges), found - 1, -1)

    def means(self, data: Weighted) -> tuple[Integers, Floats]:
        """The count and the mean of each slice."""
        slices, count = self.numbers(data.points), len(self.positions)
        within = slices >= 0
        means = class_means(slices[within], data.values[within], data.weights[within], count)
        return np.bincount(slices[within], minlength=count), means


def slicings(grid: Grid, points: Floats) -> Iterator[Slicing]:
    """Across each axis along which these blocks are more than one thick."""
    for axis, indices in enumerate(grid.locate(points).T):
        first, stop = indices.min(), indices.max() + 1
        if stop - first > 1:
            width = -((first - stop) // _MOST_SLICES)  # in whole blocks
            edges = np.append(np.arange(first, stop, width), stop)
            label, start = _ruler(grid, axis)
            positions = start + (edges[:-1] + edges[1:]) / 2 * grid.size[axis]
            yield Slicing(grid, axis, edges, label, positions)


def outermost(grid: Grid, points: Floats) -> Floats:
    """A few of the blocks, which have the same `slicings` as all."""
    indices = grid.locate(points)
    return points.take([*indices.argmin(axis=0), *indices.argmax(axis=0)], axis=0)


class Swaths:
    """Sums in slices, of blocks that come in parts."""

    def __init__(self, grid: Grid, points: Floats) -> None:
        self._grid, self._slicings = grid, list(slicings(grid, points))
        self._sums = [np.zeros((5, len(it.positions))) for it in self._slicings]

    def add(self, model: Weighted, nearest: Part) -> None:
        values, weights = nearest
        amounts = None, model.weights, weights, model.weights * model.values, weights * values
        indices = self._grid.locate(model.points)
        for it, sums in zip(self._slicings, self._sums, strict=True):
            slices = it.of_blocks(indices)
            sums += [np.bincount(slices, amount, len(it.positions)) for amount in amounts]

    def rows(self, subject: Subject, data: Weighted) -> Iterator[Swath]:
        for it, sums in zip(self._slicings, self._sums, strict=True):
            counts, weights, contents = sums[0], sums[1:3], sums[3:]
            means = contents / np.where(weights > 0, weights, np.nan)
            columns = it.positions, counts.astype(np.int64), *means, *it.means(data)
            for row in zip(*columns, strict=True):
                yield Swath(*subject, it.label, *row)


def _ruler(grid: Grid, axis: int) -> tuple[str, float]:
    """A coordinate where the grid's axis runs along one; else the distance from its origin."""
    step = np.eye(3, dtype=np.int64)[axis]
    first, second = grid.centres(np.array([0 * step, step]))
    if np.allclose((second - first) / grid.size[axis], step, rtol=0, atol=1e-7):
        return "xyz"[axis], first[axis] - grid.size[axis] / 2
    return "ijk"[axis], 0.0


def percentiles(subject: Subject, model: Sequence[Part], data: Weighted) -> list[Quantile]:
    columns = pooled_quantiles(model, _SHARES), quantiles(data.values, data.weights, _SHARES)
    return [Quantile(*subject, *row) for row in zip(_SHARES, *columns, strict=True)]


def histogram(
    subject: Subject, model: Sequence[Part], data: Weighted, last: Quantile
) -> Iterator[Bin]:
    """Up to the last percentile, or a long tail would leave all the rest in one bin."""
    low = min(data.values.min(), *(values.min() for values, _ in model))
    high = max(last.blocks, last.composites)
    if high - low <= 1e-9 * abs(high):
        return
    edges = np.linspace(low, high, _BINS + 1)
    shares = (_shares(parts, edges) for parts in (model, [(data.values, data.weights)]))
    for row in zip(edges[:-1], edges[1:], *shares, strict=True):
        yield Bin(*subject, *row)


def _shares(parts: Sequence[Part], edges: Floats) -> Floats:
    whole = sum(weights.sum() for _, weights in parts)
    each = [np.histogram(values, edges, weights=weights / whole)[0] for values, weights in parts]
    return np.asarray(np.sum(each, axis=0))
