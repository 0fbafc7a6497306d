"""CSV and its kin: finds the delimiter, then reads the table."""

import re
from collections.abc import Sequence

import numpy as np

from studyengine.formats.tables.body import tabulate
from studyengine.formats.tables.grid import Grid
from studyengine.formats.tables.header import HEAD_ROWS, count_numbers, guess_header, matches
from studyengine.formats.tables.table import TextTable
from studyengine.formats.tables.text.splitting import split
from studyengine.spec.files import TableFile

# Where two serve equally well the earlier wins, being less likely to occur inside a cell.
_DELIMITERS = {"tab": "\t", ";": ";", "|": "|", ",": ",", "space": " "}
_DECLARATION = re.compile(rb'(?i)"?sep=([\t;|,])"?[ \t;,]*(?=\n)')
_SAMPLE_BYTES = 200_000


def read_delimited(
    file: str, text: bytes, options: TableFile, expected: Sequence[str]
) -> TextTable:
    delimiter = None
    if declared := _DECLARATION.match(text):
        delimiter, text = declared[1].decode(), text[declared.end() :]
    if options.delimiter:
        delimiter = _DELIMITERS[options.delimiter]
    delimiter = delimiter or _guess_delimiter(file, text, options.header_row, expected)
    # Spreadsheets with a decimal comma write semicolons or tabs, so those say nothing of the mark.
    point_is_usual = delimiter in ", "
    return tabulate(file, split(file, text, delimiter), options, expected, point_is_usual)


def _guess_delimiter(
    file: str, text: bytes, header_row: int | None, expected: Sequence[str]
) -> str:
    start = text.split(b"\n", header_row - 1)[-1] if header_row and header_row < len(text) else text
    sample = start[: start.find(b"\n", _SAMPLE_BYTES) + 1 or None] or b"\n"

    def merit(delimiter: str) -> tuple[int, ...]:
        grid = split(file, sample, delimiter, strict=False).select(slice(HEAD_ROWS))
        if not len(grid):
            return (0,)  # nothing but this delimiter
        rows = [grid.row(index) for index in range(len(grid))]
        header = 0 if header_row else guess_header(rows, expected)
        fits = _rows_fit(grid, header)
        if sum(map(bool, rows[header])) < 2 or (delimiter == " " and not fits):
            return ()
        return matches(rows[header], expected) + fits, fits, sum(map(count_numbers, rows[header:]))

    return max(_DELIMITERS.values(), key=merit)


def _rows_fit(grid: Grid, header: int) -> bool:
    """Whether most rows are as wide as the header, give or take a trailing delimiter."""
    named = np.flatnonzero([bool(name) for name in grid.row(header)])[-1] + 1
    widths = grid.widths[header + 1 :]
    fitting = (widths >= named) & (widths <= grid.widths[header] + 1)
    return bool(2 * fitting.sum() >= len(widths))
