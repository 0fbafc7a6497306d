"""Somebody else's estimates, taken as those of an estimator."""

from collections.abc import Iterator

import numpy as np

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats
from studyengine.steps.estimation.recipes import Recipe, not_covered
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import coordinates, floats, is_in, table_of


class AdoptEstimates(Step):
    name: str
    column: str
    recipes: list[Recipe]
    composites: Columns
    blocks: Columns

    @property
    def title(self) -> str:
        return f"adopt {self.name}"

    def compute(self, context: Context) -> Result:
        from scipy.spatial import KDTree

        composites, blocks = self.composites.read(context), self.blocks.read(context)
        imported, centres = floats(blocks, self.column), coordinates(blocks)
        values, nearest = np.full((2, len(blocks)), np.nan)
        findings: list[Finding] = []
        for recipe in self.recipes:
            rows = np.flatnonzero(is_in(blocks, "domain", [recipe.domain]))
            samples = recipe.informing(composites).samples.coordinates
            findings += _findings(recipe, imported[rows], len(samples))
            rows = rows[~np.isnan(imported[rows])]
            values[rows] = recipe.floored(imported[rows])
            if len(samples):
                nearest[rows] = KDTree(samples).query(centres[rows])[0]
        table = table_of({self.name: values, f"{self.name}_nearest": nearest})
        return Result(
            columns={"blocks": table}, findings=[*not_covered(self.recipes, blocks), *findings]
        )


def _findings(recipe: Recipe, values: Floats, samples: int) -> Iterator[Finding]:
    about = {"estimator": recipe.name, "domain": recipe.domain}
    if count := int(np.isnan(values).sum()):
        wording = "{estimator} has no imported value for {count:# block|# blocks} in {domain}."
        yield Finding("warning", "unestimated_blocks", wording, about, count=count)
    if count < len(values) and not samples:
        wording = "No sample in {domain} supports the imported values of {estimator}."
        yield Finding("warning", "estimates_without_samples", wording, about)
    yield from recipe.low_estimates(values)
