"""Composites estimated from the others: one sample or hole at a time, or a whole campaign."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, StudyError
from studyengine.findings import Finding
from studyengine.geostat.arrays import Advance, Floats, Integers, Mask
from studyengine.geostat.estimation import Estimates
from studyengine.spec.expressions import columns_in
from studyengine.spec.sections.estimation.validation import CrossValidation
from studyengine.steps.estimation.findings import system_findings
from studyengine.steps.estimation.recipes import Recipe, composites_for, recipes
from studyengine.steps.evaluation import holds
from studyengine.steps.plan import Plan
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import floats, is_in, is_known, table_of
from studyengine.steps.validation.scores import SCORED, ComparePlans, scores


class _Tested(NamedTuple):
    rows: Integers  # of the composites
    actual: Floats
    found: Estimates


class CrossValidate(Step):
    version = 2
    is_reviewed = True

    name: str
    settings: CrossValidation
    recipes: list[Recipe]
    composites: Columns

    @property
    def title(self) -> str:
        return f"cross-validation {self.name}"

    def compute(self, context: Context) -> Result:
        composites, domains = self.composites.read(context), [it.domain for it in self.recipes]
        parts, findings = [], list[Finding]()
        for recipe, tested in zip(self.recipes, self._tests(context, composites), strict=True):
            parts.append(self._points(recipe, composites, tested))
            findings += system_findings(replace(recipe, name=self.title), tested.found)
        points = pa.concat_tables(parts)
        summaries = scores(points, domains)
        views = {
            "cross_validations": points.drop_columns("composite"),
            "cross_validation_summaries": summaries,
        }
        return Result(
            views, private={SCORED: points}, findings=[*findings, *self._findings(summaries)]
        )

    def _tests(self, context: Context, composites: pa.Table) -> Iterator[_Tested]:
        if leave_out := self.settings.leave_out:
            informing = [recipe.informing(composites) for recipe in self.recipes]
            advance = context.progress(sum(len(data.rows) for data in informing))
            for recipe, data in zip(self.recipes, informing, strict=True):
                found = recipe.cross_validate(context, composites, leave_out, advance)
                yield _Tested(data.rows, data.samples.values, found)
        else:
            withheld = self._withheld(composites)
            advance = context.progress(int(withheld.sum()))
            for recipe in self.recipes:
                yield _jackknife(context, recipe, composites, withheld, advance)

    def _withheld(self, composites: pa.Table) -> Mask:
        """Of any source, so that those which the estimator ignores can test it."""
        variable = self.recipes[0].estimator.variable
        path = ("cross_validations", self.name, "withhold")
        meets = holds(str(self.settings.withhold), composites, path)
        usable = is_known(composites, variable)
        usable = usable & is_in(composites, "domain", (it.domain for it in self.recipes))
        remedy = "Write a condition that only some meet, such as source = 'blastholes'."
        if not meets[usable].any():
            raise StudyError(Fault(f"no composite of {variable} meets this", remedy, path=path))
        if meets[usable].all():
            raise StudyError(Fault(f"every composite of {variable} meets this", remedy, path=path))
        return meets & usable

    def _points(self, recipe: Recipe, composites: pa.Table, tested: _Tested) -> pa.Table:
        rows, found = composites.take(tested.rows), tested.found
        columns = {
            "name": self.name,
            "variable": recipe.estimator.variable,
            "domain": recipe.domain,
            **{key: rows[key] for key in ("hole", *"xyz")},
            "actual": tested.actual,
            "estimate": recipe.floored(found.value),
            "variance": np.full(len(rows), np.nan) if found.variance is None else found.variance,
            "estimator": self.settings.estimator,
            "composite": tested.rows,
        }
        return table_of(columns)

    def _findings(self, summaries: pa.Table) -> Iterator[Finding]:
        for row in summaries.to_pylist():
            if count := row["composites"] - row["estimated"]:
                wording = (
                    "The cross-validation {name} does not score {count:# composite|# composites} "
                    "of {domain}, with too few others in reach."
                )
                about = {"name": self.name, "domain": row["domain"]}
                yield Finding("note", "unscored_composites", wording, about, count=count)


class TryPasses(CrossValidate):
    """No block was estimated with these searches, so a poor score needs no attention."""

    is_reviewed = False


def _jackknife(
    context: Context, recipe: Recipe, composites: pa.Table, withheld: Mask, advance: Advance
) -> _Tested:
    rows = np.flatnonzero(withheld & is_in(composites, "domain", [recipe.domain]))
    targets = composites.take(rows)
    found = recipe.estimate(context, composites.filter(~withheld), targets, None, advance)
    return _Tested(rows, floats(targets, recipe.estimator.variable), found)


def plan(plan: Plan) -> None:
    spec = plan.spec
    alike: dict[tuple[str | None, ...], list[CrossValidate]] = {}
    for name, settings in spec.cross_validations.items():
        own = recipes(plan, settings.estimator)
        if settings.passes:
            searches = [spec.searches[search] for search in settings.passes]
            own = [replace(recipe, searches=searches) for recipe in own]
        read = columns_in(settings.withhold) if settings.withhold else ()
        test = TryPasses if settings.passes else CrossValidate
        step = test(name, settings, own, composites_for(plan, settings.estimator, *read))
        plan.add(step)
        kind = own[0].estimator.variable, settings.leave_out, settings.withhold
        alike.setdefault(kind, []).append(step)
    for steps in alike.values():
        if len(steps) > 1:
            plan.add(ComparePlans(steps[0].name, [*steps], spec.domain_names))
