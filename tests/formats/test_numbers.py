import numpy as np
import pytest
from numpy.testing import assert_array_equal

from tests.formats.saving import as_csv, fault_of, table_of


def numbers(column, beside="1", missing=(), delimiter=";", **keys):
    rows = [["cu", "other"], *([cell, beside] for cell in column)]
    return table_of(as_csv(rows, delimiter=delimiter), **keys).numbers("cu", missing)


@pytest.mark.parametrize(
    ("column", "beside", "values"),
    [
        (["0,5", "1,234", ",5", "5,"], "1", [0.5, 1.234, 0.5, 5]),
        (["+1.5", "−2", "1.5D-02", "1E3", "007"], "1", [1.5, -2, 0.015, 1000, 7]),
        (["7.782.100,25", "1.234", "12"], "1", [7782100.25, 1234, 12]),
        (["7,782,100.25", "1,234"], "1", [7782100.25, 1234]),
        (["7 782 100,25", "1\xa0234", "1'234"], "1", [7782100.25, 1234, 1234]),
        (["1,234"], "0,5", [1.234]),
        (["1.234"], "0.5", [1.234]),
        (["1.234", *["850"] * 10], "0,5", [1234, *[850] * 10]),
        (["2.610"], "471.250,5", [2610]),
        (["0.5"], "0,5", [0.5]),
    ],
)
def test_the_mark_follows_the_evidence(column, beside, values):
    assert numbers(column, beside).values.tolist() == values


@pytest.mark.parametrize(
    ("column", "beside", "line"),
    [
        (["12", "1,234"], "1", 3),
        (["1.234", "850"], "0,5", 2),
        (["1.234"], "1", 2),
        (["0,8", "1.234"], "471.250,5", 3),
        (["2.650", "2.700"], "0,5", 2),
        (["1500", "850", "1.234"], "0,5", 4),
    ],
)
def test_ambiguity_names_the_key(column, beside, line):
    fault = fault_of(numbers, column, beside)
    assert fault.line == line
    assert f"'{column[line - 2]}' in column 'cu'" in fault.message
    assert "`decimal:" in fault.remedy


def test_the_key_settles_it():
    assert numbers(["1,234"], decimal=",").values.tolist() == [1.234]
    assert numbers(["1,234"], decimal=".").values.tolist() == [1234]
    assert numbers(["1,5", "1.5"], decimal=",").unreadable.tolist() == [False, True]


def test_a_comma_delimiter_suggests_a_point():
    assert numbers(["1.234"], delimiter=",").values.tolist() == [1.234]
    assert fault_of(numbers, ["1,234"], delimiter=",").line == 2


def test_mixed_marks_point_at_the_odd_cell():
    assert fault_of(numbers, ["1,5", "2.5", "3,5"]).line == 3


def test_limits_and_codes():
    column = ["<0,01", "> 10", "≤2", "-99,00", "1,0E+31", "9,9999998e30", "s/I", "", "<5", "2"]
    found = numbers(column, missing=["-99", "1e31", "S/i", "<5", "0.01"])
    assert_array_equal(found.values, [0.01, 10, 2, *[np.nan] * 6, 2])
    assert np.flatnonzero(found.below).tolist() == [0, 2]
    assert np.flatnonzero(found.above).tolist() == [1]
    assert np.flatnonzero(found.coded).tolist() == [3, 4, 5, 6, 8]
    assert not found.unreadable.any()


@pytest.mark.parametrize(
    "cell",
    [
        *["nan", "inf", "-Infinity", "1e999", "#N/A", "NA", "-", ".", "1/2", "2024-01-02"],
        *["1.2.2024", "1,23,4", "1_0", "0x1F", "5%", "<LD", "1-2", "１"],
    ],
)
def test_other_text_is_unreadable(cell):
    found = numbers([cell, "1"])
    assert found.unreadable.tolist() == [True, False]
    assert_array_equal(found.values, [np.nan, 1])
    assert not found.below.any()
