"""A comparison for the terminal, for a pull request or for a program."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from studyengine.cli.terminal import show, show_table
from studyengine.report.document.model import Block, Paragraph, Row, Table
from studyengine.report.exhibits.changes.lists import change_lists
from studyengine.report.exhibits.changes.tonnes import block_means, statement_blocks
from studyengine.report.exhibits.changes.waterfall import Waterfall
from studyengine.report.language import MISSING, Language
from studyengine.report.names import with_unit
from studyengine.store.comparisons import Comparison


def as_json(found: Comparison) -> str:
    return json.dumps(found.model_dump(mode="json"), indent=1)


def show_comparison(found: Comparison) -> None:
    show(_title(found))
    for block in _blocks(found):
        if isinstance(block, Paragraph):
            show(f"\n{block.spans[0].text}")
        elif isinstance(block, Table) and block.rows:
            show(f"\n{block.caption}")
            rows = ([_plain(it) for it in _cells(block, row)] for row in block.rows)
            show_table(_header(block), rows)
            for note in block.notes:
                show(note)


def as_markdown(found: Comparison) -> str:
    parts = [f"## {_escaped(_title(found))}"]
    for block in _blocks(found):
        if isinstance(block, Paragraph):
            parts.append(_escaped(block.spans[0].text))
        elif isinstance(block, Table) and block.rows:
            lines = [
                _line(map(_escaped, _header(block))),
                _line("--:" if it.holds == "number" else "---" for it in block.columns),
            ]
            for row in block.rows:
                mark = "**" * (row.style in ("group", "total"))
                lines.append(_line(it and mark + _escaped(it) + mark for it in _cells(block, row)))
            parts += [f"### {_escaped(block.caption)}", "\n".join(lines)]
            parts += map(_escaped, block.notes)
    return "\n\n".join(parts)


def _title(found: Comparison) -> str:
    return f"From {found.before.name} to {found.after.name}"


def _blocks(found: Comparison) -> Iterator[Block]:
    say = Language()
    yield from change_lists(say, found)
    for change in found.statements:
        yield from statement_blocks(say, change, str)
    yield block_means(say, found.block_means, str)
    if found.attribution:
        # Tonnes and metal apart, since together they are wider than a terminal.
        waterfall = Waterfall(say, found, str)
        tonnes = waterfall.table(slice(1))
        if len(waterfall.measures) == 1:
            yield tonnes
        else:
            yield replace(tonnes, caption=f"{tonnes.caption} to the tonnes", notes=())
            yield replace(waterfall.table(slice(1, None)), caption=f"{tonnes.caption} to the metal")


def _header(table: Table) -> list[str]:
    return [
        with_unit(": ".join(filter(None, (it.band, it.title))), it.unit) for it in table.columns
    ]


def _cells(table: Table, row: Row) -> list[str]:
    return [*row.cells, *[""] * (len(table.columns) - len(row.cells))]


def _plain(cell: str) -> str:
    """Numbers as a terminal aligns them, and as they can be pasted."""
    return "" if cell == MISSING else re.sub(r"^−(?=[\d.,]+$)", "-", cell)


def _line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _escaped(text: str) -> str:
    """Users' text makes no markup. A zero-width space stops mentions, references and links."""
    text = re.sub(r"[\\`*_\[\]<>|~&$]", r"\\\g<0>", " ".join(text.split()))
    return re.sub(r"[@#]|:(?=\S)|(?i:www)(?=\.)", "\\g<0>&#8203;", text)
