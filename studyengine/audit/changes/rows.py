"""Two versions of a table, compared by what their cells mean and not by how they were saved."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from studyengine.faults import StudyError
from studyengine.formats.tables import TextTable
from studyengine.formats.tables.grid import folded

Cell = float | str | None
Row = dict[str, Cell]


class Cells(NamedTuple):
    """By a column's role, such as `hole`, or else by its header."""

    columns: dict[str, list[Cell]]
    headers: dict[str, str]


def cells_of(table: TextTable, roles: Mapping[str, str]) -> Cells:
    headers = {role: found for role, it in roles.items() if (found := table.find(it))}
    alike = Counter(map(folded, table.headers))
    for header in table.headers:
        # A header that is blank or repeated cannot be read by a study either.
        if header and header not in headers.values() and table.headers.count(header) == 1:
            headers[f"column {folded(header) if alike[folded(header)] == 1 else header}"] = header
    columns = {key: _cells(table, it, is_name=key == "hole") for key, it in headers.items()}
    return Cells(columns, headers)


def _cells(table: TextTable, header: str, *, is_name: bool) -> list[Cell]:
    texts: list[Cell] = table.text(header).to_pylist()
    if is_name:
        return texts
    try:
        numbers = table.numbers(header).values.tolist()
    except StudyError:  # its decimal mark is in doubt, so the study does not read it as numbers
        return texts
    return [_cell(text, number) for text, number in zip(texts, numbers, strict=True)]


def _cell(text: Cell, number: float) -> Cell:
    if isinstance(text, str) and text.startswith(("<", ">")):
        return text.replace(",", ".").replace(" ", "")
    # A spreadsheet keeps fifteen figures.
    return float(f"{number:.14g}") if math.isfinite(number) else text


def unmatched(before: Cells, after: Cells) -> tuple[list[Row], list[Row]]:
    """The rows of each that the other lacks, by the columns that both have."""
    shared = [key for key in after.columns if key in before.columns]
    old, new = (
        Counter(zip(*(it.columns[key] for key in shared), strict=True)) for it in (before, after)
    )
    gone, come = (
        [dict(zip(shared, row, strict=True)) for row in rows.elements()]
        for rows in (old - new, new - old)
    )
    return gone, come


def paired(
    gone: list[Row], come: list[Row], identities: Sequence[Sequence[str]]
) -> Iterator[tuple[Row | None, Row | None]]:
    """Each row with its other version, if it has one. `identities` go from strict to loose."""
    for identity in identities:
        waiting = defaultdict(list)
        for row in gone:
            waiting[tuple(map(row.get, identity))].append(row)
        rest = []
        for row in come:
            key = tuple(map(row.get, identity))
            if waiting[key] and any(it is not None for it in key):
                yield waiting[key].pop(0), row
            else:
                rest.append(row)
        gone, come = [row for rows in waiting.values() for row in rows], rest
    yield from ((row, None) for row in gone)
    yield from ((None, row) for row in come)
