"""CSV and GSLIB. Numbers have the fewest digits that give them back exactly."""

from collections.abc import Iterable, Sequence
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from studyengine.geostat.arrays import Floats


def write_csv(
    file: BinaryIO, names: Sequence[str], batches: Iterable[pa.RecordBatch], decimal: str
) -> int:
    """Gives the number of texts that were marked, so that no spreadsheet runs them."""
    delimiter, other = (";", ",") if decimal == "," else (",", ";")
    # A spreadsheet set to the other delimiter ignores our quotes, and starts cells inside them.
    formula = rf'(^[\s\p{{Z}}]*|[{other}\t\r\n]"*)([=+\-@])'
    marked = 0

    def cells(column: pa.Array) -> pa.Array:
        nonlocal marked
        text = column.cast(pa.string())
        if is_number(column.type):
            return pc.replace_substring(text, ".", ",") if decimal == "," else text
        if found := pc.match_substring_regex(text, formula).true_count:
            marked += found
            text = pc.replace_substring_regex(text, formula, r"\1'\2")
        quoted = pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""'), '"', "")
        return pc.if_else(pc.match_substring_regex(text, r'[,;"\t\r\n]|^\s|\s$|^$'), quoted, text)

    file.write(b"\xef\xbb\xbf")  # without this mark, Excel garbles accents
    file.write(_lines([cells(pa.array([name])) for name in names], delimiter, "\r\n"))
    for batch in batches:
        file.write(_lines([cells(column) for column in batch.columns], delimiter, "\r\n"))
    return marked


def write_gslib(
    file: BinaryIO, title: str, names: Sequence[str], chunks: Iterable[Floats], missing: float
) -> None:
    header = [title, str(len(names)), *names]
    file.write("".join(" ".join(line.split()) + "\n" for line in header).encode())
    for chunk in chunks:
        columns = np.where(np.isfinite(chunk), chunk, missing).T
        file.write(_lines([pa.array(column).cast(pa.string()) for column in columns], " ", "\n"))


def is_number(kind: pa.DataType) -> bool:
    return any(
        test(kind) for test in (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal)
    )


def _lines(columns: Sequence[pa.Array], delimiter: str, ending: str) -> bytes:
    lines = pc.binary_join_element_wise(*columns, delimiter, null_handling="replace")
    return ending.join([*lines.to_pylist(), ""]).encode()
