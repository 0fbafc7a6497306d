"""The units that a header or a row of units names, in English, Spanish or Portuguese."""

import re
import unicodedata

from studyengine.formats.tables.grid import folded


def _by_spelling(units: dict[str, str]) -> dict[str, str]:
    return {word: unit for unit, spellings in units.items() for word in spellings.split()}


GRADE_WORDS = _by_spelling(
    {
        "%": "% pct pc per perc percent porc porcentaje",
        "g/t": "g/t gpt gt gr/t g/ton gr/ton g/tm gr/tm",
        "ppm": "ppm mg/kg",
        "ppb": "ppb",
        "oz/t": "oz/t oz onz onza onzas opt ozt oz/ton oz/tm",
        "oz/st": "oz/st oz/tc oztc ozst",  # tc is tonelada corta
        "kg/t": "kg/t kg/ton kg/tm",
    }
)
LENGTH_WORDS = _by_spelling(
    {
        "m": "m mt mts meter meters metre metres metro metros msnm masl",
        "ft": "ft feet foot pies pes",
    }
)
_RATIO = re.compile(r"(?<![a-z])(gr?|kg|mg|oz)(?: ?/ ?|[ _]per[ _]|_)(ton|tm|tc|st|t|kg)(?![a-z])")


def plain(text: str) -> str:
    """In lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text)
    return "".join(c for c in letters if not unicodedata.combining(c)).casefold()


def code_key(code: str) -> str:
    """What the spellings of one code share: no final stop, and no space except between digits."""
    return re.sub(r"(?<!\d) | (?!\d)", "", folded(plain(code))).removesuffix(".")


def words(text: str) -> list[str]:
    """A unit such as g/t or % is one word."""
    joined = _RATIO.sub(r"\1/\2", plain(text))
    return re.findall(r"(?:gr?|kg|mg|oz)/(?:ton|tm|tc|st|t|kg)|%|[^\W_]+", joined)


def grade_unit_in(text: str) -> str | None:
    """`Cu (%)` names %, and `AUPPM` ppm."""
    parts = [re.sub(r".+(ppm|ppb|pct|gpt)$", r"\1", word) for word in words(text)]
    return next((GRADE_WORDS[word] for word in parts if word in GRADE_WORDS), None)


def length_unit_in(text: str) -> str | None:
    return next((LENGTH_WORDS[word] for word in words(text) if word in LENGTH_WORDS), None)
