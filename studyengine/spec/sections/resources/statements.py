"""Statements: tonnes, grade and metal above a cut-off, by category."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from studyengine.faults import Fault, suggestion
from studyengine.spec.base import (
    DISTINCT,
    CategorizationName,
    ColumnName,
    EstimatorName,
    Model,
    Text,
)
from studyengine.spec.columns import collisions

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

_OWN_COLUMNS = ("statement", "cutoff", "category", "domain", "blocks", "volume", "tonnes")


class Cutoff(Model):
    grade: Text
    """Which of the statement's grades is tested."""
    at: float
    """The cut-off, in that grade's unit. A block at exactly this grade is included."""
    sensitivity: Annotated[list[float], Field(max_length=100), DISTINCT] = []
    """Further cut-offs to show beside it."""

    @property
    def values(self) -> list[float]:
        return sorted({self.at, *self.sensitivity})


class Statement(Model):
    categorization: CategorizationName
    """The categorization to report."""
    grades: dict[ColumnName, EstimatorName] = Field(min_length=1)
    """Each grade to report, and the estimator that gives it."""
    cutoff: Cutoff
    """The cut-off."""

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        if (grade := self.cutoff.grade) not in self.grades:
            message = f"'{grade}' is not one of this statement's grades"
            yield Fault(message, suggestion(grade, self.grades), path=("cutoff", "grade"))
        yield from collisions(
            _OWN_COLUMNS, {("grades", name): (name, f"{name}_metal") for name in self.grades}
        )
        for name, estimator in self.grades.items():
            variable = spec.estimators[estimator].variable
            if name in spec.variables and name != variable and spec.variables[name].column:
                yield Fault(
                    f"'{estimator}' estimates '{variable}', which would be reported as '{name}'",
                    f"Name an estimator of '{name}', or call the grade '{variable}'.",
                    path=("grades", name),
                )
