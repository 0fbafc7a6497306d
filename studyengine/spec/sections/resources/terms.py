"""A statement with everything resolved: which blocks it counts, as numbers and as SQL."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from studyengine.geostat.thresholds import least_reaching
from studyengine.spec.sections.by_domain import in_domain
from studyengine.spec.sections.resources.grades import Grade, grades_of
from studyengine.spec.sections.resources.statements import Cutoff
from studyengine.sql import literal, quoted

if TYPE_CHECKING:
    from studyengine.spec.root import Spec


@dataclass(frozen=True)
class StatedRatio:
    of: str  # one of the statement's grades, like `to`
    to: str
    unit: str


@dataclass(frozen=True)
class Terms:
    categorization: str
    grades: dict[str, Grade]  # without the ratios, so that nothing can average one
    tested: str
    cutoffs: dict[str, float]  # of the base case, by domain; none inside a shape
    sensitivity: list[float]
    inside: str | None
    outside: str | None
    between: str | None  # the column of what is in the one and not the other, if both cut blocks
    ratios: dict[str, StatedRatio]

    @property
    def is_of_a_shape(self) -> bool:
        return not self.cutoffs

    @property
    def base(self) -> float | None:
        """The base cut-off, if all domains share one."""
        values = set(self.cutoffs.values())
        return values.pop() if len(values) == 1 else None

    @property
    def cases(self) -> list[float | None]:
        """The base case and its sensitivities, in the order in which they are shown."""
        ordered = sorted({*self.sensitivity, *([] if self.base is None else [self.base])})
        return [None, *ordered] if self.base is None else [*ordered]

    @property
    def columns(self) -> list[str]:
        """What it reads of `blocks`, besides their domain and their size."""
        grades = (grade.column for grade in self.grades.values())
        return [
            self.categorization,
            *grades,
            *filter(None, (self.inside, self.outside, self.between)),
        ]

    @property
    def share(self) -> str:
        """SQL for the share of a block that is within the statement's limits."""
        inside = quoted(self.inside) if self.inside else "1.0::DOUBLE"
        if self.between:
            return quoted(self.between)
        return f"({inside} * greatest(1 - {quoted(self.outside)}, 0))" if self.outside else inside

    @property
    def stated_share(self) -> str:
        """SQL for the share of a block that the base case counts."""
        counts = f"{quoted(self.categorization)} NOTNULL AND {self.reaches_cutoff}"
        return f"if({counts}, {self.share}, 0)"

    @property
    def reaches_cutoff(self) -> str:
        """SQL for whether a block reaches the base cut-off: NULL if it has no estimate."""
        if not self.cutoffs:
            return "true"
        grade = quoted(self.grades[self.tested].column)
        # Through text, since a literal such as 0.3 would be a DECIMAL.
        cases = " ".join(
            f"WHEN {literal(domain)} THEN '{float(least_reaching(at))!r}'"
            for domain, at in self.cutoffs.items()
        )
        return f"{grade} >= (CASE domain {cases} END)::DOUBLE"


def terms_of(spec: "Spec", name: str) -> Terms:
    statement, known = spec.statements[name], grades_of(spec)
    stated = {name: known[column] for name, column in statement.grades.items()}
    grades = {name: grade for name, grade in stated.items() if not grade.ratio}
    named = {grade.column: name for name, grade in grades.items()}
    cutoff, tested = statement.cutoff, grades[statement.tested]
    inside, outside = statement.shell or statement.shape, statement.excluding
    both_cut = all(it and not spec.shells[it].optimal_pit for it in (inside, outside))
    return Terms(
        statement.categorization,
        grades,
        statement.tested,
        {d: _cutoff_in(spec, cutoff, tested, d) for d in spec.domain_names} if cutoff else {},
        cutoff.sensitivity if cutoff else [],
        inside,
        outside,
        f"{inside} without {outside}" if both_cut else None,
        {
            name: StatedRatio(named[grade.ratio.of], named[grade.ratio.to], grade.unit)
            for name, grade in stated.items()
            if grade.ratio
        },
    )


def _cutoff_in(spec: "Spec", cutoff: Cutoff, grade: Grade, domain: str) -> float:
    if cutoff.break_even is None:
        assert cutoff.at is not None
        return float(in_domain(cutoff.at, domain))
    economics = spec.economics[cutoff.break_even.economics]
    cost = economics.cost(cutoff.break_even.costs, domain)
    if grade.is_money:
        return float(cost)
    priced = economics.metals[grade.main_metal].grade if grade.main_metal else grade.column
    return cost / economics.values(spec, domain)[priced]
