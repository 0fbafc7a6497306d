"""Workbooks: a view as it is stored, and for `statements` first the tables of the report."""

import json
from collections.abc import Iterator, Sequence
from typing import BinaryIO

from studyengine.exporting.selection import Selection
from studyengine.exporting.statement import HEADER, write_statement
from studyengine.formats.writers.xlsx import MOST_ROWS, Book, workbook
from studyengine.limits import Limit
from studyengine.report.names import with_unit
from studyengine.report.study import Study

_ROWS = Limit(MOST_ROWS - 1, "rows in one sheet", "Export it as .csv or .parquet.")


def write_workbook(file: BinaryIO, selection: Selection) -> None:
    _ROWS.enforce(selection.rows)
    study, about = Study(selection.run), selection.about()
    title = study.spec.study.title or study.spec.study.name
    with workbook(file, title, selection.run.record.created) as book:
        if selection.view == "statements":
            for name in study.spec.statements:
                write_statement(book, study, name)
        units = about.pop("units")
        _write_view(book, selection, [with_unit(it, units.get(it, "")) for it in selection.columns])
        sheet = book.sheet("about", [18, 70])
        for key, value in _flat(about):
            sheet.row([key, value], [{"bold": True}, {"align": "left"}])


def _write_view(book: Book, selection: Selection, header: Sequence[str]) -> None:
    sheet = book.sheet(selection.view, [max(13, len(name) + 3) for name in header])
    sheet.row(header, [HEADER] * len(header))
    sheet.freeze()
    for batch in selection.batches():
        for row in zip(*(column.to_pylist() for column in batch.columns), strict=True):
            sheet.row(row)


def _flat(about: dict[str, object]) -> Iterator[tuple[str, object]]:
    for key, value in about.items():
        if isinstance(value, dict):
            yield from ((f"{key}.{part}", json.dumps(item)) for part, item in value.items())
        elif value is not None:
            yield key, value
