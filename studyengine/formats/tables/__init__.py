"""Tables from the files that people have, with every cell kept as text until it is asked for."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from studyengine.formats.input_file import InputFile
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.spec.files import TableFile

__all__ = ["Numbers", "TextTable", "read_table", "sheet_names"]


@dataclass(frozen=True)
class Numbers:
    values: Floats
    coded: Mask
    below: Mask
    above: Mask
    unreadable: Mask


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return np.nan


@dataclass(frozen=True)
class TextTable:
    file: str
    headers: list[str]
    header_row: int
    rows: Integers
    cells: list[list[str]]

    def __len__(self) -> int:
        return len(self.rows)

    def find(self, column: str) -> str | None:
        return next((name for name in self.headers if name.lower() == column.lower()), None)

    def text(self, column: str) -> pa.Array:
        index = self.headers.index(self.find(column) or column)
        return pa.array([row[index].strip() or None for row in self.cells], pa.string())

    def numbers(self, column: str, missing: Sequence[str] = ()) -> Numbers:
        cells = np.array(self.text(column).fill_null("").to_pylist(), dtype=str)
        values = np.array([_number(cell.lstrip("<>")) for cell in cells])
        coded = np.isin(cells, missing) | np.isin(values, [_number(code) for code in missing])
        unreadable = ~np.isfinite(values) & (cells != "") & ~coded
        values[coded | unreadable] = np.nan
        below, above = np.char.startswith(cells, "<"), np.char.startswith(cells, ">")
        return Numbers(values, coded, below, above, unreadable)


def read_table(file: InputFile, options: TableFile, expected: Sequence[str] = ()) -> TextTable:
    lines = file.content.decode("utf-8-sig", "replace").splitlines()
    if lines[1].strip().isdigit():
        start = int(lines[1]) + 2
        headers, cells = [n.strip() for n in lines[2:start]], [n.split() for n in lines[start:]]
    else:
        start = 1
        headers, *cells = csv.reader(lines, delimiter=";" if ";" in lines[0] else ",")
    rows = np.flatnonzero([any(row) for row in cells]) + start + 1
    return TextTable(file.name, headers, 1, rows, [row for row in cells if any(row)])


def sheet_names(file: InputFile) -> list[str]:
    return []
