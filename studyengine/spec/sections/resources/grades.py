"""The columns of `blocks` that a statement can report."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from studyengine.spec.root import Spec


@dataclass(frozen=True)
class Grade:
    column: str
    unit: str
    variable: str | None = None  # of an estimate
    economics: str | None = None  # of a net smelter return or an equivalent grade
    main_metal: str | None = None  # of an equivalent grade

    @property
    def is_money(self) -> bool:
        return self.economics is not None and self.main_metal is None


def return_column(economics: str) -> str:
    return f"{economics}_nsr"


def grades_of(spec: "Spec") -> dict[str, Grade]:
    grades = [
        Grade(name, spec.variables[it.variable].unit or "", it.variable)
        for name, it in spec.estimates.items()
    ]
    for name, economics in spec.economics.items():
        grades.append(Grade(return_column(name), f"{economics.currency}/t", economics=name))
        for column, main in economics.equivalents.items():
            unit = economics.metals[main].unit(spec) if main in economics.metals else ""
            grades.append(Grade(column, unit, economics=name, main_metal=main))
    return {grade.column: grade for grade in grades}
