"""Approaches to a total grade and its soluble parts, scored on the same composites."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats
from studyengine.geostat.sampling.mineralogy import is_unexplained, misfits
from studyengine.spec.sections.derived.approaches import ApproachComparison
from studyengine.spec.sections.derived.recomputed import estimates_by
from studyengine.spec.sections.samples.minerals import Mineralogy, mineralogies
from studyengine.steps.derived.left_out import LeaveOut, LeaveOutRecomputed, left_out_columns
from studyengine.steps.derived.recomputed import recomputation
from studyengine.steps.derived.values import matrix
from studyengine.steps.estimation.joint import joint_recipes
from studyengine.steps.estimation.recipes import composites_for
from studyengine.steps.plan import Plan
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import is_in, query, rows_table, table_of
from studyengine.steps.validation.scores import scores

_SCORES = """
    SELECT $name AS comparison, name AS approach, domain, variable, estimated AS composites,
        mean_actual, mean_error, rmse, variance_standardized, slope, correlation ** 2 AS r_squared
    FROM scores
"""
# Each squared error counts as a share of the baseline's mean one, for its domain and assay. The
# errors of a hole go together, so the standard error is that of a ratio of sums over the holes.
_GAIN = """
    WITH squares AS (SELECT *, (estimate - actual) ** 2 AS square FROM points),
    paired AS (
        SELECT base.hole, base.square / avg(base.square) OVER alike AS before,
            own.square / avg(base.square) OVER alike AS after
        FROM squares base JOIN squares own USING (composite, variable)
        WHERE base.name = $baseline AND own.name = $approach
        WINDOW alike AS (PARTITION BY base.domain, variable)),
    holes AS (SELECT sum(before) AS before, sum(after) AS after FROM paired GROUP BY hole),
    whole AS (SELECT sum(after) / sum(before) AS remaining FROM holes)
    SELECT 1 - any_value(remaining) AS gain,
        stddev_samp(after - remaining * before) * sqrt(count(*)) / sum(before) AS standard_error
    FROM holes, whole
"""


@dataclass(frozen=True)
class Approach:
    tests: list[Step]
    uses_minerals: bool
    blocks: Columns | None  # the domain, then the assays


class _Blocks(NamedTuple):
    comparison: str
    approach: str
    domain: str
    blocks: int
    unexplained: int


class _Gain(NamedTuple):
    comparison: str
    approach: str
    baseline: str
    gain: float
    standard_error: float


class CompareApproaches(Step):
    version = 2

    name: str
    mineralogy: Mineralogy
    approaches: dict[str, Approach]
    composites: Columns
    domains: list[str]

    @property
    def title(self) -> str:
        return f"compare the approaches {self.name}"

    def compute(self, context: Context) -> Result:
        points = pa.concat_tables(self._points(context))
        views = {
            "approach_scores": query(
                _SCORES, {"name": self.name}, scores=scores(points, self.domains)
            ),
            "approach_gains": rows_table(_Gain, self._gains(points)),
            "approach_blocks": rows_table(_Blocks, self._blocks(context)),
        }
        wording = "No composite was estimated by every approach of {name}, so none is scored."
        unscored = Finding("warning", "approaches_not_compared", wording, {"name": self.name})
        return Result(views, findings=[] if len(points) else [unscored])

    def _points(self, context: Context) -> Iterator[pa.Table]:
        """Each assay where it is known and every approach estimates it, so all face one test."""
        composites = self.composites.read(context)
        found = {name: left_out_columns(context, it.tests) for name, it in self.approaches.items()}
        # A point without a hole name is a hole of its own.
        holes = pa.array(
            [f"hole {it}" if it else str(n) for n, it in enumerate(composites["hole"].to_pylist())],
            pa.string(),
        )
        first: dict[str, Floats] = next(iter(found.values()))
        for name, own in found.items():
            for assay in self.mineralogy.assays:
                needed = [
                    it[f"{key} {assay}"] for it in found.values() for key in ("actual", "estimate")
                ]
                rows = np.flatnonzero(np.isfinite(needed).all(axis=0))
                yield table_of(
                    {"name": name, "estimator": name, "variable": assay, "composite": rows}
                    | {"domain": composites["domain"].take(rows), "hole": holes.take(rows)}
                    | {"actual": first[f"actual {assay}"][rows]}
                    | {key: own[f"{key} {assay}"][rows] for key in ("estimate", "variance")}
                )

    def _gains(self, points: pa.Table) -> Iterator[_Gain]:
        """Over the first approach that does without the minerals."""
        plain = [name for name, it in self.approaches.items() if not it.uses_minerals]
        for name in self.approaches if plain and len(points) else ():
            if name not in plain:
                pair = {"baseline": plain[0], "approach": name}
                (found,) = query(_GAIN, pair, points=points).to_pylist()
                yield _Gain(self.name, name, plain[0], **found)

    def _blocks(self, context: Context) -> Iterator[_Blocks]:
        for name, approach in self.approaches.items():
            if approach.blocks is None:
                continue
            blocks = approach.blocks.read(context)
            grades = matrix(blocks, blocks.column_names[1:])
            unexplained = is_unexplained(misfits(self.mineralogy.responses, grades), grades)
            for domain in self.domains:
                rows = is_in(blocks, "domain", [domain]) & np.isfinite(grades).all(axis=1)
                yield _Blocks(self.name, name, domain, rows.sum(), unexplained[rows].sum())


def plan(plan: Plan) -> None:
    spec, planned = plan.spec, dict[str, Step]()
    for name, comparison in spec.approach_comparisons.items():
        mineralogy, approaches = mineralogies(spec.variables)[comparison.total], {}
        for approach in comparison.approaches:
            variables = estimates_by(spec, comparison.estimators(spec, approach))
            columns = comparison.columns(spec, approach)
            grades = (columns[assay] for assay in mineralogy.assays)
            approaches[approach] = Approach(
                _tests(plan, comparison, approach, planned),
                any(variable in mineralogy.minerals for variable in variables),
                plan.columns("blocks", "domain", *grades) if spec.block_model else None,
            )
        composites = plan.columns("composites", "domain", "hole")
        plan.add(CompareApproaches(name, mineralogy, approaches, composites, spec.domain_names))


def _tests(
    plan: Plan, comparison: ApproachComparison, approach: str, planned: dict[str, Step]
) -> list[Step]:
    """Approaches that share an estimator share its cross-validation."""

    def once(step: Step) -> Step:
        if planned.setdefault(step.title, step) is step:
            plan.add(step)
        return planned[step.title]

    tests = [
        once(LeaveOut(it, comparison.leave_out, joint_recipes(plan, it), composites_for(plan, it)))
        for it in comparison.estimators(plan.spec, approach)
    ]
    if name := comparison.recomputed(plan.spec, approach):
        minerals = [test for test in tests if isinstance(test, LeaveOut)]
        return [once(LeaveOutRecomputed(name, minerals, recomputation(plan, name)))]
    return tests
