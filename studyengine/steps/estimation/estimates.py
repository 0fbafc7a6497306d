"""Estimates of the blocks, with their diagnostics."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats
from studyengine.geostat.estimation import Estimates
from studyengine.geostat.geometry.grid import Grid
from studyengine.spec.expressions import SqlType
from studyengine.spec.root import Spec
from studyengine.spec.sections.estimation.estimators import Imported
from studyengine.steps.estimation.adoption import AdoptEstimates
from studyengine.steps.estimation.findings import block_findings
from studyengine.steps.estimation.recipes import Recipe, composites_for, not_covered, recipes
from studyengine.steps.plan import Plan
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import column, is_in


class Estimate(Step):
    version = 2

    name: str
    recipes: list[Recipe]
    composites: Columns
    blocks: Columns
    grid: Grid

    @property
    def title(self) -> str:
        return f"estimate {self.name}"

    def compute(self, context: Context) -> Result:
        composites, blocks = self.composites.read(context), self.blocks.read(context)
        kinds = self.recipes[0].estimator.columns(self.name)
        arrays = {name: np.full(len(blocks), np.nan) for name in kinds}
        covered = is_in(blocks, "domain", (recipe.domain for recipe in self.recipes))
        advance = context.progress(int(covered.sum()))
        findings = list(not_covered(self.recipes, blocks))
        for recipe in self.recipes:
            rows = np.flatnonzero(is_in(blocks, "domain", [recipe.domain]))
            own = blocks.take(rows)
            found = recipe.estimate(context, composites, own, self.grid, advance)
            findings += block_findings(recipe, composites, own, found)
            estimated = found.search_pass > 0
            for name, values in self._columns(recipe, found):
                arrays[name][rows[estimated]] = values[estimated]
        table = pa.table({name: _typed(arrays[name], kind) for name, kind in kinds.items()})
        return Result(columns={"blocks": table}, findings=findings)

    def _columns(self, recipe: Recipe, found: Estimates) -> Iterator[tuple[str, Floats]]:
        yield self.name, recipe.floored(found.value)
        for key in recipe.estimator.diagnostics:
            yield f"{self.name}_{key}", getattr(found, "search_pass" if key == "pass" else key)


def _typed(values: Floats, kind: SqlType) -> pa.Array:
    return column(values).cast(pa.int64()) if kind == "BIGINT" else column(values)


class Remark(Step):
    """Findings that follow from the spec alone."""

    checks_data = True

    findings: list[Finding]

    @property
    def title(self) -> str:
        return "remarks on the estimators"

    def compute(self, context: Context) -> Result:
        return Result(findings=self.findings)


def _borrowed_variograms(spec: Spec) -> Iterator[Finding]:
    for name, estimator in spec.estimators.items():
        for domain, settings in estimator.by_domain(spec.domain_names).items():
            if (used := getattr(settings, "variogram", None)) is None:
                continue
            variogram = spec.variograms[used]
            if estimator.variable not in variogram.names or variogram.domain not in (None, domain):
                yield Finding(
                    "warning",
                    "borrowed_variogram",
                    "{estimator} estimates {variable} in {domain} with the variogram {variogram}, "
                    "which is of another variable or domain.",
                    {"estimator": name, "variable": estimator.variable}
                    | {"domain": domain, "variogram": used},
                )


def plan(plan: Plan) -> None:
    spec = plan.spec
    if remarks := list(_borrowed_variograms(spec)):
        plan.add(Remark(remarks))
    if spec.block_model is None:
        return
    grid = spec.block_model.grid
    for name, estimator in spec.estimators.items():
        own, composites = recipes(plan, name), composites_for(plan, name)
        read = (column for recipe in own for column in recipe.target_columns)
        blocks = plan.columns("blocks", "domain", *read)
        step: Step = Estimate(name, own, composites, blocks, grid)
        if isinstance(estimator, Imported):
            with_values = plan.columns("blocks", *"xyz", "domain", estimator.column)
            step = AdoptEstimates(name, estimator.column, own, composites, with_values)
        plan.add(step, blocks=estimator.columns(name))
