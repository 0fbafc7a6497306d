"""A block's estimates again, by the search and the equations that made them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from studyengine.audit.explaining.left_out import left_out
from studyengine.audit.explaining.lineage import Lineage
from studyengine.audit.explaining.model import Estimate, Used, Values
from studyengine.audit.explaining.replay import Replay
from studyengine.audit.explaining.searching import tried
from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.estimation import InverseDistance, Method, SearchPass, Targets
from studyengine.geostat.estimation.driver import Estimation
from studyengine.geostat.estimation.search.passes import EVERY_SAMPLE
from studyengine.steps.estimation import estimates as steps
from studyengine.steps.estimation.adoption import AdoptEstimates
from studyengine.steps.estimation.joint import Together
from studyengine.steps.estimation.recipes import Recipe
from studyengine.steps.preparation.selection import Informing

TOLERANCE = 1e-6  # of the sum of the terms' sizes: machines round differently


@dataclass
class _Neighbors:
    """What the search finds of one variable."""

    recipe: Recipe
    found: Informing
    target: Targets
    number: int  # of the pass, or 0
    members: Integers
    values: Floats
    weights: Floats

    @classmethod
    def of(cls, recipe: Recipe, found: Informing, target: Targets, method: Method) -> "_Neighbors":
        estimation = Estimation(found.samples, target, method, recipe.passes)
        for batch in estimation.batches(0, 1):
            values, weights = batch.near.values(found.samples, target), estimation.weights(batch)
            return cls(
                recipe, found, target, batch.search_pass, batch.near.members, values, weights
            )
        return cls(recipe, found, target, 0, np.empty(0, np.int64), np.empty(0), np.empty(0))

    @property
    def passes(self) -> list[SearchPass]:
        """Those that were tried."""
        return (self.recipe.passes or [EVERY_SAMPLE])[: self.number or None]


class Estimates:
    def __init__(self, replay: Replay, lineage: Lineage) -> None:
        self._replay, self._lineage = replay, lineage
        caps = replay.run.query("FROM caps").to_pylist() if replay.run.has("caps") else []
        self._caps = {(it["variable"], it["domain"]): it["cap"] for it in caps}

    def explain(self, name: str, row: int, block: Values) -> Estimate:
        """`name` is an estimated column, and `block` the stored row number `row`."""
        replay, settings = self._replay, self._replay.spec.estimates[name]
        replay.require(step := replay.giver(name))
        owner = replay.spec.estimators[getattr(step, "name", name)]
        unit = replay.spec.variables[settings.variable].unit or ""
        answer = Estimate(name, settings.variable, owner.method, block[name], unit)
        if isinstance(step, AdoptEstimates):
            return replace(
                answer, note=f"Imported from the column {step.column}: it has no weights."
            )
        assert isinstance(step, steps.Estimate)
        joint = next((it for it in step.recipes if it.parts[0].domain == block["domain"]), None)
        if joint is None:
            note = f"Not estimated: {block['domain']} is not among its domains."
            return replace(answer, note=note, reproduces=answer.stored is None)
        composites = step.composites.read(replay)
        target = joint.parts[0].places(step.blocks.read(replay, range(row, row + 1)))
        index = [part.name for part in joint.parts].index(name)
        if isinstance(joint, Together):
            each, means = self._cokriged(joint, step, composites, target, index)
            if any(it.kind == "collinear_variables" for it in joint.findings(replay, composites)):
                answer.note = (
                    "Some of its variables are combinations of others, so other weights would "
                    "give the same grade. Read no meaning into one weight."
                )
        else:
            (recipe,) = joint.parts
            method = recipe.method(replay, step.grid)
            each = [_Neighbors.of(recipe, recipe.restricted(composites), target, method)]
            means = np.array([getattr(method, "mean", None) or 0.0])
        own = each[index]
        if own.found.samples.masses:
            answer.note = f"{answer.note} Each weight includes its sample's density.".strip()
        self._describe_search(answer, own, composites)
        if not own.number:
            cause = "it meets no pass" if target.complete[0] else "its drift has no value here"
            return replace(
                answer, note=f"Not estimated: {cause}.", reproduces=answer.stored is None
            )
        answer.used = [
            used for it in (own, *each[:index], *each[index + 1 :]) for used in self._used(it)
        ]
        terms = np.array([it.weight * it.value for it in answer.used])
        answer.weighted_sum, answer.floor = float(terms.sum()), own.recipe.estimator.floor
        answer.mean_term = float(means[index] - means @ [it.weights.sum() for it in each])
        total = np.array(answer.weighted_sum + answer.mean_term)
        answer.recomputed = float(own.recipe.floored(total))
        slack = TOLERANCE * (np.abs(terms).sum() + abs(answer.mean_term)) + 1e-12
        answer.reproduces = answer.stored is not None and math.isclose(
            answer.recomputed, answer.stored, rel_tol=0, abs_tol=slack
        )
        return answer

    def _cokriged(
        self, joint: Together, step: steps.Estimate, composites: pa.Table, at: Targets, index: int
    ) -> tuple[list[_Neighbors], Floats]:
        found = joint.restricted(composites)
        each = [
            _Neighbors.of(part, it, at, InverseDistance())
            for part, it in zip(joint.parts, found, strict=True)
        ]
        if not each[index].number:
            return each, np.zeros(len(each))
        cokriger = joint.cokriger(self._replay, composites, at, step.grid)
        (solved,) = cokriger.weights(0, 1)
        for it, first in zip(
            each, np.cumsum([0, *(len(it.samples) for it in found[:-1])]), strict=True
        ):
            it.weights = solved.weights[np.searchsorted(solved.members, first + it.members), index]
        return each, cokriger.means

    def _describe_search(self, answer: Estimate, own: _Neighbors, composites: pa.Table) -> None:
        recipe, target, last = own.recipe, own.target, own.passes[-1]
        answer.radii = [float(it) for it in last.ellipsoid.radii]
        answer.axes = target.axes(last.ellipsoid)[0].tolist()
        if not target.complete[0]:
            return
        names = recipe.estimator.passes
        answer.passes = [
            tried(number + 1, names[number] if names else None, rules, own.found.samples, target)
            for number, rules in enumerate(own.passes)
        ]
        answer.left_out = list(
            left_out(recipe, composites, own.found, target, last, own.members, self._lineage)
        )

    def _used(self, near: _Neighbors) -> Iterator[Used]:
        samples, settings = near.found.samples, near.recipe.estimator
        for member, value, weight in zip(near.members, near.values, near.weights, strict=True):
            rows = np.flatnonzero(near.found.sample_of == member).tolist()
            composites = [self._lineage.composite(it, settings.variable) for it in rows]
            high = None
            if settings.high_grades and samples.values[member] > settings.high_grades.above:
                high = "capped" if value < samples.values[member] else "within_reach"
            yield Used(
                settings.variable,
                float(np.linalg.norm(samples.coordinates[member] - near.target.coordinates[0])),
                float(weight),
                float(value),
                self._caps.get((settings.variable, composites[0].domain)),
                bool(member >= len(samples) - samples.borrowed),
                high,
                composites,
            )
