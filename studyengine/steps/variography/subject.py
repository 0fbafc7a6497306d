"""The values that a variogram is of: chosen composites, perhaps transformed."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats
from studyengine.geostat.sampling.transforms import indicators, normal_scores
from studyengine.spec.columns import weight_column
from studyengine.spec.sections.variography.experimental import Indicator, Transform
from studyengine.steps.plan import Plan
from studyengine.steps.preparation.selection import selected
from studyengine.steps.step import Columns, Context
from studyengine.steps.tables import coordinates, floats


@dataclass(frozen=True)
class Subject:
    composites: Columns
    variables: list[str]
    domain: str | None
    sources: list[str] | None
    transform: Transform | None
    label: str | None  # what a view shows as its domain

    def read(self, context: Context) -> tuple[pa.Table, Floats]:
        """The composites, and their values with a column to each variable."""
        table = self.composites.read(context)
        table = table.filter(selected(table, self.domain, self.sources))
        return table, np.column_stack([self._values(table, name) for name in self.variables])

    def _values(self, table: pa.Table, name: str) -> Floats:
        values = floats(table, name)
        if isinstance(self.transform, Indicator):
            return indicators(values, self.transform.indicator)
        if self.transform == "normal_scores":
            return normal_scores(values, floats(table, weight_column(name)), coordinates(table))
        return values


def subject_of(plan: Plan, name: str) -> Subject:
    spec = plan.spec
    variogram = spec.variograms[name]
    transform = variogram.transform
    weighted = variogram.names if transform == "normal_scores" else []
    read = [*variogram.names, *map(weight_column, weighted)]
    return Subject(
        plan.columns("composites", "source", "hole", *"xyz", "domain", *read),
        variogram.names,
        variogram.domain,
        variogram.sources,
        transform,
        variogram.domain if spec.domains else spec.domain_names[0],
    )
