"""Composites estimated from the others: one sample or hole at a time, or a whole campaign."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, SpecPath, StudyError, listed
from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.estimation import Estimates
from studyengine.spec.expressions import columns_in
from studyengine.spec.sections.estimation.validation import CrossValidation
from studyengine.steps.estimation.findings import system_findings
from studyengine.steps.estimation.joint import Joint, joint_recipes
from studyengine.steps.estimation.recipes import Recipe, composites_for
from studyengine.steps.evaluation import holds
from studyengine.steps.plan import Plan
from studyengine.steps.preparation.selection import weighting_densities
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import floats, is_in, is_known, table_of, with_columns
from studyengine.steps.validation.scores import MASS, SCORED, ComparePlans, scores


class _Tested(NamedTuple):
    rows: Integers  # of the composites
    actual: Floats
    found: Estimates


class CrossValidate(Step):
    version = 5
    is_reviewed = True

    name: str
    settings: CrossValidation
    tested: list[str]  # the estimates that are scored
    recipes: list[Joint]
    composites: Columns

    @property
    def title(self) -> str:
        return f"cross-validation {self.name}"

    def compute(self, context: Context) -> Result:
        composites = self.composites.read(context)
        parts, findings = [], list[Finding]()
        for recipe, tested in self._tests(context, composites):
            if recipe.name in self.tested:
                parts.append(self._points(recipe, composites, tested))
                findings += system_findings(replace(recipe, name=self.title), tested.found)
        points = pa.concat_tables(parts)
        findings += self._without_holes(points)
        summaries = scores(points, [it.parts[0].domain for it in self.recipes])
        # What a review check is about: with several variables, the name alone would not tell.
        subjects = summaries["estimator" if len(self.tested) > 1 else "name"]
        views = {
            "cross_validations": points.drop_columns(["composite", MASS]),
            "cross_validation_summaries": summaries.append_column("subject", subjects),
        }
        return Result(
            views, private={SCORED: points}, findings=[*findings, *self._findings(summaries)]
        )

    def _tests(self, context: Context, composites: pa.Table) -> Iterator[tuple[Recipe, _Tested]]:
        if leave_out := self.settings.leave_out:
            informing = [joint.informing(composites) for joint in self.recipes]
            advance = context.progress(sum(max(len(it.rows) for it in own) for own in informing))
            for joint, own in zip(self.recipes, informing, strict=True):
                each = joint.cross_validate(context, composites, leave_out, advance)
                for recipe, data, found in zip(joint.parts, own, each, strict=True):
                    yield recipe, _Tested(data.rows, data.samples.values, found)
        else:
            yield from self._jackknife(context, composites)

    def _jackknife(
        self, context: Context, composites: pa.Table
    ) -> Iterator[tuple[Recipe, _Tested]]:
        path = ("cross_validations", self.name, "withhold")
        meets = holds(str(self.settings.withhold), composites, path)
        variables = {it.estimator.variable for it in self.recipes[0].parts}
        hidden = variables - {*(self.settings.keep or ())}
        rest = with_columns(
            composites, {it: np.where(meets, np.nan, floats(composites, it)) for it in hidden}
        )
        withheld = self._withheld(composites, meets, path)
        advance = context.progress(int(withheld.sum()))
        for joint in self.recipes:
            rows = np.flatnonzero(withheld & is_in(composites, "domain", [joint.parts[0].domain]))
            targets = composites.take(rows)
            each = joint.estimate(context, rest, targets, None, advance)
            for recipe, found in zip(joint.parts, each, strict=True):
                actual = floats(targets, recipe.estimator.variable)
                known = np.flatnonzero(~np.isnan(actual))
                yield recipe, _Tested(rows[known], actual[known], found.take(known))

    def _withheld(self, composites: pa.Table, meets: Mask, path: SpecPath) -> Mask:
        """Of any source, so that those which the estimator ignores can test it."""
        within = is_in(composites, "domain", (it.parts[0].domain for it in self.recipes))
        variables = [
            it.estimator.variable for it in self.recipes[0].parts if it.name in self.tested
        ]
        usable = [within & is_known(composites, variable) for variable in variables]
        remedy = "Write a condition that only some meet, such as source = 'blastholes'."
        if not (withheld := meets & np.any(usable, axis=0)).any():
            message = f"no composite of {listed(variables)} meets this"
            raise StudyError(Fault(message, remedy, path=path))
        for variable, rows in zip(variables, usable, strict=True):
            if rows.any() and meets[rows].all():
                message = f"every composite of {variable} meets this"
                raise StudyError(Fault(message, remedy, path=path))
        return np.asarray(withheld)

    def _points(self, recipe: Recipe, composites: pa.Table, tested: _Tested) -> pa.Table:
        rows, found = composites.take(tested.rows), tested.found
        densities = weighting_densities(rows) if recipe.by_density else None
        columns = {
            "name": self.name,
            "variable": recipe.estimator.variable,
            "domain": recipe.domain,
            **{key: rows[key] for key in ("hole", *"xyz")},
            "actual": tested.actual,
            "estimate": recipe.floored(found.value),
            "variance": np.full(len(rows), np.nan) if found.variance is None else found.variance,
            "estimator": recipe.name,
            "composite": tested.rows,
            MASS: np.ones(len(rows)) if densities is None else densities,
        }
        return table_of(columns)

    def _without_holes(self, points: pa.Table) -> Iterator[Finding]:
        unnamed = points.filter(~is_known(points, "hole"))["composite"].unique()
        if self.settings.leave_out == "hole" and len(unnamed):
            wording = (
                "The cross-validation {name} leaves out whole holes, but {count:# composite has|# "
                "composites have} no hole name, and so each is left out alone. That can flatter "
                "the scores: give the points a 'hole' column."
            )
            about = {"name": self.name}
            yield Finding("warning", "samples_without_holes", wording, about, count=len(unnamed))

    def _findings(self, summaries: pa.Table) -> Iterator[Finding]:
        for row in summaries.to_pylist():
            if count := row["composites"] - row["estimated"]:
                wording = (
                    "The cross-validation {name} does not score {count:# composite|# composites} "
                    "of {domain}, with too few others in reach."
                )
                several = f" ({row['variable']})" * (len(self.tested) > 1)
                about = {"name": self.name + several, "domain": row["domain"]}
                yield Finding("note", "unscored_composites", wording, about, count=count)


class TryPasses(CrossValidate):
    """No block was estimated with these searches, so a poor score needs no attention."""

    is_reviewed = False


def plan(plan: Plan) -> None:
    spec = plan.spec
    alike: dict[tuple[str, str | None, str | None], list[CrossValidate]] = {}
    for name, settings in spec.cross_validations.items():
        estimator, tested = settings.computed(spec), settings.tested(spec)
        own = joint_recipes(plan, estimator, [spec.searches[it] for it in settings.passes or ()])
        read = columns_in(settings.withhold) if settings.withhold else ()
        test = TryPasses if settings.passes else CrossValidate
        step = test(name, settings, tested, own, composites_for(plan, estimator, *read))
        plan.add(step)
        for estimate in tested:
            kind = spec.estimates[estimate].variable, settings.leave_out, settings.withhold
            alike.setdefault(kind, []).append(step)
    for (variable, *_), steps in alike.items():
        if len(steps) > 1:
            plan.add(ComparePlans(steps[0].name, variable, [*steps], spec.domain_names))
