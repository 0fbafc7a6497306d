"""What a total grade and its soluble parts must satisfy in every block."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from studyengine.faults import Fault, suggestion
from studyengine.spec.base import DISTINCT, Model, Text, one_or_many
from studyengine.spec.sections.estimation.estimators import needs_blocks
from studyengine.spec.sections.resources.grades import estimated_grades

if TYPE_CHECKING:
    from studyengine.spec.root import Spec


class Constraint(Model):
    total: Text
    """The estimate of the total grade."""
    soluble: Annotated[list[Text], Field(min_length=1), DISTINCT, one_or_many(str | list[str])]
    """The estimates that must each lie between zero and the total."""
    negative: Literal["zero"] | None = None
    """What a negative grade becomes. If left out, it is counted and kept."""
    above_total: Literal["lower_soluble", "raise_total"] | None = None
    """Which grade gives way where a soluble one is above the total. If left out, neither does."""

    @property
    def grades(self) -> list[str]:
        return [self.total, *self.soluble]

    def corrected(self, name: str) -> dict[str, str]:
        """The columns that it adds to `blocks`, each with the estimate that it corrects."""
        corrects = self.negative or self.above_total
        return {f"{name}_{grade}": grade for grade in self.grades if corrects}

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from needs_blocks(spec, "a constraint")
        known = estimated_grades(spec)
        for key, name in [("total", self.total), *(("soluble", it) for it in self.soluble)]:
            if name not in known:
                message = f"there is no estimate named '{name}'"
                yield Fault(message, suggestion(name, known), path=(key,))
            elif self.total in known and known[name].unit != (unit := known[self.total].unit):
                message = f"'{name}' is in '{known[name].unit}', and the total in '{unit}'"
                yield Fault(message, "Estimate them in one unit.", path=(key,))
        if self.total in self.soluble:
            yield Fault(f"'{self.total}' is the total", "Remove it here.", path=("soluble",))
