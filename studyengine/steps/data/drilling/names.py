"""Hole names, which people and spreadsheets spell in more than one way."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase

import numpy as np

from studyengine.formats.tables.grid import folded
from studyengine.geostat.arrays import Mask

_SEPARATORS = r"[\s\-_./\u2010-\u2015\u2212]"


def _in_any_case(name: str) -> str:
    """Also 12 for the 12.0 of a spreadsheet."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", folded(name))


def _without_separators(name: str) -> str:
    letters = unicodedata.normalize("NFD", _in_any_case(name))
    return re.sub(f"{_SEPARATORS}|[\u0300-\u036f]", "", letters)


def _without_padding(name: str) -> str:
    """Each number is kept apart from the next: DH-1-01 is DH1_1, and not DH11."""
    return _without_separators(re.sub(r"0*(\d+)", r"\1#", _in_any_case(name)))


class Spellings:
    """Known names, looked up by ever looser spellings."""

    def __init__(self, known: Iterable[str], hole_names: str) -> None:
        """`hole_names` is the spec's key."""
        self._known = list(known)
        self._strictest = str.lower if hole_names == "ignore_case" else str
        looser = (
            () if hole_names == "exact" else (_in_any_case, _without_separators, _without_padding)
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


def chosen(entries: Sequence[str], names: Sequence[str], hole_names: str) -> dict[str, Mask]:
    """For each entry of a list in the spec, the names that it means. `*` stands for any text."""
    spellings, masks = Spellings(names, hole_names), {}
    places = {name: place for place, name in enumerate(names)}
    for entry in entries:
        masks[entry] = np.zeros(len(names), dtype=np.bool_)
        if "*" in entry and entry not in places:
            pattern = re.sub(r"([\[?])", r"[\1]", folded(entry))
            masks[entry][:] = [fnmatchcase(folded(name), pattern) for name in names]
        elif spellings.is_one_hole(meant := spellings.meant_by(entry)):
            masks[entry][[places[name] for name in meant]] = True
    return masks
