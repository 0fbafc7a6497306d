"""Fitted models. Each is stored as a spec would write it, so that writing it changes nothing."""

import json
from dataclasses import replace
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from studyengine.faults import Fault, StudyError
from studyengine.geostat.arrays import Floats
from studyengine.geostat.ellipsoid import unit_vector
from studyengine.geostat.variography import model as core
from studyengine.geostat.variography.fitting import (
    JointFit,
    Lags,
    Pair,
    Wanted,
    fit_coregionalization,
    fit_model,
    fit_nugget,
    fit_nuggets,
)
from studyengine.geostat.variography.measures import Scale
from studyengine.geostat.variography.sills import repaired, rounded
from studyengine.spec.sections.space import rotation_of
from studyengine.spec.sections.variography.experimental import DOWNHOLE, Experimental
from studyengine.spec.sections.variography.models import Structure, StructureToFit, VariogramModel
from studyengine.spec.sections.variography.sills import Matrix, matrix_of
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import floats, is_in, rows_table
from studyengine.steps.variography.experimental import plan_experimental
from studyengine.steps.variography.remarks import (
    has_short_downhole_lag,
    remarks_on,
    remarks_on_pairs,
)
from studyengine.steps.variography.separations import MeasureSeparations
from studyengine.steps.variography.subject import Subject, subject_of

_AllLags = dict[Pair, dict[str, Lags]]  # by pair of variables, then by direction
_FULL_LAG = 0.25  # of the pairs of the fullest


class _Fitted(NamedTuple):
    variogram: str
    misfit: float
    nugget_source: str
    model: str


class FitVariogram(Step):
    version = 3

    name: str
    subject: Subject
    settings: Experimental
    experimental: Step
    separations: MeasureSeparations
    asked: VariogramModel
    dimensions: int
    has_short_lag: bool  # down the holes, so that some lags hold only the short ends of runs

    @property
    def title(self) -> str:
        return f"fit of the variogram {self.name}"

    def fitted(self, context: Context) -> VariogramModel:
        (text,) = context.table(self, "variogram_fits")["model"].to_pylist()
        return VariogramModel.model_validate(json.loads(text))

    def compute(self, context: Context) -> Result:
        asked, (table, values) = self.asked, self.subject.read(context)
        names, entries = self.subject.variables, asked.fit or []
        self._require_values(values)
        scale = Scale.of(values[:, 0], self.settings.measure, self.subject.groups(table))
        lags = self._lags(context, scale)
        variances = (
            self.subject.variances(table, values) if asked.standardized else np.ones(len(names))
        )
        units = np.sqrt(np.outer(variances, variances))
        given = [asked.nugget, *(it.sill for it in entries)]
        totals = np.sum([matrix_of(it, len(names)) for it in given], axis=0).diagonal()
        held = [
            None if it is None else repaired(matrix_of(it, len(names)), totals) * units
            for it in given
        ]
        wanted = [self._wanted(entry) for entry in entries]

        source = "lags" if asked.nugget is None else "held"
        if held[0] is None and (nugget := self._nugget(lags, wanted[0])) is not None:
            held[0], source = nugget, DOWNHOLE
        joint = self._fit(lags, wanted, held)
        fit = joint.shapes
        found = _written_sills([it / units for it in joint.matrices])
        sills = [own if it is None else it for it, own in zip(given, found, strict=True)]

        # Structures that are not needed go, and those of one kind are listed shortest first.
        kept = [number for number, it in enumerate(fit.model.structures) if it.sill]
        if all(entry == StructureToFit(type=entries[0].type) for entry in entries):
            kept.sort(key=lambda number: np.prod(fit.model.structures[number].ellipsoid.radii))
        written = {
            number: self._written(fit.model.structures[number], entries[number], sills[1 + number])
            for number in kept
        }
        model = VariogramModel(
            standardized=asked.standardized, nugget=sills[0], structures=[*written.values()]
        )
        is_round = fit.simplified or "isotropic" in fit.fallbacks
        turns = not is_round and any(wanted[number].turns for number in kept)
        findings = [
            *remarks_on(self.name, fit, written, turns=turns, dimensions=self.dimensions),
            *remarks_on_pairs(self.name, joint, names),
        ]
        row = _Fitted(
            self.name, fit.misfit, source, json.dumps(model.model_dump(exclude_none=True))
        )
        return Result({"variogram_fits": rows_table(_Fitted, [row])}, findings=findings)

    def _require_values(self, values: Floats) -> None:
        domain = self.subject.domain
        for name, own in zip(self.subject.variables, values.T, strict=True):
            if np.isnan(own).all():
                place = f"the domain {domain}" if domain else "the study"
                raise StudyError(
                    Fault(
                        f"{place} has no composites of {name} to fit",
                        "Check the domain's codes and shapes, and the variogram's sources: "
                        "'studyengine check' tells of codes that never occur.",
                        path=("variograms", self.name, "model", "fit"),
                    )
                )

    def _nugget(self, lags: _AllLags, first: Wanted) -> Floats | None:
        if not (self.settings.downhole and all(DOWNHOLE in own for own in lags.values())):
            return None
        if len(self.subject.variables) > 1:
            return fit_nuggets({pair: own[DOWNHOLE] for pair, own in lags.items()}, first)
        nugget = fit_nugget(lags[0, 0][DOWNHOLE], first)
        return None if nugget is None else matrix_of(nugget, 1)

    def _fit(self, lags: _AllLags, wanted: list[Wanted], held: list[Floats | None]) -> JointFit:
        directions = {pair: [*own.values()] for pair, own in lags.items()}
        if len(self.subject.variables) > 1:
            return fit_coregionalization(directions, wanted, held, self.dimensions)
        nugget, *sills = (None if it is None else it.item() for it in held)
        wanted = [replace(it, sill=sill) for it, sill in zip(wanted, sills, strict=True)]
        fit = fit_model(directions[0, 0], wanted, nugget, self.dimensions)
        found = [fit.model.nugget, *(it.sill for it in fit.model.structures)]
        return JointFit(fit, [matrix_of(it, 1) for it in found], {(0, 0): fit.misfit})

    def _lags(self, context: Context, scale: Scale) -> _AllLags:
        table = context.table(self.experimental, "experimental_variograms")
        names, steps = (
            self.subject.variables,
            dict.fromkeys(self.settings.directions, self.settings.lag),
        )
        if self.settings.downhole:
            steps[DOWNHOLE] = self.settings.downhole.lag
        found: _AllLags = {}
        for name, step in steps.items():
            rows = table.filter(is_in(table, "direction", [name]))
            distance, gamma, pairs = (
                floats(rows, key).reshape(len(names), len(names), -1)
                for key in ("distance", "gamma", "pairs")
            )
            if name == DOWNHOLE and self.has_short_lag:
                gamma = np.where(pairs < _FULL_LAG * pairs.max(-1, keepdims=True), np.nan, gamma)
            gamma, moments = scale.gamma(gamma), self.separations.moments(context, name)
            for i, j in combinations_with_replacement(range(len(names)), 2):
                if (known := np.isfinite(gamma[i, j])).any():
                    axis = unit_vector(floats(rows, "azimuth")[0], floats(rows, "plunge")[0])
                    found.setdefault((i, j), {})[name] = Lags(
                        axis,
                        step,
                        distance[i, j, known],
                        gamma[i, j, known],
                        pairs[i, j, known],
                        moments[known],
                    )
        for i, name in enumerate(names):
            count = sum(np.count_nonzero(it.gamma) for it in found.get((i, i), {}).values())
            if count < (least := 1 + 2 * len(self.asked.fit or ())):
                raise StudyError(
                    Fault(
                        f"the fit needs {least} lags whose values differ, and {name} has {count}",
                        "Check the domain, the lag and the tolerances, or type the numbers.",
                        path=("variograms", self.name, "model", "fit"),
                    )
                )
        return found

    def _wanted(self, entry: StructureToFit) -> Wanted:
        rotation = entry.rotation or self.asked.rotation
        wanted = Wanted(
            entry.type, axes=rotation.axes if rotation else None, exponent=entry.exponent
        )
        if entry.ranges:
            return replace(wanted, ranges=tuple(entry.ranges))
        has_bearings = rotation or not all(
            direction.takes_every_pair for direction in self.settings.directions.values()
        )
        return (
            wanted
            if has_bearings or not self.settings.directions
            else replace(wanted, ranges=(None,))
        )

    def _written(
        self, found: core.Structure, entry: StructureToFit, sill: float | Matrix
    ) -> Structure:
        """What was held keeps its digits and its convention."""
        held = entry.ranges or [None] * self.dimensions
        radii = found.ellipsoid.radii
        ranges = [it or _rounded(radius) for it, radius in zip(held, radii, strict=False)]
        is_sphere = len(set(ranges)) == 1
        rotation = entry.rotation or self.asked.rotation or rotation_of(found.ellipsoid.axes)
        return Structure(
            type=entry.type,
            sill=sill,
            ranges=ranges[:1] if is_sphere else ranges,
            rotation=None if is_sphere else rotation,
            exponent=entry.exponent or (found.exponent and _rounded(found.exponent)),
        )


def _written_sills(matrices: list[Floats]) -> list[float | Matrix]:
    if len(matrices[0]) == 1:
        return [_rounded(it.item()) for it in matrices]
    return [it.tolist() for it in rounded(matrices)]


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
    is_short = has_short_downhole_lag(plan.spec, name)
    fit = FitVariogram(
        name, subject, settings, experimental, separations, asked, dimensions, is_short
    )
    plan.add(fit)
    return fit
