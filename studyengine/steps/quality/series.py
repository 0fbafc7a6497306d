"""The results of one kind of control for one variable, read as the variable says."""

import copy
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from studyengine.faults import Fault, SpecPath, StudyError, suggestion
from studyengine.findings import Finding, Severity
from studyengine.geostat.arrays import Floats, Mask
from studyengine.spec.sections.samples.quality import Controls, ControlTable, DuplicatePairs
from studyengine.spec.sections.samples.variables import Variable
from studyengine.steps.data.cells import Cells
from studyengine.steps.data.source import Source, of_row
from studyengine.steps.data.values import detection_limits, read_variable
from studyengine.steps.quality.selection import Rows, Selected


@dataclass(frozen=True)
class Assays:
    rows: Rows
    values: Floats
    below: Floats  # the detection limit of each result that is under one, or NaN
    above: Mask  # over the method's upper limit


@dataclass(frozen=True)
class Series:
    name: str
    variable: str
    layout: ControlTable
    assays: Assays
    partners: Assays | None

    def identity(self) -> dict[str, Any]:
        """The columns with which each view of results begins."""
        rows = self.assays.rows
        place = {"file": rows.source.table.file, "row": rows.lines.astype(np.int64)}
        labels = {key: rows.text(getattr(self.layout, key)) for key in ("sample", "hole", "batch")}
        return {"name": self.name, "variable": self.variable} | place | labels

    def flag(
        self,
        where: Mask,
        severity: Severity,
        kind: str,
        wording: str,
        /,
        together: bool = False,
        **values: Any,
    ) -> None:
        """A finding for each of these results, or one for them all. An array gives each its own."""
        rows, flagged = self.assays.rows, np.flatnonzero(where)
        source, lines = rows.source, rows.lines
        for index in flagged[: 1 if together else None]:
            source.log.findings.append(
                Finding(
                    severity,
                    kind,
                    wording,
                    {"variable": self.variable, **of_row(values, index)},
                    source.table.file,
                    int(lines[index]),
                    source.holes[rows.positions[index]].as_py(),
                    len(flagged) if together else 1,
                )
            )


def read_series(
    path: tuple[str, str],
    controls: Controls,
    layout: ControlTable,
    selected: Selected,
    variables: Mapping[str, Variable],
) -> Iterator[Series]:
    place, source = ("quality_control", *path), selected.rows.source
    for name, column in _columns(place, controls, source, variables).items():
        variable, partners = variables[name], None
        header = _header(source, column, (*place, "columns", name))
        if selected.partners:
            is_pair = isinstance(controls, DuplicatePairs)
            given = getattr(controls, "original_columns", {}).get(name, str(variable.column))
            other = _header(selected.partners.source, given, place) if is_pair else header
            if getattr(controls, "original", None) == "same_row" and other == header:
                message = f"the column '{header}' would be compared with itself"
                remedy = "Name the duplicate in 'columns', and the original in 'original_columns'."
                raise StudyError(Fault(message, remedy, path=(*place, "columns", name)))
            partners = _assays(selected.partners, name, variable, other)
        assays = _assays(selected.rows, name, variable, header)
        yield Series(path[1], name, layout, assays, partners)


def _columns(
    place: SpecPath, controls: Controls, source: Source, variables: Mapping[str, Variable]
) -> dict[str, str]:
    if controls.columns:
        return controls.columns
    own = {name: str(variable.column) for name, variable in variables.items()}
    found = {name: column for name, column in own.items() if source.table.find(column)}
    if not found:
        message = f"{source.table.file} has the column of no numeric variable"
        raise StudyError(Fault(message, "Name them, as in columns: {cu: CU_PCT}.", path=place))
    wording = "The table has no column '{column}', so {variable} is not assessed in it."
    for name in own:
        if name not in found:
            about = {"variable": name, "column": own[name]}
            source.log.findings.append(
                Finding("note", "variable_without_controls", wording, about, source.table.file)
            )
    return found


def _header(source: Source, column: str, place: SpecPath) -> str:
    if (header := source.table.find(column)) is None:
        message = f"{source.table.file} has no column '{column}'"
        raise StudyError(Fault(message, suggestion(column, source.table.headers), path=place))
    return header


def _assays(rows: Rows, name: str, variable: Variable, column: str) -> Assays:
    own = copy.copy(rows.source)  # so that faults and findings are about these rows alone
    own.kept = rows.mask
    variable = variable.model_copy(update={"column": column})
    values = read_variable(name, variable, own).to_numpy(zero_copy_only=False)
    written, limits = Cells(name, variable, own).written, detection_limits(name, variable, own)
    at, exists = rows.positions, rows.positions >= 0
    return Assays(
        rows,
        np.where(exists, values[at], np.nan),
        np.where(exists, limits[at], np.nan),
        exists & written.above[at],
    )
