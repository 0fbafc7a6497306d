"""Where each value stands in the text of a spec, and edits to that text."""

import codecs
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ruamel.yaml import YAML, events


class Edit(NamedTuple):
    """Places count characters in the text as it is parsed, where every line ends in one."""

    start: int
    end: int
    text: str


@dataclass
class Node:
    """A value as it is written: aliases and merges are not followed."""

    start: int
    end: int
    column: int
    in_brackets: bool = False  # whether its entries are
    is_alias: bool = False
    keys: dict[str, "Node"] = field(default_factory=dict)
    values: dict[str, "Node"] = field(default_factory=dict)


def outline(text: str) -> Node:
    """Of a document that is known to be sound."""
    stream = YAML(typ="safe", pure=True).parse(text)
    return _node(next(it for it in stream if isinstance(it, events.NodeEvent)), stream)


def _node(event: Any, stream: Iterator[Any]) -> Node:
    node = Node(event.start_mark.index, event.end_mark.index, event.start_mark.column)
    node.is_alias = isinstance(event, events.AliasEvent)
    if isinstance(event, events.CollectionStartEvent):
        node.in_brackets = bool(event.flow_style)
        while not isinstance(inner := next(stream), events.CollectionEndEvent):
            last = _node(inner, stream)
            if isinstance(event, events.MappingStartEvent):
                node.keys[inner.value] = last
                node.values[inner.value] = last = _node(next(stream), stream)
            node.end = last.end  # the parser ends a block only after the comments that follow it
        if node.in_brackets:
            node.end = inner.end_mark.index
    return node


def edited(content: bytes, edits: Iterable[Edit]) -> bytes:
    """In the file's own encoding and line endings. Edits at one place keep their order."""
    mark, encoding = _encoding(content)
    text = content[len(mark) :].decode(encoding, "surrogateescape")
    characters = re.findall(r"\r\n|.", text, re.DOTALL)
    ending = next((it for it in characters if it in ("\r\n", "\n", "\r")), "\n")
    for start, end, new in reversed(sorted(edits, key=lambda edit: edit.start)):  # noqa: C413
        characters[start:end] = [new.replace("\n", ending)]
    return mark + "".join(characters).encode(encoding, "surrogateescape")


def _encoding(content: bytes) -> tuple[bytes, str]:
    marks = {
        codecs.BOM_UTF8: "utf-8",
        codecs.BOM_UTF16_LE: "utf-16-le",
        codecs.BOM_UTF16_BE: "utf-16-be",
    }
    for mark, encoding in marks.items():
        if content.startswith(mark):
            return mark, encoding
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return b"", "cp1252"
    return b"", "utf-8"
