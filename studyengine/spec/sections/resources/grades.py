"""The columns of `blocks` that a statement can report."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from studyengine.spec.expressions import columns_in
from studyengine.spec.sections.derived.recomputed import estimates_by
from studyengine.spec.sections.samples.ratios import Ratio
from studyengine.spec.sections.volumes.vein import DILUTED_THICKNESS, grade_column
from studyengine.units import mass_fraction

if TYPE_CHECKING:
    from studyengine.spec.root import Spec


@dataclass(frozen=True)
class Grade:
    column: str
    unit: str
    variable: str | None = None  # of an estimate
    economics: str | None = None  # of a net smelter return or an equivalent grade
    main_metal: str | None = None  # of an equivalent grade
    stands_for: str | None = None  # the variable of a grade that was recomputed or corrected
    ratio: Ratio | None = None

    @property
    def measures(self) -> str | None:
        return self.variable or self.stands_for

    @property
    def is_money(self) -> bool:
        return self.economics is not None and self.main_metal is None


def return_column(economics: str) -> str:
    return f"{economics}_nsr"


def vein_grades(spec: "Spec") -> dict[str, tuple[str, bool]]:
    """The columns that are an accumulation over a thickness: their variable, and if diluted."""
    if spec.vein is None:
        return {}
    return {
        grade_column(variable, diluted=diluted): (variable, diluted)
        for diluted in ((False, True) if spec.vein.dilution else (False,))
        for variable in spec.vein.accumulation_estimates(spec)
    }


def estimated_grades(spec: "Spec") -> dict[str, Grade]:
    """The estimates, and the grades that come of estimated minerals or accumulations."""
    grades = [
        Grade(name, spec.variables[it.variable].unit or "", it.variable)
        for name, it in spec.estimates.items()
    ]
    grades += [
        Grade(column, spec.variables[variable].unit or "", stands_for=variable)
        for name, it in spec.recomputed_grades.items()
        for variable, column in it.columns(name, spec).items()
    ]
    grades += [
        Grade(column, spec.variables[variable].unit or "", stands_for=variable)
        for column, (variable, _) in vein_grades(spec).items()
    ]
    return {grade.column: grade for grade in grades}


def grades_before_prices(spec: "Spec") -> dict[str, Grade]:
    """All but the returns and the equivalent grades."""
    estimated = estimated_grades(spec)
    grades = list(estimated.values())
    for name, constraint in spec.constraints.items():
        for column, source in constraint.corrected(name).items():
            if found := estimated.get(source):
                grades.append(Grade(column, found.unit, stands_for=found.measures))
    grades += [Grade(name, it.unit, ratio=it.ratio) for name, it in spec.block_variables.items()]
    return {grade.column: grade for grade in grades}


def grades_of(spec: "Spec") -> dict[str, Grade]:
    grades = list(grades_before_prices(spec).values())
    for name, economics in spec.economics.items():
        grades.append(Grade(return_column(name), f"{economics.currency}/t", economics=name))
        for column, main in economics.equivalents.items():
            unit = economics.metals[main].unit(spec) if main in economics.metals else ""
            grades.append(Grade(column, unit, economics=name, main_metal=main))
    return {grade.column: grade for grade in grades}


def dilution_behind(spec: "Spec", column: str) -> dict[str, bool]:
    """The grades of metal that a vein's column is, or is computed from: whether each is diluted."""
    grades, of_vein = {key.lower(): it for key, it in grades_of(spec).items()}, vein_grades(spec)
    found, pending, seen = {}, [column], set()
    while pending:
        if (grade := grades.get(pending.pop().lower())) is None or grade.column in seen:
            continue
        seen.add(grade.column)
        if grade.economics:
            pending += (it.grade for it in spec.economics[grade.economics].metals.values())
        elif variable := spec.block_variables.get(grade.column):
            pending += columns_in(variable.expression)
            # A grade worked out by hand from the accumulations is the vein's own.
            read = {it.lower() for it in columns_in(variable.expression)}
            if mass_fraction(variable.unit) and any(
                it.lower() in read and spec.variables[own.variable].accumulation
                for it, own in spec.estimates.items()
            ):
                found[grade.column] = DILUTED_THICKNESS in read
        elif grade.column in of_vein:
            found[grade.column] = of_vein[grade.column][1]
        elif mass_fraction(grade.unit):
            found[grade.column] = False
    return found


def estimated_in(spec: "Spec", column: str) -> list[str]:
    """The domains that every estimate behind a grade is asked to cover."""
    listed = [spec.estimates[name].domains for name in estimates_behind(spec, [column])]
    return [name for name in spec.domain_names if all(name in it for it in listed if it)]


def estimates_behind(spec: "Spec", columns: Iterable[str]) -> list[str]:
    """The estimates among some columns, and those that the derived ones are computed from."""
    sources: dict[str, Iterable[str]] = {}
    if vein := spec.vein:
        thickness, accumulated = vein.thickness_estimate(spec), vein.accumulation_estimates(spec)
        for column, (variable, _) in vein_grades(spec).items():
            sources[column] = [accumulated[variable], *filter(None, [thickness])]
    for name, recomputed in spec.recomputed_grades.items():
        estimates = estimates_by(spec, recomputed.minerals_from)
        minerals = [column for it, column in estimates.items() if spec.variables[it].mineral]
        sources |= dict.fromkeys(recomputed.columns(name, spec).values(), minerals)
    for name, constraint in spec.constraints.items():
        sources |= {column: [source] for column, source in constraint.corrected(name).items()}
    sources |= {name: columns_in(it.expression) for name, it in spec.block_variables.items()}
    behind = {name.lower(): [name] for name in spec.estimates}
    # Each source comes before what is computed from it.
    for column, own in sources.items():
        behind[column.lower()] = [*{it: 0 for key in own for it in behind.get(key.lower(), ())}]
    return list(dict.fromkeys(it for key in columns for it in behind.get(key.lower(), ())))
