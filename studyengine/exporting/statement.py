"""A statement's sheet: the report's tables and notes, with the unrounded values behind them."""

from collections.abc import Iterator, Sequence
from typing import Any, Self

from studyengine.formats.writers.xlsx import Book, Sheet
from studyengine.report.document.model import Note, Table
from studyengine.report.exhibits.statements.resources import Resources
from studyengine.report.names import with_unit, words
from studyengine.report.study import Record, Study

HEADER = {"bold": True, "top": 1, "bottom": 1, "bg_color": "#E8ECF0"}
_NOTE = {"font_size": 9, "font_color": "#444444"}
_ROW_STYLES: dict[str, dict[str, Any]] = {
    "total": {"bold": True, "top": 4},
}


class _Shown(str):
    """A cell as the report shows it, which remembers its value."""

    value: float | None

    def __new__(cls, text: str, value: float | None) -> Self:
        shown = super().__new__(cls, text)
        shown.value = value
        return shown


class _Unrounded(Resources):
    def _cells(self, record: Record) -> Iterator[str]:
        values = [record["tonnes"] / self.tonnage.size, *(record[it] for it in self.terms.grades)]
        for grade, multiple in self.metals.items():
            metal = record[f"{grade}_metal"]
            values.append(None if metal is None else metal / multiple.size)
        for text, value in zip(super()._cells(record), values, strict=True):
            yield _Shown(text, value)

    def _ratio_cells(self, record: Record) -> Iterator[str]:
        for text, name in zip(super()._ratio_cells(record), self.terms.ratios, strict=True):
            yield _Shown(text, record[name])


def write_statement(book: Book, study: Study, name: str) -> None:
    say, resources, record = study.say, _Unrounded(study, name), study.run.record
    label = words(name) if len(study.spec.statements) > 1 else say("Statement")
    sheet = book.sheet(label, [30] + [14] * (len(resources.columns) - 1))
    sheet.paragraph(study.spec.study.title or study.spec.study.name, bold=True, font_size=14)
    if study.objections:
        reasons = " ".join([say("Draft."), *study.objections])
        sheet.paragraph(reasons, bold=True, font_color="#B00020")
    if not (study.spec.study.competent_person and study.spec.study.effective_date):
        draft = say("DRAFT: it needs a competent person and an effective date.")
        if study.spec.study.effective_date:
            draft = say("DRAFT: it needs a competent person.")
        elif study.spec.study.competent_person:
            draft = say("DRAFT: it needs an effective date.")
        sheet.paragraph(draft, bold=True, font_color="#B00020")
    for block in (resources.headline(), *resources.breakdowns(), resources.sensitivity()):
        if isinstance(block, Note):
            sheet.paragraph(f"{block.title} {block.text}", bold=True)
        elif isinstance(block, Table) and block.rows:
            _write_table(sheet, block, decimal=say.fixed(0.5, 1)[1])
    sheet.row([])
    source = say("Run {run:d}, fingerprint {print}", run=record.number, print=record.fingerprint)
    sheet.paragraph(source, **_NOTE)


def _write_table(sheet: Sheet, table: Table, decimal: str) -> None:
    sheet.row([])
    sheet.paragraph(table.caption, bold=True)
    titles = [
        "\n".join(filter(None, [column.band, with_unit(column.title, column.unit)]))
        for column in table.columns
    ]
    sides = ["right" if column.holds == "number" else "left" for column in table.columns]
    sheet.row(titles, [HEADER | {"align": side, "text_wrap": True} for side in sides])
    for row in table.rows:
        if row.style == "group":
            sheet.paragraph(row.cells[0], italic=True, bottom=4)
        else:
            _write_row(sheet, row.cells, _ROW_STYLES.get(row.style, {}), decimal)
    for number, note in enumerate(table.notes, 1):
        sheet.paragraph(f"{number}. {note}", **_NOTE)


def _write_row(sheet: Sheet, cells: Sequence[str], style: dict[str, Any], decimal: str) -> None:
    values: list[object] = []
    styles = []
    for cell in cells:
        if isinstance(cell, _Shown):
            values.append(cell.value)
            styles.append(style | {"num_format": _number_format(cell, decimal)})
        else:
            values.append(cell)
            styles.append(style)
    sheet.row(values, styles)


def _number_format(shown: str, decimal: str) -> str:
    """The report's decimals. Excel puts in the marks of the reader's own language."""
    return ("#,##0." + "0" * len(shown.partition(decimal)[2])).rstrip(".")
