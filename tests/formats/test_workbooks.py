import datetime
import decimal
import io
import zipfile

import pyarrow as pa
import pytest
import xlwt

from studyengine.formats.input_file import InputFile
from studyengine.formats.tables import sheet_names
from tests.formats.saving import (
    as_parquet,
    as_xls,
    as_xlsx,
    cells,
    fault_of,
    table_of,
    xls_by,
    xlsx_by,
)

COLLARS = [["hole", "x", "y", "z"], ["A", 1, 2, 3]]
ASSAYS = [["hole", "from", "to", "cu"], ["A", 0, 2, 0.5]]
both_kinds = pytest.mark.parametrize("save", [as_xlsx, as_xls])


@both_kinds
def test_cells_and_rows_are_as_the_spreadsheet_shows_them(save):
    rows = [
        [],
        [None, "Leyes"],
        [None, "hole", "cu"],
        [None, 7.0, 1.234],
        [],
        [None, "007", "<0,01"],
    ]
    table = table_of(save(leyes=rows))
    assert (table.header_row, table.rows.tolist()) == (3, [4, 6])
    assert cells(table)["hole"] == ["7", "007"]
    assert table.numbers("cu").values.tolist() == [1.234, 0.01]


@both_kinds
def test_a_sheet_is_chosen_only_when_no_other_fits(save):
    content = save(Collars=COLLARS, Empty=[], Assays=ASSAYS, Reassays=ASSAYS)
    assert sheet_names(InputFile("a", content)) == ["Collars", "Empty", "Assays", "Reassays"]
    assert table_of(content, COLLARS[0]).headers == COLLARS[0]
    assert ": Assays, Reassays." in fault_of(table_of, content, ASSAYS[0]).message
    assert "`sheet:" in fault_of(table_of, content).remedy
    assert table_of(content, sheet="assays").headers == ASSAYS[0]
    assert "Collars" in fault_of(table_of, content, sheet="Colars").remedy
    assert table_of(save(Empty=[], Assays=ASSAYS)).headers == ASSAYS[0]


def test_other_files_have_no_sheets():
    assert sheet_names(InputFile("assay.xlsx", b"hole,cu\n")) == []


def test_special_cells_of_xlsx_are_not_blanks_or_numbers():
    def write(book):
        sheet = book.add_worksheet()
        sheet.write(0, 0, "cu")
        sheet.write_formula(1, 0, "=NA()", None, "#N/A")
        sheet.write_formula(2, 0, "=1+1", None, "")
        sheet.write(3, 0, 0.012, book.add_format({"num_format": "0.0%"}))
        sheet.write(4, 0, datetime.date(2024, 5, 1), book.add_format({"num_format": "d-mmm"}))
        sheet.write(5, 0, True)
        sheet.write(6, 0, 1.2, book.add_format({"num_format": '0.0"%"'}))
        sheet.write_formula(7, 0, "=1+1", None, 2)

    table = table_of(xlsx_by(write))
    assert cells(table)["cu"] == ["#N/A", "#UNCOMPUTED", "1.2%", "2024-05-01", "TRUE", "1.2", "2"]
    assert table.numbers("cu").unreadable.tolist() == [True] * 5 + [False] * 2


def test_special_cells_of_xls_are_not_blanks_or_numbers():
    def write(book):
        book.add_sheet("empty")
        sheet = book.add_sheet("assays")
        sheet.write(0, 0, "cu")
        sheet.write(0, 1, "au")
        sheet.write(1, 0, 1)
        sheet.write(1, 1, 0.5, xlwt.easyxf(num_format_str="0.0%"))
        sheet.row(2).set_cell_error(0, "#DIV/0!")

    assert cells(table_of(xls_by(write))) == {"cu": ["1", "#DIV/0!"], "au": ["50%", None]}


def test_a_stray_cell_far_away_is_refused():
    def write(book):
        sheet = book.add_worksheet()
        sheet.write("A1", "cu")
        sheet.write("XFD1048576", 1)

    assert "row 1,048,576 and column 16,384" in fault_of(table_of, xlsx_by(write)).message


def test_a_zip_bomb_is_refused():
    content = io.BytesIO(as_xlsx(assays=ASSAYS))
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet2.xml", bytes(60_000_000))
    assert "unpacks to" in fault_of(table_of, content.getvalue()).message


def test_parquet_types():
    table = table_of(
        as_parquet(
            hole=pa.array([" 007", None, "O\u0301"]).dictionary_encode(),
            sample=[123456789012.0, None, 7.0],
            cu=pa.array([0.3, None, float("nan")], pa.float32()),
            au=[decimal.Decimal("1.234"), None, None],
            shape=[[1], None, None],
        )
    )
    assert table.rows.tolist() == [2, 4]
    assert cells(table)["hole"] == ["007", "Ó"]
    assert cells(table)["sample"] == ["123456789012", "7"]
    assert table.numbers("cu").values[0] == 0.3
    assert table.numbers("cu").unreadable.tolist() == [False, True]
    assert table.numbers("au").values[0] == 1.234
    assert table.numbers("shape").unreadable.tolist() == [True, False]


def test_a_cell_merged_over_rows_belongs_to_each():
    def write(book):
        sheet = book.add_worksheet()
        sheet.merge_range("A1:A2", "hole")
        sheet.write_column("B1", ["to", "m", 2, 4])
        sheet.merge_range("A3:A4", "DH1")

    assert cells(table_of(xlsx_by(write))) == {"hole": ["DH1", "DH1"], "to": ["2", "4"]}
