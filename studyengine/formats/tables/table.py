"""A table whose cells are text, and become numbers only where numbers are asked for."""

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, StudyError, listed, suggestion
from studyengine.formats.tables.decimal_mark import UndecidedError, decide_mark
from studyengine.formats.tables.grid import BLANKS, Column, meant_by
from studyengine.formats.tables.numbers import Notation, Numbers
from studyengine.geostat.arrays import Integers, Mask


@dataclass(frozen=True, eq=False)
class TextTable:
    file: str
    headers: list[str]
    header_row: int
    rows: Integers  # the line of each data row, as an editor or a spreadsheet shows it
    columns: Sequence[Column] = field(repr=False)
    decimal: str | None = None  # as the spec gives it
    point_is_usual: bool = False  # whether 1.234 is a fraction when nothing else tells
    skipped: dict[int, str] = field(default_factory=dict)  # rows that are not data, and why
    units: dict[str, str] = field(default_factory=dict)  # the row of units, by header
    titles: list[str] = field(default_factory=list)  # the lines above the column names

    def __len__(self) -> int:
        return len(self.rows)

    def find(self, column: str) -> str | None:
        """The header that `column` means: itself, or else one that differs in case or spacing."""
        found = meant_by(column, self.headers)
        if len(found) > 1:
            message = f"{len(found)} columns could be '{column}': {listed(found)}."
            remedy = "Give each column a name of its own."
            raise StudyError(Fault(message, remedy, self.file, self.header_row))
        return found[0] if found else None

    def labels(self, column: str) -> list[str]:
        """Where a column's unit may be written: its header, and its cell in a row of units."""
        header = self.find(column) or column
        return [header, *filter(None, [self.units.get(header)])]

    def proves(self, mark: str) -> bool:
        """Whether some number can be read only with this decimal mark."""
        return any(column.proving(mark).any() for column in self._number_columns)

    def text(self, column: str) -> pa.Array:
        """The cells as written, trimmed, with null for a blank."""
        return self._column(column).text

    def numbers(self, column: str, missing: Sequence[str] = ()) -> Numbers:
        """The cells as numbers. What to do about those that are not is left to the caller."""
        codes = [unicodedata.normalize("NFC", code).strip(BLANKS) for code in missing]
        notation = Notation(self._column(column))
        spelled = notation.spelling(codes)
        return notation.numbers(self._mark(column, notation, spelled), codes, spelled)

    def _mark(self, column: str, notation: Notation, ignored: Mask) -> str:
        try:
            return self.decimal or decide_mark(
                notation, ~ignored, lambda: self._number_columns, self.point_is_usual
            )
        except UndecidedError as error:
            cell, line = notation.text[error.index].as_py(), int(self.rows[error.index])
            message = f"'{cell}' in column '{self.find(column)}' {error.reason}."
            raise StudyError(Fault(message, error.remedy, self.file, line)) from None

    def spelling(self, column: str, codes: Sequence[str], words: Sequence[str] = ()) -> Mask:
        """The cells that are one of the codes. The `words` do not decide the decimal mark."""
        if not codes:
            return np.zeros(len(self), np.bool_)
        notation = Notation(self._column(column))
        mark = self._mark(column, notation, notation.spelling(words))
        return notation.numbers(mark, codes, notation.spelling(codes)).coded

    def _column(self, column: str) -> Column:
        if (header := self.find(column)) is None:
            message, remedy = f"There is no column '{column}'.", suggestion(column, self.headers)
            raise StudyError(Fault(message, remedy, self.file, self.header_row))
        return self.columns[self.headers.index(header)]

    @cached_property
    def _number_columns(self) -> list[Notation]:
        return [notation for notation in map(Notation, self.columns) if notation.is_numeric()]
