"""Parquet files, read as the text that the same table would have in a CSV file."""

import unicodedata

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from studyengine.faults import Fault, StudyError
from studyengine.formats.input_file import InputFile
from studyengine.formats.tables.grid import BLANKS, Column, as_mask
from studyengine.formats.tables.table import TextTable
from studyengine.spec.files import TableFile

MOST_CELLS = 100_000_000


def is_parquet(file: InputFile) -> bool:
    # A column may be called PAR1 too, but then no binary page header follows.
    return file.content.startswith(b"PAR1\x15") or (
        file.content.startswith(b"PAR1") and file.content.endswith(b"\0PAR1")
    )


def read_parquet(file: InputFile, options: TableFile) -> TextTable:
    import pyarrow.parquet

    try:
        source = pyarrow.parquet.ParquetFile(pa.BufferReader(file.content))
        if (cells := source.metadata.num_rows * source.metadata.num_columns) > MOST_CELLS:
            message = f"This file has {cells:,} cells, and at most {MOST_CELLS:,} can be read."
            raise StudyError(Fault(message, "Export only the columns needed.", file.name))
        table = source.read(use_threads=False)
        table.validate(full=True)
        headers = [_composed(name).strip(BLANKS) for name in table.column_names]
        columns = [_as_column(column.combine_chunks()) for column in table.columns]
    except (pa.ArrowException, OSError, ValueError) as error:
        message = f"This Parquet file is damaged or incomplete ({str(error).strip()})."
        raise StudyError(Fault(message, "Copy or export it again.", file.name)) from None

    filled = np.zeros(len(table), np.bool_)
    for column in columns:
        filled |= as_mask(column.text.is_valid())
    columns = [
        Column(column.text.filter(filled), None if column.stored is None else column.stored[filled])
        for column in columns
    ]
    rows = np.flatnonzero(filled) + 2  # as in a spreadsheet, under a row of names
    return TextTable(file.name, headers, 1, rows, columns, options.decimal, point_is_usual=True)


def _as_column(values: pa.Array) -> Column:
    if pa.types.is_dictionary(values.type):
        values = values.dictionary_decode()
    kind = values.type
    if pa.types.is_floating(kind):
        return Column(_shortest_text(values), np.ones(len(values), np.bool_))
    if pa.types.is_integer(kind) or pa.types.is_decimal(kind):
        return Column(values.cast(pa.string()), np.ones(len(values), np.bool_))
    try:
        text = pc.utf8_trim(values.cast(pa.string()), BLANKS)
    except pa.ArrowException:  # lists or geometry, which must not keep the rest from being read
        return Column(pc.if_else(values.is_valid(), f"({kind})", None))
    if pc.all(pc.string_is_ascii(text)).as_py() is False:
        encoded = text.dictionary_encode()
        distinct = [_composed(cell) for cell in encoded.dictionary.to_pylist()]
        text = pa.array(distinct, pa.string()).take(encoded.indices)
    return Column(pc.if_else(pc.equal(text, ""), None, text))


def _shortest_text(values: pa.Array) -> pa.Array:
    """Single-precision 0.3 stays 0.3, where widening it would move it across a cut-off."""
    text = values.cast(pa.string())
    wide = text.cast(pa.float64())
    whole = pc.and_(pc.equal(wide, pc.floor(wide)), pc.less(pc.abs(wide), 1e15))
    return pc.if_else(whole, pc.if_else(whole, wide, 0).cast(pa.int64()).cast(pa.string()), text)


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)
