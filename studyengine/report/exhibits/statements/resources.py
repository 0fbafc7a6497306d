"""Tables of tonnes, grade and metal. Only the reporting code decides which totals they show."""

from collections.abc import Iterator, Mapping, Sequence

from studyengine.report import units
from studyengine.report.codes import code_of
from studyengine.report.document.model import Block, Column, Note, Row, Table
from studyengine.report.exhibits.derived.origins import derivation_notes
from studyengine.report.exhibits.statements.notes import cutoff_in_words, notes
from studyengine.report.language import decimals_for
from studyengine.report.names import words
from studyengine.report.study import Record, Study, group_by, ratio
from studyengine.spec.sections.resources.categorizations import CATEGORIES
from studyengine.spec.sections.resources.terms import terms_of

_PARTS = {"measured_indicated": CATEGORIES[:2], "total": CATEGORIES}
_MOST_GROUPS = 40


def _mean(records: Sequence[Record], grade: str) -> float | None:
    """A run that stored no weight for a grade took it over all the tonnes."""
    weights = [record.get(f"{grade}_weight", record["tonnes"]) or 0 for record in records]
    known = [
        (it[grade], w) for it, w in zip(records, weights, strict=True) if it[grade] is not None
    ]
    return ratio(sum(value * weight for value, weight in known), sum(weights)) if known else None


class Resources:
    """One statement's tables, all in the same multiples."""

    def __init__(self, study: Study, name: str) -> None:
        self.study, self.name = study, name
        self.statement = statement = study.spec.statements[name]
        self.terms = terms_of(study.spec, name)
        self.base_case = study.rows("statements", statement=name, is_base=True)
        rows = self.base_case or study.rows("statements", statement=name)
        self.tonnage = units.tonnage(row["tonnes"] for row in rows)
        self.metals = {
            name: units.metal(amounts, grade.unit, statement.metal_units.get(name))
            for name, grade in self.terms.grades.items()
            if any(amounts := [row.get(f"{name}_metal") for row in rows])
        }

    def label(self, grade: str) -> str:
        return self.study.names.stated_grade(grade, self.terms.grades[grade])

    def cutoff(self, value: float | None = None) -> str:
        return cutoff_in_words(self.study, self.name, value)

    @property
    def columns(self) -> list[Column]:
        say, grades = self.study.say, self.terms.grades
        return [
            Column(say("Category"), holds="text"),
            Column(say("Tonnes"), self.tonnage.unit),
            *(Column(self.label(name), grades[name].unit, band=say("Grade")) for name in grades),
            *(
                Column(self.label(name), multiple.unit, band=say("Metal"))
                for name, multiple in self.metals.items()
            ),
            *(
                Column(self.study.names.variable(name), it.unit)
                for name, it in self.terms.ratios.items()
            ),
        ]

    def rows(self, records: Sequence[Record], *, marked: bool = False) -> Iterator[Row]:
        """The categories that have blocks, and each total of the code that adds to them."""
        found = {record["category"]: record for record in records}
        for total in code_of(self.study.spec).totals:
            parts = [found[category] for category in _PARTS[total] if category in found]
            if len(parts) > 1 and _PARTS[total][-1] in found:
                found[total] = self._sum(parts)
        for category in ("measured", "indicated", "measured_indicated", "inferred", "total"):
            if category in found:
                cells = [self.study.names.category(category), *self._cells(found[category])]
                cells += self._ratio_cells(found[category])
                yield Row(cells, "marked" if marked else "total" if category in _PARTS else "plain")

    def _sum(self, records: Sequence[Record]) -> Record:
        total: Record = {"tonnes": sum(record["tonnes"] for record in records)}
        for grade in (*self.terms.grades, *self.terms.ratios):
            total[grade] = _mean(records, grade)
        for metal in (f"{grade}_metal" for grade in self.metals):
            amounts = [record[metal] for record in records if record[metal] is not None]
            total[metal] = sum(amounts) if amounts else None
        return total

    def _ratio_cells(self, record: Record) -> Iterator[str]:
        for name in self.terms.ratios:
            yield self.study.say.number(record[name], self.statement.significant_figures)

    def _cells(self, record: Record) -> Iterator[str]:
        say, figures = self.study.say, self.statement.significant_figures
        yield self.tonnage.show(say, record["tonnes"], figures)
        for grade in self.terms.grades:
            # 0.52% copper and 1.35 g/t gold: a third decimal would be false precision.
            size = abs(record[grade] or 0)
            decimals = max(2, decimals_for(size, 2)) if size < 1 else decimals_for(size)
            yield say.fixed(record[grade], decimals + max(figures - 3, 0))
        for grade, multiple in self.metals.items():
            yield multiple.show(say, record[f"{grade}_metal"], figures)

    def headline(self) -> Block:
        say, date = self.study.say, self.study.spec.study.effective_date
        if not self.base_case:
            text = say("No categorized block is within the limits of the statement.")
            return Note(say("No Mineral Resource."), text, attention=True)
        if self.statement.shape:
            caption = say("Mineral Resource inside the mining shape")
        elif self.terms.base is None:
            caption = say("Mineral Resource at the cut-off of each domain")
        else:
            caption = say("Mineral Resource at a cut-off of {cutoff}", cutoff=self.cutoff())
        if date:
            caption = say("{caption}, effective {date}", caption=caption, date=say.date(date))
        rows = [*self.rows(self.base_case)]
        *first, rounding = notes(self.study, self.name, self.metals)
        derived = derivation_notes(self.study, self.terms)
        return Table(caption, self.columns, rows, [*first, *derived, rounding])

    def breakdowns(self) -> Iterator[Table]:
        """By domain and by each grouping, at the base case."""
        study, say = self.study, self.study.say
        if len(study.spec.domains) > 1:
            records = study.rows("statement_domains", statement=self.name, is_base=True)
            found = group_by(records, "domain")
            groups = {study.names.domain(it): found[it] for it in study.spec.domains if it in found}
            yield self._grouped(say("Mineral Resource by domain"), groups)
        for name in self.statement.group_by:
            records = study.rows("statement_groups", statement=self.name, grouping=name)
            groups = {
                f"{words(name)}: {say('none') if label is None else label}": rows
                for label, rows in group_by(records, "label").items()
            }
            caption = say("Mineral Resource by {grouping}", grouping=words(name).lower())
            if len(groups) > _MOST_GROUPS:
                caption += say(
                    ": the first {shown} of {all} groups", shown=_MOST_GROUPS, all=len(groups)
                )
            yield self._grouped(caption, dict([*groups.items()][:_MOST_GROUPS]))

    def _grouped(self, caption: str, groups: Mapping[str, Sequence[Record]]) -> Table:
        rows = [
            row for title, it in groups.items() for row in (Row([title], "group"), *self.rows(it))
        ]
        return Table(caption, self.columns, rows)

    def sensitivity(self) -> Table:
        say, cases, rows = self.study.say, self.terms.cases, []
        for value in cases if len(cases) > 1 else ():
            base, title = (
                value == self.terms.base,
                say("Cut-off {cutoff}", cutoff=self.cutoff(value)),
            )
            records = self.study.rows("statements", statement=self.name, cutoff=value)
            nothing = Row([say("No blocks"), *["–"] * (len(self.columns) - 1)])
            rows.append(Row([say("{title} (base case)", title=title) if base else title], "group"))
            rows += [*self.rows(records, marked=base)] or [nothing]
        note = say(
            "Only the base case is the Mineral Resource. The other cut-offs show its sensitivity."
        )
        return Table(say("Tonnes and grade at other cut-offs"), self.columns, rows, [note])

    def depletion(self) -> Table:
        say, records = self.study.say, self.study.rows("statement_depletion", statement=self.name)
        note = say("This is of the whole model, whatever the shell. It is no Mineral Resource.")
        caption = say("Depletion: mined material that meets the cut-off, as the model estimates it")
        if not self.terms.cutoffs:
            caption = say("Depletion: mined material, as the model estimates it")
        return Table(caption, self.columns, [*self.rows(records)], [note])
