"""No statement gives a soluble grade above its total."""

from collections.abc import Iterator

import numpy as np

from studyengine.faults import Fault
from studyengine.spec.sections.resources.grades import Grade, estimated_grades
from studyengine.spec.sections.resources.solubles import Kinship, kinships
from studyengine.sql import quoted
from studyengine.steps.data.doubts import GuardValues
from studyengine.steps.guard import Guard
from studyengine.steps.plan import Plan
from studyengine.steps.resources.statement import State
from studyengine.steps.step import Columns, Context
from studyengine.steps.tables import floats
from studyengine.steps.totals import Totals
from studyengine.units import mass_fraction

_MOST_EXCESS = 0.01  # of the soluble metal
_ROUNDING = 1 + 1e-9


class GuardSoluble(Guard):
    checks_data = False

    statement: State
    name: str  # of the soluble grade in the statement
    kinship: Kinship
    total: Grade | None  # none where it is only assayed
    scale: float  # from the soluble grade's unit to the total's
    composites: Columns
    blocks: Columns
    after: list[GuardValues]  # since a stand-in for a doubted total would mislead this one

    @property
    def title(self) -> str:
        return f"check {self.name} of {self.statement.name} against {self.kinship.total}"

    @property
    def soluble(self) -> Grade:
        return self.statement.terms.grades[self.name]

    def stops(self, context: Context) -> Iterator[Fault]:
        composites = self.composites.read(context)
        parts = self.scale * floats(composites, self.kinship.soluble)
        wholes = floats(composites, self.kinship.total)
        both = ~np.isnan(parts + wholes)
        within = np.sum(parts[both] <= wholes[both] * _ROUNDING)
        if self.kinship.agreeing and (
            not both.any() or within < self.kinship.agreeing * both.sum()
        ):
            return
        if self.total:
            fault = self._in_blocks(context, self.total) or self._in_rows(context, self.total)
        else:
            fault = self._against_assays(context, float(np.nanmean(wholes)))
        yield from filter(None, [fault])

    def _in_blocks(self, context: Context, total: Grade) -> Fault | None:
        tonnes = f"tonnes * {self.statement.terms.stated_share}"
        part, whole = f"{self.scale!r} * {quoted(self.soluble.column)}", quoted(total.column)
        is_above = f"{part} > {whole} * {_ROUNDING!r}"
        above, excess, metal = self._sums(
            context,
            f"sum({tonnes}) FILTER ({is_above})",
            f"sum({tonnes} * ({part} - {whole})) FILTER ({is_above})",
            f"sum({tonnes} * {part})",
        )
        if not excess > _MOST_EXCESS * abs(metal):
            return None
        message = (
            f"in {above:,.0f} t of the statement, {self.name} is estimated above its total, "
            f"{self.kinship.total}: {excess / metal:.0%} of that metal cannot be there"
        )
        return self._fault(message, self._held_to(total))

    def _in_rows(self, context: Context, total: Grade) -> Fault | None:
        grades = self.statement.terms.grades
        stated = next((name for name in grades if grades[name] == total), None)
        for view in ("statements", "statement_domains", "statement_groups") if stated else ():
            for row in context.stacked([self.statement], view).to_pylist():
                part, whole = row[self.name], row[stated]
                if part is None or whole is None or self.scale * part <= whole * _ROUNDING:
                    continue
                message = (
                    f"{row['tonnes']:,.0f} t of {row['category']} would be stated with "
                    f"{self.name} at {part:.3g}, above its total, {stated}, at {whole:.3g}"
                )
                if row[f"{self.name}_weight"] * _ROUNDING >= row[f"{stated}_weight"]:
                    return self._fault(message, self._held_to(total))
                advice = "Only the richer blocks have it. Give the rest none"
                formula = f"coalesce({self.soluble.column}, 0)"
                return self._fault(message, self._formula(advice, formula))
        return None

    def _against_assays(self, context: Context, assayed: float) -> Fault | None:
        part = quoted(self.soluble.column)
        sums = f"sum(tonnes * {part})", f"sum(tonnes) FILTER ({part} NOTNULL)"
        metal, tonnes = self._sums(context, *sums)
        if not self.scale * metal > assayed * tonnes * (1 + _MOST_EXCESS):
            return None
        return self._fault(
            f"the blocks average {metal / tonnes:.3g} of {self.name}, above the {assayed:.3g} that "
            f"the composites have of its total, {self.kinship.total}",
            f"Give {self.kinship.total} an estimator too, so that a constraint can hold "
            f"{self.name} to it.",
        )

    def _sums(self, context: Context, *sums: str) -> list[float]:
        named = {f"sum_{number}": sql for number, sql in enumerate(sums)}
        totals = Totals("domain", **named).of(self.blocks.chunks(context))
        return [float(np.nansum(floats(totals, name))) for name in named]

    def _held_to(self, total: Grade) -> str:
        column = self.soluble.column
        if self.scale == 1 and self.soluble.variable and total.variable:
            return (
                f"Hold it to the total:  constraints: {{held: {{total: {total.column}, soluble: "
                f"{column}, above_total: lower_soluble}}}}\n  and state  {self.name}: held_{column}"
            )
        limit = f"{total.column} / {self.scale:.12g}"
        return self._formula("Hold it to the total", f"if({column} > {limit}, {limit}, {column})")

    def _formula(self, advice: str, formula: str) -> str:
        name, unit = f"held_{self.name}", self.soluble.unit
        return (
            f'{advice}:  block_variables: {{{name}: {{formula: "{formula}", unit: "{unit}"}}}}\n'
            f"  and state  {name}: {name}  in place of {self.name}"
        )

    def _fault(self, message: str, remedy: str) -> Fault:
        return Fault(message, remedy, path=("statements", self.statement.name, "grades", self.name))


def plan_solubles(plan: Plan, statement: State) -> None:
    spec, stated = plan.spec, statement.terms.grades
    # A vein's other estimates may be of grades with or without its dilution.
    known = [*stated.values(), *(() if spec.vein else estimated_grades(spec).values())]
    after = [step for step in plan.steps if isinstance(step, GuardValues)]
    for name, grade in stated.items():
        if not (grade.measures and (fraction := mass_fraction(grade.unit))):
            continue
        for kinship in kinships(spec, grade.measures):
            total = next((it for it in known if it.measures == kinship.total), None)
            if total is None and spec.vein:
                continue
            scale = fraction / (mass_fraction(spec.variables[kinship.total].unit) or 1)
            composites = plan.columns("composites", kinship.soluble, kinship.total)
            read = *statement.terms.columns, *([total.column] if total else ())
            blocks = plan.columns("blocks", "domain", "tonnes", *read)
            plan.add(
                GuardSoluble(statement, name, kinship, total, scale, composites, blocks, after)
            )
