"""Variables from cells: which tables hold each, and what codes and detection limits become."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from studyengine.faults import Fault, listed, suggestion
from studyengine.geostat.arrays import Floats, Mask
from studyengine.spec.sections.samples.variables import Variable
from studyengine.steps.data.consistency import flag_spellings, grade_unit_findings
from studyengine.steps.data.source import Source
from studyengine.steps.data.suspect_values import (
    flag_high_limits,
    flag_suspect_values,
    likely_codes,
)
from studyengine.steps.tables import column

_SHARE_OF_LIMIT = {"half": 0.5, "zero": 0.0, "limit": 1.0, "missing": np.nan}


def tables_of(variable: Variable, sources: Sequence[Source]) -> list[Source]:
    """The tables from which a variable is read."""
    return [
        source
        for source in sources
        if variable.column is not None
        and (source.name in variable.table or not variable.table)
        and source.table.find(variable.column) is not None
    ]


def placement_faults(
    variables: Mapping[str, Variable], sources: Sequence[Source]
) -> Iterator[Fault]:
    for name, variable in variables.items():
        if variable.column is None:
            continue
        path = ("variables", name, "column")
        found = [source.name for source in tables_of(variable, sources)]
        if variable.table:
            lacking = [s for s in sources if s.name in variable.table and s.name not in found]
        else:
            lacking = [] if found else list(sources)
        if lacking:
            files = listed(source.table.file for source in lacking)
            headers = [header for source in lacking for header in source.table.headers]
            message = f"there is no column '{variable.column}' in {files}"
            yield Fault(message, suggestion(variable.column, headers), path=path)
        elif len(found) > 1 and not variable.table:
            yield Fault(
                f"several tables have the column '{variable.column}': {listed(found)}",
                f"Name one with table: {found[0]}, or pool them with table: [{', '.join(found)}].",
                path=path,
            )


def read_variable(name: str, variable: Variable, source: Source) -> pa.Array:
    if variable.type == "number":
        source.log.findings += grade_unit_findings(name, variable, source)
        return column(_numbers(name, variable, source))
    codes = source.table.text(str(variable.column))
    missing = pa.array([code.lower() for code in variable.missing], pa.string())
    codes = pc.if_else(pc.is_in(pc.utf8_lower(codes), missing), None, codes)
    flag_spellings(name, source, codes)
    return codes


def detection_limits(variable: Variable, source: Source) -> Floats:
    """The limit of each cell that is below detection, and NaN for the others."""
    written = source.table.numbers(str(variable.column), variable.missing)
    below = written.below | ((written.values < 0) & (variable.negative == "below_detection"))
    return np.where(below, np.abs(written.values), np.nan)


def _numbers(name: str, variable: Variable, source: Source) -> Floats:
    header = str(variable.column)
    numbers, cells = source.parsed(header, variable.missing), source.table.text(header)
    values, key = numbers.values.copy(), f"variables.{name}"

    def stop(rows: Mask, cause: str, remedy: str) -> None:
        message = f"'{{cell}}' in the column '{{column}}' {cause}"
        source.stop(rows, message, remedy, cell=cells, column=header)

    def note(rows: Mask, kind: str, wording: str) -> None:
        source.flag(rows, "note", kind, wording, per="table", variable=name, cell=cells)

    as_missing = f"if it means no value, list it under {key}.missing."
    stop(numbers.unreadable, "is not a number", f"Correct the cell, or {as_missing}")
    note(
        numbers.coded,
        "missing_codes",
        "{count:# value|# values} of {variable} had a missing code, such as {cell}.",
    )

    below, negative = numbers.below, values < 0
    if variable.negative == "below_detection":
        # Half of -999 would be a bonanza.
        codes = likely_codes(values) & (values < -90)
        stop(codes, "looks like a code, not a detection limit", f"Correct it, or {as_missing}")
        values[negative] *= -1
        below = below | negative
    elif variable.negative == "missing":
        values[negative] = np.nan
        wording = "{count:# negative value|# negative values} of {variable} became missing."
        note(negative, "negative_values", wording)

    if variable.below_detection is None:
        remedy = f"Set {key}.below_detection to half, zero, limit or missing."
        stop(below, "is below a detection limit", remedy)
    else:
        if variable.below_detection != "missing":
            flag_high_limits(name, source, values, below)
        values[below] *= _SHARE_OF_LIMIT[variable.below_detection]
        note(
            below,
            "below_detection",
            "{count:# value|# values} of {variable} lay below detection, such as {cell}, "
            "and {count:was|were} replaced as the spec says.",
        )
    if variable.above_detection is None:
        remedy = f"Set {key}.above_detection to limit or missing, or give the repeat assay."
        stop(numbers.above, "is above a detection limit", remedy)
    else:
        values[numbers.above] *= _SHARE_OF_LIMIT[variable.above_detection]
        source.flag(
            numbers.above,
            "warning",
            "above_detection",
            "{variable} is {cell}, above detection, and was replaced as the spec says.",
            variable=name,
            cell=cells,
        )
    flag_suspect_values(name, variable, source, values, below)
    return values
