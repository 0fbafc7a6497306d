"""Cuts delimited text into cells, a whole file at a time.

CSV libraries lose the line of each row and are lenient with stray quotes, and both matter here.
"""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from studyengine.faults import Fault, StudyError
from studyengine.formats.tables.grid import Grid
from studyengine.geostat.arrays import Integers, Mask

Bytes = NDArray[np.uint8]
_NEWLINE, _QUOTE, _SPACE, _TAB = b'\n" \t'


def split(file: str, text: bytes, delimiter: str, first_line: int = 1, strict: bool = True) -> Grid:
    """Split `text`, which ends with a line feed. A space as `delimiter` is any run of blanks.

    Unless `strict`, a quote that is never closed is taken for an ordinary character.
    """
    data = np.frombuffer(text, np.uint8).copy()
    if delimiter == " ":
        data[data == _TAB] = _SPACE
    ends = _cell_ends(data, delimiter)
    newlines = ends[data[ends] == _NEWLINE]

    opens, closes, unclosed = _quoted_spans(data, delimiter)
    hidden = ends[:0]
    if len(opens):
        quoted = np.searchsorted(opens, ends) > np.searchsorted(closes, ends)
        hidden, ends = ends[quoted], ends[~quoted]
    last_cells = np.flatnonzero(data[ends] == _NEWLINE)
    widths = np.diff(last_cells, prepend=-1)
    row_ends = ends[last_cells]

    if strict and (strays := unclosed + _runaways(data, opens, hidden, row_ends, widths)):
        raise StudyError(
            Fault(
                'A cell opens with a quote (") that is not closed where the cell ends.',
                "Close the quote or remove it: it would swallow the cells that follow.",
                file,
                first_line + int(np.searchsorted(newlines, min(strays))),
            )
        )

    # Once delimiters and quotes are spaces to be trimmed, the text itself is the array of cells.
    data[ends] = data[opens] = data[closes] = _SPACE
    offsets = np.concatenate(([0], ends + 1))
    cells = pa.LargeStringArray.from_buffers(len(ends), pa.py_buffer(offsets), pa.py_buffer(data))
    if len(opens) and (data == _QUOTE).any():
        cells = pc.replace_substring(cells, '""', '"')
    lines_before = np.concatenate(([0], np.searchsorted(newlines, row_ends[:-1]) + 1))
    return Grid.of(cells, widths, first_line + lines_before)


def _cell_ends(data: Bytes, delimiter: str) -> Integers:
    is_newline, is_delimiter = data == _NEWLINE, data == ord(delimiter)
    if delimiter != " ":
        return np.flatnonzero(is_newline | is_delimiter)
    # A run of blanks counts once, and not at all where it begins or ends a line.
    is_delimiter[:-1] &= ~(is_delimiter[1:] | is_newline[1:])
    ends = np.flatnonzero(is_newline | is_delimiter)
    first_bytes = np.concatenate(([0], ends[:-1] + 1))
    indent: Mask = (data[first_bytes] == _SPACE) & ~is_newline[ends]
    return ends[~indent]


def _quoted_spans(data: Bytes, delimiter: str) -> tuple[Integers, Integers, list[int]]:
    """Where quoted cells open and close, and where a quote opens a cell but does not close it."""
    quotes = np.flatnonzero(data == _QUOTE)
    opens, closes = quotes[::2], quotes[1::2]
    borders = np.zeros(256, np.bool_)
    borders[[ord(delimiter), _NEWLINE, _QUOTE]] = True
    if len(opens) == len(closes) and (borders[data[opens - 1]] & borders[data[closes + 1]]).all():
        return opens[data[opens - 1] != _QUOTE], closes[data[closes + 1] != _QUOTE], []

    # Quotes do not simply alternate: there are inch marks, or spaces around quoted cells.
    border = re.escape(delimiter) + r"\n"
    padding = "" if delimiter == " " else " *+"
    cell = rf'("(?:[^"]++|"")*+"){padding}(?=[{border}])|"[^"{border}]*+"|(")'
    found = list(re.finditer(rf"(?<![^{border}]){padding}(?:{cell})".encode(), data.tobytes()))
    spans = np.array([match.span(1) for match in found if match[1]], np.int64).reshape(-1, 2)
    return spans[:, 0], spans[:, 1] - 1, [match.start(2) for match in found if match[2]]


def _runaways(
    data: Bytes, opens: Integers, hidden: Integers, row_ends: Integers, widths: Integers
) -> list[int]:
    """Quotes that hide whole rows, as two ditto marks in one column do."""
    owners = np.searchsorted(opens, hidden) - 1
    is_newline = data[hidden] == _NEWLINE
    multiline = np.unique(owners[is_newline])
    if not len(multiline):
        return []
    delimiters = np.bincount(owners[~is_newline], minlength=len(opens))[multiline]
    per_row = widths[np.searchsorted(row_ends, opens[multiline])] - 1
    whole_rows = (delimiters > 0) & (delimiters % np.maximum(per_row, 1) == 0)
    return list(opens[multiline[whole_rows]].tolist())
