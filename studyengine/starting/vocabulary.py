"""What a header or a file name means, by the words in templates/starting/vocabulary.yaml."""

import re
from collections.abc import Iterable
from functools import cache

from ruamel.yaml import YAML

from studyengine.formats.tables.unit_names import GRADE_WORDS, LENGTH_WORDS, words
from studyengine.resources import TEMPLATES


@cache
def terms(section: str) -> dict[str, list[str]]:
    """The words of each entry of a section, the likeliest first."""
    text = (TEMPLATES / "starting" / "vocabulary.yaml").read_text(encoding="utf-8")
    entries = YAML(typ="safe").load(text)[section]
    entries = entries if isinstance(entries, dict) else {section: entries}
    return {name: entry.split() for name, entry in entries.items()}


def mentions(text: str, section: str, entry: str) -> bool:
    return not set(terms(section)[entry]).isdisjoint(words(text))


def entry_in(text: str, section: str) -> str | None:
    """The first entry of a section that the text mentions."""
    return next((entry for entry in terms(section) if mentions(text, section, entry)), None)


def headers_for(role: str, headers: Iterable[str]) -> list[str]:
    """The headers that could be the column of a role, such as `x`, the likeliest first."""
    known = terms("columns")[role]
    fillers = set(terms("fillers")["fillers"]).union(LENGTH_WORDS)
    has_stages = role in ("x", "y", "z", "azimuth", "dip")
    if has_stages:
        fillers = fillers.union(*terms("stages").values())
    ranks = {}
    for header in headers:
        every = words(header)
        telling = [word for word in every if word not in fillers]
        spellings = ["".join(every), "".join(telling)]
        if role in ("from", "to"):  # PROF_INICIAL
            spellings.append("".join(w for w in telling if w not in terms("columns")["depth"]))
        if set(telling) <= set(known):  # ESTE_X
            spellings += telling
        if found := [known.index(spelling) for spelling in spellings if spelling in known]:
            stage = entry_in(header, "stages") if has_stages else None
            ranks[header] = ["measured", None, "planned"].index(stage), min(found)
    return sorted(ranks, key=ranks.__getitem__)


def subject_and_unit(header: str) -> tuple[list[str], str | None]:
    """`CuT (%)` is cut in %, and `AUPPM` is au in ppm."""
    units = GRADE_WORDS
    parts = words(header.split(",")[0])
    if len(parts) == 1 and (joined := re.fullmatch(r"(.+?)(ppm|ppb|pct|gpt|opt)", parts[0])):
        parts = list(joined.groups()) if grade_family([joined[1]]) else parts
    unit = next((units[word] for word in parts + words(header) if word in units), None)
    return [word for word in parts if word not in units and word != "variable"], unit


def grade_family(subject: list[str]) -> str | None:
    """Precious, base, major or trace. The element leads, or follows a word such as `ley`."""
    telling = [word for word in subject if word not in ("grade", "ley", "teor", "de", "total")]
    first = (telling or subject or [""])[0]
    return next((family for family, names in terms("grades").items() if first in names), None)


def unused_identifier(parts: Iterable[str], taken: Iterable[str], prefix: str) -> str:
    """A name that can be a column, made of the words and not among those taken."""
    stem = re.sub(r"[^\w]+", "_", "_".join(parts))[:40].strip("_") or prefix
    stem = stem if stem.isidentifier() else f"{prefix}_{stem}"
    name, number, used = stem, 1, set(taken)
    while name in used:
        number += 1
        name = f"{stem}_{number}"
    return name
