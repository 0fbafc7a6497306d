"""Variables from cells: which tables hold each, and what codes and detection limits become."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from studyengine.faults import Fault, listed, suggestion
from studyengine.geostat.arrays import Floats
from studyengine.spec.sections.variables import Variable
from studyengine.steps.data.source import Source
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
        return column(_numbers(name, variable, source))
    codes = source.table.text(str(variable.column))
    missing = pa.array([code.lower() for code in variable.missing], pa.string())
    return pc.if_else(pc.is_in(pc.utf8_lower(codes), missing), None, codes)


def _numbers(name: str, variable: Variable, source: Source) -> Floats:
    header = str(variable.column)
    numbers, cells = source.table.numbers(header, variable.missing), source.table.text(header)
    values = numbers.values.copy()
    about = {"variable": name, "cell": cells}
    source.stop(
        numbers.unreadable | numbers.above,
        "'{cell}' in the column '{column}' is not a number",
        f"Correct the cell, or if it means no value, list it under variables.{name}.missing.",
        cell=cells,
        column=header,
    )
    source.flag(
        numbers.coded,
        "note",
        "missing_codes",
        "{count:,} values of {variable} are missing codes, such as {cell}.",
        per="table",
        **about,
    )
    if variable.below_detection is None:
        source.stop(
            numbers.below,
            "'{cell}' in the column '{column}' is below a detection limit",
            f"Set variables.{name}.below_detection to half, zero, limit or missing.",
            cell=cells,
            column=header,
        )
    else:
        values[numbers.below] *= _SHARE_OF_LIMIT[variable.below_detection]
        source.flag(
            numbers.below,
            "note",
            "below_detection",
            "{count:,} values of {variable} are below detection, such as {cell}, "
            "and were replaced (below_detection: {rule}).",
            per="table",
            rule=variable.below_detection,
            **about,
        )
    source.flag(
        values < 0,
        "warning",
        "negative_values",
        "{count:,} values of {variable} are negative, such as {cell}, and were kept as they are.",
        per="table",
        **about,
    )
    return values
