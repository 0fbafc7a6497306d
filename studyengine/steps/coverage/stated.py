"""The variables that a statement's figures rest on."""

from collections.abc import Iterable
from dataclasses import dataclass

from studyengine.spec.expressions import columns_in
from studyengine.spec.root import Spec
from studyengine.spec.sections.estimation.estimators import Cokriged, Imported
from studyengine.spec.sections.resources.grades import estimates_behind, grades_of
from studyengine.spec.sections.samples.data import DRILLHOLES


@dataclass(frozen=True)
class Stated:
    """A variable, where a stated grade is estimated from it."""

    variable: str
    domain: str
    source: str


def stated_variables(spec: Spec) -> list[Stated]:
    columns = [it for statement in spec.statements.values() for it in statement.grades.values()]
    estimates = [spec.estimates[name] for name in _estimates_under(spec, columns)]
    for name in [it.cokriging for it in estimates if isinstance(it, Cokriged)]:
        estimates += spec.estimators[name].estimates(name).values()
    stated = (
        Stated(estimate.variable, domain, source)
        for estimate in estimates
        if not isinstance(estimate, Imported)
        for domain, settings in estimate.by_domain(spec.domain_names).items()
        for source in settings.sources or [DRILLHOLES, *spec.data.points]
    )
    return list(dict.fromkeys(stated))


def cutoff_variables(spec: Spec) -> list[str]:
    """The grades behind the statements' cut-offs."""
    columns = [statement.grades[statement.tested] for statement in spec.statements.values()]
    names = [spec.estimates[name].variable for name in _estimates_under(spec, columns)]
    grades = (spec.variables[name].accumulation or name for name in names)
    return [name for name in grades if spec.variables[name].is_grade]


def _estimates_under(spec: Spec, columns: Iterable[str]) -> list[str]:
    """Also through returns and equivalent grades, and the block variables that read those."""
    grades = {name.lower(): grade for name, grade in grades_of(spec).items()}
    found = list(columns)
    for column in found:  # It grows on the way.
        grade, parts = grades.get(column.lower()), list[str]()
        if grade and grade.economics:
            parts += (metal.grade for metal in spec.economics[grade.economics].metals.values())
        elif grade and grade.column in spec.block_variables:
            parts += columns_in(spec.block_variables[grade.column].expression)
        found += [part for part in parts if part not in found]
    return estimates_behind(spec, found)
