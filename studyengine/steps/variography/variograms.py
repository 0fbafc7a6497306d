"""What shows a model to the reader: its curves and its axes."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.ellipsoid import unit_vector
from studyengine.geostat.variography.bearings import bearings
from studyengine.geostat.variography.coregionalization import Coregionalization
from studyengine.geostat.variography.measures import Scale
from studyengine.geostat.variography.sills import correlations_of
from studyengine.spec.sections.variography.experimental import DOWNHOLE, Direction, Experimental
from studyengine.steps.plan import Plan
from studyengine.steps.remarks import plan_remarks
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import floats, is_in, rows_table
from studyengine.steps.variography.ellipsoids import AXES, Axis, DescribeSearches, axis_rows
from studyengine.steps.variography.experimental import plan_experimental
from studyengine.steps.variography.fitting import plan_fit
from studyengine.steps.variography.models import ModelSource, model_source
from studyengine.steps.variography.remarks import remarks_on_lags
from studyengine.steps.variography.repairs import ReportRepairs
from studyengine.steps.variography.subject import Subject, subject_of

_CURVE_POINTS = 120


class _Line(NamedTuple):
    """Where to draw a curve."""

    direction: str
    reach: float
    moments: Floats


class _CurvePoint(NamedTuple):
    variogram: str
    direction: str
    variable: str
    other_variable: str
    distance: float
    gamma: float


class _Sill(NamedTuple):
    variogram: str
    domain: str | None
    variable: str
    composites: int
    variance: float
    total_sill: float | None


class _CrossSill(NamedTuple):
    variogram: str
    structure: int
    variable: str
    other_variable: str
    sill: float
    correlation: float


class DescribeVariogram(Step):
    version = 2
    is_reviewed = True

    name: str
    subject: Subject
    source: ModelSource | None
    settings: Experimental | None
    experimental: Step | None
    dimensions: int

    @property
    def title(self) -> str:
        return f"variogram {self.name}"

    def compute(self, context: Context) -> Result:
        (table, values), names = self.subject.read(context), self.subject.variables
        variances = self.subject.variances(table, values)
        model = self.source.coregionalization(context, names) if self.source else None
        totals = model.total_sill.diagonal().tolist() if model and model.bounded else None
        sills = (
            _Sill(
                self.name,
                self.subject.label,
                name,
                int(np.isfinite(own).sum()),
                variances[index],
                totals[index] if totals else None,
            )
            for index, (name, own) in enumerate(zip(names, values.T, strict=True))
        )
        views = {"variogram_sills": rows_table(_Sill, sills)}
        if model:
            ellipsoids = [structure.ellipsoid for structure in model.structures]
            axes = axis_rows("variograms", self.name, ellipsoids, self.dimensions)
            views["ellipsoids"] = rows_table(Axis, axes)
            measure = self.settings.measure if self.settings else "variogram"
            scale = Scale.of(values[:, 0], measure, self.subject.groups(table))
            lines = [*self._measured(context)] or [*self._along_axes(model)]
            curves = (point for line in lines for point in self._curve(model, scale, line))
            views["variogram_curves"] = rows_table(_CurvePoint, curves)
        if model and len(names) > 1:
            views["coregionalizations"] = rows_table(_CrossSill, self._cross_sills(model))
        return Result(views)

    def _cross_sills(self, model: Coregionalization) -> Iterator[_CrossSill]:
        for number, sills in enumerate(model.matrices):
            pairs = product(self.subject.variables, repeat=2)
            for pair, *own in zip(pairs, sills.flat, correlations_of(sills).flat, strict=True):
                yield _CrossSill._make((self.name, number, *pair, *own))

    def _measured(self, context: Context) -> Iterator[_Line]:
        if not (self.settings and self.experimental):
            return
        reach = (self.settings.lags + 0.5) * self.settings.lag
        for name, direction in self.settings.directions.items():
            yield _Line(name, reach, _moments(direction, self.dimensions))
        if down := self.settings.downhole:
            table = context.table(self.experimental, "experimental_variograms")
            rows = table.filter(is_in(table, "direction", [DOWNHOLE]))
            if floats(rows, "pairs").any():
                axis = unit_vector(floats(rows, "azimuth")[0], floats(rows, "plunge")[0])
                yield _Line(DOWNHOLE, (down.lags + 0.5) * down.lag, np.outer(axis, axis))

    def _along_axes(self, model: Coregionalization) -> Iterator[_Line]:
        if model.structures:
            radii = np.array([structure.ellipsoid.radii for structure in model.structures])
            axes = model.structures[-1].ellipsoid.axes
            for name, axis in zip(AXES[: self.dimensions], axes, strict=False):
                yield _Line(name, 1.2 * radii[np.isfinite(radii)].max(), np.outer(axis, axis))

    def _curve(self, model: Coregionalization, scale: Scale, line: _Line) -> Iterator[_CurvePoint]:
        # From just off zero, so that the curve starts at the nugget.
        distances = np.linspace(line.reach * 1e-6, line.reach, _CURVE_POINTS)
        vectors, shares = bearings(line.moments)
        gammas = [model.gamma(np.outer(distances, vector)) for vector in vectors]
        curves = scale.measure(np.einsum("b,bdij->ijd", shares, gammas))
        for (i, first), (j, second) in product(enumerate(self.subject.variables), repeat=2):
            for distance, gamma in zip(distances, curves[i, j], strict=True):
                if np.isfinite(gamma):
                    yield _CurvePoint(self.name, line.direction, first, second, distance, gamma)


def _moments(direction: Direction, dimensions: int) -> Floats:
    """Those of the direction's axis, unless it takes every azimuth and so has none."""
    if direction.tolerance == 90 and direction.bandwidth is None:
        return np.diag([1.0, 1.0, dimensions - 2])
    if direction.azimuth_tolerance == 90 and direction.horizontal_bandwidth is None:
        _, level, up = unit_vector(0, direction.plunge)
        return np.diag([level**2 / 2, level**2 / 2, up**2])
    axis = unit_vector(direction.azimuth, direction.plunge)
    return np.outer(axis, axis)


def plan(plan: Plan) -> None:
    spec = plan.spec
    plan_remarks(plan, "variograms", remarks_on_lags(spec))
    for name, variogram in spec.variograms.items():
        model, settings, experimental = variogram.model, variogram.experimental, None
        if model and model.fit:
            experimental = plan_fit(plan, name).experimental
        elif settings:
            experimental = plan_experimental(plan, name)
        if model and len(variogram.names) > 1:
            plan.add(ReportRepairs(name, model, len(variogram.names)))
        source = model_source(plan, name, transformed=True) if model else None
        subject, dimensions = subject_of(plan, name), spec.data.dimensions
        plan.add(DescribeVariogram(name, subject, source, settings, experimental, dimensions))
    if spec.searches:
        plan.add(DescribeSearches(spec.searches, spec.data.dimensions))
