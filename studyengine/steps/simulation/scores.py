"""The normal scores that a simulation starts from, with what is doubtful about them."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats
from studyengine.geostat.sampling.transforms import BackTransform
from studyengine.steps.simulation.conditioning import Conditioning
from studyengine.steps.simulation.recipes import Recipe
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import axes_of, table_of

_SILL_TOLERANCE = 0.1
_SPIKE = 0.1  # of the weight, on one value
_FEW = 30


class TransformToScores(Step):
    name: str
    recipes: list[Recipe]
    composites: Columns
    is_declustered: bool
    borrowed: dict[str, str]  # the domains whose variogram is of another, with its name

    @property
    def title(self) -> str:
        return f"normal scores of {self.name}"

    def compute(self, context: Context) -> Result:
        composites, tables = self.composites.read(context), []
        findings = list(self._remarks())
        for recipe in self.recipes:
            data = recipe.scoring.conditioning(composites)
            sills = np.diag(recipe.unscaled_model(context).total_sill)
            for index, variable in enumerate(recipe.scoring.variables):
                about = {"simulation": self.name, "domain": recipe.domain, "variable": variable}
                findings += _doubts(about, data.values[:, index], data.weights[:, index])
                findings += _sill_doubts(about, recipe, float(sills[index]))
                if data.transforms:
                    tables.append(_table(about, composites, data, index, data.transforms[index]))
        views = {"normal_scores": pa.concat_tables(tables)} if tables else {}
        return Result(views, findings=findings)

    def _remarks(self) -> Iterator[Finding]:
        about = {"simulation": self.name}
        if not self.is_declustered:
            wording = (
                "The study has no declustering, so {simulation} reproduces the histogram of the "
                "composites as they were sampled. Where rich ground was sampled more closely, "
                "its grades are too high."
            )
            yield Finding("warning", "not_declustered", wording, about)
        for domain, variogram in self.borrowed.items():
            wording = (
                "{simulation} simulates {domain} with the variogram {variogram}, which is of "
                "another domain."
            )
            values = about | {"domain": domain, "variogram": variogram}
            yield Finding("warning", "borrowed_variogram", wording, values)


def _table(
    about: dict[str, str], composites: pa.Table, data: Conditioning, index: int, back: BackTransform
) -> pa.Table:
    order = np.argsort(data.scores[:, index], kind="stable")[: len(back.scores)]
    tails = {"lowest": back.lowest, "highest": back.highest, "power": back.power}
    return table_of(
        {**about, "hole": composites["hole"].take(data.rows[order])}
        | axes_of(data.coordinates[order])
        | {"value": back.values, "weight": data.weights[order, index], "score": back.scores}
        | {key: np.full(len(order), float(value)) for key, value in tails.items()}
    )


def _doubts(about: dict[str, str], values: Floats, weights: Floats) -> Iterator[Finding]:
    known = ~np.isnan(values)
    if not (count := int(known.sum())):
        wording = (
            "{domain} has no composite of {variable} for {simulation}, so nothing is simulated "
            "there."
        )
        yield Finding("warning", "unsimulated_blocks", wording, about)
        return
    if count < _FEW:
        wording = (
            "{simulation} takes the histogram of {variable} in {domain} from only "
            "{count:# composite|# composites}. The realizations treat it as certain, so they "
            "understate the uncertainty."
        )
        yield Finding("warning", "few_composites", wording, about, count=count)
    distinct, groups, counts = np.unique(values[known], return_inverse=True, return_counts=True)
    totals = np.bincount(groups, weights[known]) * (counts > 2)
    spike = int(totals.argmax())
    if totals[spike] > _SPIKE * weights[known].sum():
        wording = (
            "In {domain}, {share:.0%} of the weight of {variable} is on the value {value:g}. "
            "{simulation} ranks those composites by their neighbours, so their scores are partly "
            "arbitrary. A domain of their own may suit them better."
        )
        found = {"share": totals[spike] / weights[known].sum(), "value": float(distinct[spike])}
        yield Finding(
            "warning", "tied_values", wording, {**about, **found}, count=int(counts[spike])
        )


def _sill_doubts(about: dict[str, str], recipe: Recipe, sill: float) -> Iterator[Finding]:
    values: dict[str, str | float] = {**about, "variogram": recipe.variogram.name, "sill": sill}
    if recipe.is_fitted:
        wording = (
            "The fit of {variogram} gives the scores of {variable} a total sill of {sill:.2f}, "
            "which {simulation} scales to 1 in {domain}."
        )
        yield Finding("note", "sill_of_scores", wording, values)
    elif abs(sill - 1) > _SILL_TOLERANCE + 1e-9:
        wording = (
            "The variogram {variogram} gives the scores of {variable} a total sill of {sill:.2f} "
            "in place of 1. Away from the data, {simulation} may miss the histogram and the mean "
            "of {domain}."
        )
        yield Finding("warning", "sill_of_scores", wording, values)
