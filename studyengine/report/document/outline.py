"""A document as the plain, numbered data that both templates read."""

import dataclasses
import itertools
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

from studyengine.report.document.model import Block, Document, Heading, Table
from studyengine.report.language import Language

Data = dict[str, Any]


def outline(document: Document, say: Language, clean: Callable[[str], str]) -> Data:
    """`clean` replaces, in every string, the characters that the format cannot show."""
    whole = dataclasses.replace(
        document, summary=_without_empty(document.summary), body=_without_empty(document.body)
    )
    data: Data = _plain(whole, clean)
    _number_headings(data["body"])
    _number_exhibits(data["summary"] + data["body"], say)
    data["language"] = say.code
    data["words"] = {
        "contents": say("Contents"),
        "tables": say("Tables"),
        "figures": say("Figures"),
        "draft": say("DRAFT"),
    }
    return data


def _without_empty(blocks: Iterable[Block]) -> list[Block]:
    kept: list[Block] = []
    for block in reversed([*blocks]):
        if isinstance(block, Table) and block.caption and not block.rows:
            continue
        if isinstance(block, Heading) and (
            not kept or (isinstance(kept[-1], Heading) and kept[-1].level <= block.level)
        ):
            continue
        kept.append(block)
    return kept[::-1]


def _plain(value: Any, clean: Callable[[str], str]) -> Any:
    if dataclasses.is_dataclass(value):
        fields = {
            # A figure's text was cleaned as it was drawn.
            name: item if name == "svg" else _plain(item, clean)
            for name, item in vars(value).items()
        }
        if isinstance(value, Table):
            bands = itertools.groupby(column["band"] for column in fields["columns"])
            fields["bands"] = [(band, len([*columns])) for band, columns in bands]
        return {"kind": type(value).__name__.lower(), "label": "", **fields}
    if isinstance(value, list | tuple):
        return [_plain(item, clean) for item in value]
    return clean(value) if isinstance(value, str) else value


def _number_headings(blocks: list[Data]) -> None:
    chapter = section = 0
    for block in blocks:
        if block["kind"] == "heading":
            chapter, section = (chapter + 1, 0) if block["level"] == 1 else (chapter, section + 1)
            block["label"] = f"{chapter}.{section}" if section else str(chapter)


def _number_exhibits(blocks: list[Data], say: Language) -> None:
    seen: Counter[str] = Counter()
    for block in blocks:
        kind = block["kind"]
        seen[kind] += bool(block.get("caption", True))
        block["anchor"] = f"{kind}-{seen[kind]}"
        if kind == "figure":
            block["label"] = say("Figure {number}", number=seen[kind])
        elif kind == "table" and block["caption"]:
            block["label"] = say("Table {number}", number=seen[kind])
