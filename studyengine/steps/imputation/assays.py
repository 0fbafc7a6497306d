"""The study's formulas, caps and domains, applied again to other assays of its composites."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats, Integers
from studyengine.spec.expressions import columns_in
from studyengine.spec.sections.samples.variables import Variable
from studyengine.spec.sections.volumes.grade_domains import behind
from studyengine.steps.derived.values import derived_values
from studyengine.steps.domains.spaces import at
from studyengine.steps.preparation.compositing import UNCAPPED, Composite
from studyengine.steps.step import Context
from studyengine.steps.tables import coordinates, floats, positions_in, with_columns


@dataclass(frozen=True)
class Assays:
    composites: Composite

    @property
    def variables(self) -> Mapping[str, Variable]:
        return self.composites.samples.data.variables

    @property
    def domain_names(self) -> list[str]:
        return self.composites.samples.regions.names

    def read(self, context: Context) -> pa.Table:
        """The rows of `composites`, uncapped, and with their formulas still empty."""
        return context.table(self.composites, UNCAPPED)

    def behind(self, names: Iterable[str]) -> list[str]:
        return behind(names, self.variables)

    def computed(
        self, table: pa.Table, names: Iterable[str], caps: Mapping[str, Floats] | None = None
    ) -> pa.Table:
        """With these variables up to date. `caps` has the highest value of each row."""
        for name in self.behind(names):
            if self.variables[name].column is None:
                table = with_columns(table, {name: derived_values(name, self.variables, table)})
            if caps and name in caps:
                capped = np.minimum(floats(table, name), caps[name])
                table = with_columns(table, {name: capped, f"{name}_uncapped": table[name]})
        return table

    def domains(self, context: Context, others: Iterable[Mapping[str, Floats]]) -> list[Integers]:
        """For each set of other assays. A row keeps its domain unless a condition turns."""
        table, regions = self.read(context), self.composites.samples.regions
        own = positions_in(table["domain"], pa.array(regions.names))
        parts = (part for domain in regions.domains.values() for _, part in domain.parts())
        read = [name for part in parts if part.where for name in columns_in(part.where)]
        before = regions.conditions(self.computed(table, read))
        shapes, points, found = regions.shapes(context), coordinates(table), []
        for assays in others:
            after = regions.conditions(self.computed(with_columns(table, dict(assays)), read))
            rows = np.flatnonzero(np.any([before[it] != after[it] for it in after], axis=0))
            found.append(own.copy())
            if len(rows):
                found[-1][rows] = regions.assign(points[rows], shapes, at(after, rows))
        return found
