"""An estimator as work that another process can do: pieces of blocks in, their columns out."""

import threading
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.geostat import estimation as core
from studyengine.geostat.arrays import Advance, Floats
from studyengine.geostat.estimation.cokriging.driver import Cokriger
from studyengine.geostat.estimation.driver import Estimation
from studyengine.geostat.geometry.grid import Grid
from studyengine.spec.expressions import SqlType
from studyengine.spec.sections.samples.densities import weighting_column
from studyengine.steps.estimation.findings import block_counts
from studyengine.steps.estimation.joint import Joint
from studyengine.steps.estimation.recipes import Recipe
from studyengine.steps.preparation.searches import refusing_large_systems
from studyengine.steps.step import Context
from studyengine.steps.tables import column, is_in

# A cokriging's own diagnostics are those of the least informed of its variables.
_WORST = {
    "samples": np.min,
    "holes": np.min,
    "nearest": np.max,
    "mean_distance": np.max,
    "pass": np.max,
}

Counts = dict[tuple[str, str], Counter[str]]  # by estimate and domain


@dataclass(frozen=True)
class InDomain:
    """All that one domain needs, with samples for each of its recipes."""

    recipes: list[Recipe]
    samples: list[core.Samples]
    method: core.Method | core.Cokriging

    @classmethod
    def of(cls, joint: Joint, context: Context, composites: pa.Table, grid: Grid) -> "InDomain":
        # The method has the model. Its source would bring along earlier steps, and their files.
        recipes = [replace(part, variogram=None) for part in joint.parts]
        return cls(recipes, *joint.inputs(context, composites, grid))

    def solver(self, targets: core.Targets) -> Estimation | Cokriger:
        passes = self.recipes[0].passes
        if isinstance(self.method, core.Cokriging):
            return Cokriger(self.samples, targets, self.method, passes)
        return Estimation(self.samples[0], targets, self.method, passes)


class Estimated(NamedTuple):
    columns: pa.Table
    counts: Counts
    unreported: int  # the rows that progress has not been told of


class EstimateBlocks:
    """Search trees and factorizations are made on first use, once in each process."""

    def __init__(
        self,
        name: str,
        kinds: Mapping[str, SqlType],
        domains: list[InDomain],
        advance: Advance | None = None,
    ) -> None:
        self._name, self._kinds, self._domains, self._advance = name, kinds, domains, advance
        self._solvers: dict[str, Estimation | Cokriger] = {}
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._name, self._kinds, self._domains)

    def __call__(self, blocks: pa.Table) -> Estimated:
        arrays = {name: np.full(len(blocks), np.nan) for name in self._kinds}
        counts, unreported = Counts(), len(blocks)
        for domain in self._domains:
            rows = np.flatnonzero(is_in(blocks, "domain", [domain.recipes[0].domain]))
            if not len(rows):
                continue
            own = blocks if len(rows) == len(blocks) else blocks.take(rows)
            each = self._estimates(domain, own)
            unreported -= len(rows) if self._advance else 0
            for recipe, samples, found in zip(domain.recipes, domain.samples, each, strict=True):
                counts[recipe.name, recipe.domain] = block_counts(recipe, samples, own, found)
                estimated = found.search_pass > 0
                for name, values in _columns(recipe, found):
                    arrays[name][rows[estimated]] = values[estimated]
            if isinstance(domain.method, core.Cokriging):
                for key, worst in _WORST.items():
                    of_parts = [arrays[f"{part.name}_{key}"][rows] for part in domain.recipes]
                    arrays[f"{self._name}_{key}"][rows] = worst(of_parts, axis=0)
        table = pa.table({name: _typed(arrays[name], kind) for name, kind in self._kinds.items()})
        return Estimated(table, counts, unreported)

    def _estimates(self, domain: InDomain, blocks: pa.Table) -> list[core.Estimates]:
        first = domain.recipes[0]
        with refusing_large_systems("estimators", self._name, first.domain):
            targets = first.places(blocks)
            with self._lock:
                if first.domain not in self._solvers:
                    self._solvers[first.domain] = domain.solver(targets)
            found = self._solvers[first.domain].at(targets).estimates(self._advance)
        return found if isinstance(found, list) else [found]


def _columns(recipe: Recipe, found: core.Estimates) -> Iterator[tuple[str, Floats]]:
    yield recipe.name, recipe.floored(found.value)
    if found.density is not None:
        yield weighting_column(recipe.name), found.density
    for key in recipe.estimator.diagnostics:
        yield f"{recipe.name}_{key}", getattr(found, "search_pass" if key == "pass" else key)


def _typed(values: Floats, kind: SqlType) -> pa.Array:
    return column(values).cast(pa.int64()) if kind == "BIGINT" else column(values)
