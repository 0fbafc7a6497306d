"""The weight of each composite in statistics. Each domain is declustered by itself."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, StudyError
from studyengine.findings import Finding
from studyengine.geostat import estimation as core
from studyengine.geostat.arrays import Floats
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.sampling.coincident import first_coincident
from studyengine.geostat.sampling.declustering import cell_weights, influence_volumes
from studyengine.spec.sections.estimation.searches import Search
from studyengine.spec.sections.samples.composites import (
    CellDeclustering,
    InfluenceDeclustering,
    KrigingDeclustering,
)
from studyengine.steps.plan import Plan
from studyengine.steps.preparation.searches import search_pass
from studyengine.steps.preparation.selection import informing
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import coordinates, floats, is_in, rows_table, table_of
from studyengine.steps.variography.models import ModelSource, model_source

_POINTS_PER_COMPOSITE = 50
_VOLUME_CLASSES = 256


class _Spread(NamedTuple):
    domain: str
    composites: int
    min: float
    max: float
    unweighted: int
    effective: float


def cell_size(settings: CellDeclustering) -> Floats:
    return np.array([*settings.size, 1.0][:3])


def _result(table: pa.Table, weights: Floats, findings: list[Finding]) -> Result:
    spreads = []
    for domain in table["domain"].unique().drop_null().to_pylist():
        own = weights[is_in(table, "domain", [domain])]
        effective = own.sum() ** 2 / np.sum(own**2)  # Kish's effective sample size
        spreads.append(
            _Spread(domain, len(own), own.min(), own.max(), int(np.sum(own == 0)), effective)
        )
    rows = {"declustering_weights": rows_table(_Spread, spreads)}
    return Result(rows, {"composites": table_of({"weight": weights})}, findings=findings)


class Decluster(Step):
    """By cells, or else not at all."""

    version = 2

    composites: Columns
    settings: CellDeclustering | None

    @property
    def title(self) -> str:
        return "decluster"

    def compute(self, context: Context) -> Result:
        table = self.composites.read(context)
        weights = np.ones(len(table))
        if not self.settings:
            return Result(columns={"composites": table_of({"weight": weights})})
        points, size = coordinates(table), cell_size(self.settings)
        for domain in table["domain"].unique().to_pylist():
            inside = is_in(table, "domain", [domain])
            weights[inside] = cell_weights(points[inside], size, self.settings.offsets)
        return _result(table, weights, [])


@dataclass(frozen=True)
class _Influence:
    grid: Grid
    dimensions: int
    settings: InfluenceDeclustering

    def totals(self, context: Context, samples: core.Samples, blocks: pa.Table) -> Floats:
        divisions = self.settings.discretization or self._divisions(len(samples) / len(blocks))
        return influence_volumes(
            samples.coordinates,
            coordinates(blocks),
            floats(blocks, "volume"),
            self.grid.offsets(divisions),
            self.settings.max_distance or np.inf,
        )

    def _divisions(self, per_block: float) -> list[int]:
        """Sub-cells that are nearly cubes, and enough for hardly a composite to be missed."""
        size = np.array(self.grid.size[: self.dimensions])
        points = min(_POINTS_PER_COMPOSITE * per_block, 4096)
        side = (size.prod() / points) ** (1 / self.dimensions)
        return [int(count) for count in np.ceil(size / side)]


@dataclass(frozen=True)
class _Kriging:
    grid: Grid
    discretization: list[int]
    variogram: ModelSource
    searches: list[Search]

    def totals(self, context: Context, samples: core.Samples, blocks: pa.Table) -> Floats:
        offsets = self.grid.offsets(self.discretization)
        method = core.Kriging(self.variogram.model(context), None, offsets)
        passes = [search_pass(search) for search in self.searches]
        centres, volumes = coordinates(blocks), floats(blocks, "volume")
        # Partial blocks of one volume are kriged together.
        classes = np.round(volumes / volumes.max() * _VOLUME_CLASSES)
        totals = np.zeros(len(samples))
        try:
            for rows in (classes == number for number in np.unique(classes)):
                summed = core.total_weights(samples, centres[rows], method, passes)
                totals += volumes[rows].mean() * summed
        except core.NeighborhoodTooLargeError as error:
            message = f"{error.count:,} samples at once are beyond the limit of {error.limit:,}"
            remedy = "Give the searches of its 'passes' a max_samples, such as 24."
            raise StudyError(Fault(message, remedy, path=("declustering",))) from None
        return totals


class DeclusterOnBlocks(Step):
    """Composites at one place share their weight, and those in no domain keep the weight 1."""

    composites: Columns
    blocks: Columns
    methods: dict[str, _Influence | _Kriging]  # by domain
    within: float

    @property
    def title(self) -> str:
        return "decluster"

    def compute(self, context: Context) -> Result:
        table, blocks = self.composites.read(context), self.blocks.read(context)
        weights, findings = np.ones(len(table)), list[Finding]()
        for domain, method in self.methods.items():
            if not (inside := is_in(table, "domain", [domain])).any():
                continue
            own = blocks.filter(is_in(blocks, "domain", [domain]))
            # Weights do not depend on values, so any full column serves as the variable.
            samples = informing(table, "x", inside, self.within).samples
            totals = method.totals(context, samples, own) if len(own) else np.zeros(len(samples))
            first = first_coincident(coordinates(table)[inside], self.within)
            _, places, sharing = np.unique(first, return_inverse=True, return_counts=True)
            totals = (totals / sharing)[places]
            findings += _doubts(domain, totals)
            if (kept := np.maximum(totals, 0)).any():
                weights[inside] = kept / kept.mean()
        return _result(table, weights, findings)


def _doubts(domain: str, totals: Floats) -> Iterator[Finding]:
    about = {"domain": domain}
    if not np.any(totals > 0):
        wording = "No composite of {domain} reaches a block, so they all keep the same weight."
        yield Finding("warning", "not_declustered", wording, about)
        return
    if count := int(np.sum(totals < 0)):
        wording = (
            "In {domain}, the kriging weights of {count:# composite|# composites} add up to less "
            "than zero, and were set to zero."
        )
        yield Finding("note", "negative_declustering_weights", wording, about, count=count)
    if count := int(np.sum(totals == 0)):
        wording = (
            "In {domain}, {count:# composite informs no block, and has|# composites inform no "
            "block, and have} no weight in the declustered statistics."
        )
        yield Finding("note", "composites_without_weight", wording, about, count=count)


def _kriging(plan: Plan, grid: Grid, settings: KrigingDeclustering, domain: str) -> _Kriging:
    own = settings.in_domain(domain)
    assert own.variogram and own.passes
    return _Kriging(
        grid,
        settings.discretization or [3] * plan.spec.data.dimensions,
        model_source(plan, own.variogram),
        [plan.spec.searches[name] for name in own.passes],
    )


def plan(plan: Plan) -> None:
    spec, settings = plan.spec, plan.spec.declustering
    if settings is None or isinstance(settings, CellDeclustering):
        # The sweep changes no weight, so it is kept out of this step's fingerprint.
        cells = settings and settings.model_copy(update={"sweep": None})
        plan.add(
            Decluster(plan.columns("composites", *"xyz", "domain"), cells), composites=["weight"]
        )
        return
    assert spec.block_model
    grid = spec.block_model.grid
    methods: dict[str, _Influence | _Kriging] = {
        domain: _Influence(grid, spec.data.dimensions, settings)
        if isinstance(settings, InfluenceDeclustering)
        else _kriging(plan, grid, settings, domain)
        for domain in spec.domain_names
    }
    composites = plan.columns("composites", "hole", *"xyz", "domain")
    blocks = plan.columns("blocks", *"xyz", "domain", "volume")
    step = DeclusterOnBlocks(composites, blocks, methods, spec.data.duplicates.within)
    plan.add(step, composites=["weight"])
