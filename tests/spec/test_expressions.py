import json

import pytest

from tests.studies import POINTS


def with_formula(study, formula):
    variables = f"""
    variables:
      cu: {{column: cu, unit: "%"}}
      as: {{column: as, unit: ppm}}
      derived: {{formula: {json.dumps(formula)}, unit: ""}}
    """
    return study.write(POINTS, variables, points="x,y,cu,as; 0,0,4,10; 1,0,0,20; 2,0,,30")


@pytest.mark.parametrize(
    "formula",
    [
        "(select 1)",
        "cu in (select 1)",
        "exists (from 'points.csv')",
        "read_text('points.csv')",
        "getenv('HOME')",
        "current_setting('home_directory')",
        "random()",
        "epoch(now())",
        "current_date",
        "sum(cu)",
        "max(cu) over ()",
        "len(repeat('x', 2000000000))",
        "1; copy (select 1) to 'leak.csv'",
        "1) from 'points.csv' where (true",
        "1 from 'points.csv'",
        "1 union select 2",
        "cu, cu",
        "columns('c.*')",
        "#1",
        "$1",
        "list_transform([1], x -> x)[1]",
        "cu /* unclosed",
        "(" * 3000 + "1" + ")" * 2999,
    ],
    ids=lambda formula: formula[:30],
)
def test_an_expression_reaches_nothing_but_its_row(study, formula):
    message = with_formula(study, formula).fault()
    assert message.startswith("study.yaml:9: variables.derived.formula")
    assert sorted(path.name for path in study.folder.iterdir()) == ["points.csv", "study.yaml"]


@pytest.mark.parametrize(
    ("formula", "values"),
    [
        ('CU + "as" / 10 -- a comment', [5, 2, None]),
        ("1 / 2", [0.5, 0.5, 0.5]),
        ("8 / cu", [2, None, None]),
        ("if(8 / cu > 1, 1, 0)", [1, 0, 0]),
        ("log2(cu)", [2, None, None]),
        ("sqrt(cu - 3)", [1, None, None]),
        ("exp(cu * 1000)", [None, 1, None]),
        ("case when cu between 1 and 5 then x + 7 else coalesce(cu, -1) end", [7, 0, -1]),
        ("cu > 1", [1, 0, None]),
    ],
)
def test_formulas_give_numbers_or_null(study, formula, values):
    assert with_formula(study, formula).run().column("SELECT derived FROM samples") == values


def test_a_formula_without_an_answer_is_a_finding(study):
    assert with_formula(study, "1 / cu").run().findings("formula_without_value", "count") == [(1,)]


def test_a_keyword_as_a_name_says_how_to_quote_it(study):
    assert 'double quotes, "as"' in with_formula(study, "cu + as").fault()
