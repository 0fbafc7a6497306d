"""A selection in each format. A writer gives what the file has no room for, or None."""

import json
from collections.abc import Callable
from typing import Any, BinaryIO

import pyarrow as pa

from studyengine.exporting.numeric import as_numbers
from studyengine.exporting.selection import Selection
from studyengine.formats.writers.omf import Project, write_omf
from studyengine.formats.writers.text import is_number, write_csv, write_gslib
from studyengine.formats.writers.vtk import write_vtk
from studyengine.sql import quoted

About = dict[str, Any]
Writer = Callable[[BinaryIO, Selection], About | None]


def to_csv(file: BinaryIO, selection: Selection, decimal: str = ".") -> About:
    if marked := write_csv(file, selection.columns, selection.batches(), decimal):
        selection.notes.append(
            f"{marked:,} texts that a spreadsheet could take for formulas have gained an "
            "apostrophe. Parquet and xlsx keep them as they are."
        )
    return selection.about() | {"decimal": decimal, "delimiter": "," if decimal == "." else ";"}


def to_parquet(file: BinaryIO, selection: Selection) -> None:
    from pyarrow.parquet import ParquetWriter

    fields = [selection.schema.field(name) for name in selection.columns]
    schema = pa.schema(fields, {"studyengine": json.dumps(selection.about())})
    with ParquetWriter(file, schema) as writer:
        for batch in selection.batches():
            writer.write_batch(batch)


def to_gslib(file: BinaryIO, selection: Selection) -> About:
    numbers, missing = as_numbers(selection, "ijk"), _missing_code(selection)
    about: About = numbers.about() | {"missing": missing}
    title = f"{_title(about)}; missing {missing}"
    if (model := selection.spec.block_model) and model.grid.rotation:
        # GSLIB's grid definition has no angles: a program that took it would misplace every block.
        title += "; rotated grid of {} by {} by {}".format(*model.grid.count)
        if selection.view == "blocks":
            selection.notes.append(
                "GSLIB cannot describe a rotated grid. The columns x, y and z hold each cell's "
                "true centre, and the sidecar has the grid's axes."
            )
    elif grid := about["grid"]:
        sides = zip("xyz", grid["count"], grid["first_centre"], grid["size"], strict=True)
        title += "".join("; n{0} {0}mn {0}siz {1} {2} {3}".format(*side) for side in sides)
    names = [column.name for column in numbers.columns]
    write_gslib(file, title, names, numbers.chunks(numbers.columns), missing)
    return about


def to_vtk(file: BinaryIO, selection: Selection) -> About:
    numbers = as_numbers(selection, "ijk")
    about = numbers.about()
    write_vtk(file, _title(about), numbers.shape(), numbers.fields())
    return about


def to_omf(file: BinaryIO, selection: Selection) -> None:
    numbers, study = as_numbers(selection, "kji"), selection.spec.study
    about = numbers.about()
    del about["codes"]  # the legends hold them
    project = Project(
        study.title or study.name,
        selection.view,
        json.dumps(about),
        study.length_unit or "",
        selection.run.record.created,
    )
    write_omf(file, project, numbers.shape(), numbers.fields())


def to_xlsx(file: BinaryIO, selection: Selection) -> None:
    from studyengine.exporting.workbooks import write_workbook  # which loads the report's packages

    write_workbook(file, selection)


def _title(about: About) -> str:
    return "{view} of run {run}; fingerprint {fingerprint}".format(**about)


def _missing_code(selection: Selection) -> int:
    """-999, or more nines until it is below every value: a mine can be deeper than that."""
    names = [field.name for field in selection.schema if is_number(field.type)]
    least = [f"min({quoted(name)}::DOUBLE) FILTER (isfinite({quoted(name)}))" for name in names]
    lowest, code = selection.value(f"least({', '.join(['0', *least])})"), -999
    while code >= lowest:
        code = 10 * code - 9
    return code
