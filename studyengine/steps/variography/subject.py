"""The values that a variogram is of: chosen composites, perhaps transformed."""

from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.sampling.transforms import indicators, normal_scores
from studyengine.geostat.variography.pooling import equally_spread, members, variance_of
from studyengine.spec.columns import weight_column
from studyengine.spec.sections.variography.experimental import Indicator, Transform
from studyengine.steps.plan import Plan
from studyengine.steps.preparation.selection import selected
from studyengine.steps.step import Columns, Context
from studyengine.steps.tables import coordinates, floats, is_in, positions_in

_FEWEST_VALUES = 10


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
        """The composites, and their values with a column to each variable.

        Within domains, every domain's values have the same spread.
        """
        table = self._chosen(context)
        return table, np.column_stack([self._values(table, name) for name in self.variables])

    def variances(self, table: pa.Table, values: Floats) -> Floats:
        """Of each variable, for what `read` gave. Within domains, about their own means."""
        return np.array([variance_of(column, self.groups(table)) for column in values.T])

    def variances_in(self, context: Context, domain: str) -> Floats:
        """Those of one domain, or the pooled ones where it has too few values to tell."""
        table = self._chosen(context)
        table = table.filter(is_in(table, "domain", [domain]))
        values = np.column_stack([self._transformed(table, name) for name in self.variables])
        found = self.variances(table, values)
        is_told = (np.isfinite(values).sum(axis=0) >= _FEWEST_VALUES) & (found > 0)
        return np.where(is_told, found, self.variances(*self.read(context)))

    def groups(self, table: pa.Table) -> Integers | None:
        """A number for each composite, if only those of one number may pair up."""
        domains = table["domain"]
        return positions_in(domains, domains.unique()) if self.within_domains else None

    def _chosen(self, context: Context) -> pa.Table:
        table = self.composites.read(context)
        return table.filter(selected(table, self.domain, self.sources))

    def _values(self, table: pa.Table, name: str) -> Floats:
        values, groups = self._transformed(table, name), self.groups(table)
        if groups is None or self.transform == "normal_scores":
            return values
        return equally_spread(values, groups)

    def _transformed(self, table: pa.Table, name: str) -> Floats:
        values = floats(table, name)
        if isinstance(self.transform, Indicator):
            return indicators(values, self.transform.indicator)
        if self.transform != "normal_scores":
            return values
        weights, points = floats(table, weight_column(name)), coordinates(table)
        scores = np.empty(len(values))
        for rows in members(self.groups(table), len(values)):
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
