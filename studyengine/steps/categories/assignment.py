"""A category for each estimated block: by the method, then smoothed, then overridden."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Integers, Mask
from studyengine.geostat.categories.holes import nearest_holes
from studyengine.geostat.categories.patches import Patches
from studyengine.geostat.geometry.grid import Grid
from studyengine.spec.sections.resources.categorizations import CATEGORIES, Categorization, Rules
from studyengine.steps.categories.changes import Change, Ledger
from studyengine.steps.categories.criteria import FACTORS, Criteria, Threshold
from studyengine.steps.categories.measures import by_domain
from studyengine.steps.categories.ranks import UNCLASSIFIED, Amounts, categories_of
from studyengine.steps.domains.sources import RegionSource
from studyengine.steps.estimation.recipes import Recipe
from studyengine.steps.evaluation import holds
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import (
    coordinates,
    is_in,
    is_known,
    positions_in,
    rows_table,
    with_columns,
)
from studyengine.steps.veins.intercepts import FindIntercepts

_Domains = list[tuple[Criteria, Integers]]


class _Response(NamedTuple):
    categorization: str
    category: str
    factor: float
    blocks: int
    volume: float
    tonnes: float | None


class Judgement(NamedTuple):
    domains: _Domains
    ranks: Integers  # by the limits alone
    ledger: Ledger
    findings: list[Finding]


class Categorize(Step):
    name: str
    settings: Categorization
    recipes: list[Recipe]
    composites: Columns
    blocks: Columns
    grid: Grid
    composite_length: float | None
    scalable: list[str]
    regions: dict[str, RegionSource]
    vein: FindIntercepts | None  # in whose plane the blocks lie
    verdicts: Step | None

    @property
    def title(self) -> str:
        return f"categorize {self.name}"

    def judge(self, context: Context) -> Judgement:
        blocks = self.blocks.read(context)
        if self.verdicts:
            verdicts = context.table(self.verdicts, "verdicts")
            blocks = with_columns(blocks, {it: verdicts[it] for it in verdicts.column_names})
        common = context, self.grid, self.composite_length, self.scalable
        domains = [
            (Criteria(self.name, self.settings, recipe, blocks.take(rows), *common), rows)
            for recipe, rows in by_domain(self.recipes, blocks)
        ]
        ranks, amounts = np.full(len(blocks), UNCLASSIFIED), Amounts(blocks)
        shadowed: list[Finding] = []
        for criteria, rows in domains:
            met = [criteria.meets(category) for category in CATEGORIES]
            ranks[rows] = np.select(met, range(len(met)), UNCLASSIFIED)
            shadowed += [
                Finding(
                    "warning",
                    "limit_without_effect",
                    "In {domain}, every block that meets a lower limit of {name} already has a "
                    "higher category. Check the order of its rules.",
                    {"name": self.name, "domain": criteria.recipe.domain},
                )
                for rank in (1, 2)
                if isinstance(self.settings, Rules)
                and CATEGORIES[rank] in criteria.limits
                and not np.any(ranks[rows] == rank)
                and 0 < met[rank].sum() < np.sum(ranks[rows] < rank)
            ]
        ledger = Ledger(self.name, ranks.copy(), amounts)
        if self.settings.smoothing and domains:
            self._smooth(ledger, self.composites.read(context), blocks)
        for name, override in self.settings.overrides.items():
            ledger.override(name, override, self._chosen(context, name, blocks))
        return Judgement(domains, ranks, ledger, shadowed)

    def compute(self, context: Context) -> Result:
        domains, ranks, ledger, shadowed = self.judge(context)
        thresholds = (row for criteria, _ in domains for row in criteria.thresholds())
        findings = [finding for criteria, _ in domains for finding in criteria.findings()]
        findings += [it for name, region in self.regions.items() for it in region.findings(name)]
        return Result(
            {
                "category_thresholds": rows_table(Threshold, thresholds),
                "category_changes": rows_table(Change, ledger.changes),
                "category_sensitivities": rows_table(
                    _Response, self._responses(domains, ranks, ledger.amounts)
                ),
            },
            {"blocks": pa.table({self.name: categories_of(ledger.ranks)})},
            findings=findings + shadowed + ledger.findings,
        )

    def _smooth(self, ledger: Ledger, composites: pa.Table, blocks: pa.Table) -> None:
        settings, nearest = self.settings, np.full(len(blocks), -1)
        assert settings.smoothing
        # Numbered over all domains, so that a hole through two of them is still one.
        holes = positions_in(composites["hole"], composites["hole"].unique())
        holes = np.where(holes < 0, len(holes) + np.arange(len(holes)), holes)
        for recipe, rows in by_domain(self.recipes, blocks) if settings.smoothing.min_holes else ():
            found = recipe.informing(composites)
            samples = replace(found.samples, holes=holes[found.rows])
            nearest[rows] = nearest_holes(samples, coordinates(blocks)[rows], 1).first
        names = [recipe.domain for recipe in self.recipes]
        allowed = [
            is_in(blocks, "domain", (name for name in names if it in settings.limits_in(name)))
            for it in CATEGORIES
        ]
        patches = Patches(np.column_stack([blocks[axis].to_numpy() for axis in "ijk"]).astype(int))
        ledger.smooth(settings.smoothing, patches, nearest, allowed)

    def _chosen(self, context: Context, name: str, blocks: pa.Table) -> Mask:
        chosen = is_known(blocks, self.settings.estimator).copy()
        if condition := self.settings.overrides[name].where:
            path = ("categorizations", self.name, "overrides", name, "where")
            chosen[chosen] = holds(condition, blocks.filter(chosen), path)
        if name in self.regions and chosen.any():
            space = self.regions[name].space
            space = self.vein.slab(context).project(space) if self.vein else space
            chosen[chosen] = space.contains(coordinates(blocks)[chosen])
        return chosen

    def _responses(
        self, domains: _Domains, ranks: Integers, amounts: Amounts
    ) -> Iterator[_Response]:
        """What each category holds as its own limit moves, and the others stay."""
        for rank, category in enumerate(CATEGORIES):
            movable = [
                (criteria, rows) for criteria, rows in domains if criteria.can_move(category)
            ]
            for factor in FACTORS if movable else ():
                held = ranks == rank
                for criteria, rows in movable:
                    if (passing := criteria.passes(category, factor)) is None:
                        break
                    held[rows] = passing & (ranks[rows] >= rank)
                else:
                    yield _Response(self.name, category, factor, *amounts.of(held))
