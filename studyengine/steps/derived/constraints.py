"""Blocks whose grades contradict each other: counted, and corrected if the spec says how."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Mask
from studyengine.spec.sections.derived.constraints import Constraint
from studyengine.steps.derived.values import matrix
from studyengine.steps.plan import Plan
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import floats, rows_table, table_of

_ROUNDING = 1e-12


class _Count(NamedTuple):
    name: str
    grade: str
    blocks: int
    negative: int
    above_total: int | None
    changed: int
    mean_before: float
    mean_after: float


class Constrain(Step):
    name: str
    constraint: Constraint
    blocks: Columns

    @property
    def title(self) -> str:
        return f"constraint {self.name}"

    def compute(self, context: Context) -> Result:
        blocks = self.blocks.read(context)
        before = matrix(blocks, self.constraint.grades)
        after = self._corrected(before)
        counts = list(self._counts(before, after, floats(blocks, "volume")))
        columns = dict(zip(self.constraint.corrected(self.name), after.T, strict=False))
        return Result(
            {"block_constraints": rows_table(_Count, counts)},
            {"blocks": table_of(columns)} if columns else {},
            findings=list(self._findings(before, after)),
        )

    def _corrected(self, before: Floats) -> Floats:
        grades = np.maximum(before, 0) if self.constraint.negative else before.copy()
        above = _above_total(grades)
        if self.constraint.above_total == "lower_soluble":
            return np.where(above, grades[:, :1], grades)
        if self.constraint.above_total == "raise_total":
            grades[:, 0] = np.where(above, grades, grades[:, :1]).max(axis=1)
        return grades

    def _counts(self, before: Floats, after: Floats, volume: Floats) -> Iterator[_Count]:
        above = _above_total(before).sum(axis=0)
        for number, grade in enumerate(self.constraint.grades):
            known = ~np.isnan(before[:, number])
            old, new, weights = before[known, number], after[known, number], volume[known]
            means = (it @ weights / weights.sum() if weights.any() else np.nan for it in (old, new))
            negative, changed = int(np.sum(old < 0)), int(np.sum(old != new))
            over = int(above[number]) if number else None
            yield _Count(self.name, grade, len(old), negative, over, changed, *means)

    def _findings(self, before: Floats, after: Floats) -> Iterator[Finding]:
        about = {"name": self.name}
        if count := int(np.any(np.abs(after - before) > 0, axis=1).sum()):
            wording = "The constraint {name} corrected the grades of {count:# block|# blocks}."
            yield Finding("note", "corrected_blocks", wording, about, count=count)
        if count := int(np.any(after < 0, axis=1).sum()):
            wording = (
                "{count:# block has|# blocks have} a negative grade, which the constraint {name} "
                "does not correct."
            )
            yield Finding("warning", "inconsistent_blocks", wording, about, count=count)
        if count := int(_above_total(after).any(axis=1).sum()):
            wording = (
                "{count:# block has|# blocks have} a soluble grade above the total, which the "
                "constraint {name} does not correct."
            )
            yield Finding("warning", "inconsistent_blocks", wording, about, count=count)


def _above_total(grades: Floats) -> Mask:
    return np.asarray(grades - grades[:, :1] > _ROUNDING * np.abs(grades[:, :1]))


def plan(plan: Plan) -> None:
    for name, constraint in plan.spec.constraints.items():
        blocks = plan.columns("blocks", "volume", *constraint.grades)
        plan.add(Constrain(name, constraint, blocks), blocks=constraint.corrected(name))
