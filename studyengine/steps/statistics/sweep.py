"""The declustered mean against the size of the cells."""

from itertools import product
from typing import NamedTuple

import numpy as np

from studyengine.geostat.sampling.declustering import cell_weights
from studyengine.geostat.sampling.statistics import mean_and_std
from studyengine.spec.sections.samples.composites import CellDeclustering
from studyengine.steps.preparation.declustering import cell_size
from studyengine.steps.preparation.weights import patterns
from studyengine.steps.statistics.groups import by_domain
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import coordinates, floats, rows_table

_FACTORS = (1 / 8, 1 / 4, 3 / 8, 1 / 2, 3 / 4, 3 / 2, 2, 3, 4, 6, 8)


class _Trial(NamedTuple):
    variable: str
    domain: str
    size: float
    mean: float
    chosen: bool


class SweepCells(Step):
    version = 2

    composites: Columns
    variables: list[str]
    domains: list[str]
    settings: CellDeclustering

    @property
    def title(self) -> str:
        return "sweep the cell sizes"

    def compute(self, context: Context) -> Result:
        cell, rows = cell_size(self.settings), []
        sizes = sorted({cell[0], *(self.settings.sweep or cell[0] * np.array(_FACTORS))})
        for domain, table in by_domain(self.composites.read(context), self.domains):
            for (has, names), size in product(patterns(table, self.variables), sizes):
                points, scaled = coordinates(table)[has], cell * (size / cell[0])
                weights = cell_weights(points, scaled, self.settings.offsets)
                for name in names:
                    mean, _ = mean_and_std(floats(table, name)[has], weights)
                    rows.append(_Trial(name, domain, size, mean, bool(size == cell[0])))
        return Result({"declustering_sweep": rows_table(_Trial, rows)})
