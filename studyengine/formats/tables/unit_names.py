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
# Of a measured length, such as a width.
SIZE_WORDS = LENGTH_WORDS | _by_spelling(
    {
        "cm": "cm cms centimeters centimetres centimetros",
        "mm": "mm millimeters millimetres milimetros",
        "in": "in inch inches pulg plg pulgadas polegadas",
    }
)
# Between a letter and a letter or digit, but not in an exponent.
_JOINER = re.compile(r"(?<=[a-z])(?!(?<=\de)-\d)[-–_.]+(?=[a-z\d])|(?<=\d)[-–_.]+(?=[a-z])")
_RATIO = re.compile(r"(?<![a-z])(gr?|kg|mg|oz)(?: ?/ ?|[ _]per[ _]|_)(ton|tm|tc|st|t|kg)(?![a-z])")


def plain(text: str) -> str:
    """In lower case and without accents."""
    letters = unicodedata.normalize("NFKD", text)
    return "".join(c for c in letters if not unicodedata.combining(c)).casefold()


def code_key(code: str) -> str:
    """What the spellings of one code share: 1, 01 and 1.0, or QZ-V, qz_v and QZV.

    A mark between digits, or at either end, may be all that parts two codes, and so it stays.
    """
    key = re.sub(r"(?<!\d) | (?!\d)", "", folded(plain(code))).removesuffix(".")
    if whole := re.fullmatch(r"(-?)0*(\d+)(?:[.,]0+)?", key):
        return whole[1] + whole[2]
    return re.sub(r"(?<=[a-z])0+(?=\d)", "", _JOINER.sub("", key))


def code_likeness(code: str) -> str:
    """What codes share that may or may not be one: 1.1 and 1.10, 1-2 and 1_2, QZ/V and QZV."""
    key = re.sub(r"^(\d+[.,]\d+?)0+$", r"\1", code_key(code))
    key = re.sub(r"(?<=\d)[-–_.,/ ]0*(?=\d)", " ", key)
    return re.sub(r"(?<=\w)[-/,](?=\w)", "", key)


def words(text: str) -> list[str]:
    """A unit such as g/t or % is one word."""
    joined = _RATIO.sub(r"\1/\2", plain(text))
    return re.findall(r"(?:gr?|kg|mg|oz)/(?:ton|tm|tc|st|t|kg)|%|[^\W_]+", joined)


def grade_unit_in(text: str) -> str | None:
    """`Cu (%)` names %, and `AUPPM` ppm."""
    parts = [re.sub(r".+(ppm|ppb|pct|gpt)$", r"\1", word) for word in words(text)]
    return next((GRADE_WORDS[word] for word in parts if word in GRADE_WORDS), None)


def size_unit_in(text: str) -> str | None:
    """`Width (ft)` names ft, `ANCHOCM` cm, and `Width in vein` none."""
    parts = [re.sub(r".*(?:th|ness|ancho|cia|sor)(cm|mm|ft)$", r"\1", word) for word in words(text)]
    parts = [word for word in parts[:-1] if word != "in"] + parts[-1:]
    return next((SIZE_WORDS[word] for word in reversed(parts) if word in SIZE_WORDS), None)


def length_unit_in(text: str) -> str | None:
    return next((LENGTH_WORDS[word] for word in words(text) if word in LENGTH_WORDS), None)
