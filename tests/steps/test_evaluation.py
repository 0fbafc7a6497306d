"""Expressions where the arithmetic has no answer."""

import numpy as np
import pyarrow as pa
import pytest

from studyengine.steps.evaluation import evaluate, holds, numbers_from

ROWS = pa.table({"x": [-4.0, 4.0], "odd": [np.nan, np.inf], "i": [-3, 3], "rock": ["Óxido", None]})


@pytest.mark.parametrize(
    "value",
    [
        *["pow(x, 0.5)", "x ^ 0.5", "x ** 0.5", "sqrt(x)", "ln(x)", "log(x)", "log(2, x)"],
        *["log2(x + 4)", "acos(x / 2 - 1)", "exp(-200 * x)", "1 / (x + 4)", "pow(x + 4, -1)"],
    ],
)
def test_no_number_meets_no_condition(value):
    assert holds(f"{value} >= 0", ROWS, ()).tolist() == [False, True]
    assert holds(f"NOT ({value} < 0)", ROWS, ()).tolist() == [False, True]
    assert numbers_from(f"CASE WHEN {value} >= 0 THEN 1 ELSE 2 END", ROWS, ()).tolist() == [2, 1]
    assert numbers_from(f"coalesce({value}, 7)", ROWS, ())[0] == 7


def test_a_column_without_a_finite_value_meets_no_condition():
    assert not holds("odd > 0 OR NOT (odd > 0)", ROWS, ()).any()


def test_functions_keep_their_values():
    found = numbers_from("log(100) + log(2, 8) + sqrt(16) + exp(0) + 2 ^ 3 + asin(0)", ROWS, ())
    assert found == pytest.approx(18)


def test_floor_division_floors_and_keeps_whole_numbers_whole():
    assert numbers_from("x // 1.5", ROWS, ()).tolist() == [-4 // 1.5, 4 // 1.5]
    assert evaluate("(i // 2)::VARCHAR", ROWS, ())["value"].to_pylist() == ["-2", "1"]
    assert not holds("i // 0 > 0", ROWS, ()).any()


@pytest.mark.parametrize(
    "condition",
    [
        *["rock = 'OXIDO'", "rock IN ('oxido', 'OXIDO')", "NOT rock <> 'oxido'", "rock LIKE 'OX%'"],
        *["starts_with(rock, 'ox')", "CASE rock WHEN 'OXIDO' THEN true END"],
    ],
)
def test_codes_match_in_any_spelling(condition):
    assert holds(condition, ROWS, ()).tolist() == [True, False]
