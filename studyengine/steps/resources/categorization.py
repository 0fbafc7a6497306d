"""A category for each estimated block, and what supports each category."""

import numpy as np
import pyarrow as pa

from studyengine.geostat.geometry.hull import beyond_hull
from studyengine.spec.expressions import columns_in
from studyengine.spec.sections.resources.categorizations import CATEGORIES, Rules
from studyengine.steps.estimation.recipes import Recipe, composites_for, recipes
from studyengine.steps.evaluation import holds
from studyengine.steps.plan import Plan
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import coordinates, is_in, is_known, picked, query

_SUMMARY = """
    SELECT $name AS categorization, category, count(*) AS blocks, sum(volume) AS volume,
        sum(tonnes) AS tonnes, avg(nearest) AS mean_nearest, max(nearest) AS max_nearest,
        avg(holes) AS mean_holes,
        if($counts_holes, sum(if(holes = 1, volume, 0)) / sum(volume), NULL) AS one_hole,
        sum(if(beyond, volume, 0)) / sum(volume) AS extrapolated
    FROM blocks GROUP BY category ORDER BY list_position($categories, category)
"""


class CategorizeByRules(Step):
    name: str
    settings: Rules
    blocks: Columns

    @property
    def title(self) -> str:
        return f"categorize {self.name}"

    def compute(self, context: Context) -> Result:
        blocks, rules = self.blocks.read(context), self.settings.rules
        numbers = np.full(len(blocks), -1)
        for number, category in enumerate(CATEGORIES):
            free = np.flatnonzero(is_known(blocks, self.settings.estimator) & (numbers < 0))
            if category in rules:
                path = ("categorizations", self.name, category)
                numbers[free[holds(rules[category], blocks.take(free), path)]] = number
            elif category == "inferred":
                numbers[free] = number
        return Result(columns={"blocks": pa.table({self.name: picked(CATEGORIES, numbers)})})


class SummarizeCategories(Step):
    is_reviewed = True

    name: str
    recipes: list[Recipe]
    composites: Columns
    blocks: Columns
    dimensions: int

    @property
    def title(self) -> str:
        return f"summarize {self.name}"

    def compute(self, context: Context) -> Result:
        composites = self.composites.read(context)
        names = [*"xyz", "domain", "volume", "tonnes", "category", "nearest", "holes"]
        blocks = self.blocks.read(context)
        if not (counts_holes := blocks.num_columns == len(names)):  # as for imported values
            blocks = blocks.append_column("", pa.nulls(len(blocks), pa.int64()))
        blocks = blocks.rename_columns(names)
        centres, beyond = coordinates(blocks)[:, : self.dimensions], np.ones(len(blocks), np.bool_)
        for recipe in self.recipes:
            rows = is_in(blocks, "domain", [recipe.domain])
            samples = recipe.informing(composites).samples.coordinates[:, : self.dimensions]
            beyond[rows] = beyond_hull(samples, centres[rows])
        blocks = blocks.append_column("beyond", pa.array(beyond))
        about = {"name": self.name, "categories": list(CATEGORIES), "counts_holes": counts_holes}
        return Result({"category_summaries": query(_SUMMARY, about, blocks=blocks)})


def plan(plan: Plan) -> None:
    for name, settings in plan.spec.categorizations.items():
        estimator = settings.estimator
        read = [column for rule in settings.rules.values() for column in columns_in(rule)]
        step = CategorizeByRules(name, settings, plan.columns("blocks", estimator, *read))
        plan.add(step, blocks=[name])
        diagnostics = plan.spec.estimators[estimator].diagnostics
        own = (name, *(f"{estimator}_{key}" for key in ("nearest", "holes") if key in diagnostics))
        plan.add(
            SummarizeCategories(
                name,
                recipes(plan, estimator),
                composites_for(plan, estimator),
                plan.columns("blocks", *"xyz", "domain", "volume", "tonnes", *own),
                plan.spec.data.dimensions,
            )
        )
