"""Faults in a spec, its data or a call: what stops the work, where it is and what settles it."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass

SpecPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Fault:
    """One cause, at `file` and `line`, or at the spec's `path` until that is given its line."""

    message: str
    remedy: str = ""
    file: str | None = None
    line: int | None = None
    path: SpecPath = ()
    excerpt: str = ""

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        headline = f"{place}: {self.message}" if place else self.message
        return "\n".join(filter(None, (headline, self.excerpt, self.remedy and f"  {self.remedy}")))


class StudyError(Exception):
    """The spec, the data or the call is at fault. `faults` holds every cause found."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.faults))


def refuse(faults: Iterable[Fault]) -> None:
    """Stop if there is any fault, reporting all of them together."""
    if found := tuple(dict.fromkeys(faults)):
        raise StudyError(*found)


def suggestion(name: str, known: Iterable[str]) -> str:
    """A remedy for an unknown name: the nearest known one, or else the choices."""
    by_folded = {choice.casefold(): choice for choice in known}
    if nearest := difflib.get_close_matches(name.casefold(), by_folded, n=1):
        return f"Did you mean '{by_folded[nearest[0]]}'?"
    return f"Choose from: {listed(by_folded.values(), 30)}." if by_folded else "None is defined."


def listed(items: Iterable[object], most: int = 8) -> str:
    """The first few items, and how many more there are."""
    names = [str(item) for item in items]
    more = f" (+{len(names) - most:,})" if len(names) > most else ""
    return ", ".join(names[:most]) + more
