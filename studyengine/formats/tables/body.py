"""The rows under a header: which of them are data, and whether their cells line up."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from studyengine.faults import Fault, StudyError, listed
from studyengine.formats.tables.grid import Grid, as_mask, folded
from studyengine.formats.tables.header import count_numbers, locate_header
from studyengine.formats.tables.table import TextTable
from studyengine.spec.files import TableFile

_UNIT = re.compile(
    r"[(\[].*[)\]]|(wt ?)?%|pct|percent|pp[mb]|gpt|opt|ozt?|onzas?"
    r"|(g|gr|kg|mg|oz|t|ton|lb)/[a-z]+[23]?"
    r"|[ck]?m|mts?|msnm|masl|met(er|re|ro)s?|ft|feet|pies|kg|°|deg(rees?)?|grados|graus"
)
_UNIT_LABEL = re.compile(r"units?|unidad(es?)?|texto?|id|[-–—]+")
_TOTAL = re.compile(r"((grand |sub)?total(s|es| general| geral)?|sum|suma|soma|average|promedio):?")


def tabulate(
    file: str, grid: Grid, options: TableFile, expected: Sequence[str], point_is_usual: bool
) -> TextTable:
    header = locate_header(file, grid, options.header_row, expected)
    names = grid.row(header)
    named = [index for index, name in enumerate(names) if name]
    body = grid.select(slice(header + 1, None))

    skipped = _repeated_headers(file, body, names, named[0])
    units = {}
    if len(body) and (reason := _subheading(body.row(0), names)):
        skipped = {int(body.lines[0]): reason} | skipped
        units = {name: cell for name, cell in zip(names, body.row(0), strict=False) if cell}
    body = body.select(~np.isin(body.lines, list(skipped)))
    _refuse_ragged(file, body, named[-1] + 1, len(names))
    _refuse_totals(file, body)
    return TextTable(
        file=file,
        headers=[names[index] for index in named],
        header_row=int(grid.lines[header]),
        rows=body.lines,
        columns=[body.column(index) for index in named],
        decimal=options.decimal,
        point_is_usual=point_is_usual,
        skipped=skipped,
        units=units,
        titles=[" ".join(filter(None, grid.row(index))) for index in range(header)],
    )


def _subheading(row: list[str], names: list[str]) -> str | None:
    """What a row under the header is, if it is not data."""
    cells = [folded(cell) for cell in row if cell]
    if all(re.fullmatch(r"[-–—=_+| ]+", cell) for cell in cells):
        return "rule"
    others = [cell for cell in cells if not _UNIT.fullmatch(cell)]
    known = {folded(name) for name in names}  # a name merged over both rows shows in both
    labels = all(cell in known or _UNIT_LABEL.fullmatch(cell) for cell in others)
    return "units" if labels and len(others) < len(cells) else None


def _repeated_headers(file: str, body: Grid, names: list[str], first: int) -> dict[int, str]:
    """Headers that came along when tables were pasted together. They must agree with the first."""
    header = [folded(name) for name in names]
    known = set(header) - {""}
    wide = body.select(body.widths > first)
    lowered = pa.array([name.lower() for name in names], pa.string())
    suspects = pc.is_in(pc.utf8_lower(wide.column(first).text), lowered)
    repeats = {}
    for index in np.flatnonzero(as_mask(suspects)).tolist():
        row, line = [folded(cell) for cell in wide.row(index)], int(wide.lines[index])
        if "\n".join(row).rstrip() == "\n".join(header).rstrip():
            repeats[line] = "repeated header"
        elif len(known.intersection(row)) >= 2 and not count_numbers(row):
            raise StudyError(
                Fault(
                    f"A second header has other columns than the first: {listed(wide.row(index))}.",
                    "Give all the rows one order of columns, or put each table in its own file.",
                    file,
                    line,
                )
            )
    return repeats


def _refuse_ragged(file: str, body: Grid, named: int, header_width: int) -> None:
    """A cell too many or too few may have shifted the others, even if the last ones are blank."""
    if not len(body):
        return
    width = max(int(np.bincount(body.widths).argmax()), named)
    # Rows may all end in a delimiter that the header lacks, but then nothing follows it.
    surplus = body.starts[body.widths == width, None] + np.arange(header_width, width)
    if width > header_width and (body.filled[surplus].any() or 2 * len(surplus) <= len(body)):
        width = header_width
    if (body.widths != width).any():
        raise ragged_rows(file, body.select(body.widths != width), width)


def ragged_rows(file: str, rows: Grid, width: int) -> StudyError:
    others = f" Other such rows: {listed(rows.lines[1:])}." if len(rows) > 1 else ""
    return StudyError(
        Fault(
            f"This row has the wrong number of cells, {rows.widths[0]} instead of {width}, "
            f"so its values could land in the wrong columns.{others}",
            "Give each row one cell per column, and put quotes around a cell that holds the "
            "delimiter. If the file was misread, set `delimiter` or `header_row`.",
            file,
            int(rows.lines[0]),
        )
    )


def _refuse_totals(file: str, body: Grid) -> None:
    for index in range(max(len(body) - 3, 1), len(body)):
        for position, label in enumerate(body.row(index)):
            if not _TOTAL.fullmatch(folded(label)):
                continue
            if as_mask(pc.equal(body.column(position).text, label)).sum() > 1:
                continue  # an ordinary value of its column, such as a total digestion
            raise StudyError(
                Fault(
                    f"This row, '{label}', looks like a summary of the rows above it.",
                    "Delete it, so that it is not taken for a sample.",
                    file,
                    int(body.lines[index]),
                )
            )
