"""Estimates of the blocks, with their diagnostics."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats
from studyengine.geostat.estimation import Estimates
from studyengine.geostat.geometry.grid import Grid
from studyengine.spec.expressions import SqlType
from studyengine.spec.root import Spec
from studyengine.spec.sections.estimation.estimators import Imported
from studyengine.steps.blocks.benches import between_benches
from studyengine.steps.estimation.adoption import AdoptEstimates
from studyengine.steps.estimation.findings import block_findings
from studyengine.steps.estimation.joint import Joint, Relation, Together, joint_recipes
from studyengine.steps.estimation.recipes import Recipe, composites_for, not_covered, recipes
from studyengine.steps.plan import Plan
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import column, is_in, rows_table

# A cokriging's own diagnostics are those of the least informed of its variables.
_WORST = {
    "samples": np.min,
    "holes": np.min,
    "nearest": np.max,
    "mean_distance": np.max,
    "pass": np.max,
}


class Estimate(Step):
    version = 2

    name: str
    kinds: Mapping[str, SqlType]  # of its columns
    recipes: list[Joint]
    composites: Columns
    blocks: Columns
    grid: Grid

    @property
    def title(self) -> str:
        return f"estimate {self.name}"

    def compute(self, context: Context) -> Result:
        composites, blocks = self.composites.read(context), self.blocks.read(context)
        arrays = {name: np.full(len(blocks), np.nan) for name in self.kinds}
        firsts = [replace(joint.parts[0], name=self.name) for joint in self.recipes]
        covered = is_in(blocks, "domain", (recipe.domain for recipe in firsts))
        advance = context.progress(int(covered.sum()))
        findings, relations = list(not_covered(firsts, blocks)), list[Relation]()
        findings += self._bench_findings(composites, firsts)
        for joint in self.recipes:
            rows = np.flatnonzero(is_in(blocks, "domain", [joint.parts[0].domain]))
            own = blocks.take(rows)
            each = joint.estimate(context, composites, own, self.grid, advance)
            for recipe, found in zip(joint.parts, each, strict=True):
                findings += block_findings(recipe, composites, own, found)
                estimated = found.search_pass > 0
                for name, values in _columns(recipe, found):
                    arrays[name][rows[estimated]] = values[estimated]
            if isinstance(joint, Together):
                findings += joint.findings(context, composites)
                relations += joint.relations(composites)
                for key, worst in _WORST.items():
                    of_parts = [arrays[f"{part.name}_{key}"][rows] for part in joint.parts]
                    arrays[f"{self.name}_{key}"][rows] = worst(of_parts, axis=0)
        table = pa.table({name: _typed(arrays[name], kind) for name, kind in self.kinds.items()})
        views = {"related_means": rows_table(Relation, relations)} if relations else {}
        return Result(views, columns={"blocks": table}, findings=findings)

    def _bench_findings(self, composites: pa.Table, firsts: list[Recipe]) -> Iterator[Finding]:
        kept = [it for it in firsts if any(search.within_bench for search in it.searches)]
        if kept and (benches := kept[0].benches):
            rows = np.concatenate([it.informing(composites).rows for it in kept])
            yield from between_benches(benches, composites.take(rows), self.name)


def _columns(recipe: Recipe, found: Estimates) -> Iterator[tuple[str, Floats]]:
    yield recipe.name, recipe.floored(found.value)
    for key in recipe.estimator.diagnostics:
        yield f"{recipe.name}_{key}", getattr(found, "search_pass" if key == "pass" else key)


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
    for name, estimator in spec.estimates.items():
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
        own = joint_recipes(plan, name)
        composites = composites_for(
            plan, name, *["depth_from"] * any(it.within_bench for it in spec.searches.values())
        )
        read = (column for joint in own for column in joint.parts[0].target_columns)
        blocks = plan.columns("blocks", "domain", *read)
        step: Step = Estimate(name, estimator.columns(name), own, composites, blocks, grid)
        if isinstance(estimator, Imported):
            with_values = plan.columns("blocks", *"xyz", "domain", estimator.column)
            step = AdoptEstimates(
                name, estimator.column, recipes(plan, name), composites, with_values
            )
        plan.add(step, blocks=estimator.columns(name))
