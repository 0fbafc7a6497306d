"""Review checks: each sets one stored figure against its limit."""

import math
from typing import NamedTuple

from studyengine.findings import Finding
from studyengine.spec.sections.review import Review
from studyengine.spec.sections.volumes.domains import ALL
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import is_in, query, rows_table


class _Measure(NamedTuple):
    """A view, and what to select from it: the subject, the domain and the value."""

    view: str
    select: str
    clause: str = ""
    target: float = 0
    control: str = "NULL, NULL"  # the kind of control sample, and the reference material
    variable: str = "NULL"  # where the subject can have several


def _of_simulations(view: str, value: str, target: float = 0) -> _Measure:
    return _Measure(view, f"simulation, domain, {value}", target=target, variable="variable")


def _of_imputations(value: str, target: float = 0) -> _Measure:
    select = f"imputation, NULL, {value}"
    return _Measure("imputation_summaries", select, target=target, variable="variable")


_BY_ESTIMATOR = "GROUP BY estimator, domain ORDER BY estimator, domain"
_MEASURES = {
    "duplicate_failures": _Measure(
        "duplicate_summaries", "variable, NULL, failed / nullif(judged, 0)", control="name, NULL"
    ),
    "reference_bias": _Measure(
        "reference_summaries", "variable, NULL, bias", control="name, material"
    ),
    "reference_failures": _Measure(
        "reference_summaries", "variable, NULL, failed / results", control="name, material"
    ),
    "blank_failures": _Measure(
        "blank_summaries", "variable, NULL, failed / nullif(judged, 0)", control="name, NULL"
    ),
    "compositing_metal_loss": _Measure(
        "compositing_balance",
        "variable, domain, dropped_metal / sampled_metal",
        "WHERE domain IS NOT NULL",
    ),
    "capping_metal_loss": _Measure("caps", "variable, domain, metal_removed"),
    "solid_volume": _Measure(
        "domain_volumes", "NULL, domain, difference", "WHERE solid_volume IS NOT NULL"
    ),
    "data_outside_model": _Measure(
        "domain_extents",
        "NULL, domain, greatest(data_outside, shape_outside)",
        "WHERE coalesce(data_outside, shape_outside) IS NOT NULL",
    ),
    "possible_air": _Measure(
        "domain_extents", "NULL, domain, volume_above", "WHERE volume_above IS NOT NULL"
    ),
    "unusual_density": _Measure("densities", "NULL, domain, unusual", "WHERE unusual > 0"),
    "sill_against_variance": _Measure(
        "variogram_sills",
        "variogram, domain, total_sill / variance - 1",
        "WHERE total_sill IS NOT NULL",
        variable="variable",
    ),
    "unestimated_blocks": _Measure(
        "estimate_passes",
        """estimator, domain, if(count(tonnes) = count(*),
            sum(if(pass IS NULL, tonnes, 0)) / sum(tonnes),
            sum(if(pass IS NULL, volume, 0)) / sum(volume))""",
        _BY_ESTIMATOR,
    ),
    "negative_estimates": _Measure(
        "estimate_passes",
        "estimator, domain, sum(negative) / sum(blocks) FILTER (pass IS NOT NULL)",
        _BY_ESTIMATOR,
    ),
    "global_bias": _Measure(
        "global_means",
        "estimator, domain, block_mean / nearest_neighbor_mean - 1",
        "WHERE method <> 'nearest_neighbor'",
    ),
    "smoothing": _Measure("smoothing", "estimator, domain, std_ratio", target=1),
    "cross_validation_slope": _Measure(
        "cross_validation_summaries", "subject, domain, slope", "", 1
    ),
    "imputed_error": _of_imputations("if(imputed_error = error, 0, imputed_error / error - 1)"),
    "imputed_coverage": _of_imputations("coverage", 0.8),
    "imputed_mean": _of_imputations("mean_ratio - 1"),
    "imputed_variogram": _of_imputations("variogram_ratio - 1"),
    "bivariate_normality": _of_simulations("normality_summaries", "madogram_ratio", 1),
    "simulated_mean": _of_simulations("simulation_means", "mean / data_mean - 1"),
    "simulated_variance": _of_simulations("simulation_summaries", "score_variance", 1),
    "simulated_correlation": _Measure(
        "simulation_correlations",
        "simulation, domain, arg_max(scores - data_scores, abs(scores - data_scores))",
        "GROUP BY simulation, domain ORDER BY simulation, domain",
    ),
    "simulation_accuracy": _of_simulations("accuracy_summaries", "1 - goodness"),
    "unsimulated_blocks": _of_simulations("simulation_means", "out_of_reach"),
    "stated_without_grade": _Measure("statement_gaps", "grade, NULL, share"),
    "pit_at_grid_side": _Measure("pits", "shell, NULL, unpaid_tonnes / tonnes", "WHERE tonnes > 0"),
    "measured_on_one_hole": _Measure(
        "category_summaries", "categorization, NULL, one_hole", "WHERE category = 'measured'"
    ),
    "inferred_extrapolated": _Measure(
        "category_summaries", "categorization, NULL, extrapolated", "WHERE category = 'inferred'"
    ),
}


class _Check(NamedTuple):
    name: str
    subject: str | None
    domain: str | None
    value: float
    target: float
    tolerance: float
    passed: bool
    control: str | None
    material: str | None
    variable: str | None


class ReviewChecks(Step):
    version = 4

    steps: list[Step]
    limits: Review
    only_compared: list[str]  # categorizations that no statement rests on
    without_metal: list[str]  # variables that are no grade

    @property
    def title(self) -> str:
        return "review checks"

    def compute(self, context: Context) -> Result:
        checks, findings = [], []
        for name, (view, select, clause, target, control, variable) in _MEASURES.items():
            if not len(rows := context.stacked(self.steps, view)):
                continue
            if "categorization" in rows.column_names:
                rows = rows.filter(~is_in(rows, "categorization", self.only_compared))
            if name.endswith("_metal_loss"):
                rows = rows.filter(~is_in(rows, "variable", self.without_metal))
            found = query(f"SELECT {select}, {control}, {variable} FROM rows {clause}", rows=rows)
            limit = getattr(self.limits, name)
            for subject, domain, value, *of in zip(*(c.to_pylist() for c in found), strict=True):
                if value is None or not math.isfinite(value):
                    findings.append(_not_made(name, subject, *of, domain))
                else:
                    # 1.05 / 1 - 1 is a hair over 0.05 in binary.
                    passed = abs(value - target) <= limit * (1 + 1e-9)
                    checks.append(_Check(name, subject, domain, value, target, limit, passed, *of))
        return Result({"review_checks": rows_table(_Check, checks)}, findings=findings)


def _not_made(name: str, *about: str | None) -> Finding:
    wording = (
        "The review check {check} was not made for {subject}: there is nothing to measure, or "
        "nothing to compare it with."
    )
    subject = ", ".join(dict.fromkeys(it for it in about if it and it != ALL))
    return Finding(
        "warning", "checks_not_made", wording, {"check": name, "subject": subject or ALL}
    )


def plan(plan: Plan) -> None:
    spec = plan.spec
    stated = {statement.categorization for statement in spec.statements.values()}
    compared = [name for name in spec.categorizations if stated and name not in stated]
    others = [name for name in spec.numeric_variables if not spec.variables[name].is_grade]
    reviewed = [step for step in plan.steps if step.is_reviewed]
    plan.add(ReviewChecks(reviewed, spec.review, compared, others))
