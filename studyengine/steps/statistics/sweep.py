"""The declustered mean against the size of the cells."""

from typing import NamedTuple

import numpy as np

from studyengine.geostat.sampling.declustering import cell_weights
from studyengine.geostat.sampling.statistics import mean_and_std
from studyengine.spec.sections.samples.composites import CellDeclustering
from studyengine.steps.preparation.declustering import cell_size
from studyengine.steps.statistics.groups import by_domain, known
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import coordinates, rows_table

_FACTORS = (1 / 8, 1 / 4, 3 / 8, 1 / 2, 3 / 4, 3 / 2, 2, 3, 4, 6, 8)


class _Trial(NamedTuple):
    variable: str
    domain: str
    size: float
    mean: float
    chosen: bool


class SweepCells(Step):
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
            points = coordinates(table)
            for size in sizes:
                weights = cell_weights(points, cell * (size / cell[0]), self.settings.offsets)
                for name in self.variables:
                    mean, _ = mean_and_std(*known(table, name, weights))
                    if not np.isnan(mean):
                        rows.append(_Trial(name, domain, size, mean, bool(size == cell[0])))
        return Result({"declustering_sweep": rows_table(_Trial, rows)})
