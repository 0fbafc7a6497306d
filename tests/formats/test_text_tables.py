import unicodedata

import pytest

from tests.formats.saving import cells, fault_of, table_of

CLEAN = "Sondaje,Desde,Hasta,Zona\n007,0,2,Óxido\nNA,2,4,\n1E3,4,6,Sulfuro\n"
CELLS = {
    "Sondaje": ["007", "NA", "1E3"],
    "Desde": ["0", "2", "4"],
    "Hasta": ["2", "4", "6"],
    "Zona": ["Óxido", None, "Sulfuro"],
}
HEADER, BODY = CLEAN.split("\n", 1)
UNTIDY = {
    "clean": (CLEAN, [2, 3, 4]),
    "decomposed accents": (unicodedata.normalize("NFD", CLEAN), [2, 3, 4]),
    "one Windows byte in UTF-8": ("Campaña\n".encode() + CLEAN.encode("cp1252"), [3, 4, 5]),
    "old Mac line ends": (CLEAN.replace("\n", "\r"), [2, 3, 4]),
    "Ctrl-Z": (CLEAN + "\x1a", [2, 3, 4]),
    "no last line end": (CLEAN.strip(), [2, 3, 4]),
    "sep line": ("sep=;\n" + CLEAN.replace(",", ";"), [3, 4, 5]),
    "titles": ('"Cerro Azul" 2025; leyes\nExportado,2025\n\n' + CLEAN, [5, 6, 7]),
    "title that begins like GSLIB": ("Leyes\n2 sondajes\n" + CLEAN, [4, 5, 6]),
    "group names": ("Id,Tramo,Tramo,\n" + CLEAN, [3, 4, 5]),
    "units": (f"{HEADER}\n,m,(m),\n{BODY}", [3, 4, 5]),
    "dashes": (f"{HEADER}\n,-,-,\n{BODY}", [3, 4, 5]),
    "repeated header": (CLEAN.replace("NA,", f"{HEADER.upper()}\nNA,"), [2, 4, 5]),
    "empty rows": (CLEAN.replace("NA,", ",,,\n  \nNA,") + ",,,\n", [2, 5, 6]),
    "trailing delimiters": (CLEAN.replace("\n", ",,\n"), [2, 3, 4]),
    "trailing delimiter on rows": (HEADER + "\n" + BODY.replace("\n", ",\n"), [2, 3, 4]),
    "empty first column": ("," + CLEAN.replace("\n", "\n,"), [2, 3, 4]),
    "padding": (CLEAN.replace(",", "\xa0, "), [2, 3, 4]),
    "padded quotes": (CLEAN.replace(",Óxido", ', "Óxido" '), [2, 3, 4]),
    "aligned": (" " + CLEAN.replace(",\n", ',""\n').replace(",", " \t "), [2, 3, 4]),
}


@pytest.mark.parametrize("expected", [(), ("sondaje", "DESDE", "absent")])
@pytest.mark.parametrize("name", UNTIDY)
def test_untidy_files_read_as_the_clean_one(name, expected):
    content, rows = UNTIDY[name]
    table = table_of(content, expected)
    assert cells(table) == CELLS
    assert table.rows.tolist() == rows


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(encoding):
    assert cells(table_of(CLEAN.encode(encoding))) == CELLS


def test_other_encodings_must_be_named():
    content = "hole,rock\nA,гранит\n".encode("cp1251")
    fault = fault_of(table_of, content)
    assert (fault.line, "`encoding" in fault.remedy) == (2, True)
    assert cells(table_of(content, encoding="cp1251"))["rock"] == ["гранит"]


def test_rows_that_are_not_data_are_recorded():
    table = table_of(f"{HEADER}\n,m,m,\n{BODY}{CLEAN}")
    assert table.skipped == {2: "units", 6: "repeated header"}
    assert len(table) == 6


def test_quotes_and_inch_marks():
    table = table_of('hole,note,to\nA,"a, ""b""\nc",1\nB,2" vein,2\nC,3" vein,3\n')
    assert cells(table)["note"] == ['a, "b"\nc', '2" vein', '3" vein']
    assert table.rows.tolist() == [2, 4, 5]


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        ("hole,to,cu\nA,1,2\nB,1,2,5\nC,1,2\n", 3, "4 instead of 3"),
        ("hole,to,cu,au\nA,1,2,\nB,1,2,5,\n", 3, "5 instead of 4"),
        ("hole,to,cu\nA,1,2,5\nB,1,2,5\n", 2, "4 instead of 3"),
        ("hole,to,cu\nA,1,2\nB,1\n", 3, "2 instead of 3"),
        ("hole to cu\nA 1 2\nB   2\nC 1 2\n", 3, "2 instead of 3"),
        ('hole,to,note\nA,1,x\nB,2,"open\nC,3,x\n', 3, "quote"),
        ('hole,to,note\nA,1,x\nB,2,"\nC,3,"\nD,4,x\n', 3, "quote"),
        ("hole,cu,au\nA,1,2\nhole,au,cu\nB,2,1\n", 3, "second header"),
        ("id,x,y\nA,1,2\nB,1,2\nTotal,2,4\n", 4, "summary"),
        ("A,1,2\nB,1,2\n", 1, "looks like data"),
        ("Title\n3\nx\ny\nv\n1 2 3\n4 5\n", 7, "2 instead of 3"),
        ("Title\n3\nx\ny\nv\n1 2\n4 5 6\n", 6, "2 instead of 3"),
        (" \n,,\n", None, "empty"),
        ("<html><table>", None, "not a text table"),
    ],
)
def test_faults_name_their_line(content, line, words):
    fault = fault_of(table_of, content)
    assert fault.line == line
    assert words in fault.message


def test_data_above_the_best_header_is_never_dropped():
    content = "hole,a,b\nA,1,2\nhole,from,to\nB,3,4\n"
    assert fault_of(table_of, content, ["hole", "from", "to"]).line == 2
    assert cells(table_of(content, header_row=3)) == {"hole": ["B"], "from": ["3"], "to": ["4"]}


def test_keys_settle_the_layout():
    assert table_of("a;b,c\nx;y,z\n", delimiter=",").headers == ["a;b", "c"]
    assert table_of("id,0.5,1.0\nA,1,2\n", header_row=1).headers == ["id", "0.5", "1.0"]
    assert "row is empty" in fault_of(table_of, CLEAN, header_row=9).message
    assert "`sheet`" in fault_of(table_of, CLEAN, sheet="Leyes").message


def test_one_column_and_no_rows():
    assert cells(table_of("Cu pct\n1,5\n2\n")) == {"Cu pct": ["1,5", "2"]}
    empty = table_of("hole,cu\n")
    assert (empty.headers, len(empty), len(empty.numbers("cu").values)) == (["hole", "cu"], 0, 0)


def test_gslib():
    table = table_of("\n2  10 10 1\nEast, in m\nGrade\n 1.250\t1.5D+01\n\n2.500  -9\n")
    assert table.headers == ["East, in m", "Grade"]
    assert table.rows.tolist() == [5, 7]
    assert table.numbers("east, in m").values.tolist() == [1.25, 2.5]
    assert table.numbers("Grade").values.tolist() == [15, -9]


def test_finding_columns():
    table = table_of("Co,CO,Ley\xa0 Cu,Elevación,x,x\n1,2,3,4,5,6\n")
    assert table.find("CO") == "CO"
    assert table.find("ley cu") == "Ley\xa0 Cu"
    assert table.find(unicodedata.normalize("NFD", "ELEVACIÓN")) == "Elevación"
    assert table.find("Au") is None
    assert "Co, CO" in fault_of(table.find, "co").message
    assert fault_of(table.find, "x").line == 1
    assert "Elevación" in fault_of(table.text, "Elevacion").remedy
