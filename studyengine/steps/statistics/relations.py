"""How the capped grades vary with each other, and along each axis."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.geostat.sampling.multivariate import correlation, rank_correlation, ranks
from studyengine.geostat.sampling.statistics import class_means
from studyengine.spec.columns import weight_column
from studyengine.steps.statistics.groups import by_domain, known
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import floats, rows_table

_SLICES = 15


class _Correlation(NamedTuple):
    domain: str
    variable: str
    other_variable: str
    pairs: int
    pearson: float
    spearman: float


class _Slice(NamedTuple):
    variable: str
    domain: str
    axis: str
    position: float
    composites: int
    mean: float
    std: float


class Relate(Step):
    composites: Columns
    variables: list[str]
    domains: list[str]

    @property
    def title(self) -> str:
        return "correlations and drift"

    def compute(self, context: Context) -> Result:
        correlations: list[_Correlation] = []
        slices: list[_Slice] = []
        for domain, table in by_domain(self.composites.read(context), self.domains):
            correlations += self._correlations(domain, table)
            for name, axis in itertools.product(self.variables, "xyz"):
                slices += _drift(name, domain, axis, table)
        pairs, drift = rows_table(_Correlation, correlations), rows_table(_Slice, slices)
        return Result({"correlations": pairs, "drift": drift})

    def _correlations(self, domain: str, table: pa.Table) -> Iterator[_Correlation]:
        values = {name: floats(table, name) for name in self.variables}
        ranked = {name: ranks(column[~np.isnan(column)]) for name, column in values.items()}
        for name, other in itertools.combinations(self.variables, 2):
            both = ~np.isnan(values[name] + values[other])
            first, second = values[name][both], values[other][both]
            # Ranking is the slow part, and most pairs are known in the same composites.
            if len(first) == len(ranked[name]) == len(ranked[other]):
                spearman = correlation(ranked[name], ranked[other])
            else:
                spearman = rank_correlation(first, second)
            yield _Correlation(
                domain, name, other, len(first), correlation(first, second), spearman
            )


def _drift(name: str, domain: str, axis: str, table: pa.Table) -> Iterator[_Slice]:
    beside = floats(table, axis), floats(table, weight_column(name))
    values, places, weights = known(table, name, *beside)
    if not len(values) or np.ptp(places) < 1e-6:
        return
    slices = ((places - places.min()) / np.ptp(places) * _SLICES).astype(np.int64)
    slices = np.minimum(slices, _SLICES - 1)
    means = class_means(slices, values, weights, _SLICES)
    spreads = np.sqrt(class_means(slices, (values - means[slices]) ** 2, weights, _SLICES))
    positions = class_means(slices, places, weights, _SLICES)
    for row in zip(positions, np.bincount(slices), means, spreads, strict=True):
        if not np.isnan(row[0]):
            yield _Slice(name, domain, axis, *row)
