"""One table while it is being read: its rows, which of them are kept, and what is wrong."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from studyengine.faults import Fault, SpecPath, StudyError, refuse, suggestion
from studyengine.findings import Finding, Severity
from studyengine.formats.input_file import InputFile
from studyengine.formats.tables import Numbers, read_table
from studyengine.formats.tables.grid import UNCOMPUTED, as_mask, meant_by
from studyengine.geostat.arrays import Floats, Mask
from studyengine.spec.files import TableFile

_FAULTS_SHOWN = 5  # of one kind in one table
_ROWS_LISTED = 10_000
_LENGTHS = ("x", "y", "z", "depth", "from", "to")
_NO_COORDINATE = 1e10  # a missing-value code, such as 1e31


@dataclass
class Log:
    """Gathered over all tables, so that one attempt shows every fault."""

    faults: list[Fault] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    doubts: list[Fault] = field(default_factory=list)  # faults that let the reading go on

    def stop_on_faults(self) -> None:
        if self.faults:
            refuse([*self.doubts, *self.faults])


class RowCount(NamedTuple):
    name: str
    kind: str
    file: str
    rows_read: int
    rows_excluded: int
    rows_used: int


class Source:
    """In `stop`, `flag` and `exclude`, an array among the values gives each row its own."""

    def __init__(
        self,
        file: InputFile,
        layout: TableFile,
        path: SpecPath,
        log: Log,
        variable_columns: Sequence[str] = (),
    ) -> None:
        self.path, self.log = path, log
        self.name = str(path[-1])
        self._columns = layout.named_columns
        self.table = read_table(file, layout, [*self._columns.values(), *variable_columns])
        self.units = layout.units
        # To the study's unit, by key, for the length columns that `units` names.
        self.scales: dict[str, float] = {}
        refuse([*self._absent_columns(), *self._misplaced_units()])
        if not len(self.table):
            raise StudyError(Fault("the table has no rows", "Check the export.", self.table.file))
        self.kept = np.ones(len(self.table), dtype=np.bool_)
        # Left out by the author or by a rule: what lies there is unknown, and no gap to fill.
        self.withheld = np.zeros(len(self.table), dtype=np.bool_)
        self._parsed: set[str] = set()
        self.holes: pa.Array = (
            self.table.text(self._columns["hole"])
            if "hole" in self._columns
            else pa.nulls(len(self.table), pa.string())
        )
        if "hole" in self._columns:
            self.stop_uncomputed(self._columns["hole"])
        if skipped := self.table.skipped:
            wording = "{count:# row|# rows} held units, a rule or the header again, and no data."
            place = self.table.file, min(skipped)
            log.findings.append(
                Finding("note", "heading_rows", wording, {}, *place, count=len(skipped))
            )

    def _absent_columns(self) -> Iterator[Fault]:
        used_by: dict[str, str] = {}
        for key, column in self._columns.items():
            if (header := self.table.find(column)) is None:
                message = f"{self.table.file} has no column '{column}'"
                yield Fault(message, suggestion(column, self.table.headers), path=(*self.path, key))
            elif used_by.setdefault(header, key) != key:
                message = f"the column '{column}' is already used for '{used_by[header]}'"
                yield Fault(message, "Each key needs its own column.", path=(*self.path, key))

    def _misplaced_units(self) -> Iterator[Fault]:
        path = (*self.path, "units")
        for column in self.units:
            if self.table.find(column) is None:
                message = f"{self.table.file} has no column '{column}'"
                yield Fault(message, suggestion(column, self.table.headers), path=path)
        for key, column in self._columns.items():
            if key not in _LENGTHS and self.declared_unit(column):
                yield Fault(f"'{key}' takes no unit", f"Remove '{column}' here.", path=path)

    @property
    def named_columns(self) -> list[str]:
        return list(self._columns.values())

    @property
    def length_columns(self) -> dict[str, str]:
        return {key: column for key, column in self._columns.items() if key in _LENGTHS}

    @property
    def is_of_samples(self) -> bool:
        return self.path[0] == "data"

    @property
    def is_imported(self) -> bool:
        return self.path[0] == "block_model"

    @property
    def is_of_controls(self) -> bool:
        return self.path[0] == "quality_control"

    def declared_unit(self, column: str) -> str | None:
        """What the table's `units` give for a column."""
        return next((self.units[name] for name in meant_by(column, self.units)), None)

    def stop_uncomputed(self, column: str) -> None:
        self.stop(
            as_mask(pc.equal(self.table.text(column), UNCOMPUTED)),
            "the formula in the column '{column}' was never computed",
            "Open the workbook in a spreadsheet, recalculate it (Ctrl+Alt+F9) and save it.",
            together=True,
            column=column,
        )

    def parsed(self, column: str, missing: Sequence[str] = ()) -> Numbers:
        """Any column as numbers. It is told once if 1.234 was taken for 1234."""
        numbers = self.table.numbers(column, missing)
        if numbers.thousands.any() and column not in self._parsed:
            self._parsed.add(column)
            self.flag(
                numbers.thousands,
                "note",
                "thousands_separator",
                "'{cell}' in the column '{column}' was read as {value:.0f}: in {count:# cell|# "
                "cells} the mark was taken to separate thousands. The key 'decimal' settles it.",
                per="table",
                cell=self.table.text(column),
                column=column,
                value=numbers.values,
            )
        return numbers

    def numbers(self, key: str) -> Floats:
        """The column that a key of the layout names: NaN where blank, or if it names none."""
        if (column := self._columns.get(key)) is None:
            return np.full(len(self.table), np.nan)
        self.stop_uncomputed(column)
        numbers = self.parsed(column)
        self.stop(
            numbers.unreadable
            | numbers.below
            | numbers.above
            | (abs(numbers.values) > _NO_COORDINATE),
            "'{cell}' in the column '{column}' is not a usable number",
            "Correct the cell, or remove the row.",
            cell=self.table.text(column),
            column=column,
        )
        return self._in_study_unit(key, numbers.values)

    def unchecked(self, key: str) -> Floats:
        """The same, but NaN also where it is no number."""
        if (column := self._columns.get(key)) is None:
            return np.full(len(self.table), np.nan)
        return self._in_study_unit(key, self.table.numbers(column).values)

    def _in_study_unit(self, key: str, values: Floats) -> Floats:
        if key not in self.scales and self.declared_unit(self._columns[key]):
            message = f"'{key}' cannot be converted in this kind of table"
            remedy = "Export it in the study's unit of length."
            raise StudyError(Fault(message, remedy, path=(*self.path, "units")))
        scale = self.scales.get(key, 1)
        # Rounded, so that 10 ft meets the 3.048 m of another table exactly.
        return values if scale == 1 else np.round(values * scale, 9)

    def require(self, values: Mapping[str, Floats]) -> None:
        for key, numbers in values.items():
            message, remedy = "the column '{column}' is blank", "Fill it in, or remove the row."
            self.stop(np.isnan(numbers), message, remedy, column=self._columns[key])

    def stop(
        self, rows: Mask, message: str, remedy: str, together: bool = False, **values: Any
    ) -> None:
        """These rows stop the run. If one remedy settles them `together`, the first is shown."""
        self.log.faults += self.faults(rows, message, remedy, together, values)
        # One fault for each row: the later ones would mostly follow from it.
        self.kept &= ~rows

    def faults(
        self, rows: Mask, message: str, remedy: str, together: bool, values: Mapping[str, Any]
    ) -> Iterator[Fault]:
        at_fault = np.flatnonzero(rows & self.kept)
        for index in at_fault[: 1 if together else _FAULTS_SHOWN]:
            text = message.format(**of_row(values, index))
            if hole := self.holes[index].as_py():
                text = f"hole {hole}: {text}"
            if together:
                text += f" ({len(at_fault):,} of {len(self.kept):,} rows)"
            elif len(at_fault) > _FAULTS_SHOWN and index == at_fault[_FAULTS_SHOWN - 1]:
                text += f" ({len(at_fault) - _FAULTS_SHOWN:,} more rows have this fault)"
            yield Fault(text, remedy, self.table.file, int(self.table.rows[index]))

    def flag(
        self,
        rows: Mask,
        severity: Severity,
        kind: str,
        wording: str,
        /,
        per: str = "row",
        most: int = _ROWS_LISTED,
        **values: Any,
    ) -> None:
        """A finding for each of these rows, or for each hole or the table, at its first row.

        Past the `most` rows that are listed singly, one finding stands for the rest.
        """
        flagged = np.flatnonzero(rows & self.kept)
        groups = np.minimum(np.arange(len(flagged)), most if per == "row" else 0)
        if per == "hole":
            groups = self.holes.take(flagged).fill_null("").dictionary_encode().indices.to_numpy()
        _, firsts, counts = np.unique(groups, return_index=True, return_counts=True)
        self.log.findings += [
            Finding(
                severity,
                kind,
                wording,
                of_row(values, index),
                file=self.table.file,
                row=int(self.table.rows[index]),
                hole=self.holes[index].as_py() if count == 1 or per == "hole" else None,
                count=int(count),
            )
            for index, count in zip(flagged[firsts], counts, strict=True)
        ]

    def exclude(self, rows: Mask, kind: str, wording: str, /, **values: Any) -> None:
        self.flag(rows, "warning", kind, wording, most=len(rows), **values)
        self.kept &= ~rows

    def row_count(self) -> RowCount:
        read, used = len(self.kept), int(self.kept.sum())
        kind = str(self.path[-1 if self.path[-2] == "drillholes" else -2])
        return RowCount(self.name, kind, self.table.file, read, read - used, used)


def of_row(values: Mapping[str, Any], index: Any) -> dict[str, Any]:
    def own(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            return value[index].item()
        return value[index].as_py() if isinstance(value, pa.Array | pa.ChunkedArray) else value

    return {name: own(value) for name, value in values.items()}
