"""Ways to estimate a total grade and its soluble parts, set side by side."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from studyengine.faults import Fault, SpecPath, suggestion
from studyengine.spec.base import DISTINCT, Model, Text, VariableName, one_or_many
from studyengine.spec.sections.derived.recomputed import estimates_by, once_each
from studyengine.spec.sections.estimation.estimators import Imported
from studyengine.spec.sections.samples.minerals import mineralogies

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

_Names = Annotated[list[Text], Field(min_length=1), DISTINCT, one_or_many(str | list[str])]


class ApproachComparison(Model):
    total: VariableName
    """The total assay, whose minerals name the assays to compare."""
    leave_out: Literal["sample", "hole"]
    """What is withheld, with all its variables, while each composite is estimated."""
    approaches: dict[Text, _Names] = Field(min_length=2)
    """Each by name: an entry of recomputed_grades, or the estimators that give the assays."""

    def recomputed(self, spec: "Spec", approach: str) -> str | None:
        first, *others = self.approaches[approach]
        return first if first in spec.recomputed_grades and not others else None

    def estimators(self, spec: "Spec", approach: str) -> list[str]:
        name = self.recomputed(spec, approach)
        return spec.recomputed_grades[name].minerals_from if name else self.approaches[approach]

    def columns(self, spec: "Spec", approach: str) -> dict[str, str]:
        """Its columns of `blocks`, by variable."""
        if name := self.recomputed(spec, approach):
            return spec.recomputed_grades[name].columns(name, spec)
        return estimates_by(spec, self.approaches[approach])

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        if self.total not in mineralogies(spec.variables):
            remedy = "Name the 'total' of variables that have the key 'mineral'."
            yield Fault(f"'{self.total}' has no minerals", remedy, path=("total",))
            return
        for approach in self.approaches:
            yield from self._faults(spec, approach, ("approaches", approach))

    def _faults(self, spec: "Spec", approach: str, path: SpecPath) -> Iterator[Fault]:
        estimators = self.estimators(spec, approach)
        if unknown := [name for name in estimators if name not in spec.estimators]:
            remedy = suggestion(unknown[0], [*spec.estimators, *spec.recomputed_grades])
            message = (
                f"'{unknown[0]}' is neither an estimator nor a lone entry of recomputed_grades"
            )
            yield Fault(message, remedy, path=path)
        elif any(isinstance(spec.estimators[name], Imported) for name in estimators):
            message = "imported values cannot be estimated again with samples left out"
            yield Fault(message, "Remove this approach.", path=path)
        elif not self.recomputed(spec, approach):
            assays = mineralogies(spec.variables)[self.total].assays
            yield from once_each(spec, estimators, assays, path)
        elif self.total not in self.columns(spec, approach):
            remedy = f"Name grades recomputed from the minerals of '{self.total}'."
            yield Fault(f"this does not give '{self.total}'", remedy, path=path)
