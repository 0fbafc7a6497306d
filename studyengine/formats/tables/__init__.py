"""Tables from the files that people have, with every cell kept as text until it is asked for."""

from collections.abc import Sequence

from studyengine.faults import Fault, StudyError
from studyengine.formats.input_file import InputFile
from studyengine.formats.tables.numbers import Numbers
from studyengine.formats.tables.parquet import is_parquet, read_parquet
from studyengine.formats.tables.table import TextTable
from studyengine.formats.tables.text.delimited import read_delimited
from studyengine.formats.tables.text.encoding import as_utf8
from studyengine.formats.tables.text.gslib import read_gslib
from studyengine.formats.tables.workbooks.workbook import Workbook, is_workbook, read_workbook
from studyengine.spec.files import TableFile

__all__ = ["Numbers", "TextTable", "read_table", "sheet_names"]


def read_table(file: InputFile, options: TableFile, expected: Sequence[str] = ()) -> TextTable:
    """Read a table, whose format is told by its content and never by its extension.

    `expected` names help to find the sheet, the delimiter and the header. They may be absent.
    """
    if is_workbook(file):
        _refuse_keys(file, options, "a workbook", "delimiter", "encoding")
        return read_workbook(file, options, expected)
    if is_parquet(file):
        _refuse_keys(file, options, "Parquet", "sheet", "delimiter", "encoding", "header_row")
        return read_parquet(file, options)
    _refuse_keys(file, options, "text", "sheet")
    text = as_utf8(file, options.encoding)
    table = read_gslib(file.name, text, options)
    return read_delimited(file.name, text, options, expected) if table is None else table


def sheet_names(file: InputFile) -> list[str]:
    """The worksheets of a workbook. Other files have none."""
    return Workbook(file).names if is_workbook(file) else []


def _refuse_keys(file: InputFile, options: TableFile, kind: str, *keys: str) -> None:
    for key in keys:
        if getattr(options, key) is not None:
            message = f"This file is {kind}, to which `{key}` does not apply."
            raise StudyError(Fault(message, f"Remove `{key}`, or name another file.", file.name))
