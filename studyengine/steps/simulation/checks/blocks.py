"""The realizations of the blocks against the data: as a whole, and in slices."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.sampling.statistics import mean_and_std
from studyengine.steps.simulation.conditioning import Scoring
from studyengine.steps.simulation.realizations import Realizations
from studyengine.steps.simulation.subjects import BAND, Views
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import coordinates, floats, is_in
from studyengine.steps.validation.comparisons import Weighted, slicings


class _Mean(NamedTuple):
    blocks: int
    out_of_reach: float
    data_mean: float
    low: float
    mean: float
    high: float


class _Swath(NamedTuple):
    axis: str
    position: float
    low: float
    mean: float
    high: float
    composites: int
    composite_mean: float
    estimator: str | None
    estimate: float


class CheckBlocks(Step):
    is_reviewed = True

    realizations: Realizations
    scorings: list[Scoring]
    composites: Columns
    blocks: Columns
    grid: Grid
    estimates: dict[str, str]  # by variable

    @property
    def title(self) -> str:
        return f"means of {self.realizations.name}"

    def compute(self, context: Context) -> Result:
        composites, blocks = self.composites.read(context), self.blocks.read(context)
        tallies = {
            (it.domain, variable): _Tally(self.grid, blocks, it.domain, self.realizations.count)
            for it in self.scorings
            if is_in(blocks, "domain", [it.domain]).any()
            for variable in it.variables
        }
        for rows, chunk in self.realizations.chunks(context):
            for (_, variable), tally in tallies.items():
                tally.add(rows, chunk[variable])
        views = Views(self.realizations.name, simulation_means=_Mean, simulation_swaths=_Swath)
        for scoring in self.scorings:
            data = scoring.conditioning(composites)
            for index, variable in enumerate(scoring.variables):
                if (scoring.domain, variable) in tallies:
                    tally = tallies[scoring.domain, variable]
                    own = data.only(~np.isnan(data.values[:, index]))
                    known = Weighted(own.coordinates, own.values[:, index], own.weights[:, index])
                    swaths = tally.swaths(known, self.estimates.get(variable))
                    views.add(variable, scoring.domain, tally.mean(known), *swaths)
        return Result(views.tables())


class _Tally:
    """For one variable in one domain, each realization's sum: over all, and in each slice."""

    def __init__(self, grid: Grid, blocks: pa.Table, domain: str, realizations: int) -> None:
        self._blocks, self._own = blocks, is_in(blocks, "domain", [domain])
        self._reached: Mask = np.zeros(len(blocks), np.bool_)
        self._slicings = list(slicings(grid, coordinates(blocks.filter(self._own))))
        self._total = np.zeros(realizations)
        self._sums = [np.zeros((len(it.positions), realizations)) for it in self._slicings]

    def add(self, rows: Integers, values: Floats) -> None:
        kept = self._own[rows] & ~np.isnan(values).any(axis=1)
        self._reached[rows[kept]] = True
        blocks = self._blocks.take(rows[kept])
        amounts = values[kept] * _volumes(blocks)[:, None]
        self._total += amounts.sum(axis=0)
        for slicing, sums in zip(self._slicings, self._sums, strict=True):
            np.add.at(sums, slicing.numbers(coordinates(blocks)), amounts)

    def mean(self, data: Weighted) -> _Mean:
        volumes = _volumes(self._blocks)
        whole, reached = volumes[self._own].sum(), volumes[self._reached].sum()
        return _Mean(
            int(self._own.sum()),
            1 - reached / (whole or np.nan),
            mean_and_std(data.values, data.weights)[0],
            *_spread(self._total, reached),
        )

    def swaths(self, data: Weighted, estimator: str | None) -> Iterator[_Swath]:
        if not len(blocks := self._blocks.filter(self._reached)):
            return
        points, volumes = coordinates(blocks), _volumes(blocks)
        values = floats(blocks, estimator) if estimator else np.full(len(blocks), np.nan)
        known = ~np.isnan(values)
        estimated = Weighted(points[known], values[known], volumes[known])
        for slicing, sums in zip(self._slicings, self._sums, strict=True):
            totals = np.bincount(slicing.numbers(points), volumes, len(sums))
            (counts, means), (_, estimates) = slicing.means(data), slicing.means(estimated)
            for at, position in enumerate(slicing.positions):
                yield _Swath(
                    slicing.label, position, *_spread(sums[at], totals[at]),
                    counts[at], means[at], estimator if known.any() else None, estimates[at],
                )  # fmt: skip


def _volumes(blocks: pa.Table) -> Floats:
    """The data include those of mined ground, so the blocks must too."""
    return floats(blocks, "volume") + floats(blocks, "mined_volume")


def _spread(sums: Floats, volume: float) -> tuple[float, float, float]:
    means = sums / (volume or np.nan)
    low, high = np.quantile(means, BAND)
    return low, float(means.mean()), high
