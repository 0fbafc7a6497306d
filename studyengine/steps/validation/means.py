"""An estimate set against its own data: by pass, as a whole, and in slices."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.estimation import NearestNeighbor, SearchPass, estimate
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.sampling.statistics import mean_and_std
from studyengine.steps.estimation.recipes import Recipe, composites_for, recipes
from studyengine.steps.plan import Plan
from studyengine.steps.preparation.selection import selected
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import coordinates, floats, is_in, is_known, query, rows_table

_MOST_SLICES = 30
_PASSES = """
    SELECT $name AS estimator, domain, pass, count(*) AS blocks, sum(volume) AS volume,
        sum(value * volume) / sum(volume) AS mean, avg(samples) AS mean_samples,
        avg(distance) AS mean_distance, count(*) FILTER (value < 0) AS negative
    FROM blocks WHERE list_contains($domains, domain)
    GROUP BY domain, pass ORDER BY list_position($domains, domain), pass
"""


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


class _Swath(NamedTuple):
    estimator: str
    variable: str
    domain: str
    axis: str
    position: float
    blocks: int
    block_mean: float
    nearest_neighbor_mean: float
    composites: int
    composite_mean: float


class _Weighted(NamedTuple):
    points: Floats
    values: Floats
    weights: Floats


class Validate(Step):
    is_reviewed = True

    name: str
    recipes: list[Recipe]
    composites: Columns
    blocks: Columns
    grid: Grid

    @property
    def title(self) -> str:
        return f"validate {self.name}"

    def compute(self, context: Context) -> Result:
        composites = self.composites.read(context)
        names = [*"xyz", "domain", "volume", "value", "pass", "samples", "distance"]
        blocks = self.blocks.read(context)
        if blocks.num_columns < len(names):  # imported values: as of one pass, by unknown samples
            known = is_known(blocks, self.name)
            passes = pa.array(np.ones(len(blocks), np.int64), mask=~known)
            unknown = pa.nulls(len(blocks), pa.float64())
            blocks = pa.table([*blocks.columns, passes, unknown, unknown], names)
        blocks = blocks.rename_columns(names)
        means: list[_Means] = []
        swaths: list[_Swath] = []
        for recipe in self.recipes:
            variable, domain = recipe.estimator.variable, recipe.domain
            in_model = blocks.filter(is_in(blocks, "domain", [domain]) & is_known(blocks, "value"))
            rows = selected(composites, domain, recipe.estimator.sources)
            data = _weighted(
                composites.filter(rows & is_known(composites, variable)), variable, "weight"
            )
            if not len(in_model) or not len(data.values):
                continue
            model = _weighted(in_model, "value", "volume")
            nearest = model._replace(values=_nearest_values(recipe, composites, model.points))
            means.append(
                _Means(
                    *(self.name, recipe.estimator.method, variable, domain, len(in_model)),
                    *mean_and_std(model.values, model.weights),
                    mean_and_std(nearest.values, nearest.weights)[0],
                    float(data.values.mean()),
                    *mean_and_std(data.values, data.weights),
                )
            )
            swaths += self._swaths(recipe, model, nearest, data)
        about = {"name": self.name, "domains": [recipe.domain for recipe in self.recipes]}
        return Result(
            {
                "estimate_passes": query(_PASSES, about, blocks=blocks),
                "global_means": rows_table(_Means, means),
                "swaths": rows_table(_Swath, swaths),
            }
        )

    def _swaths(
        self, recipe: Recipe, model: _Weighted, nearest: _Weighted, data: _Weighted
    ) -> Iterator[_Swath]:
        of_blocks, of_data = self.grid.locate(model.points), self.grid.locate(data.points)
        for axis, label in enumerate("xyz"):
            first, last = of_blocks[:, axis].min(), of_blocks[:, axis].max()
            if first == last:
                continue
            width = -((first - last - 1) // _MOST_SLICES)  # in whole blocks
            count = (last - first) // width + 1
            slices = (of_blocks[:, axis] - first) // width
            middles = first + (np.arange(count) + 0.5) * width
            for row in zip(
                self.grid.origin[axis] + middles * self.grid.size[axis],
                *_by_slice(model, slices, count),
                _by_slice(nearest, slices, count)[1],
                *_by_slice(data, (of_data[:, axis] - first) // width, count),
                strict=True,
            ):
                yield _Swath(self.name, recipe.estimator.variable, recipe.domain, label, *row)


def _weighted(table: pa.Table, values: str, weights: str) -> _Weighted:
    return _Weighted(coordinates(table), floats(table, values), floats(table, weights))


def _nearest_values(recipe: Recipe, composites: pa.Table, points: Floats) -> Floats:
    """In the estimator's own ellipsoids, so that every block it estimated has one."""
    passes = [SearchPass(search.ellipsoid, max_samples=1) for search in recipe.passes]
    return estimate(recipe.informing(composites).samples, points, NearestNeighbor(), passes).value


def _by_slice(data: _Weighted, slices: Integers, count: int) -> tuple[Integers, Floats]:
    within = (slices >= 0) & (slices < count)
    slices, values, weights = slices[within], data.values[within], data.weights[within]
    totals = np.bincount(slices, weights, count)
    means = np.bincount(slices, weights * values, count) / np.where(totals > 0, totals, np.nan)
    return np.bincount(slices, minlength=count), means


def plan(plan: Plan) -> None:
    if plan.spec.block_model is None:
        return
    grid = plan.spec.block_model.grid
    for name, estimator in plan.spec.estimators.items():
        keys = (key for key in ("pass", "samples", "mean_distance") if key in estimator.diagnostics)
        own = (name, *(f"{name}_{key}" for key in keys))
        blocks = plan.columns("blocks", *"xyz", "domain", "volume", *own)
        composites = composites_for(plan, name, "weight")
        plan.add(Validate(name, recipes(plan, name), composites, blocks, grid))
