"""GSLIB (Geo-EAS) files: a title, the number of columns, one name per line, then the rows."""

import re

from studyengine.formats.tables.body import ragged_rows
from studyengine.formats.tables.grid import BLANKS
from studyengine.formats.tables.header import count_numbers
from studyengine.formats.tables.table import TextTable
from studyengine.formats.tables.text.splitting import split
from studyengine.spec.files import TableFile

# A grid's dimensions or a comment may follow the number of columns.
_OPENING = re.compile(rb"[^\n]*\n[ \t]*([1-9]\d{0,3})([ \t][^\n]*)?\n")
_FILLED_LINE = re.compile(rb"\S[^\n]*")


def read_gslib(file: str, text: bytes, options: TableFile) -> TextTable | None:
    """The table, or None if the text is not laid out as GSLIB."""
    opening = _OPENING.match(text)
    if opening is None or options.header_row is not None:
        return None
    count = int(opening[1])
    *lines, data = text[opening.end() :].split(b"\n", count)
    names = [line.decode().strip(BLANKS) for line in lines]
    if len(names) < count or not all(map(_is_name, names)):
        return None

    delimiter = " "
    if first := _FILLED_LINE.search(data):
        row = first[0].decode()
        if len(row.split()) != count == len(row.split(",")) or ", " in row:
            delimiter, row = ",", row.replace(",", " ")
        numbers = count_numbers(row.split())
        if not numbers or len(row.split()) not in (count, numbers):
            return None
    elif count_numbers(" ".join(names).split()) >= 2:
        return None

    grid = split(file, data or b"\n", delimiter, first_line=count + 3)
    if (grid.widths != count).any():
        raise ragged_rows(file, grid.select(grid.widths != count), count)
    columns = [grid.column(index) for index in range(count)]
    # A grid's dimensions are kept, without the number of columns that stands before them.
    titles = [opening[0].split(b"\n")[0].decode(), (opening[2] or b"").decode()]
    return TextTable(
        file, names, 3, grid.lines, columns, options.decimal, point_is_usual=True, titles=titles
    )


def _is_name(line: str) -> bool:
    return bool(line) and not count_numbers(line.split()[:1])
