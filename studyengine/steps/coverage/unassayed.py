"""The stop for core without assays, where the spec does not say what that means."""

from collections.abc import Iterator, Mapping

from studyengine.faults import Fault
from studyengine.spec.expressions import columns_in
from studyengine.spec.sections.samples.data import DRILLHOLES
from studyengine.spec.sections.samples.variables import Variable, read_by
from studyengine.steps.coverage.measuring import COVERAGE, MOST_UNASSAYED, Coverage, MeasureCoverage
from studyengine.steps.coverage.stated import Stated
from studyengine.steps.guard import Guard
from studyengine.steps.step import Context


class UnassayedCore(Guard):
    """A blank among points is no length of rock, so it stops only where it was chosen by grade."""

    coverage: MeasureCoverage
    stated: list[Stated]

    @property
    def title(self) -> str:
        return "check the unassayed core"

    def stops(self, context: Context) -> Iterator[Fault]:
        variables = self.coverage.samples.data.variables
        rows = [Coverage(**row) for row in context.table(self.coverage, COVERAGE).to_pylist()]
        open_questions: dict[str, dict[Coverage, None]] = {}
        for stated in self.stated:
            place = stated.domain, stated.source
            here = {row.variable: row for row in rows if (row.domain, row.source) == place}
            for row in _lacking(stated.variable, here, variables, MOST_UNASSAYED + 1e-9):
                is_unsettled = variables[row.variable].unsampled is None
                if is_unsettled and (row.source == DRILLHOLES or row.is_selective):
                    open_questions.setdefault(row.variable, {})[row] = None
        for name, places in open_questions.items():
            remedy = _remedy(name, variables[name], any(row.is_selective for row in places))
            if (silent := self.coverage.samples.regions.silent) and silent.logs.settings.ignore:
                remedy += (
                    "\n  The domains run through the core that domain_model.ignore names. If that "
                    "core is another rock, remove 'ignore'."
                )
            yield Fault(
                f"{name} has no assay in {'; and in '.join(map(self._amount, places))}",
                remedy,
                path=("variables", name),
            )

    def _amount(self, row: Coverage) -> str:
        samples = self.coverage.samples
        unit = samples.data.length_unit or "m"
        text = (
            f"{row.unassayed:,.0f} {unit} of the {row.total:,.0f} {unit} of core"
            if row.source == DRILLHOLES
            else f"{row.unassayed:,.0f} of the {row.total:,.0f} samples of {row.source}"
        )
        if samples.regions.domains:
            text += f" in {row.domain}"
        text += f" ({row.share:.0%})"
        if row.compared_with:
            text += (
                f", where {row.compared_with} averages {row.mean_where_unassayed:.3g}, against "
                f"{row.mean_where_assayed:.3g} where {row.variable} is assayed"
            )
        return text


def _lacking(
    name: str, coverage: Mapping[str, Coverage], variables: Mapping[str, Variable], most: float
) -> Iterator[Coverage]:
    """The assays for want of which a variable lacks more than that share."""
    variable, row = variables[name], coverage.get(name)
    if variable.is_density or (row and row.share <= most):
        return
    if variable.column:
        yield from [row] if row else ()
        return
    parts = read_by(name, variables)
    if variable.formula and "coalesce" in variable.formula.lower():
        # Filling any but the last of the alternatives would hide those that follow it.
        read = columns_in(variable.formula)
        parts = sorted(parts, key=lambda part: read.index(part.lower()))[-1:]
    for part in parts:
        yield from _lacking(part, coverage, variables, most / len(parts) if row else most)


def _remedy(name: str, variable: Variable, is_selective: bool) -> str:
    lines = [f"The statement depends on what that means. Add one of these inside {name}'s entry."]
    if variable.is_grade:
        lines.append("If it was not assayed because it is barren:  unsampled: 0")
    lines.append("If it is like the assayed rock around it:  unsampled: unknown")
    remedy = "\n    ".join(lines)
    if is_selective:
        remedy += (
            f"\n  {name} was assayed mostly in richer rock, so 'unknown' overstates it, unless it "
            "is cokriged with the grade that chose the samples."
        )
    return remedy
