"""The values that a variogram is of: chosen composites, perhaps transformed."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.sampling.transforms import indicators, normal_scores
from studyengine.spec.columns import weight_column
from studyengine.spec.sections.variography.experimental import Indicator, Transform
from studyengine.steps.plan import Plan
from studyengine.steps.preparation.selection import selected
from studyengine.steps.step import Columns, Context
from studyengine.steps.tables import coordinates, floats, positions_in


@dataclass(frozen=True)
class Subject:
    composites: Columns
    variables: list[str]
    domain: str | None
    sources: list[str] | None
    transform: Transform | None
    label: str | None  # what a view shows as its domain
    within_domains: bool = field(default=False, kw_only=True)

    def read(self, context: Context) -> tuple[pa.Table, Floats]:
        """The composites, and their values with a column to each variable."""
        table = self.composites.read(context)
        table = table.filter(selected(table, self.domain, self.sources))
        return table, np.column_stack([self._values(table, name) for name in self.variables])

    def groups(self, table: pa.Table) -> Integers | None:
        """A number for each composite, if only those of one number may pair up."""
        domains = table["domain"]
        return positions_in(domains, domains.unique()) if self.within_domains else None

    def _values(self, table: pa.Table, name: str) -> Floats:
        values = floats(table, name)
        if isinstance(self.transform, Indicator):
            return indicators(values, self.transform.indicator)
        if self.transform != "normal_scores":
            return values
        weights, points = floats(table, weight_column(name)), coordinates(table)
        if (groups := self.groups(table)) is None:
            return normal_scores(values, weights, points)
        scores = np.empty(len(values))
        for rows in (groups == number for number in np.unique(groups)):
            scores[rows] = normal_scores(values[rows], weights[rows], points[rows])
        return scores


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
        within_domains=bool(variogram.within_domains),
    )
