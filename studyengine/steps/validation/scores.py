"""The criteria by which a cross-validation is judged, alone and beside others."""

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import is_in, query

SCORED = "scored_composites"
MASS = "mass"

# A variance of nothing, as at a twin of a sample, can standardize no error.
_SCORES = """
    WITH errors AS (
        SELECT *, estimate - actual AS error,
            error / sqrt(if(variance > 1e-12 * max(variance) OVER plan, variance, NULL))
                AS standardized
        FROM points WINDOW plan AS (PARTITION BY name, variable, domain)
    )
    SELECT name, estimator, variable, domain,
        count(*) AS composites, count(estimate) AS estimated,
        avg(actual * mass) FILTER (estimate IS NOT NULL)
            / avg(mass) FILTER (estimate IS NOT NULL) AS mean_actual,
        avg(error * mass) / avg(mass) FILTER (estimate IS NOT NULL) AS mean_error,
        var_pop(error) AS error_variance,
        sqrt(avg(error * error)) AS rmse,
        covar_pop(actual, estimate) / sqrt(regr_sxx(actual, estimate) * regr_syy(actual, estimate))
            * count(estimate) AS correlation,
        covar_pop(actual, estimate) / var_pop(estimate) AS slope,
        avg(actual) FILTER (estimate IS NOT NULL) - slope * avg(estimate) AS intercept,
        avg(standardized) AS mean_standardized, var_pop(standardized) AS variance_standardized,
        avg((abs(standardized) > 2.5)::INTEGER) AS beyond
    FROM errors GROUP BY name, estimator, variable, domain
    ORDER BY list_position($domains, domain), min(number)
"""
# Twins averaged over different sources are different values, and so are not common to the plans.
_COMMON = """
    SELECT * EXCLUDE (plans) REPLACE (
        if(count(estimate) OVER (PARTITION BY composite, actual) = plans, estimate, NULL)
            AS estimate
    )
    FROM (SELECT *, count(DISTINCT name) OVER (PARTITION BY domain) AS plans FROM points)
    WHERE plans > 1 ORDER BY number
"""


def scores(points: pa.Table, domains: list[str]) -> pa.Table:
    """By domain, and within it in the order of the points.

    An estimate weighted by density is unbiased by mass, so the means go by any column `mass`.
    """
    if MASS not in points.column_names:
        points = points.append_column(MASS, pa.array(np.ones(len(points))))
    return query(_SCORES, {"domains": domains}, points=_numbered(points))


def _numbered(points: pa.Table) -> pa.Table:
    return points.append_column("number", pa.array(np.arange(len(points))))


class ComparePlans(Step):
    """A plan that reaches only the easy composites would otherwise seem the best."""

    first: str
    variable: str
    tests: list[Step]
    domains: list[str]

    @property
    def title(self) -> str:
        return f"compare {self.variable} with cross-validation {self.first}"

    def compute(self, context: Context) -> Result:
        points = context.stacked(self.tests, SCORED)
        points = points.filter(is_in(points, "variable", [self.variable]))
        common = query(_COMMON, points=_numbered(points))
        found = scores(common.drop_columns("number"), self.domains)
        wording = (
            "No composite of {domain} was estimated by every cross-validation like {name}, so "
            "they cannot be compared there."
        )
        findings = [
            Finding("warning", "plans_not_compared", wording, {"domain": it, "name": self.first})
            for it in dict.fromkeys(
                row["domain"] for row in found.to_pylist() if not row["estimated"]
            )
        ]
        found = found.add_column(0, "comparison", pa.array([self.first] * len(found), pa.string()))
        return Result({"cross_validation_comparisons": found}, findings=findings)
