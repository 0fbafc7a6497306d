"""Stated or priced blocks that lack a grade: unknown metal is not the same as none."""

from collections.abc import Iterator
from dataclasses import dataclass

from studyengine.faults import Fault
from studyengine.spec.root import Spec
from studyengine.spec.sections.assumptions import assuming
from studyengine.spec.sections.resources.grades import estimated_in, estimates_behind, return_column
from studyengine.spec.sections.resources.terms import Terms
from studyengine.sql import literal, quoted
from studyengine.steps.guard import Guard
from studyengine.steps.plan import Plan
from studyengine.steps.step import Columns, Context
from studyengine.steps.totals import Totals

_CHECK = "stated_without_grade"
_WITHIN_ROUNDING = 0.005  # of the tonnes: less moves no figure that is given to three digits


@dataclass(frozen=True)
class Need:
    """A grade that some blocks must have, in the domains where the spec asks for it."""

    grade: str
    domains: list[str]
    share: str  # SQL for the share of a block that needs it
    of_what: str  # those blocks, in words
    matters: str = "true"  # SQL for whether its lack has any effect


class GuardGaps(Guard):
    checks_data = False

    statement: str
    needs: list[Need]
    limit: float
    blocks: Columns

    @property
    def title(self) -> str:
        return f"check the grades of {self.statement} for gaps"

    def stops(self, context: Context) -> Iterator[Fault]:
        sums = {}
        for number, need in enumerate(self.needs):
            is_asked = f"list_contains([{', '.join(map(literal, need.domains))}], domain)"
            sums[f"all_{number}"] = tonnes = f"sum(tonnes * {need.share})"
            is_gap = f"{quoted(need.grade)} IS NULL AND {is_asked} AND {need.matters}"
            sums[f"gap_{number}"] = f"{tonnes} FILTER ({is_gap})"
        by_domain = Totals("domain", **sums).of(self.blocks.chunks(context)).to_pylist()
        stopped = set()
        for number, need in enumerate(self.needs):
            whole, gap = (
                sum(row[f"{part}_{number}"] or 0 for row in by_domain) for part in ("all", "gap")
            )
            if gap > self.limit * whole and need.grade not in stopped:
                stopped.add(need.grade)
                yield Fault(
                    f"{gap:,.0f} t, or {gap / whole:.1%} of {need.of_what}, have no estimate of "
                    f"{need.grade}, and nothing says that they hold none of it",
                    "Give its estimator a wider last pass. If core without its assay is barren, "
                    f"give its variable  unsampled: 0\n  {assuming(_CHECK)}",
                    path=("statements", self.statement, "grades"),
                )


def _needs(spec: Spec, terms: Terms) -> Iterator[Need]:
    for grade in terms.grades.values():
        domains = estimated_in(spec, grade.column)
        yield Need(grade.column, domains, terms.stated_share, "the stated tonnes")
    # A missing metal also keeps blocks below the cut-off, and out of a pit.
    tested = terms.grades[terms.tested]
    share = f"if({quoted(terms.categorization)} NOTNULL, {terms.share}, 0)"
    if terms.cutoffs:
        behind = estimates_behind(spec, [tested.column])
        domains = sorted({domain for name in behind for domain in estimated_in(spec, name)})
        # A formula may make up for a gap, or have no answer in barren rock that has no gap.
        is_dropped = f"{quoted(tested.column)} IS NULL"
        for name in behind:
            yield Need(name, domains, share, "the categorized tonnes", is_dropped)
    if terms.cutoffs and (economics := tested.economics):
        yield from _priced(spec, economics, share, "the tonnes that are valued for the cut-off")
    for name in filter(None, (terms.inside, terms.outside)):
        if pit := spec.shells[name].optimal_pit:
            categories = ", ".join(map(literal, pit.categories))
            share = f"if({quoted(pit.categorization)} IN ({categories}), 1, 0)"
            yield from _priced(spec, pit.economics, share, f"the tonnes valued for the pit {name}")


def _priced(spec: Spec, economics: str, share: str, of_what: str) -> Iterator[Need]:
    valued = f"if({quoted(return_column(economics))} NOTNULL, {share}, 0)"
    for metal in spec.economics[economics].metals.values():
        domains = [name for name in estimated_in(spec, metal.grade) if metal.value(spec, name)]
        yield Need(metal.grade, domains, valued, of_what)


def plan_gaps(plan: Plan, statement: str, terms: Terms) -> None:
    spec = plan.spec
    needs = [need for need in _needs(spec, terms) if need.domains]
    pits = (spec.shells[name].optimal_pit for name in filter(None, (terms.inside, terms.outside)))
    read = [*terms.columns, *(need.grade for need in needs)]
    if economics := terms.grades[terms.tested].economics:
        read.append(return_column(economics))
    for pit in filter(None, pits):
        read += pit.categorization, return_column(pit.economics)
    if needs:
        limit = max(spec.review.stated_without_grade, _WITHIN_ROUNDING)
        blocks = plan.columns("blocks", "domain", "tonnes", *read)
        plan.guard_statements(GuardGaps(statement, needs, limit, blocks), unless=_CHECK)
