"""No statement gives a soluble grade above its total."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations
from typing import Literal

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault
from studyengine.spec.root import Spec
from studyengine.spec.sections.resources.grades import Grade, estimated_grades
from studyengine.spec.sections.samples.minerals import mineralogies
from studyengine.sql import quoted
from studyengine.steps.guard import Guard
from studyengine.steps.plan import Plan
from studyengine.steps.resources.statement import State
from studyengine.steps.step import Columns, Context
from studyengine.steps.tables import floats
from studyengine.steps.totals import Totals
from studyengine.units import mass_fraction

# Of the composites with both assays, the share that must have the one within the other.
_AGREEING = {"declared": 0.0, "named": 0.7, "assays": 1.0}
_LEAST_ASSAYS = {"declared": 0, "named": 1, "assays": 5}
_MOST_EXCESS = 0.01  # of the soluble metal
_ROUNDING = 1 + 1e-9
_TOTAL = re.compile(r"^(total|tot|t(?=cu|fe|zn|ni))_?|_?(total|tot|t|pct|ppm)$")


@dataclass(frozen=True)
class Pair:
    """Two of a statement's grades, of which one may be a part of the other."""

    soluble: str
    total: str
    evidence: Literal["declared", "named", "assays"]


class GuardSolubles(Guard):
    checks_data = False

    statement: State
    pairs: list[Pair]
    composites: Columns

    @property
    def title(self) -> str:
        return f"check the soluble grades of {self.statement.name}"

    def stops(self, context: Context) -> Iterator[Fault]:
        composites = self.composites.read(context)
        for pair in self.pairs:
            if self._is_a_part(pair, composites):
                yield from self._in_blocks(context, pair) or self._in_rows(context, pair)

    def _grades(self, pair: Pair) -> tuple[Grade, Grade, float]:
        """With what turns the soluble grade into the unit of the total."""
        soluble, total = (self.statement.terms.grades[name] for name in (pair.soluble, pair.total))
        return soluble, total, (mass_fraction(soluble.unit) or 1) / (mass_fraction(total.unit) or 1)

    def _is_a_part(self, pair: Pair, composites: pa.Table) -> bool:
        soluble, total, scale = self._grades(pair)
        parts, wholes = (floats(composites, str(grade.measures)) for grade in (soluble, total))
        both = ~np.isnan(parts + wholes)
        within = np.sum(scale * parts[both] <= wholes[both] * _ROUNDING)
        is_tested = both.sum() >= _LEAST_ASSAYS[pair.evidence]
        return bool(is_tested and within >= _AGREEING[pair.evidence] * both.sum())

    def _in_blocks(self, context: Context, pair: Pair) -> list[Fault]:
        soluble, total, scale = self._grades(pair)
        tonnes = f"tonnes * {self.statement.terms.stated_share}"
        part, whole = f"{scale!r} * {quoted(soluble.column)}", quoted(total.column)
        is_above = f"{part} > {whole} * {_ROUNDING!r}"
        totals = Totals(
            "domain",
            above=f"sum({tonnes}) FILTER ({is_above})",
            excess=f"sum({tonnes} * ({part} - {whole})) FILTER ({is_above})",
            metal=f"sum({tonnes} * {part})",
        ).of(self.statement.blocks.chunks(context))
        above, excess, metal = (
            np.nansum(floats(totals, name)) for name in ("above", "excess", "metal")
        )
        if not excess > _MOST_EXCESS * abs(metal):
            return []
        message = (
            f"in {above:,.0f} t of the statement, {pair.soluble} is estimated above its total, "
            f"{pair.total}: {excess / metal:.0%} of that metal cannot be there"
        )
        return [self._fault(pair, message, self._constraint(pair))]

    def _in_rows(self, context: Context, pair: Pair) -> list[Fault]:
        scale = self._grades(pair)[2]
        for view in ("statements", "statement_domains", "statement_groups"):
            for row in context.stacked([self.statement], view).to_pylist():
                part, whole = row[pair.soluble], row[pair.total]
                if part is None or whole is None or scale * part <= whole * _ROUNDING:
                    continue
                message = (
                    f"{row['tonnes']:,.0f} t of {row['category']} would be stated with "
                    f"{pair.soluble} at {part:.3g}, above its total, {pair.total}, at {whole:.3g}"
                )
                has_gap = row[f"{pair.soluble}_weight"] * _ROUNDING < row[f"{pair.total}_weight"]
                remedy = self._zero_in_gaps(pair) if has_gap else self._constraint(pair)
                return [self._fault(pair, message, remedy)]
        return []

    def _constraint(self, pair: Pair) -> str:
        soluble, total, _ = self._grades(pair)
        if soluble.unit == total.unit and soluble.variable and total.variable:
            return (
                f"Hold it to the total:  constraints: {{held: {{total: {total.column}, soluble: "
                f"{soluble.column}, above_total: lower_soluble}}}}\n"
                f"  and state  {pair.soluble}: held_{soluble.column}"
            )
        limit = f"{total.column} / {self._grades(pair)[2]:.12g}"
        return self._formula(
            pair,
            "Hold it to the total",
            f"if({soluble.column} > {limit}, {limit}, {soluble.column})",
        )

    def _zero_in_gaps(self, pair: Pair) -> str:
        formula = f"coalesce({self._grades(pair)[0].column}, 0)"
        return self._formula(pair, "Only the richer blocks have it. Give the rest none", formula)

    def _formula(self, pair: Pair, advice: str, formula: str) -> str:
        name, unit = f"held_{pair.soluble}", self._grades(pair)[0].unit
        return (
            f'{advice}:  block_variables: {{{name}: {{formula: "{formula}", unit: "{unit}"}}}}\n'
            f"  and state  {name}: {name}  in place of {pair.soluble}"
        )

    def _fault(self, pair: Pair, message: str, remedy: str) -> Fault:
        path = ("statements", self.statement.name, "grades", pair.soluble)
        return Fault(message, remedy, path=path)


def _declared(spec: Spec) -> set[tuple[str | None, str | None]]:
    """The soluble and total variables that minerals or a constraint name."""
    pairs: set[tuple[str | None, str | None]] = {
        (assay, total)
        for total, mineralogy in mineralogies(spec.variables).items()
        for assay in mineralogy.assays[1:]
    }
    grades = estimated_grades(spec)
    for constraint in spec.constraints.values():
        total = grades[constraint.total].measures
        pairs |= {(grades[name].measures, total) for name in constraint.soluble}
    return pairs


def _pairs(spec: Spec, grades: dict[str, Grade]) -> Iterator[Pair]:
    declared = _declared(spec)
    assays = {
        name: grade.measures
        for name, grade in grades.items()
        if grade.measures and mass_fraction(grade.unit)
    }
    for (soluble, part), (total, whole) in permutations(assays.items(), 2):
        metal = _TOTAL.sub("", whole.lower())
        if (part, whole) in declared:
            yield Pair(soluble, total, "declared")
        elif part != whole:
            is_named = len(metal) > 1 and metal in part.lower()
            yield Pair(soluble, total, "named" if is_named else "assays")


def plan_solubles(plan: Plan, statement: State) -> None:
    grades = statement.terms.grades
    if pairs := list(_pairs(plan.spec, grades)):
        assays = (str(grades[pair.soluble].measures) for pair in pairs)
        plan.add(GuardSolubles(statement, pairs, plan.columns("composites", *assays)))
