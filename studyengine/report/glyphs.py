"""The report's fonts, and what becomes of characters that cannot be shown."""

import functools
import re
import unicodedata
from pathlib import Path

import matplotlib
from matplotlib.ft2font import FT2Font

FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
REPLACEMENT = "\ufffd"
# Controls, lone surrogates, non-characters, and the marks that reverse the text after them.
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]"
)


def printable(text: str) -> str:
    """Text for a browser, which finds fonts of its own."""
    return _UNPRINTABLE.sub(REPLACEMENT, text.replace("\r\n", "\n")).expandtabs(4)


def drawable(text: str) -> str:
    """Text for the PDF and the figures, where a glyph that the fonts lack is an error."""
    text = printable(text)
    if text.isascii():
        return text
    known = _characters()
    return "".join(c if c in known else REPLACEMENT for c in unicodedata.normalize("NFC", text))


@functools.cache
def _characters() -> frozenset[str]:
    """What the face of last resort has in every weight and slant, less what PDF/A forbids."""
    faces = ("", "-Bold", "-Oblique", "-BoldOblique")
    maps = [set(FT2Font(str(FONTS / f"DejaVuSans{face}.ttf")).get_charmap()) for face in faces]
    shared = map(chr, set.intersection(*maps))
    return frozenset(c for c in shared if unicodedata.category(c) not in ("Co", "Cf")) | {"\n"}
