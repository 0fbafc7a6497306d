"""From the bytes of a text file to UTF-8 with one kind of line end."""

import codecs
import re
import unicodedata

from studyengine.faults import Fault, StudyError
from studyengine.formats.input_file import InputFile

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it begins with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_UTF8_ACCENT = re.compile(rb"[\xc2\xc3][\x80-\xbf]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
# No Western word has four accented letters in a row, or ƒ; other scripts read as cp1252 do.
_OTHER_SCRIPT = re.compile(r"([À-ÿ])(?!\1)[¡-ÿ]{3}|ƒ")
_NOT_A_TABLE = re.compile(r"(?i)\A\s*(<\?xml|<!doctype|<html|<table|%PDF)|[\x01-\x08]")


def as_utf8(file: InputFile, encoding: str | None) -> bytes:
    """The text in composed (NFC) form, with every line ended by a line feed."""
    try:
        text = _decode(file, encoding).lstrip("\ufeff")
        data = unicodedata.normalize("NFC", text).encode()
    except UnicodeError as error:
        before = file.content[: getattr(error, "start", 0)]
        raise _unknown_encoding(file, encoding, before.count(b"\n") + 1) from None
    if _NOT_A_TABLE.search(text[:4096]):
        raise StudyError(
            Fault(
                "This file is not a text table, an Excel workbook or a Parquet file.",
                "Open it in the program that made it, and save it as CSV or xlsx.",
                file.name,
            )
        )
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.rstrip(b"\x1a\x00\n") + b"\n"


def _decode(file: InputFile, encoding: str | None) -> str:
    if encoding := encoding or _wide_encoding(file.content):
        return file.content.decode(encoding)
    content = file.content.removeprefix(codecs.BOM_UTF8)
    try:
        return content.decode()
    except UnicodeDecodeError:
        text = content.decode("cp1252", "replace")
    if _UTF8_ACCENT.search(content):  # UTF-8, later edited with a Windows program
        mixed = _STRAY_BYTE.sub(_as_windows, content.decode(errors="surrogateescape"))
        if not re.search("[\u0400-\u1fff]", mixed):  # such letters would be there by accident
            text = mixed
    if stranger := re.search("\ufffd", text) or _OTHER_SCRIPT.search(text):
        raise _unknown_encoding(file, None, text.count("\n", 0, stranger.start()) + 1)
    return text


def _as_windows(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero beside each Latin letter.
    even, odd = content[0:200:2], content[1:200:2]
    if odd.count(0) > len(odd) / 2 > even.count(0) * 4:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0) * 4:
        return "utf-16-be"
    return None


def _unknown_encoding(file: InputFile, encoding: str | None, line: int) -> StudyError:
    return StudyError(
        Fault(
            f"This file is not text in {encoding or 'UTF-8, UTF-16 or Windows-1252'}.",
            "Save it as UTF-8, or name its encoding, such as `encoding: cp850`.",
            file.name,
            line,
        )
    )
