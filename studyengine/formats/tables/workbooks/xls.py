"""Finds the errors and percentages of an xls file, checking its structure on the way.

The layouts are those of Microsoft's [MS-CFB] (the container) and [MS-XLS] (the records).
Anything out of place raises, and the caller reports a damaged workbook.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from struct import iter_unpack, unpack_from

from studyengine.formats.tables.workbooks.percentages import as_percentage, is_percentage

SIGNATURE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"

_END_OF_CHAIN = 0xFFFFFFFE
_BEGIN, _END, _SHEET, _FORMAT, _STYLE, _DIMENSIONS = 0x809, 0x0A, 0x85, 0x41E, 0xE0, 0x200
_FORMULA, _FLAG_OR_ERROR, _NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS = 0x06, 0x205, 0x203, 0x27E, 0xBD
_TEXTS, _LOCK = (0xFD, 0x204, 0xD6), 0x2F
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}

Position = tuple[int, int]


@dataclass
class SpecialCells:
    errors: dict[Position, str] = field(default_factory=dict)
    percentages: set[Position] = field(default_factory=set)

    def restore(self, rows: list[list[object]]) -> None:
        for row, column in self.percentages | set(self.errors):
            if row < len(rows) and column < len(rows[row]):
                value = rows[row][column]
                if error := self.errors.get((row, column)):
                    rows[row][column] = error
                elif isinstance(value, int | float):
                    rows[row][column] = as_percentage(value)


def special_cells(content: bytes) -> list[SpecialCells]:
    """One entry for each sheet, in the workbook's order."""
    stream = _workbook_stream(content)
    starts, formats, codes = [], [], {}
    for kind, body in _records(stream, 0):
        if kind == _LOCK:
            raise ValueError("it has a password")
        if kind == _SHEET:
            starts.append(unpack_from("<I", body)[0])
        elif kind == _STYLE:
            formats.append(unpack_from("<H", body, 2)[0])
        elif kind == _FORMAT:
            codes[unpack_from("<H", body)[0]] = body[3:].replace(b"\0", b"").decode("latin-1")
    styles = {index for index, number in enumerate(formats) if is_percentage(number, codes)}
    return [_scan_sheet(stream, start, styles) for start in starts]


def _scan_sheet(stream: bytes, start: int, percentages: set[int]) -> SpecialCells:
    special = SpecialCells()
    for kind, body in _records(stream, start):
        if kind == _DIMENSIONS and len(body) == 14:
            top, bottom, left, right = unpack_from("<IIHH", body)
            if not (top <= bottom <= 65536 and left <= right <= 256):
                raise ValueError("a sheet has an impossible size")
        if kind not in (_FORMULA, _FLAG_OR_ERROR, _NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, *_TEXTS):
            continue
        row, first, style = unpack_from("<HHH", body)
        if first > 255:
            raise ValueError("a cell lies outside its sheet")
        styles = [style]
        if kind == _SHORT_NUMBERS:
            styles = [style for style, _ in iter_unpack("<HI", body[4:-2])]
        for column, style in enumerate(styles, first):
            if style in percentages:
                special.percentages.add((row, column))
        if kind == _FLAG_OR_ERROR and body[7]:
            special.errors[row, first] = _ERRORS.get(body[6], "#N/A")
        elif kind == _FORMULA and body[6] == 2 and body[12:14] == b"\xff\xff":
            special.errors[row, first] = _ERRORS.get(body[8], "#N/A")
    return special


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """The records of one sheet, or of the workbook itself, without those of embedded charts."""
    depth = 0
    while True:
        kind, length = unpack_from("<HH", stream, position)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth < 1:
            if kind != _END:
                raise ValueError("a sheet is not where the workbook says")
            return
        if depth == 1:
            yield kind, stream[position + 4 : position + 4 + length]
        position += 4 + length


def _workbook_stream(content: bytes) -> bytes:
    """The container is a small file system: sectors, and a table of which follows which."""
    (shift,) = unpack_from("<H", content, 30)
    counts = unpack_from("<9I", content, 40)
    _, table_count, directory, _, _, small_table, small_count, more, more_count = counts
    if shift not in (9, 12):
        raise ValueError("its sectors have an impossible size")
    sectors = _cut(content, 1 << shift)[1:]
    if max(counts[0], table_count, small_count, more_count) > len(sectors):
        raise ValueError("it is shorter than it says")

    table_sectors = _integers(content[76:512])
    for _ in range(more_count):
        *listed, more = _integers(sectors[more])
        table_sectors += listed
    if more < _END_OF_CHAIN or any(index < _END_OF_CHAIN for index in table_sectors[table_count:]):
        raise ValueError("its table of sectors does not end")
    table = _integers(b"".join(sectors[index] for index in table_sectors[:table_count]))

    entries = _cut(_chain(sectors, table, directory), 128)
    small_sectors = _cut(_chain(sectors, table, unpack_from("<I", entries[0], 116)[0]), 64)
    small_links = _integers(_chain(sectors, table, small_table))
    for name in ("Workbook\0", "Book\0"):
        for entry in entries:
            if entry.startswith(name.encode("utf-16-le")):
                start, size = unpack_from("<II", entry, 116)
                where = (small_sectors, small_links) if size < 4096 else (sectors, table)
                if len(stream := _chain(*where, start)) < size:
                    raise ValueError("it is shorter than it says")
                return stream[:size]
    raise ValueError("it holds no readable sheets")


def _chain(sectors: Sequence[bytes], links: Sequence[int], index: int) -> bytes:
    pieces: list[bytes] = []
    while index < _END_OF_CHAIN:
        if len(pieces) > len(sectors):
            raise ValueError("its sectors form a loop")
        pieces.append(sectors[index])
        index = links[index]
    return b"".join(pieces)


def _cut(data: bytes, size: int) -> list[bytes]:
    return [data[start : start + size] for start in range(0, len(data), size)]


def _integers(data: bytes) -> list[int]:
    return list(unpack_from(f"<{len(data) // 4}I", data))
