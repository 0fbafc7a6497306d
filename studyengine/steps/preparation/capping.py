"""Caps on the composites, and the formulas and minerals computed from the capped values."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, StudyError
from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats
from studyengine.geostat.sampling.statistics import mean_and_std, quantiles, variation
from studyengine.spec.columns import INTERCEPT_COLUMNS
from studyengine.spec.sections.samples.composites import PercentileCap
from studyengine.spec.sections.samples.densities import (
    WEIGHTING_DENSITY,
    is_weighted,
    weighting_candidates,
)
from studyengine.spec.sections.samples.variables import Variable, in_formula_order
from studyengine.steps.derived.values import derived_values, thickness_of
from studyengine.steps.plan import Plan
from studyengine.steps.preparation.compositing import UNCAPPED, Composite
from studyengine.steps.preparation.selection import weighting_densities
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
    percentile: float
    cv_before: float
    cv_after: float


class Cap(Step):
    version = 4
    is_reviewed = True

    composites: Composite
    caps: dict[str, dict[str, float | PercentileCap]]

    @property
    def title(self) -> str:
        return "cap"

    def compute(self, context: Context) -> Result:
        table = uncapped = context.table(self.composites, UNCAPPED)
        variables, effects = self.composites.samples.data.variables, []
        for name in in_formula_order(variables):
            if variables[name].column is None:
                table, uncapped = (
                    with_columns(parts, {name: derived_values(name, variables, parts)})
                    for parts in (table, uncapped)
                )
            if variables[name].type == "number":
                values = floats(table, name).copy()
                for domain, cap in self.caps.get(name, {}).items():
                    inside = is_in(table, "domain", [domain]) & ~np.isnan(values)
                    supports = _supports(name, variables, table)[inside]
                    effects.append(_effect(name, domain, cap, values[inside], supports))
                    values[inside] = np.minimum(values[inside], effects[-1].cap)
                table = with_columns(table, {name: values, f"{name}_uncapped": uncapped[name]})
            if (grade := variables[name].accumulation) and name in self.caps:
                # So that the accumulation is still the grade times the thickness.
                thickness = thickness_of(variables, table)
                lowered = floats(table, name) / np.where(thickness > 0, thickness, np.nan)
                is_lowered = floats(table, name) < floats(table, grade) * thickness
                values = np.where(is_lowered, lowered, floats(table, grade))
                table = with_columns(table, {grade: values})
        caps = {"caps": rows_table(_Effect, effects)} if effects else {}
        findings = [_finding(effect) for effect in effects if effect.capped]
        return Result({"composites": table, **caps}, findings=findings)


def _supports(name: str, variables: Mapping[str, Variable], table: pa.Table) -> Floats:
    """What each composite's value is multiplied by to give its metal: thickness, and density."""
    supports = np.ones(len(table))
    if variables[name].is_grade and any(it.intercept for it in variables.values()):
        supports = thickness_of(variables, table)
    densities = weighting_densities(table) if is_weighted(name, variables) else None
    return supports if densities is None else supports * densities


def _effect(
    name: str, domain: str, given: float | PercentileCap, values: Floats, supports: Floats
) -> _Effect:
    if isinstance(given, PercentileCap):
        cap, percentile = _at_percentile(name, domain, given.percentile, values), given.percentile
    else:
        cap, percentile = given, 100 * np.mean(values <= given) if len(values) else np.nan
    (before, spread_before), (after, spread_after) = map(
        mean_and_std, (values, np.minimum(values, cap))
    )
    count, capped = len(values), int(np.sum(values > cap))
    metal = values @ supports
    removed = float(np.maximum(values - cap, 0) @ supports / metal) if metal else np.nan
    cvs = variation(before, spread_before), variation(after, spread_after)
    return _Effect(name, domain, cap, count, capped, before, after, removed, percentile, *cvs)


def _at_percentile(name: str, domain: str, percentile: float, values: Floats) -> float:
    cap = float(quantiles(values, np.ones(len(values)), [percentile / 100])[0])
    if cap <= 0 < values.max(initial=0):
        raise StudyError(
            Fault(
                f"percentile {percentile:g} of {name} in {domain} is {cap:g}, so this cap would "
                "remove all the metal",
                f"Only {np.mean(values > 0):.2%} of its composites are above zero. Raise the "
                "percentile, or give the cap as a value.",
                path=("capping", name, domain),
            )
        )
    return cap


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
    of_vein = INTERCEPT_COLUMNS if spec.vein else {}
    densities = [WEIGHTING_DENSITY] if weighting_candidates(spec.variables) else []
    plan.add(step, composites=[*spec.sample_columns, "domain", *uncapped, *of_vein, *densities])
