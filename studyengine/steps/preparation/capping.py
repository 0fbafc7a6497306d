"""Caps on the composites, and the formulas computed from the capped values."""

from typing import NamedTuple

import numpy as np

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats
from studyengine.spec.sections.samples.variables import in_formula_order
from studyengine.steps.evaluation import formula_values
from studyengine.steps.plan import Plan
from studyengine.steps.preparation.compositing import UNCAPPED, Composite
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import floats, is_in, rows_table, with_columns


class _Effect(NamedTuple):
    variable: str
    domain: str
    cap: float
    composites: int
    capped: int
    mean_before: float
    mean_after: float
    metal_removed: float


class Cap(Step):
    is_reviewed = True

    composites: Composite
    caps: dict[str, dict[str, float]]

    @property
    def title(self) -> str:
        return "cap"

    def compute(self, context: Context) -> Result:
        table = uncapped = context.table(self.composites, UNCAPPED)
        variables, effects = self.composites.samples.data.variables, []
        for name in in_formula_order(variables):
            if variables[name].formula is not None:
                table, uncapped = (
                    with_columns(parts, {name: formula_values(name, variables[name], parts)})
                    for parts in (table, uncapped)
                )
            if variables[name].type == "number":
                values = floats(table, name).copy()
                for domain, cap in self.caps.get(name, {}).items():
                    inside = is_in(table, "domain", [domain]) & ~np.isnan(values)
                    effects.append(_effect(name, domain, cap, values[inside]))
                    values[inside] = np.minimum(values[inside], cap)
                table = with_columns(table, {name: values, f"{name}_uncapped": uncapped[name]})
        caps = {"caps": rows_table(_Effect, effects)} if effects else {}
        findings = [_finding(effect) for effect in effects if effect.capped]
        return Result({"composites": table, **caps}, findings=findings)


def _effect(name: str, domain: str, cap: float, values: Floats) -> _Effect:
    count, capped = len(values), int(np.sum(values > cap))
    before, after = (values.mean(), np.minimum(values, cap).mean()) if count else (np.nan, np.nan)
    removed = 1 - after / before if before else np.nan
    return _Effect(name, domain, cap, count, capped, before, after, removed)


def _finding(effect: _Effect) -> Finding:
    return Finding(
        "note",
        "capped_values",
        "{variable} in {domain} was capped at {cap:,g} in {count:# composite|# composites}.",
        {"variable": effect.variable, "domain": effect.domain, "cap": effect.cap},
        count=effect.capped,
    )


def plan(plan: Plan) -> None:
    spec = plan.spec
    uncapped = (f"{name}_uncapped" for name in spec.numeric_variables)
    step = Cap(plan.only(Composite), spec.capping)
    plan.add(step, composites=[*spec.sample_columns, "domain", *uncapped])
