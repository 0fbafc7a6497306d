import csv
import io
import zipfile
from contextlib import suppress
from functools import cache

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from studyengine.faults import StudyError
from tests.formats import saving
from tests.formats.saving import as_csv, as_parquet, as_xls, as_xlsx, cells, mesh_of, table_of

HEADER = ["hole", "north", "cu"]
ROWS = [HEADER, ["Ñu, 1", 7782100.25, 0.5], ["007", 1.234, "<0.01"]]
TABLES = {
    "csv": lambda: as_csv(ROWS).encode(),
    "utf-16": lambda: as_csv(ROWS, delimiter="\t").encode("utf-16"),
    "gslib": lambda: b"Title\n3\nhole\nnorth\ncu\n1 2.5 3\n4 5 1E31\n",
    "xlsx": lambda: as_xlsx(assays=ROWS, notes=[["none"]]),
    "xls": lambda: as_xls(assays=ROWS, notes=[["none"]]),
    "parquet": lambda: as_parquet(hole=["Ñu", None], north=[1.5, 2.5], cu=[1, 2]),
}
VALID = TABLES | saving.BOXES | {"binary stl": saving.binary_stl}

pieces = st.sampled_from([bytes([byte]) for byte in b'",;\t \n\r.-019e<\0\xff'] + [b"hole", b"v "])
scraps = st.binary(max_size=4) | st.lists(pieces, max_size=6).map(b"".join)
edits = st.lists(st.tuples(st.integers(0, 10**6), st.integers(0, 4), scraps), max_size=4)


@cache
def valid(name):
    return VALID[name]()


def mutated(content, changes):
    for place, removed, inserted in changes:
        start = place * 7919 % (len(content) + 1)
        # Binary formats survive their first checks only if the length is kept.
        content = content[:start] + inserted + content[start + (removed or len(inserted)) :]
    return content


def use_as_table(content):
    for expected in ((), HEADER):
        with suppress(StudyError):
            table = table_of(content, expected)
            for header in table.headers:
                with suppress(StudyError):
                    numbers = table.numbers(header, ["-99"])
                    assert len(table.text(header)) == len(numbers.values) == len(table)
                    assert not np.isinf(numbers.values).any()


def use_as_mesh(content):
    with suppress(StudyError):
        mesh = mesh_of(content)
        assert np.isfinite(mesh.vertices[mesh.triangles]).all()


@given(st.binary() | st.lists(pieces, max_size=60).map(b"".join))
def test_any_bytes_give_a_result_or_a_fault(content):
    use_as_table(content)
    use_as_mesh(content)


@pytest.mark.parametrize("name", VALID)
@given(edits, st.none() | st.floats(0, 1))
def test_a_damaged_file_gives_a_result_or_a_fault(name, changes, kept):
    content = mutated(valid(name), changes)
    content = content if kept is None else content[: int(kept * len(content))]
    (use_as_table if name in TABLES else use_as_mesh)(content)


def with_damaged_part(part, changes):
    source, result = zipfile.ZipFile(io.BytesIO(valid("xlsx"))), io.BytesIO()
    with zipfile.ZipFile(result, "w") as target:
        for name in source.namelist():
            target.writestr(name, mutated(source.read(name), changes if part in name else []))
    return result.getvalue()


@given(st.sampled_from(["sheet1", "sharedStrings", "styles", "workbook.xml"]), edits)
def test_damage_inside_a_workbook_gives_a_result_or_a_fault(part, changes):
    use_as_table(with_damaged_part(part, changes))


names = st.text('AÑó07E-,;."| \n', max_size=6).map(lambda name: f"D{name}1")
names |= st.sampled_from(["007", "NA", "1E3"])
amounts = st.integers(-(10**9), 10**9).map(lambda hundredths: hundredths / 100)
records = st.lists(st.tuples(names, amounts, st.none() | amounts), min_size=1, max_size=12)


def assert_reads_as(content, rows, expected=()):
    table = table_of(content, expected)
    holes, *columns = zip(*rows, strict=True)
    assert cells(table)["hole"] == list(holes)
    for header, column in zip(HEADER[1:], columns, strict=True):
        assert_array_equal(table.numbers(header).values, np.array(column, float))


@given(
    records,
    st.sampled_from(",;\t|"),
    st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), ("\xa0", ",")]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from([[], [["Campaña 2025, leyes"], []]]),
    st.sampled_from([(), HEADER]),
)
def test_a_table_reads_equal_from_any_text(
    rows, delimiter, marks, encoding, line_end, quoting, titles, expected
):
    def written(number):
        signs = {ord(","): marks[0], ord("."): marks[1]}
        return "" if number is None else f"{number:,.2f}".translate(signs)

    # A cell with a line break and a row's worth of delimiters is refused as a runaway quote.
    rows = [(hole.replace(delimiter, "") if "\n" in hole else hole, *rest) for hole, *rest in rows]
    lines = [*titles, HEADER, *([hole, *map(written, rest)] for hole, *rest in rows)]
    text = as_csv(lines, delimiter=delimiter, lineterminator=line_end, quoting=quoting)
    assert_reads_as(text.encode(encoding), rows, expected)


@given(records)
def test_a_table_reads_equal_from_workbooks_and_parquet(rows):
    assert_reads_as(as_xlsx(assays=[HEADER, *rows]), rows)
    assert_reads_as(as_xls(assays=[HEADER, *rows]), rows)
    holes, north, copper = zip(*rows, strict=True)
    assert_reads_as(as_parquet(hole=holes, north=north, cu=pa.array(copper, pa.float64())), rows)


@given(st.lists(st.tuples(*[st.floats(allow_nan=False, allow_infinity=False)] * 2), min_size=1))
def test_gslib_and_aligned_text_keep_every_digit(rows):
    lines = "".join(f"{x!r:>25} {y!r:>25}\n" for x, y in rows)
    for header in ("Title\n2\nx\ny\n", "x   y\n"):
        table = table_of(header + lines)
        assert_array_equal(np.transpose([table.numbers(axis).values for axis in "xy"]), rows)
