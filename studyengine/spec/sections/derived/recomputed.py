"""Grades computed again from estimated minerals, so that they agree with each other."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from studyengine.faults import Fault, SpecPath, listed, suggestion
from studyengine.spec.base import DISTINCT, Model, Text, one_or_many
from studyengine.spec.sections.samples.minerals import Mineralogy, mineralogies

if TYPE_CHECKING:
    from studyengine.spec.root import Spec


class RecomputedGrades(Model):
    minerals_from: Annotated[
        list[Text], Field(min_length=1), DISTINCT, one_or_many(str | list[str])
    ]
    """The estimator of the minerals, or one for each."""
    by: Literal["solubilities", "regression"]
    """With the spec's fractions and solubilities, or with each domain's regressions."""
    negative_minerals: Literal["zero", "closest_mix"] | None = None
    """A negative mineral becomes zero, which adds metal, or its block takes the mix whose grades
    are closest. If left out, it is counted and kept."""

    def mineralogy(self, spec: "Spec") -> Mineralogy | None:
        """That of the first mineral estimated."""
        minerals = (spec.variables[name].mineral for name in estimates_by(spec, self.minerals_from))
        first = next(filter(None, minerals), None)
        return mineralogies(spec.variables)[first.total] if first else None

    def columns(self, name: str, spec: "Spec") -> dict[str, str]:
        """What it adds to `blocks`, by variable: the assays, then the minerals that give them."""
        found = self.mineralogy(spec)
        return {it: f"{name}_{it}" for it in (*found.assays, *found.minerals)} if found else {}

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        path = ("minerals_from",)
        if unknown := [name for name in self.minerals_from if name not in spec.estimators]:
            remedy = suggestion(unknown[0], spec.estimators)
            yield Fault(f"there is no estimator named '{unknown[0]}'", remedy, path=path)
        elif mineralogy := self.mineralogy(spec):
            yield from once_each(spec, self.minerals_from, list(mineralogy.minerals), path)
        else:
            remedy = "Name an estimator of variables that have the key 'mineral'."
            yield Fault("no mineral is estimated here", remedy, path=path)


def estimates_by(spec: "Spec", estimators: Sequence[str]) -> dict[str, str]:
    """The columns of `blocks` that some estimators give, by variable."""
    return {
        estimate.variable: column
        for name in estimators
        if name in spec.estimators
        for column, estimate in spec.estimators[name].estimates(name).items()
    }


def once_each(
    spec: "Spec", estimators: Sequence[str], variables: Sequence[str], path: SpecPath
) -> Iterator[Fault]:
    given = [variable for name in estimators for variable in estimates_by(spec, [name])]
    if lacking := [name for name in variables if name not in given]:
        message = f"there is no estimate of {listed(lacking)} here"
        yield Fault(message, f"Name estimators that give {listed(variables)}.", path=path)
    if repeated := [name for name in variables if given.count(name) > 1]:
        message = f"there are several estimates of {listed(repeated)} here"
        yield Fault(message, "Name one estimator for each.", path=path)
