"""Fitted models. Each is stored as a spec would write it, so that writing it changes nothing."""

import json
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from studyengine.faults import Fault, StudyError
from studyengine.geostat.ellipsoid import unit_vector
from studyengine.geostat.variography import model as core
from studyengine.geostat.variography.fitting import Lags, Wanted, fit_model, fit_nugget
from studyengine.geostat.variography.measures import Scale, variance_of
from studyengine.spec.sections.space import rotation_of
from studyengine.spec.sections.variography.experimental import DOWNHOLE, Experimental
from studyengine.spec.sections.variography.models import Structure, StructureToFit, VariogramModel
from studyengine.spec.sections.variography.sills import Matrix, matrix_of
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import floats, is_in, rows_table
from studyengine.steps.variography.experimental import plan_experimental
from studyengine.steps.variography.remarks import remarks_on
from studyengine.steps.variography.separations import MeasureSeparations
from studyengine.steps.variography.subject import Subject, subject_of


class _Fitted(NamedTuple):
    variogram: str
    misfit: float
    nugget_source: str
    model: str


class FitVariogram(Step):
    name: str
    subject: Subject
    settings: Experimental
    experimental: Step
    separations: MeasureSeparations
    asked: VariogramModel
    dimensions: int

    @property
    def title(self) -> str:
        return f"fit of the variogram {self.name}"

    def fitted(self, context: Context) -> VariogramModel:
        (text,) = context.table(self, "variogram_fits")["model"].to_pylist()
        return VariogramModel.model_validate(json.loads(text))

    def compute(self, context: Context) -> Result:
        asked, values = self.asked, self.subject.read(context)[1][:, 0]
        directions = self._directions(context, Scale.of(values, self.settings.measure))
        unit = variance_of(values) if asked.standardized else 1
        entries = asked.fit or []
        wanted = [self._wanted(entry, unit) for entry in entries]

        nugget, source = (
            (None, "lags") if asked.nugget is None else (_number(asked.nugget) * unit, "held")
        )
        if nugget is None and self.settings.downhole and DOWNHOLE in directions:
            nugget = fit_nugget(directions[DOWNHOLE], wanted[0])
            source = source if nugget is None else DOWNHOLE
        fit = fit_model([*directions.values()], wanted, nugget, self.dimensions)

        # Structures that are not needed go, and those of one kind are listed shortest first.
        kept = [number for number, it in enumerate(fit.model.structures) if it.sill]
        if all(entry == StructureToFit(type=entries[0].type) for entry in entries):
            kept.sort(key=lambda number: np.prod(fit.model.structures[number].ellipsoid.radii))
        written = {
            number: self._written(fit.model.structures[number], entries[number], unit)
            for number in kept
        }
        model = VariogramModel(
            standardized=asked.standardized,
            nugget=asked.nugget if source == "held" else _rounded(fit.model.nugget / unit),
            structures=[*written.values()],
        )
        turns = any(wanted[number].turns for number in kept)
        findings = remarks_on(self.name, fit, written, turns=turns, dimensions=self.dimensions)
        row = _Fitted(
            self.name, fit.misfit, source, json.dumps(model.model_dump(exclude_none=True))
        )
        return Result({"variogram_fits": rows_table(_Fitted, [row])}, findings=[*findings])

    def _directions(self, context: Context, scale: Scale) -> dict[str, Lags]:
        table = context.table(self.experimental, "experimental_variograms")
        steps = dict.fromkeys(self.settings.directions, self.settings.lag)
        if self.settings.downhole:
            steps[DOWNHOLE] = self.settings.downhole.lag
        found = {}
        for name, step in steps.items():
            rows = table.filter(is_in(table, "direction", [name]))
            gamma = scale.gamma(floats(rows, "gamma"))
            if (known := np.isfinite(gamma)).any():
                axis = unit_vector(floats(rows, "azimuth")[0], floats(rows, "plunge")[0])
                distance, pairs = (floats(rows, key)[known] for key in ("distance", "pairs"))
                moments = self.separations.moments(context, name)[known]
                found[name] = Lags(axis, step, distance, gamma[known], pairs, moments)
        count = sum(np.count_nonzero(lags.gamma) for lags in found.values())
        if count < (least := 1 + 2 * len(self.asked.fit or ())):
            raise StudyError(
                Fault(
                    f"the fit needs {least} lags whose values differ, and there are {count}",
                    "Check the domain, the lag and the tolerances, or type the model's numbers.",
                    path=("variograms", self.name, "model", "fit"),
                )
            )
        return found

    def _wanted(self, entry: StructureToFit, unit: float) -> Wanted:
        rotation = entry.rotation or self.asked.rotation
        axes, sill = rotation.axes if rotation else None, _number(entry.sill) * unit or None
        wanted = Wanted(entry.type, sill, axes=axes, exponent=entry.exponent)
        return replace(wanted, ranges=tuple(entry.ranges)) if entry.ranges else wanted

    def _written(self, found: core.Structure, entry: StructureToFit, unit: float) -> Structure:
        """What was held keeps its digits and its convention."""
        held = entry.ranges or [None] * self.dimensions
        radii = found.ellipsoid.radii
        ranges = [it or _rounded(radius) for it, radius in zip(held, radii, strict=False)]
        is_sphere = len(set(ranges)) == 1
        rotation = entry.rotation or self.asked.rotation or rotation_of(found.ellipsoid.axes)
        return Structure(
            type=entry.type,
            sill=entry.sill or _rounded(found.sill / unit),
            ranges=ranges[:1] if is_sphere else ranges,
            rotation=None if is_sphere else rotation,
            exponent=entry.exponent or (found.exponent and _rounded(found.exponent)),
        )


def _number(sill: float | Matrix | None) -> float:
    return float(matrix_of(sill, 1)[0, 0])


def _rounded(value: float) -> float:
    """To three figures, which is more than any variogram knows."""
    return float(f"{value:.3g}")


def plan_fit(plan: Plan, name: str) -> FitVariogram:
    """The step that fits the variogram, added with those it needs unless it is there already."""
    for step in plan.steps:
        if isinstance(step, FitVariogram) and step.name == name:
            return step
    variogram, subject = plan.spec.variograms[name], subject_of(plan, name)
    assert variogram.experimental and variogram.model
    experimental = plan_experimental(plan, name)
    settings = variogram.experimental.model_copy(update={"map": None})
    plain = settings.model_copy(update={"measure": "variogram"})
    plan.add(separations := MeasureSeparations(name, subject, plain))
    asked, dimensions = variogram.model, plan.spec.data.dimensions
    plan.add(
        fit := FitVariogram(name, subject, settings, experimental, separations, asked, dimensions)
    )
    return fit
