"""Finds the row of column names, under whatever titles and notes stand above it."""

import re
from collections.abc import Sequence
from statistics import median

import numpy as np

from studyengine.faults import Fault, StudyError
from studyengine.formats.tables.grid import Grid, folded

HEAD_ROWS = 200
_NUMBER = re.compile(r"[<>]?[-+−]?[.,]?\d[\d.,]*([eEdD][-+]?\d+)?")

Row = Sequence[str]


def count_numbers(row: Row) -> int:
    return sum(_NUMBER.fullmatch(cell) is not None for cell in row)


def matches(row: Row, expected: Sequence[str]) -> int:
    return len({folded(name) for name in expected} & set(map(folded, row))) if expected else 0


def guess_header(rows: Sequence[Row], expected: Sequence[str]) -> int:
    """The first row with the most expected names, or else with the most names above the data."""
    found = [matches(row, expected) for row in rows]
    candidates = range(len(rows) if any(found) else max(_first_data(rows), 1))
    return max(candidates, key=lambda index: (found[index], _count_names(rows[index])))


def locate_header(file: str, grid: Grid, header_row: int | None, expected: Sequence[str]) -> int:
    """The position of the header in `grid`. A guess that would leave out data is refused."""
    if not len(grid):
        raise StudyError(Fault("The table is empty.", "Export it again.", file))
    if header_row is not None:
        if header_row not in grid.lines:
            message = f"`header_row` is {header_row}, but that row is empty."
            raise StudyError(Fault(message, "Give the row that holds the column names.", file))
        return int(np.searchsorted(grid.lines, header_row))

    rows = [grid.row(index) for index in range(min(len(grid), HEAD_ROWS))]
    header, data = guess_header(rows, expected), _first_data(rows)
    if data < header or (data == header and not matches(rows[header], expected)):
        raise StudyError(
            Fault(
                "This row looks like data, but the column names are not above it.",
                "Add a row of column names, or give the row that holds them as `header_row`.",
                file,
                int(grid.lines[data]),
            )
        )
    return header


def _count_names(row: Row) -> int:
    names = [cell for cell in set(row) if cell]
    return len(names) - count_numbers(names)


def _first_data(rows: Sequence[Row]) -> int:
    """The first row that has numbers and is about as full as the others."""
    filled = [sum(map(bool, row)) for row in rows]
    usual = median(filled)
    for index, row in enumerate(rows):
        if count_numbers(row) >= 2 and 2 * filled[index] > usual:
            return index
    return len(rows)
