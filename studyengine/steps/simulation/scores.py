"""The normal scores that a simulation starts from, with what is doubtful about them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats
from studyengine.geostat.sampling.transforms import BackTransform, normal_scores
from studyengine.spec.columns import weight_column
from studyengine.steps.preparation.selection import selected
from studyengine.steps.simulation.conditioning import Conditioning
from studyengine.steps.simulation.recipes import Recipe
from studyengine.steps.simulation.subjects import Views
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import axes_of, coordinates, floats, is_known, positions_in, table_of

_SILL_TOLERANCE = 0.1
_SPIKE = 0.1  # of the weight, on one value
_BETWEEN_DOMAINS = 0.1  # of the variance of pooled scores
_FEW = 30


class _Sill(NamedTuple):
    sill: float  # as written or fitted
    is_scaled: bool


class TransformToScores(Step):
    version = 2

    name: str
    recipes: list[Recipe]
    composites: Columns
    is_declustered: bool
    borrowed: dict[str, str]  # the domains whose variogram is of another, with its name
    pooled: dict[str, list[str] | None]  # the variograms of all domains together, and their sources
    vein_grades: list[str]  # those simulated in place of their accumulations

    @property
    def title(self) -> str:
        return f"normal scores of {self.name}"

    def compute(self, context: Context) -> Result:
        composites, tables = self.composites.read(context), []
        findings, sills_used = (
            [*self._remarks(), *self._mixtures(composites)],
            Views(self.name, score_sills=_Sill),
        )
        for recipe in self.recipes:
            data = recipe.scoring.conditioning(composites)
            sills = np.diag(recipe.unscaled_model(context).total_sill)
            for index, variable in enumerate(recipe.scoring.variables):
                about = {"simulation": self.name, "domain": recipe.domain, "variable": variable}
                findings += _doubts(about, data.values[:, index], data.weights[:, index])
                findings += _sill_doubts(about, recipe, float(sills[index]))
                sills_used.add(variable, recipe.domain, _Sill(sills[index], recipe.is_fitted))
                if data.transforms:
                    tables.append(_table(about, composites, data, index, data.transforms[index]))
        views = {"normal_scores": pa.concat_tables(tables)} if tables else {}
        return Result(views | sills_used.tables(), findings=findings)

    def _remarks(self) -> Iterator[Finding]:
        about = {"simulation": self.name}
        if not self.is_declustered:
            wording = (
                "The study has no declustering, so {simulation} reproduces the histogram of the "
                "composites as they were sampled. Where rich ground was sampled more closely, "
                "its grades are too high."
            )
            yield Finding("warning", "not_declustered", wording, about)
        for variable in self.vein_grades:
            wording = (
                "{simulation} simulates {variable} itself, so a thin intercept weighs as much as a "
                "thick one and the metal is biased. Cosimulate its accumulation and the thickness "
                "instead."
            )
            values = about | {"variable": variable}
            yield Finding("warning", "vein_grade_simulated_directly", wording, values)
        for domain, variogram in self.borrowed.items():
            wording = (
                "{simulation} simulates {domain} with the variogram {variogram}, which is of "
                "another domain."
            )
            values = about | {"domain": domain, "variogram": variogram}
            yield Finding("warning", "borrowed_variogram", wording, values)

    def _mixtures(self, composites: pa.Table) -> Iterator[Finding]:
        """A pooled variogram ranks all domains together, but each is simulated on its own ranks."""
        wording = (
            "The variogram {variogram} pools domains whose differences make {share:.0%} of the "
            "variance of the scores of {variable}. {simulation} takes that for continuity within "
            "each domain, which distorts its uncertainty. Give each domain its own variogram."
        )
        for variogram, sources in self.pooled.items():
            table = composites.filter(selected(composites, None, sources))
            for variable in self.recipes[0].scoring.variables:
                if (share := _share_between_domains(table, variable)) > _BETWEEN_DOMAINS:
                    about = {"simulation": self.name, "variogram": variogram, "variable": variable}
                    yield Finding("warning", "pooled_variogram", wording, {**about, "share": share})


def _share_between_domains(composites: pa.Table, variable: str) -> float:
    table = composites.filter(is_known(composites, variable) & is_known(composites, "domain"))
    if len(domains := table["domain"].unique()) < 2:
        return 0.0
    weights, groups = floats(table, weight_column(variable)), positions_in(table["domain"], domains)
    scores = normal_scores(floats(table, variable), weights, coordinates(table))
    means = np.bincount(groups, scores) / np.bincount(groups)
    return float(means[groups].var() / scores.var())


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
