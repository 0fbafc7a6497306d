"""The answer to a query, for a person or for a program."""

import csv
import io
import sys
from collections.abc import Iterator
from typing import Any

import pyarrow as pa

from studyengine.cli.terminal import inert, say, show, show_table, until_the_reader_leaves
from studyengine.formats.writers.text import write_csv

_ROWS_SHOWN = 200


def show_answer(table: pa.Table) -> None:
    rows = _rows(table.slice(0, _ROWS_SHOWN))
    show_table(table.column_names, ([_readable(value) for value in row] for row in rows))
    if len(table) > _ROWS_SHOWN:
        say(f"The first {_ROWS_SHOWN} of {len(table):,} rows. --csv prints them all.")


def show_csv(table: pa.Table) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    rows = _rows(table)
    if sys.stdout.isatty():
        rows = (tuple(inert(v) if isinstance(v, str) else v for v in row) for row in rows)
    with until_the_reader_leaves():
        writer.writerow(table.column_names)
        writer.writerows(rows)
        sys.stdout.flush()


def show_findings(findings: pa.Table) -> None:
    """All of them, warnings first, as a CSV file in which a spreadsheet runs no formula."""
    table = findings.select(["severity", "kind", "file", "row", "hole", "count", "message"])
    table = table.sort_by([("severity", "descending"), ("kind", "ascending")])
    file = io.BytesIO()
    write_csv(file, table.column_names, table.to_batches(), ".")
    if sys.stdout.isatty():
        show(file.getvalue().decode("utf-8-sig").replace("\r\n", "\n").rstrip())
        return
    with until_the_reader_leaves():
        sys.stdout.buffer.write(file.getvalue())
        sys.stdout.flush()


def _rows(table: pa.Table) -> Iterator[tuple[Any, ...]]:
    for batch in table.to_batches(max_chunksize=1 << 16):
        yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)


def _readable(value: Any) -> str:
    if isinstance(value, float):
        return (
            f"{value:.2f}".rstrip("0").rstrip(".") if 1e4 <= abs(value) < 1e15 else f"{value:.6g}"
        )
    return "" if value is None else str(value)
