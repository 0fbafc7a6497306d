"""The guard against a grid that leaves out part of an imported model."""

from collections.abc import Iterator

import pyarrow as pa

from studyengine.faults import Fault
from studyengine.spec.expressions import columns_in
from studyengine.spec.sections.assumptions import assuming
from studyengine.sql import quoted
from studyengine.steps.data.twin_codes import guard_similar_codes
from studyengine.steps.evaluation import holds
from studyengine.steps.guard import Guard
from studyengine.steps.imports.reading import OUTSIDE, ROWS, ImportBlocks, imports_of
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context
from studyengine.steps.tables import axes_of, coordinates
from studyengine.steps.widening import wider_grid

_CHECK = "data_outside_model"


class GuardImportedExtent(Guard):
    source: ImportBlocks
    conditions: dict[str, str]  # by what the rows that meet them are called
    most: float

    @property
    def title(self) -> str:
        return f"check that the grid holds {self.source.name}"

    def stops(self, context: Context) -> Iterator[Fault]:
        outside = context.table(self.source, OUTSIDE)
        if not len(outside):
            return
        grid, numbers = self.source.grid, self.source.numbers(context)
        places = axes_of(grid.centres(grid.indices(numbers)))
        inside = pa.table(self.source.columns(context, numbers) | places)
        for subject, condition in self.conditions.items():
            lost = holds(condition, outside, ("domains",))
            total = lost.sum() + holds(condition, inside, ("domains",)).sum()
            if lost.sum() > self.most * total:
                message = (
                    f"{lost.sum():,} of the {total:,} rows {subject} ({lost.sum() / total:.1%}) "
                    "are outside the grid"
                )
                centres = grid.places(coordinates(outside)[lost])
                remedy = wider_grid(grid, centres, self.source.axes)
                yield Fault(message, f"{remedy}\n  {assuming(_CHECK)}", self.source.file.name)


def plan(plan: Plan) -> None:
    spec = plan.spec
    for source in imports_of(plan.steps):
        variables = {name: column.variable for name, column in source.settings.columns.items()}
        guard_similar_codes(plan, source, ROWS, variables)
        known = {*map(str.lower, source.settings.columns), *"xyz"}
        conditions = {
            f"of the domain {name}": domain.blocks
            for name, domain in spec.domains.items()
            if domain.blocks and known.issuperset(columns_in(domain.blocks))
        }
        # Other shapes of domains are held against the grid by their own volume.
        for estimator in () if spec.domains else spec.estimators.values():
            if (column := getattr(estimator, "column", None)) in source.settings.columns:
                conditions[f"that have {column}"] = f"{quoted(column)} > 0"
        if conditions and source.settings.x:
            guard = GuardImportedExtent(source, conditions, spec.review.data_outside_model)
            plan.guard_statements(guard, unless=_CHECK)
