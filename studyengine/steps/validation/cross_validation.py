"""Each composite estimated from the others."""

import numpy as np
import pyarrow as pa

from studyengine.spec.sections.estimation.validation import CrossValidation
from studyengine.steps.estimation.recipes import Recipe, composites_for, recipes
from studyengine.steps.plan import Plan
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import axes_of, query, table_of

_SUMMARY = """
    WITH errors AS (
        SELECT *, estimate - actual AS error, error / sqrt(greatest(variance, 0)) AS standardized
        FROM points
    )
    SELECT name, $estimator AS estimator, variable, domain,
        count(*) AS composites, count(estimate) AS estimated,
        avg(actual) FILTER (estimate IS NOT NULL) AS mean_actual,
        avg(error) AS mean_error, sqrt(avg(error * error)) AS rmse,
        covar_pop(actual, estimate) / sqrt(regr_sxx(actual, estimate) * regr_syy(actual, estimate))
            * count(estimate) AS correlation,
        covar_pop(actual, estimate) / var_pop(estimate) AS slope,
        mean_actual - slope * avg(estimate) AS intercept,
        avg(standardized) AS mean_standardized, var_pop(standardized) AS variance_standardized,
        avg((abs(standardized) > 2.5)::INTEGER) AS beyond
    FROM errors GROUP BY name, variable, domain ORDER BY list_position($domains, domain)
"""


class CrossValidate(Step):
    is_reviewed = True

    name: str
    settings: CrossValidation
    recipes: list[Recipe]
    composites: Columns

    @property
    def title(self) -> str:
        return f"cross-validation {self.name}"

    def compute(self, context: Context) -> Result:
        composites = self.composites.read(context)
        informing = [recipe.informing(composites) for recipe in self.recipes]
        advance, parts = context.progress(sum(len(data.rows) for data in informing)), []
        for recipe, data in zip(self.recipes, informing, strict=True):
            found = recipe.cross_validate(context, composites, self.settings.leave_out, advance)
            missing = np.full(len(data.rows), np.nan)
            columns = {
                "name": self.name,
                "variable": recipe.estimator.variable,
                "domain": recipe.domain,
                "hole": composites["hole"].take(data.rows),
                **axes_of(data.samples.coordinates),
                "actual": data.samples.values,
                "estimate": recipe.floored(found.value),
                "variance": missing if found.variance is None else found.variance,
            }
            parts.append(table_of(columns))
        points = pa.concat_tables(parts)
        about = {"estimator": self.settings.estimator, "domains": [r.domain for r in self.recipes]}
        summaries = query(_SUMMARY, about, points=points)
        return Result({"cross_validations": points, "cross_validation_summaries": summaries})


def plan(plan: Plan) -> None:
    for name, settings in plan.spec.cross_validations.items():
        tested = settings.estimator
        plan.add(CrossValidate(name, settings, recipes(plan, tested), composites_for(plan, tested)))
