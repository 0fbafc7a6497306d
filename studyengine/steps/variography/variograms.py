"""What shows a model to the reader: its curves and its axes."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.ellipsoid import Ellipsoid, trend_and_plunge, unit_vector
from studyengine.geostat.variography import model as models
from studyengine.spec.sections.estimation.searches import Search
from studyengine.spec.sections.space import ellipsoid_of
from studyengine.spec.sections.variography.variograms import Variogram
from studyengine.steps.plan import Plan
from studyengine.steps.preparation.selection import selected
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import rows_table
from studyengine.steps.variography.experimental import plan_experimental
from studyengine.steps.variography.models import variogram_model

_AXES = ("major", "semi_major", "minor")
_CURVE_POINTS = 120


class _CurvePoint(NamedTuple):
    variogram: str
    direction: str
    distance: float
    gamma: float


class _Sill(NamedTuple):
    variogram: str
    domain: str | None
    variable: str
    composites: int
    variance: float
    total_sill: float | None


class _Axis(NamedTuple):
    section: str
    name: str
    structure: int
    axis: str
    length: float
    trend: float
    plunge: float


class DescribeVariogram(Step):
    is_reviewed = True

    name: str
    composites: Columns
    variogram: Variogram
    dimensions: int
    label: str | None

    @property
    def title(self) -> str:
        return f"variogram {self.name}"

    def compute(self, context: Context) -> Result:
        spec, table = self.variogram, self.composites.read(context)
        table = table.filter(selected(table, spec.domain, spec.sources))
        model = variogram_model(spec.model) if spec.model else None
        sills = []
        for name in spec.names:
            values = table[name].drop_null().to_numpy()
            variance = values.var() if len(values) else np.nan
            sill = model.total_sill if model else None
            sills.append(_Sill(self.name, self.label, name, len(values), variance, sill))
        views = {"variogram_sills": rows_table(_Sill, sills)}
        if model:
            ellipsoids = [structure.ellipsoid for structure in model.structures]
            axes = _axes("variograms", self.name, ellipsoids, self.dimensions)
            views["ellipsoids"] = rows_table(_Axis, axes)
            views["variogram_curves"] = rows_table(_CurvePoint, self._curves(model))
        return Result(views)

    def _curves(self, model: models.VariogramModel) -> Iterator[_CurvePoint]:
        directions: dict[str, Floats]
        if experimental := self.variogram.experimental:
            reach = (experimental.lags + 0.5) * experimental.lag
            directions = {
                name: unit_vector(d.azimuth, d.plunge)
                for name, d in experimental.directions.items()
            }
        else:
            radii = np.array([structure.ellipsoid.radii for structure in model.structures])
            reach = 1.2 * radii[np.isfinite(radii)].max()
            axes = model.structures[-1].ellipsoid.axes
            directions = dict(zip(_AXES[: self.dimensions], axes, strict=False))
        # From just off zero, so that the curve starts at the nugget.
        distances = np.linspace(reach * 1e-6, reach, _CURVE_POINTS)
        for name, vector in directions.items():
            for point in zip(distances, model.gamma(np.outer(distances, vector)), strict=True):
                yield _CurvePoint(self.name, name, *point)


class DescribeSearches(Step):
    searches: dict[str, Search]
    dimensions: int

    @property
    def title(self) -> str:
        return "search ellipsoids"

    def compute(self, context: Context) -> Result:
        axes = [
            axis
            for name, s in self.searches.items()
            for axis in _axes(
                "searches", name, [ellipsoid_of(s.radii, s.rotation)], self.dimensions
            )
        ]
        return Result({"ellipsoids": rows_table(_Axis, axes)})


def _axes(
    section: str, name: str, ellipsoids: Sequence[Ellipsoid], dimensions: int
) -> Iterator[_Axis]:
    for number, ellipsoid in enumerate(ellipsoids, start=1):
        for axis, length, vector in zip(
            _AXES[:dimensions], ellipsoid.radii, ellipsoid.axes, strict=False
        ):
            yield _Axis(section, name, number, axis, length, *trend_and_plunge(vector))


def plan(plan: Plan) -> None:
    spec = plan.spec
    for name, variogram in spec.variograms.items():
        names, domain = variogram.names, variogram.domain
        composites = plan.columns("composites", "source", *"xyz", "domain", *names)
        label = domain if spec.domains else spec.domain_names[0]
        if variogram.experimental:
            plan_experimental(plan, name)
        plan.add(DescribeVariogram(name, composites, variogram, spec.data.dimensions, label))
    if spec.searches:
        plan.add(DescribeSearches(spec.searches, spec.data.dimensions))
