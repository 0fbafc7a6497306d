"""Lines of YAML with comments, in which the user's headers and codes can only be text."""

import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from studyengine.spec.yaml_writing import flow

_WIDTH = 100


@dataclass
class Entry:
    """A key with its value, or with entries of its own, under the notes that explain it."""

    key: str
    value: Any = None
    notes: list[str] = field(default_factory=list)
    entries: list["Entry"] = field(default_factory=list)
    active: bool = True  # else it is written commented out

    def lines(self, indent: str = "") -> Iterator[str]:
        yield from comments(self.notes, indent)
        lead = indent if self.active else f"{indent}# "
        value = "" if self.value is None else f" {flow(self.value)}"
        yield f"{lead}{flow(self.key)}:{value}"
        for entry in self.entries:
            yield from entry.lines(f"{lead}  ")


def as_data(entries: Iterable[Entry]) -> dict[str, Any]:
    """What the lines give when they are read."""
    return {e.key: as_data(e.entries) if e.value is None else e.value for e in entries if e.active}


def comments(notes: Iterable[str], indent: str = "") -> Iterator[str]:
    for note in notes:
        text = "".join(c if c.isprintable() else " " for c in note)
        for line in textwrap.wrap(
            text,
            _WIDTH - len(indent) - 2,
            subsequent_indent="  ",
            break_long_words=False,
            break_on_hyphens=False,
        ):
            yield f"{indent}# {line}"
