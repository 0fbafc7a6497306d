"""Hole names, which people and spreadsheets spell in more than one way."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from studyengine.formats.tables.grid import folded
from studyengine.geostat.arrays import Mask

_SEPARATORS = r"[\s\-_./\u2010-\u2015\u2212]"


def _in_any_case(name: str) -> str:
    """Also 12 for the 12.0 of a spreadsheet."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", folded(name))


def _without_separators(name: str) -> str:
    """Two numbers run together only after a year: DH21-001 is DH21001, but DH1-1 is not DH11."""
    letters = unicodedata.normalize("NFD", _in_any_case(name))
    letters = re.sub(r"(?<!\d)(\d\d|\d{4})[-_ /](?=\d\d)", r"\1", letters)
    letters = re.sub(rf"(?<=\d){_SEPARATORS}+(?=\d)", "#", letters)
    return re.sub(f"{_SEPARATORS}|[\u0300-\u036f]", "", letters)


def without_padding(name: str) -> str:
    """Each number is kept apart from the next: DH-1-01 is DH1_1, and not DH11."""
    return _without_separators(re.sub(r"0*(\d+)", r"\1#", _in_any_case(name)))


class Spellings:
    """Known names, looked up by ever looser spellings."""

    def __init__(self, known: Iterable[str], hole_names: str) -> None:
        """`hole_names` is the spec's key."""
        self._known = list(known)
        self._strictest = str.lower if hole_names == "ignore_case" else str
        looser = (
            () if hole_names == "exact" else (_in_any_case, _without_separators, without_padding)
        )
        self._spellers = (self._strictest, *looser)
        self._indexes: list[dict[str, list[str]]] = []

    def meant_by(self, name: str) -> list[str]:
        """Those that fit it most closely. More than one hole among them leaves it in doubt."""
        for level, spell in enumerate(self._spellers):
            if level == len(self._indexes):
                self._indexes.append(defaultdict(list))
                for known in self._known:
                    self._indexes[level][spell(known)].append(known)
            if found := self._indexes[level].get(spell(name)):
                return found
        return []

    def is_one_hole(self, names: Iterable[str]) -> bool:
        return len(set(map(self._strictest, names))) == 1


def chosen(entries: Sequence[str], names: Sequence[str], hole_names: str) -> Mask:
    """The names that a list in the spec means. `*` stands for any text."""
    spellings, meant = Spellings(names, hole_names), set()
    for entry in entries:
        if spellings.is_one_hole(found := spellings.meant_by(entry)):
            meant.update(found)
        elif "*" in entry:
            pattern = re.compile(".*".join(map(re.escape, folded(entry).split("*"))))
            meant.update(name for name in names if pattern.fullmatch(folded(name)))
    return np.array([name in meant for name in names], dtype=np.bool_)
