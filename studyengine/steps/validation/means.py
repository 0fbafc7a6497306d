"""An estimate set against its own data: as a whole, in slices, and as a distribution."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats
from studyengine.geostat.estimation import estimate
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.sampling.pooling import Part, pooled_mean_and_std
from studyengine.geostat.sampling.statistics import mean_and_std
from studyengine.spec.columns import weight_column
from studyengine.spec.root import Spec
from studyengine.spec.sections.estimation.estimators import NearestNeighbor
from studyengine.spec.sections.estimation.searches import Search
from studyengine.spec.sections.resources.grades import estimates_behind, grades_of, vein_grades
from studyengine.spec.sections.samples.densities import weighting_column
from studyengine.steps.block_rows import size_before_mining
from studyengine.steps.estimation.recipes import Recipe, by_density, composites_for, recipes
from studyengine.steps.plan import Plan
from studyengine.steps.preparation.selection import selected, weighting_densities
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import coordinates, floats, is_in, is_known, rows_table
from studyengine.steps.validation import neighborhoods
from studyengine.steps.validation.comparisons import (
    Bin,
    Quantile,
    Swath,
    Swaths,
    Weighted,
    histogram,
    outermost,
    percentiles,
)
from studyengine.steps.validation.passes import plan_passes
from studyengine.steps.veins.sizes import blocks_by_extent

_BEYOND_REACH = 1e6  # times the last radii


class _Means(NamedTuple):
    estimator: str
    method: str
    variable: str
    domain: str
    blocks: int
    block_mean: float
    block_std: float
    nearest_neighbor_mean: float
    composite_mean: float
    declustered_mean: float
    declustered_std: float


class Validate(Step):
    version = 4
    is_reviewed = True

    name: str
    recipes: list[Recipe]
    composites: Columns
    blocks: Columns
    grid: Grid
    derivation: str | None = None  # in place of the method, for a grade that is no estimate
    density: str | None = None  # the column of the blocks by which the grade was weighted

    @property
    def title(self) -> str:
        return f"validate {self.name}"

    def compute(self, context: Context) -> Result:
        composites = self.composites.read(context)
        means: list[_Means] = []
        slices: list[Swath] = []
        quantiles: list[Quantile] = []
        bins: list[Bin] = []
        for recipe in self.recipes:
            variable, domain = recipe.estimator.variable, recipe.domain
            rows = selected(composites, domain, recipe.estimator.sources)
            if not len(own := composites.filter(rows & is_known(composites, variable))):
                continue
            model, corners = list[Part](), list[Floats]()
            for _, part in self._parts(context, domain):
                model.append((part.values, part.weights))
                corners.append(outermost(self.grid, part.points))
            if not model:
                continue
            densities = weighting_densities(own) if recipe.by_density else None
            weights = floats(own, weight_column(variable))
            weights = weights if densities is None else weights * densities
            data = Weighted(coordinates(own), floats(own, variable), weights)
            swaths = Swaths(self.grid, np.concatenate(corners))
            nearest_mean = pooled_mean_and_std(self._nearest(context, recipe, own, swaths))[0]
            method = self.derivation or recipe.estimator.method
            means.append(
                _Means(
                    *(self.name, method, variable, domain, sum(len(it) for it, _ in model)),
                    *pooled_mean_and_std(model),
                    nearest_mean,
                    float(np.average(data.values, weights=densities)),
                    *mean_and_std(data.values, data.weights),
                )
            )
            subject = self.name, variable, domain
            slices += swaths.rows(subject, data)
            quantiles += percentiles(subject, model, data)
            bins += histogram(subject, model, data, quantiles[-1])
        return Result(
            {
                "global_means": rows_table(_Means, means),
                "swaths": rows_table(Swath, slices),
                "block_quantiles": rows_table(Quantile, quantiles),
                "block_histograms": rows_table(Bin, bins),
            }
        )

    def _parts(self, context: Context, domain: str) -> Iterator[tuple[pa.Table, Weighted]]:
        """The estimated blocks of a domain."""
        for blocks in self.blocks.chunks(context):
            own = blocks.filter(is_in(blocks, "domain", [domain]) & is_known(blocks, self.name))
            if len(own):
                weights = size_before_mining(own)
                if self.density:
                    weights = weights * np.nan_to_num(floats(own, self.density), nan=1)
                yield own, Weighted(coordinates(own), floats(own, self.name), weights)

    def _nearest(
        self, context: Context, recipe: Recipe, composites: pa.Table, swaths: Swaths
    ) -> Iterator[Part]:
        """The blocks by their nearest neighbours, which are added to the swaths on the way."""
        recipe = _nearest_neighbor(recipe)
        samples, method = recipe.samples(composites), recipe.method(context, None)
        for blocks, model in self._parts(context, recipe.domain):
            found = estimate(samples, recipe.places(blocks), method, recipe.passes)
            weights = size_before_mining(blocks)
            nearest = found.value, weights if found.density is None else weights * found.density
            swaths.add(model, nearest)
            yield nearest


def _density_of(spec: Spec, estimate: str) -> list[str]:
    """Its column of the blocks, if it has one."""
    return [weighting_column(estimate)] if by_density(spec, spec.estimates[estimate]) else []


def _nearest_neighbor(recipe: Recipe) -> Recipe:
    """In the estimator's own ellipsoids but free of its limits, which are what is being checked.

    The last pass reaches the blocks that only another domain's composites informed.
    """
    searches = [
        Search(radii=it.radii, rotation=it.rotation, within_bench=it.within_bench)
        for it in recipe.searches
    ]
    searches += [
        last.model_copy(update={"radii": [_BEYOND_REACH * radius for radius in last.radii]})
        for last in searches[-1:]
    ]
    variable, surface = recipe.estimator.variable, recipe.estimator.follow_surface
    estimator = NearestNeighbor(
        method="nearest_neighbor", variable=variable, follow_surface=surface
    )
    return replace(recipe, estimator=estimator, searches=searches, variogram=None, lenders={})


def plan(plan: Plan) -> None:
    if plan.spec.block_model is None:
        return
    grid = plan.spec.block_model.grid
    for name in plan.spec.estimates:
        plan_passes(plan, name)
        density = _density_of(plan.spec, name)
        blocks = blocks_by_extent(plan, *"xyz", "domain", "volume", "mined_volume", name, *density)
        composites = composites_for(plan, name, weight_column(plan.spec.estimates[name].variable))
        plan.add(Validate(name, recipes(plan, name), composites, blocks, grid, None, *density))
    _plan_derived(plan, grid)
    neighborhoods.plan(plan)


def _plan_derived(plan: Plan, grid: Grid) -> None:
    """Recomputed and corrected grades, against all the data of the variable that each stands for.

    They borrow the domains, sources and ellipsoids of the first estimate behind them.
    """
    spec = plan.spec
    corrected = [column for name, it in spec.constraints.items() for column in it.corrected(name)]
    stated = [column for it in spec.statements.values() for column in it.grades.values()]
    for name, grade in grades_of(spec).items():
        variable = grade.stands_for
        if variable is None or (spec.variables[variable].mineral and name not in stated):
            continue
        if name in vein_grades(spec):  # no plain mean of intercepts is its equal
            continue
        source = estimates_behind(spec, [name])[0]
        own = [
            replace(it, estimator=it.estimator.model_copy(update={"variable": variable}))
            for it in recipes(plan, source)
        ]
        density = _density_of(spec, source)
        blocks = plan.columns("blocks", *"xyz", "domain", "volume", "mined_volume", name, *density)
        composites = composites_for(plan, source, variable, weight_column(variable))
        derivation = "corrected" if name in corrected else "recomputed"
        plan.add(Validate(name, own, composites, blocks, grid, derivation, *density))
