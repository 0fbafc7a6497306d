"""What supports each category, and what it holds."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.geometry.hull import beyond_hull
from studyengine.spec.sections.resources.categorizations import CATEGORIES
from studyengine.steps.categories.ranks import INDICATED, MEASURED, Amounts, ranks_of
from studyengine.steps.estimation.recipes import Recipe
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import (
    coordinates,
    floats,
    is_in,
    is_known,
    positions_in,
    query,
    rows_table,
    table_of,
)

_SUMMARY = """
    SELECT $name AS categorization, category, count(*) AS blocks, sum(volume) AS volume,
        sum(tonnes) AS tonnes, avg(nearest) AS mean_nearest, max(nearest) AS max_nearest,
        avg(holes) AS mean_holes,
        sum(volume * (holes = 1)::INTEGER) / sum(volume) AS one_hole,
        sum(if(beyond, volume, 0)) / sum(volume) AS extrapolated,
        estimated, sum(volume) / (SELECT sum(volume) FROM blocks) AS share
    FROM blocks WHERE volume > 0 GROUP BY category, estimated
    ORDER BY list_position($categories, category), estimated DESC
"""
_CUTOFFS = 21
_CLASSES = 5  # of each distance, among which blocks count as equally well drilled
_LEAST_ADVANTAGE = 0.1
_LEAST_BLOCKS = 100  # The mean of fewer differs from their peers' by chance.


class SummarizeCategories(Step):
    version = 2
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
        composites, blocks = self.composites.read(context), self.blocks.read(context)
        centres, beyond = coordinates(blocks)[:, : self.dimensions], np.ones(len(blocks), np.bool_)
        for recipe in self.recipes:
            rows = is_in(blocks, "domain", [recipe.domain])
            samples = recipe.informing(composites).samples.coordinates[:, : self.dimensions]
            beyond[rows] = beyond_hull(samples, centres[rows])
        estimator = self.recipes[0].name
        own = {"category": blocks[self.name], "estimated": is_known(blocks, estimator)}
        own |= {key: blocks[key] for key in ("volume", "tonnes")} | {"beyond": beyond}
        own |= {key: _diagnostic(blocks, estimator, key) for key in ("nearest", "holes")}
        about = {"name": self.name, "categories": list(CATEGORIES)}
        return Result({"category_summaries": query(_SUMMARY, about, blocks=table_of(own))})


class _Grade(NamedTuple):
    categorization: str
    category: str
    estimator: str
    grade: float | None


class _Point(NamedTuple):
    categorization: str
    category: str
    cutoff: float
    blocks: int
    volume: float
    tonnes: float | None
    grade: float | None


class _Advantage(NamedTuple):
    categorization: str
    category: str
    grade: float
    peer_grade: float
    advantage: float
    favours_high_grades: bool


class GradeCategories(Step):
    """`estimators` are those of one variable, the categorization's own first."""

    name: str
    estimators: list[str]
    blocks: Columns
    is_relative: bool
    is_stated: bool

    @property
    def title(self) -> str:
        return f"grade the categories of {self.name}"

    def compute(self, context: Context) -> Result:
        blocks = self.blocks.read(context)
        ranks, amounts = ranks_of(blocks, self.name), Amounts(blocks)
        grades = [
            _Grade(self.name, category, it, amounts.mean(floats(blocks, it), ranks == rank))
            for rank, category in enumerate(CATEGORIES)
            for it in self.estimators
            if amounts.of(ranks == rank).blocks
        ]
        advantages = list(self._advantages(blocks, ranks, amounts))
        return Result(
            {
                "category_grades": rows_table(_Grade, grades),
                "category_curves": rows_table(_Point, self._curves(blocks, ranks, amounts)),
                "category_advantages": rows_table(_Advantage, advantages),
            },
            findings=list(self._warnings(advantages)) if self.is_stated else [],
        )

    def _curves(self, blocks: pa.Table, ranks: Integers, amounts: Amounts) -> Iterator[_Point]:
        grades = floats(blocks, self.estimators[0])
        if not len(known := grades[np.isfinite(grades)]):
            return
        cutoffs = np.unique(np.linspace(known.min(), np.quantile(known, 0.99), _CUTOFFS))
        for rank, category in enumerate(CATEGORIES):
            for cutoff in cutoffs.tolist() if (held := ranks == rank).any() else ():
                rows = held & (grades >= cutoff)
                grade = amounts.mean(grades, rows)
                yield _Point(self.name, category, cutoff, *amounts.of(rows), grade)

    def _advantages(
        self, blocks: pa.Table, ranks: Integers, amounts: Amounts
    ) -> Iterator[_Advantage]:
        """The grade of the better categories against that of their peers, whatever their category.

        Rich ground is drilled more closely, so a higher grade alone tells nothing of the method.
        """
        estimator = self.estimators[0]
        counted = is_known(blocks, estimator) & (amounts.weights > 0)
        if not counted.any():
            return
        grades, weights = floats(blocks, estimator), amounts.weights[counted]
        groups = _peer_groups(blocks.filter(counted), estimator)
        means = np.bincount(groups, weights * grades[counted]) / np.bincount(groups, weights)
        peers = np.full(len(blocks), np.nan)
        peers[counted] = means[groups]
        for category, rank in (("measured", MEASURED), ("measured_indicated", INDICATED)):
            grade, peer = (amounts.mean(it, ranks <= rank) for it in (grades, peers))
            if grade is not None and peer is not None and peer > 0:
                is_telling = amounts.of(ranks <= rank).blocks >= _LEAST_BLOCKS
                favours = self.is_relative or (is_telling and grade / peer - 1 > _LEAST_ADVANTAGE)
                yield _Advantage(self.name, category, grade, peer, grade / peer - 1, favours)

    def _warnings(self, advantages: list[_Advantage]) -> Iterator[Finding]:
        about: dict[str, str | float] = {"categorization": self.name}
        if self.is_relative:
            wording = (
                "A statement uses {categorization}, whose method divides by the estimate, and so "
                "promotes high grades however poorly drilled."
            )
            yield Finding("warning", "categories_favour_high_grades", wording, about)
        elif found := [it.advantage for it in advantages if it.favours_high_grades]:
            wording = (
                "A statement uses {categorization}, whose better categories are up to {share:.0%} "
                "richer than equally well drilled blocks."
            )
            about["share"] = max(found)
            yield Finding("warning", "categories_favour_high_grades", wording, about)


def _diagnostic(blocks: pa.Table, estimator: str, key: str) -> Floats:
    """Imported values lack most."""
    name = f"{estimator}_{key}"
    return floats(blocks, name) if name in blocks.column_names else np.full(len(blocks), np.nan)


def _peer_groups(blocks: pa.Table, estimator: str) -> Integers:
    """Each domain in fifths by the nearest distance, and each of those by the mean distance."""
    groups = positions_in(blocks["domain"], blocks["domain"].unique())
    for key in ("nearest", "mean_distance"):
        distances = np.nan_to_num(_diagnostic(blocks, estimator, key))
        classes = np.zeros(len(blocks), np.int64)
        for group in np.unique(groups):
            own = distances[groups == group]
            edges = np.quantile(own, np.arange(1, _CLASSES) / _CLASSES)
            classes[groups == group] = np.searchsorted(edges, own)
        groups = np.unique(groups * _CLASSES + classes, return_inverse=True)[1]
    return groups
