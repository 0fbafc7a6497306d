"""Prepares an xlsx file for reading: bounds its size, and keeps special cells from being lost."""

import io
import re
import zipfile
from functools import reduce
from xml.etree import ElementTree

from studyengine.faults import Fault, StudyError
from studyengine.formats.input_file import InputFile
from studyengine.formats.tables.grid import UNCOMPUTED
from studyengine.formats.tables.workbooks.percentages import as_percentage, is_percentage

SIGNATURE = b"PK\x03\x04"
MOST_BYTES, MOST_CELLS = 2_000_000_000, 40_000_000
# Real sheets unpack to 5 to 20 times their size.
_MOST_RATIO, _SMALL_BYTES = 200, 50_000_000

_ERROR_TYPE = re.compile(rb"""t=["']e["'](?=[^<>]*>)""")
_FORMULA = rb"<(\w+:|)f\b[^<>]*(?:/>|>[^<]*</\1f>)\s*"
_WITHOUT_RESULT = re.compile(_FORMULA + rb"(?:<\1v ?/>|<\1v></\1v>)?\s*</\1c>")
_WITH_ZERO = re.compile(_FORMULA + rb"<\1v>0(?:\.0*)?</\1v>\s*</\1c>")
_WITH_RESULT = re.compile(_FORMULA + rb"<\1v>(?!0(?:\.0*)?<)[^<]")
_ASKS_TO_BE_COMPUTED = re.compile(rb"""fullCalcOnLoad=["'](1|true)|calcCompleted=["'](0|false)""")
_COMPUTED_BY_HAND = re.compile(rb"""calcMode=["']manual""")
_WIDE_CELL = re.compile(rb"""r=["']([A-Za-z]{2,})\d+["'][^<>/]*>""")
_DEEP_CELL = re.compile(rb"""r=["'][A-Za-z]+(\d{4,})["'][^<>/]*>""")


def with_special_cells_as_text(file: InputFile) -> bytes:
    """The workbook again, with errors, percentages and formulas without a result as text."""
    source = zipfile.ZipFile(io.BytesIO(file.content))
    if "xl/workbook.xml" not in source.namelist():
        message = "This file is an archive or a kind of workbook (ods, xlsb) that is not read."
        raise StudyError(Fault(message, "Unpack it, or save it as xlsx or CSV.", file.name))
    parts = [part for part in source.infolist() if part.filename.endswith((".xml", ".rels"))]
    size = sum(part.file_size for part in parts)
    most = min(MOST_BYTES, max(_SMALL_BYTES, _MOST_RATIO * len(file.content)))
    if size > most:
        message = f"This workbook unpacks to {size:,} bytes, over its limit of {most:,}."
        raise StudyError(Fault(message, "Save the sheet as CSV.", file.name))

    percentages = _percentage_styles(source)
    with source.open("xl/workbook.xml") as stream:
        settings = stream.read(_SMALL_BYTES)
    result = io.BytesIO()
    with zipfile.ZipFile(result, "w") as target:
        for part in {part.filename: part for part in parts}.values():
            with source.open(part) as stream:
                xml = stream.read(part.file_size)  # no further, should the stated size be a lie
            if b"sheetData" in xml:
                _refuse_vast(file.name, xml)
                xml = _ERROR_TYPE.sub(b't="str"', xml) if b'"e"' in xml or b"'e'" in xml else xml
                xml = _spell_percentages(_spell_uncomputed(xml, settings), percentages)
            # Calamine would reserve memory for as many strings as the file claims to have.
            target.writestr(
                part.filename, re.sub(rb'\buniqueCount="\d+"', b"", xml[:999]) + xml[999:]
            )
    return result.getvalue()


def _refuse_vast(file: str, sheet: bytes) -> None:
    """A sheet is loaded as a full rectangle, which one stray cell can make enormous."""
    letters = {found.upper() for found in _WIDE_CELL.findall(sheet)} | {b"Z"}
    width = max(reduce(lambda total, letter: 26 * total + letter - 64, name, 0) for name in letters)
    height = max(map(int, set(_DEEP_CELL.findall(sheet))), default=1000)
    if width * height > MOST_CELLS:
        message = (
            f"A sheet reaches row {height:,} and column {width:,}, "
            f"which is more than the {MOST_CELLS:,} cells that can be read."
        )
        remedy = "Delete any stray cells far from the table, or save the sheet as CSV."
        raise StudyError(Fault(message, remedy, file))


def _as_text_cell(prefix: bytes, attributes: bytes, text: bytes) -> bytes:
    attributes = re.sub(rb'\bt="\w+"', b"", attributes)
    return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (
        prefix,
        attributes,
        prefix,
        text,
        prefix,
        prefix,
    )


def _spell_uncomputed(sheet: bytes, settings: bytes) -> bytes:
    """Scripts write formulas with no result, or with 0, and leave them to a spreadsheet."""
    if b"f>" not in sheet:
        return sheet
    if _ASKS_TO_BE_COMPUTED.search(settings) or (
        _COMPUTED_BY_HAND.search(settings) and not _WITH_RESULT.search(sheet)
    ):
        sheet = _spell_formulas(sheet, _WITH_ZERO)
    return _spell_formulas(sheet, _WITHOUT_RESULT)


def _spell_formulas(sheet: bytes, uncomputed: re.Pattern[bytes]) -> bytes:
    pieces, done = [], 0
    for formula in uncomputed.finditer(sheet):
        prefix = formula[1]
        start = sheet.rfind(b"<", 0, formula.start())
        attributes = sheet[start + len(prefix) + 2 : formula.start()].rstrip()[:-1]
        gave_empty_text = uncomputed is _WITHOUT_RESULT and b't="str"' in attributes
        if not gave_empty_text:
            pieces += [sheet[done:start], _as_text_cell(prefix, attributes, UNCOMPUTED.encode())]
            done = formula.end()
    return b"".join([*pieces, sheet[done:]])


def _spell_percentages(sheet: bytes, styles: list[int]) -> bytes:
    if not styles:
        return sheet
    style = "|".join(map(str, styles)).encode()
    cell = (
        rb'<(\w+:|)c((?![^<>]*\bt="[^n])\s[^<>]*\bs="(?:%b)"[^<>/]*)>' % style
        + rb"(?:<\1f\b[^<>]*(?:/>|>[^<]*</\1f>))?<\1v>([^<]+)</\1v></\1c>"
    )

    def spell(match: re.Match[bytes]) -> bytes:
        return _as_text_cell(match[1], match[2], as_percentage(float(match[3])).encode())

    return re.sub(cell, spell, sheet)


def _percentage_styles(source: zipfile.ZipFile) -> list[int]:
    if "xl/styles.xml" not in source.namelist():
        return []
    with source.open("xl/styles.xml") as stream:
        root = ElementTree.fromstring(stream.read(_SMALL_BYTES))
    codes = {
        int(entry.get("numFmtId", 0)): entry.get("formatCode", "")
        for entry in root.iterfind("{*}numFmts/{*}numFmt")
    }
    formats = [int(style.get("numFmtId", 0)) for style in root.iterfind("{*}cellXfs/{*}xf")]
    return [index for index, number in enumerate(formats) if is_percentage(number, codes)]
