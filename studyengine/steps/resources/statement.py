"""Tonnes, grade and metal above each cut-off, and an account of every tonne left out."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, StudyError, listed
from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats
from studyengine.spec.expressions import columns_in, enclosed
from studyengine.spec.sections.resources.categorizations import CATEGORIES
from studyengine.spec.sections.resources.terms import Terms
from studyengine.spec.sections.volumes.block_model import DENSEST_METAL
from studyengine.spec.sections.volumes.vein import DILUTED_SIZES
from studyengine.sql import quoted
from studyengine.steps.evaluation import evaluate
from studyengine.steps.plan import Plan
from studyengine.steps.resources.dilution import (
    IS_TAKEN,
    WASTE_TONNES,
    WASTE_VOLUME,
    FindDilution,
)
from studyengine.steps.resources.dilution_stops import plan_dilution
from studyengine.steps.resources.tally import Tally, round_steps, with_bottoms
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import floats, query, rows_table, with_columns
from studyengine.steps.totals import Totals
from studyengine.steps.veins.sizes import renamed_blocks
from studyengine.units import GRADE_UNITS, mass_fraction

_MOST_GROUPS = 500
_IS_RESOURCE = "category NOTNULL AND reaches NOTNULL"
_IS_STATED = "category NOTNULL AND reaches"


class _Cutoff(NamedTuple):
    statement: str
    domain: str
    cutoff: float


class _Gap(NamedTuple):
    statement: str
    grade: str
    tonnes: float
    share: float


class State(Step):
    version = 5
    is_reviewed = True

    name: str
    terms: Terms
    groupings: dict[str, str]
    blocks: Columns
    dilution: FindDilution | None

    @property
    def title(self) -> str:
        return f"statement {self.name}"

    def compute(self, context: Context) -> Result:
        terms, tally, curve = self.terms, Tally(self.name, self.terms), self._curve(context)
        lacking = {
            f"lacking_{number}": f"sum(if(content_{number} IS NULL, tonnes, 0))"
            for number in range(len(terms.grades))
        }
        slices = tally.totals("bottom", "reaches", "domain", "category", where=_IS_RESOURCE)
        weighed = Totals(
            "domain",
            "reaches",
            where=_IS_RESOURCE,
            unweighed="count(*) FILTER (tonnes IS NULL)",
            tonnes="sum(tonnes)",
            **lacking,
        )
        groups = {
            name: tally.totals(f"label_{number}", "category", where=_IS_STATED)
            for number, name in enumerate(self.groupings)
        }
        mined = tally.totals("category", where=_IS_STATED)
        left = Totals("reason", "category", blocks="count(*)", tonnes="fsum(tonnes)")
        is_mined = "mined_tonnes" in self.blocks.steps
        chunks = self.blocks.chunks(context)
        for blocks in self.dilution.beside(context, chunks) if self.dilution else chunks:
            within = with_bottoms(self._within(tally, blocks), curve)
            for totals in (slices, weighed, *groups.values()):
                totals.add(within)
            self._refuse_too_many(groups)
            left.add(self._left_out(blocks))
            if is_mined:
                mined.add(tally.of_blocks(blocks, "mined_tonnes", "mined_volume"))
        if self.dilution:
            left.add(self.dilution.left_out(context))
        self._refuse_blocks_without_tonnes(weighed.table)
        stated = weighed.table.filter(weighed.table["reaches"])
        gaps = list(self._gaps(stated))
        cutoffs = (_Cutoff(self.name, *pair) for pair in terms.cutoffs.items())
        views = {
            **self._by_cutoff(tally, slices.table, curve),
            "statement_cutoffs": rows_table(_Cutoff, cutoffs),
            "statement_gaps": rows_table(_Gap, gaps),
            "statement_remainders": query(
                "SELECT $name AS statement, * FROM sums "
                "ORDER BY reason, list_position($order, category)",
                {"name": self.name, "order": list(CATEGORIES)},
                sums=left.table,
            ),
        }
        if groups:
            views["statement_groups"] = pa.concat_tables(self._groups(tally, groups))
        if is_mined:
            views["statement_depletion"] = tally.view(mined.table)
        return Result(views, findings=list(self._findings(stated, gaps)))

    def _curve(self, context: Context) -> Floats:
        """The cut-offs of the grade-tonnage curve, for which one grade of each block is held."""
        terms = self.terms
        sql = f"""SELECT {quoted(terms.grades[terms.tested].column)} AS tested FROM blocks
            WHERE volume * {terms.share} > 0 AND {quoted(terms.categorization)} NOTNULL
                AND ({terms.reaches_cutoff}) NOTNULL"""
        tested = np.concatenate(
            [floats(query(sql, blocks=it), "tested") for it in self.blocks.chunks(context)]
        )
        return np.union1d(round_steps(tested), [*terms.sensitivity, *terms.cutoffs.values()])

    def _within(self, tally: Tally, blocks: pa.Table) -> pa.Table:
        labels, share = {}, self.terms.share
        for number, (name, expression) in enumerate(self.groupings.items()):
            path = ("statements", self.name, "group_by", name)
            values = evaluate(enclosed(expression), blocks, path)["value"]
            blocks = blocks.append_column(f"label {number}", values)
            labels[f"label_{number}"] = quoted(f"label {number}")
        waste = (quoted(WASTE_TONNES), quoted(WASTE_VOLUME)) if self.dilution else ("0", "0")
        return tally.of_blocks(blocks, f"tonnes * {share}", f"volume * {share}", waste, **labels)

    def _by_cutoff(self, tally: Tally, slices: pa.Table, curve: Floats) -> dict[str, pa.Table]:
        terms = self.terms
        cases = tally.above(slices, [at for at in terms.sensitivity if at != terms.base], base=True)
        # Inferred is never added to the others: NI 43-101 forbids it.
        with_sum = query(
            "FROM slices UNION ALL SELECT * REPLACE ('measured_indicated' AS category) FROM slices "
            "WHERE category <> 'inferred'",
            slices=slices,
        )
        return {
            "statements": tally.view(cases, "cutoff", "is_base"),
            "statement_domains": tally.view(cases, "cutoff", "is_base", "domain"),
            "grade_tonnage": tally.view(
                tally.above(with_sum, curve.tolist(), base=False), "cutoff"
            ),
        }

    def _refuse_too_many(self, groups: dict[str, Totals]) -> None:
        for name, totals in groups.items():
            if (count := len(totals.table[0].unique())) > _MOST_GROUPS:
                message = f"this makes at least {count:,} groups; the limit is {_MOST_GROUPS}"
                path = ("statements", self.name, "group_by", name)
                raise StudyError(Fault(message, "Round it, as in floor(z / 60) * 60.", path=path))

    def _groups(self, tally: Tally, groups: dict[str, Totals]) -> Iterator[pa.Table]:
        for name, totals in groups.items():
            rows = with_columns(totals.table, {"grouping": name, "label": totals.table[0]})
            view = tally.view(rows, '"grouping"', "label")
            # As text only now, so that 90 still comes before 100.
            yield with_columns(view, {"label": view["label"].cast(pa.string())})

    def _left_out(self, blocks: pa.Table) -> pa.Table:
        terms, inside = self.terms, quoted(self.terms.inside) if self.terms.inside else "1"
        category, grade = quoted(terms.categorization), quoted(terms.grades[terms.tested].column)
        is_dilution = quoted(IS_TAKEN) if self.dilution else "false"
        reason = f"""CASE WHEN {category} NOTNULL AND {terms.reaches_cutoff} OR {is_dilution}
            THEN NULL
            WHEN {grade} IS NULL THEN 'unestimated' WHEN {category} IS NULL THEN 'unclassified'
            ELSE 'below_cutoff' END"""
        return query(
            f"""WITH parts(reason, kind, share, size, mass) AS (
                SELECT {reason}, if({grade} NOTNULL, {category}, NULL), {terms.share},
                    volume, tonnes FROM blocks
                UNION ALL SELECT 'excluded', NULL, {inside} - {terms.share}, volume, tonnes
                    FROM blocks
                UNION ALL SELECT 'outside_shell', NULL, 1 - {inside}, volume, tonnes FROM blocks)
            SELECT reason, kind AS category, mass * share AS tonnes
            FROM parts WHERE reason NOTNULL AND size * share <> 0""",
            blocks=blocks,
        )

    def _refuse_blocks_without_tonnes(self, weighed: pa.Table) -> None:
        """Sums would pass over them, and the statement would be short."""
        lacking = weighed.filter(floats(weighed, "unweighed") > 0)
        if len(lacking):
            domains = listed(lacking["domain"].unique().to_pylist())
            count = sum(lacking["unweighed"].to_pylist())
            raise StudyError(
                Fault(
                    f"the density is missing, or not between 0 and {DENSEST_METAL} t/m3, in "
                    f"{count:,} of the categorized blocks of '{self.name}' ({domains})",
                    "Check the unit and the missing codes. Then give them a density, as in "
                    "coalesce(sg, 2.7), or add 'and density is not null' to each category's rule. "
                    "Run without the statement to see them in the view 'blocks'.",
                    path=("block_model", "density"),
                )
            )

    def _gaps(self, stated: pa.Table) -> Iterator[_Gap]:
        """The stated tonnes that lack an estimate of each further grade."""
        tonnes = floats(stated, "tonnes")
        for number, name in enumerate(self.terms.grades):
            if len(stated) and not (name == self.terms.tested and self.terms.cutoffs):
                lacking = floats(stated, f"lacking_{number}").sum()
                yield _Gap(self.name, name, lacking, lacking / tonnes.sum())

    def _findings(self, stated: pa.Table, gaps: list[_Gap]) -> Iterator[Finding]:
        about = {"statement": self.name}
        if not len(stated):
            wording = "No categorized block is within the limits of the statement {statement}."
            yield Finding("warning", "empty_statement", wording, about)
        for gap in (gap for gap in gaps if gap.tonnes):
            yield Finding(
                "warning",
                "grade_missing_in_statement",
                "{share:.1%} of the tonnes of the statement {statement} have no estimate of "
                "{variable}. They add none of its metal, and its grade is that of the rest.",
                {**about, "variable": gap.grade, "share": gap.share},
            )
        for name, grade in self.terms.grades.items():
            if grade.unit and not grade.is_money and mass_fraction(grade.unit) is None:
                yield Finding(
                    "warning",
                    "unit_without_metal",
                    "The statement {statement} gives no metal for {variable}, since {unit} is none "
                    "of these units: {units}.",
                    about | {"variable": name, "unit": grade.unit, "units": listed(GRADE_UNITS)},
                )


def plan_statement(plan: Plan, name: str, terms: Terms) -> State:
    model, statement = plan.spec.block_model, plan.spec.statements[name]
    mined = ("mined_volume", "mined_tonnes") if model and model.mined_out else ()
    grouped = (column for it in statement.group_by.values() for column in columns_in(it))
    read = "domain", "volume", "tonnes", *mined, *terms.columns, *grouped
    if statement.diluted:
        blocks = renamed_blocks(plan, DILUTED_SIZES, *read)
    else:
        blocks = plan.columns("blocks", *read)
    dilution = plan_dilution(plan, name, terms)
    plan.add(step := State(name, terms, statement.group_by, blocks, dilution))
    return step
