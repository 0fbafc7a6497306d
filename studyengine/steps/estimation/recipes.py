"""An estimator with its names resolved: what it does in each domain, in the core's own terms."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, StudyError
from studyengine.findings import Finding
from studyengine.geostat import estimation as core
from studyengine.geostat.arrays import Advance, Floats
from studyengine.geostat.geometry.grid import Grid
from studyengine.spec.sections.estimation import estimators
from studyengine.spec.sections.estimation.searches import Search
from studyengine.spec.sections.space import ellipsoid_of
from studyengine.steps.plan import Plan
from studyengine.steps.preparation.selection import Informing, informing, selected
from studyengine.steps.step import Columns, Context
from studyengine.steps.tables import coordinates, is_in
from studyengine.steps.variography.models import ModelSource, model_source


@dataclass(frozen=True)
class Recipe:
    """One estimator in one domain."""

    name: str
    domain: str
    estimator: estimators.Estimator
    searches: list[Search]
    variogram: ModelSource | None
    within: float

    def informing(self, composites: pa.Table) -> Informing:
        rows = selected(composites, self.domain, self.estimator.sources)
        return informing(composites, self.estimator.variable, rows, self.within)

    def estimate(
        self,
        context: Context,
        composites: pa.Table,
        targets: pa.Table,
        grid: Grid | None,
        advance: Advance | None = None,
    ) -> core.Estimates:
        """The targets are blocks of the grid or, without one, points."""
        samples, method = self.informing(composites).samples, self._method(context, grid)
        with self._explaining_faults():
            return core.estimate(samples, coordinates(targets), method, self.passes, advance)

    def cross_validate(
        self,
        context: Context,
        composites: pa.Table,
        leave_out: Literal["sample", "hole"],
        advance: Advance | None = None,
    ) -> core.Estimates:
        """One estimate for each of the samples of `informing`."""
        samples, method = self.informing(composites).samples, self._method(context, None)
        with self._explaining_faults():
            return core.cross_validate(samples, method, self.passes, leave_out, advance)

    def _method(self, context: Context, grid: Grid | None) -> core.Method:
        match self.estimator:
            case estimators.NearestNeighbor():
                return core.NearestNeighbor()
            case estimators.InverseDistance(power=power):
                return core.InverseDistance(power)
            case estimators.Imported():
                raise ValueError("Imported values are not computed.")
            case kriging:
                assert self.variogram and kriging.discretization
                offsets = grid.offsets(kriging.discretization) if grid else None
                mean = kriging.mean if isinstance(kriging, estimators.SimpleKriging) else None
                return core.Kriging(self.variogram.model(context), mean, offsets)

    @property
    def passes(self) -> list[core.SearchPass]:
        return [
            core.SearchPass(
                ellipsoid_of(s.radii, s.rotation),
                s.min_samples,
                s.max_samples,
                s.max_per_hole,
                s.min_holes,
            )
            for s in self.searches
        ]

    def floored(self, values: Floats) -> Floats:
        return values if self.estimator.floor is None else np.maximum(values, self.estimator.floor)

    def low_estimates(self, values: Floats) -> Iterator[Finding]:
        about: dict[str, str | float] = {"estimator": self.name, "domain": self.domain}
        floor = self.estimator.floor
        if floor is None and (count := int(np.sum(values < 0))):
            wording = "{estimator} is negative in {count:# block|# blocks} of {domain}."
            yield Finding("warning", "negative_estimates", wording, about, count=count)
        if floor is not None and (count := int(np.sum(values < floor))):
            wording = "{estimator} was raised to {floor:g} in {count:# block|# blocks} of {domain}."
            yield Finding(
                "note", "floored_estimates", wording, about | {"floor": floor}, count=count
            )

    @contextmanager
    def _explaining_faults(self) -> Iterator[None]:
        try:
            yield
        except core.NeighborhoodTooLargeError as error:
            raise StudyError(
                Fault(
                    f"in {self.domain}, kriging with {error.count:,} samples at once is "
                    f"{error.count / error.limit:.1f} times the limit of {error.limit:,}",
                    "Give it 'passes' whose searches have a max_samples, such as 24.",
                    path=("estimators", self.name),
                )
            ) from None


def not_covered(recipes: list[Recipe], blocks: pa.Table) -> Iterator[Finding]:
    if count := int(np.sum(~is_in(blocks, "domain", (recipe.domain for recipe in recipes)))):
        yield Finding(
            "warning",
            "unestimated_blocks",
            "{count:,} blocks have no {estimator}, as their domain is not among its domains.",
            {"estimator": recipes[0].name},
            count=count,
        )


def recipes(plan: Plan, name: str) -> list[Recipe]:
    spec = plan.spec
    found = []
    for domain, estimator in spec.estimators[name].by_domain(spec.domain_names).items():
        searches = [spec.searches[search] for search in estimator.passes or []]
        variogram = getattr(estimator, "variogram", None)
        model = None if variogram is None else model_source(plan, variogram)
        found.append(Recipe(name, domain, estimator, searches, model, spec.data.duplicates.within))
    return found


def composites_for(plan: Plan, name: str, *more: str) -> Columns:
    variable = plan.spec.estimators[name].variable
    return plan.columns("composites", "source", "hole", *"xyz", "domain", variable, *more)
