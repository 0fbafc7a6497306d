"""Variables from cells: which tables hold each, and what codes and detection limits become."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from studyengine.faults import Fault, listed, suggestion
from studyengine.formats.tables.numbers import means_below_detection
from studyengine.formats.tables.unit_names import code_key
from studyengine.geostat.arrays import Floats
from studyengine.spec.sections.samples.variables import Variable
from studyengine.steps.data.cells import Cells
from studyengine.steps.data.consistency import stop_holes_in_per_cent
from studyengine.steps.data.doubts import with_stand_ins
from studyengine.steps.data.source import Source
from studyengine.steps.data.spellings import spelt_alike
from studyengine.steps.data.suspect_values import (
    judge_high_limits,
    settle_codes,
    stop_impossible_densities,
    stop_impossible_grades,
    stop_negative_grades,
)
from studyengine.steps.data.written_units import settle_unit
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
    header = str(variable.column)
    source.stop_uncomputed(header)
    if variable.type == "number":
        return column(_numbers(Cells(name, variable, source)))
    codes = source.table.text(header)
    if variable.missing:
        keys = set(map(code_key, variable.missing))
        missing = [
            code for code in codes.unique().drop_null().to_pylist() if code_key(code) in keys
        ]
        codes = pc.if_else(pc.is_in(codes, pa.array(missing, pa.string())), None, codes)
    return spelt_alike(name, {source: codes}, variable.genuine)[source]


def detection_limits(name: str, variable: Variable, source: Source) -> Floats:
    """The limit of each cell that is below detection, and NaN for the others."""
    numbers = Cells(name, variable, source).numbers
    return np.where(numbers.below, abs(numbers.values), np.nan)


def _numbers(cells: Cells) -> Floats:
    _stop_texts(cells)
    values = cells.numbers.values.copy()
    if not settle_unit(cells):
        return values
    wording = "{count:# value|# values} of {variable} had a missing code, such as {cell}."
    cells.flag(cells.numbers.coded, "note", "missing_codes", wording)
    settle_codes(cells)
    if cells.variable.negative == "missing":
        wording = "{count:# negative value|# negative values} of {variable} became missing."
        cells.flag(values < 0, "note", "negative_values", wording)
        values[values < 0] = np.nan
    _replace_below_detection(cells, values)
    _replace_above_detection(cells, values)
    stop_negative_grades(cells, values)
    stop_impossible_grades(cells, values)
    stop_impossible_densities(cells, values)
    stop_holes_in_per_cent(cells, values)
    return with_stand_ins(cells, values)


def _stop_texts(cells: Cells) -> None:
    numbers = cells.written
    texts = numbers.unreadable & cells.source.kept
    if cells.source.is_imported:
        texts |= numbers.below | numbers.above
    elif low := [text for text in cells.texts(texts) if means_below_detection(text)]:
        rows = cells.spelling(low)
        half = "" if cells.variable.below_detection else ", below_detection: half"
        remedy = (
            f"If it means below detection, add the laboratory's limit inside {cells.key}:  "
            f"{cells.limiting(rows)}{half}\n"
            f"  If it means no value, list it under {cells.key}.missing."
        )
        cells.stop(rows, "is not a number", remedy, together=True)
    remedy = f"Correct the cell, or if it means no value, list it under {cells.key}.missing."
    cells.stop(texts, "is not a number", remedy)


def _replace_below_detection(cells: Cells, values: Floats) -> None:
    below, becomes = cells.numbers.below, cells.variable.below_detection
    if becomes is None:
        remedy = f"Set {cells.key}.below_detection to half, zero, limit or missing."
        cells.stop(below, "is below a detection limit", remedy)
        return
    if becomes != "missing":
        judge_high_limits(cells, values, below, _SHARE_OF_LIMIT[becomes])
    values[below] *= _SHARE_OF_LIMIT[becomes]
    cells.flag(
        below,
        "note",
        "below_detection",
        "{count:# value|# values} of {variable} lay below detection, such as {cell}, "
        "and {count:was|were} replaced as the spec says.",
    )


def _replace_above_detection(cells: Cells, values: Floats) -> None:
    above, becomes = cells.numbers.above, cells.variable.above_detection
    if becomes is None:
        remedy = f"Set {cells.key}.above_detection to limit or missing, or give the repeat assay."
        cells.stop(above, "is above a detection limit", remedy)
        return
    values[above] *= _SHARE_OF_LIMIT[becomes]
    cells.source.flag(
        above,
        "warning",
        "above_detection",
        "{variable} is {cell}, above detection, and was replaced as the spec says.",
        variable=cells.name,
        cell=cells.source.table.text(cells.header),
    )
