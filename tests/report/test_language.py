import ast
import datetime
import math
import string

import pytest

from studyengine.report.drawing.ticks import Ticks
from studyengine.report.language import Language
from tests.translations import says

ENGLISH, SPANISH = Language("en"), Language("es")


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        (1234567.0, "1,230,000"),
        (0.5, "0.500"),
        (9.996, "10.0"),
        (0.1245, "0.125"),
        (-2.5, "−2.50"),
        (0.0, "0"),
        (1e31, "1.00e+31"),
        (math.nan, "–"),
        (None, "–"),
    ],
)
def test_computed_numbers_have_three_significant_figures(value, shown):
    assert ENGLISH.number(value) == shown


def test_chosen_numbers_keep_their_digits():
    shown = [ENGLISH.exact(value) for value in (2288230.25, 0.1 + 0.2, 100, math.inf)]
    assert shown == ["2,288,230.25", "0.3", "100", "∞"]


def test_small_shares_are_neither_none_nor_negative_zero():
    assert ENGLISH.percent(0.0001) == "<0.1"
    assert ENGLISH.percent(-0.0001, signed=True) == "0.0"


def test_spanish_has_its_own_marks_in_text_dates_and_ticks():
    assert SPANISH("{a} {b} {c:,.1f}", a=12345, b=0.25, c=1234.56) == "12.345 0,250 1.234,6"
    assert SPANISH.date(datetime.date(2026, 6, 30)) == "30 de junio de 2026"
    assert Ticks(SPANISH).format_ticks([7000.0, 7000.5]) == ["7.000,0", "7.000,5"]


def test_values_are_not_read_as_placeholders():
    assert ENGLISH("Blocks of {domain}", domain="{0.__class__}") == "Blocks of {0.__class__}"


def test_all_wording_is_a_literal_whose_placeholders_are_given():
    calls = [*says()]
    assert calls
    for call, file in calls:
        place = f"{file}:{call.lineno}"
        assert isinstance(call.args[0], ast.Constant), place
        fields = {part[1] for part in string.Formatter().parse(call.args[0].value)} - {None}
        assert fields == {keyword.arg for keyword in call.keywords}, place
