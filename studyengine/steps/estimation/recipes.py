"""An estimator with its names resolved: what it does in each domain, in the core's own terms."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, StudyError
from studyengine.findings import Finding
from studyengine.formats.input_file import InputFile
from studyengine.formats.meshes import read_mesh
from studyengine.geostat import estimation as core
from studyengine.geostat.arrays import Advance, Floats, Mask
from studyengine.geostat.estimation.search.normals import Normals
from studyengine.geostat.geometry.benches import Benches
from studyengine.geostat.geometry.grid import Grid
from studyengine.spec.root import Spec
from studyengine.spec.sections.estimation import estimators
from studyengine.spec.sections.estimation.boundaries import lenders
from studyengine.spec.sections.estimation.searches import Search
from studyengine.spec.sections.samples.densities import is_weighted
from studyengine.spec.sections.space import ellipsoid_of
from studyengine.steps.estimation.drifts import columns_read, covariates
from studyengine.steps.plan import Plan
from studyengine.steps.preparation.searches import refusing_large_systems, search_pass
from studyengine.steps.preparation.selection import ByDensity, Informing, informing, selected
from studyengine.steps.step import Columns, Context
from studyengine.steps.tables import coordinates, is_in
from studyengine.steps.variography.models import ModelSource, model_source


@dataclass(frozen=True)
class Recipe:
    """One estimator in one domain."""

    name: str
    domain: str
    estimator: estimators.Estimate
    searches: list[Search]
    variogram: ModelSource | None
    within: float
    lenders: dict[str, float] = field(default_factory=dict)  # across soft boundaries, how far
    surface: InputFile | None = None
    benches: Benches | None = None
    by_density: ByDensity | None = None

    def informing(self, composites: pa.Table) -> Informing:
        """The domain's own samples."""
        return self._informing(composites, None)

    def samples(self, composites: pa.Table) -> core.Samples:
        return self.restricted(composites).samples

    def restricted(self, composites: pa.Table) -> Informing:
        """Those of `informing`, then any from across soft boundaries, with their restrictions."""
        across = selected(composites, None, self.estimator.sources)
        found = self._informing(composites, across & is_in(composites, "domain", self.lenders))
        restrictions = [
            core.Restriction(
                is_in(composites, "domain", [lender])[found.rows], ellipsoid_of([distance], None)
            )
            for lender, distance in self.lenders.items()
        ]
        if high := self.estimator.high_grades:
            reach = ellipsoid_of(high.radii, high.rotation)
            cap = high.above if high.beyond == "cap" else None
            restrictions.append(core.Restriction(found.samples.values > high.above, reach, cap))
        return replace(found, samples=replace(found.samples, restrictions=tuple(restrictions)))

    @property
    def target_columns(self) -> list[str]:
        """What `estimate` reads of blocks. Points have the columns of `composites_for` instead."""
        return list(dict.fromkeys([*"xyz", *columns_read(self._drift(are_blocks=True))]))

    def has_drift(self, table: pa.Table, are_blocks: bool = True) -> Mask:
        """The rows at which any external drift has a value."""
        return core.Targets(coordinates(table), covariates(self._drift(are_blocks), table)).complete

    def places(self, targets: pa.Table, are_blocks: bool = True) -> core.Targets:
        points, drift = coordinates(targets), self._drift(are_blocks)
        return core.Targets(points, covariates(drift, targets), self._normals_at(points))

    def estimate(
        self,
        context: Context,
        composites: pa.Table,
        targets: pa.Table,
        grid: Grid | None,
        advance: Advance | None = None,
    ) -> core.Estimates:
        """The targets are blocks of the grid or, without one, points such as other composites."""
        places = self.places(targets, are_blocks=grid is not None)
        samples, method = self.samples(composites), self.method(context, grid)
        with refusing_large_systems("estimators", self.name, self.domain):
            return core.estimate(samples, places, method, self.passes, advance)

    def cross_validate(
        self,
        context: Context,
        composites: pa.Table,
        leave_out: Literal["sample", "hole"],
        advance: Advance | None = None,
    ) -> core.Estimates:
        """One estimate for each of the samples of `informing`."""
        samples, method = self.samples(composites), self.method(context, None)
        normals = self._normals_at(samples.coordinates[: len(samples) - samples.borrowed])
        with refusing_large_systems("estimators", self.name, self.domain):
            return core.cross_validate(samples, method, self.passes, leave_out, advance, normals)

    @property
    def passes(self) -> list[core.SearchPass]:
        return [search_pass(search, self.benches) for search in self.searches]

    @cached_property
    def normals(self) -> Normals | None:
        if self.surface is None or self.estimator.follow_surface is None:
            return None
        mesh = read_mesh(self.surface, self.estimator.follow_surface)
        try:
            return Normals(mesh.vertices, mesh.triangles)
        except ValueError:
            remedy = "A surface to follow needs triangles, not lines. Export it again."
            raise StudyError(Fault("no triangle has any area", remedy, self.surface.name)) from None

    def _normals_at(self, points: Floats) -> Floats | None:
        return self.normals.at(points) if self.normals else None

    def _drift(self, are_blocks: bool) -> list[str]:
        return [it.at_blocks if are_blocks else it.samples for it in self.estimator.external_drifts]

    def _informing(self, composites: pa.Table, borrowed: Mask | None) -> Informing:
        rows = selected(composites, self.domain, self.estimator.sources)
        drift = covariates(self._drift(are_blocks=False), composites)
        variable = self.estimator.variable
        return informing(composites, variable, rows, self.within, drift, borrowed, self.by_density)

    def method(self, context: Context, grid: Grid | None) -> core.Method:
        match self.estimator:
            case estimators.NearestNeighbor():
                return core.NearestNeighbor()
            case estimators.InverseDistance(power=power, distance=distance):
                return core.InverseDistance(power, anisotropic=distance == "ellipsoid")
            case estimators.Imported() | estimators.Cokriged():
                raise ValueError("These values are not computed from one variable's samples.")
            case kriging:
                assert self.variogram and kriging.discretization
                offsets = grid.offsets(kriging.discretization) if grid else None
                mean = kriging.mean if isinstance(kriging, estimators.SimpleKriging) else None
                drift = core.Drift(external=bool(kriging.external_drifts))
                if isinstance(kriging, estimators.UniversalKriging) and (it := kriging.drift):
                    drift = core.Drift(tuple(sorted(map("xyz".index, it.along))), it.degree)
                return core.Kriging(self.variogram.model(context), mean, offsets, drift)

    def floored(self, values: Floats) -> Floats:
        return values if self.estimator.floor is None else np.maximum(values, self.estimator.floor)

    def count_low(self, values: Floats) -> int:
        """Those below the floor or, without one, below zero."""
        return int(np.sum(values < (self.estimator.floor or 0)))

    def low_estimates(self, count: int) -> Iterator[Finding]:
        about: dict[str, str | float] = {"estimator": self.name, "domain": self.domain}
        floor = self.estimator.floor
        if floor is None and count:
            wording = "{estimator} is negative in {count:# block|# blocks} of {domain}."
            yield Finding("warning", "negative_estimates", wording, about, count=count)
        if floor is not None and count:
            wording = "{estimator} was raised to {floor:g} in {count:# block|# blocks} of {domain}."
            yield Finding(
                "note", "floored_estimates", wording, about | {"floor": floor}, count=count
            )


def not_covered(name: str, count: int) -> Iterator[Finding]:
    if count:
        yield Finding(
            "warning",
            "unestimated_blocks",
            "{count:# block has|# blocks have} no {estimator}, as {count:its|their} domain is not "
            "among its domains.",
            {"estimator": name},
            count=count,
        )


def by_density(spec: Spec, estimate: estimators.Estimate) -> ByDensity | None:
    name = estimate.variable
    if isinstance(estimate, estimators.Imported) or not is_weighted(name, spec.variables):
        return None
    if spec.vein and spec.variables[name].accumulation:
        return ByDensity(spec.vein.thickness_variable(spec))
    return ByDensity(None)


def recipes(plan: Plan, name: str) -> list[Recipe]:
    spec = plan.spec
    found, benches = [], None
    if spec.block_model and any(search.within_bench for search in spec.searches.values()):
        benches = spec.block_model.benches  # also for a search that is tried in place of its own
    for domain, estimator in spec.estimates[name].by_domain(spec.domain_names).items():
        searches = [spec.searches[search] for search in estimator.passes or []]
        variogram = getattr(estimator, "variogram", None)
        model = (
            None
            if variogram is None
            else model_source(plan, variogram, estimator.variable, domain=domain)
        )
        across = lenders(spec, domain, estimator.variable)
        if isinstance(estimator, estimators.Imported):
            across = {}
        surface = plan.inputs[mesh.file] if (mesh := estimator.follow_surface) else None
        within = spec.data.duplicates.within
        more = across, surface, benches, by_density(spec, estimator)
        found.append(Recipe(name, domain, estimator, searches, model, within, *more))
    return found


def composites_for(plan: Plan, name: str, *more: str) -> Columns:
    """What an estimate reads, or a whole cokriging."""
    estimator = plan.spec.estimates.get(name) or plan.spec.estimators[name]
    variables = (it.variable for it in estimator.estimates(name).values())
    own = ("source", "hole", *"xyz", "domain", *variables, *more)
    drift = columns_read(it.samples for it in estimator.external_drifts)
    weightings = (by_density(plan.spec, it) for it in estimator.estimates(name).values())
    masses = (column for weighting in weightings if weighting for column in weighting.columns)
    return plan.columns("composites", *own, *drift, *masses)
