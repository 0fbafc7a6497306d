"""The principal components of the composites, in a domain or not."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.sampling.multivariate import principal_components
from studyengine.geostat.sampling.statistics import evenly
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import floats, rows_table, with_columns

_MOST_SCORES = 2000


class _Loading(NamedTuple):
    component: int
    variance: float
    share: float
    variable: str
    loading: float
    composites: int
    incomplete: int


class Decompose(Step):
    composites: Columns
    variables: list[str]
    category: str | None  # whose code the scores carry

    @property
    def title(self) -> str:
        return "principal components"

    def compute(self, context: Context) -> Result:
        table = self.composites.read(context)
        values = np.column_stack([floats(table, name) for name in self.variables])
        complete = np.flatnonzero(~np.isnan(values).any(axis=1))
        values, count = values[complete], len(complete)
        if count <= len(self.variables):
            wording = (
                "There are no principal components, as {complete:# composite has|# composites "
                "have} every variable. List fewer under exploration.principal_components."
            )
            return Result(findings=[Finding("note", "no_components", wording, {"complete": count})])
        if constant := [n for n, v in zip(self.variables, values.T, strict=True) if not np.ptp(v)]:
            wording = (
                "There are no principal components, as {variable} does not vary. List the other "
                "variables under exploration.principal_components."
            )
            finding = Finding("note", "no_components", wording, {"variable": constant[0]})
            return Result(findings=[finding])
        variances, loadings, scores = principal_components(values)
        incomplete = len(table) - count
        rows = (
            _Loading(
                number + 1,
                variance,
                variance / len(variances),
                name,
                loading,
                count,
                incomplete,
            )
            for number, variance in enumerate(variances)
            for name, loading in zip(self.variables, loadings[:, number], strict=True)
        )
        shown = evenly(count, _MOST_SCORES)
        table = table.take(complete[shown])
        codes = table[self.category] if self.category else pa.nulls(len(table), pa.string())
        placed = with_columns(
            table.select(["hole", *"xyz", "domain"]),
            {"code": codes, "component_1": scores[shown, 0], "component_2": scores[shown, 1]},
        )
        return Result(
            {"principal_components": rows_table(_Loading, rows), "component_scores": placed}
        )
