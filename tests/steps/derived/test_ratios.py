"""Ratios, block variables and constraints."""

import html

import openpyxl
import pytest

import studyengine
from studyengine.cli.summaries import show_completed
from studyengine.spec.sections.resources.grades import estimates_behind
from studyengine.spec.sections.samples.ratios import is_quotient
from tests.studies import POINTS, Study, close

SPEC = """
variables:
  cut: {column: cut, unit: "%"}
  cus: {column: cus, unit: "%", negative: keep}
  share: {ratio: {of: cus, to: cut}, unit: "%"}
  typed: {formula: "100 * cus / nullif(cut, 0)", unit: "%"}
block_model: {origin: [0, 0], size: [10, 10], count: [5, 1], thickness: 10, density: 2}
estimators:
  t: {method: nearest_neighbor, variable: cut}
  s: {method: nearest_neighbor, variable: cus}
constraints:
  counted: {total: t, soluble: s}
  low: {total: t, soluble: s, negative: zero, above_total: lower_soluble}
  high: {total: t, soluble: s, above_total: raise_total}
block_variables:
  solubility: {ratio: {of: low_s, to: low_t}, unit: "%"}
  recoverable: {formula: 0.008 * solubility * low_t, unit: "%"}
  quotient: {formula: s / t, unit: ""}
categorizations:
  c: {method: rules, estimator: t, measured: x < 20, indicated: recoverable >= 0}
statements:
  main:
    categorization: c
    grades: {cut: low_t, cus: low_s, recoverable: recoverable, solubility: solubility}
    cutoff: {grade: cut, at: 0.1}
    group_by: {half: x < 30}
"""
SAMPLES = "x,y,cut,cus; 5,5,4,1; 15,5,1,0.9; 25,5,1,1.5; 35,5,2,-0.1; 45,5,0,0"


@pytest.fixture(scope="module")
def stated(tmp_path_factory):
    study = Study(tmp_path_factory.mktemp("ratios")).write(POINTS, SPEC, points=SAMPLES)
    study.completed = studyengine.run(study.spec)
    return study


def test_blocks_are_counted_and_corrected_only_as_the_spec_says(stated):
    assert stated.rows(
        "SELECT t, s, low_t, low_s, high_t, high_s FROM blocks WHERE i IN (2, 3)"
    ) == [
        (1, 1.5, 1, 1, 1.5, 1.5),
        (2, -0.1, 2, 0, 2, -0.1),
    ]
    counts = "SELECT name, negative, above_total, changed FROM block_constraints WHERE grade = 's'"
    assert stated.rows(counts) == [("counted", 1, 1, 0), ("low", 1, 1, 2), ("high", 1, 1, 0)]
    assert stated.findings("corrected_blocks", "count") == [(2,), (1,)]
    assert len(stated.findings("inconsistent_blocks")) == 3


def test_block_variables_follow_from_the_estimates(stated):
    found = stated.rows("SELECT solubility, recoverable FROM blocks ORDER BY i")
    assert found == [*close([(25, 0.8), (90, 0.72), (100, 0.8), (0, 0)]), (None, None)]
    assert estimates_behind(stated.completed.results.spec(), ["recoverable"]) == ["s", "t"]


def test_a_ratio_is_divided_anew_at_every_level(stated):
    for view in ("statements", "statement_domains", "grade_tonnage"):
        found = stated.column(f"SELECT solubility FROM {view} WHERE cutoff = 0.1")
        assert found[:2] == pytest.approx([100 * 1.9 / 5, 100 * 1 / 3])
    assert stated.column("SELECT solubility FROM statement_groups") == pytest.approx([0, 38, 100])
    assert not stated.rows("FROM statistics WHERE variable = 'share'")
    page = html.unescape((stated.out / "report.html").read_text(encoding="utf-8"))
    # Of Measured + Indicated, 2.9 / 8, and of the samples, 3.3 / 8.
    assert ">36.3<" in page
    assert ">41.3<" in page


def test_a_ratio_leaves_out_the_blocks_that_lack_a_part(study, capsys):
    study.write(POINTS, SPEC, points="x,y,cut,cus; 5,5,4,1; 15,5,1,; 25,5,1,0.9; 35,5,2,")
    study.edit("variable: cus}", "variable: cus, passes: [near]}")
    study.edit("estimators:", "searches: {near: {radii: 6}}\nestimators:")
    study.edit("recoverable >= 0", "x < 40").edit("negative: keep", "unsampled: unknown")
    study.edit("searches:", "assumptions: {stated_without_grade: It is sulphide.}\nsearches:")
    study.completed = studyengine.run(study.spec)
    show_completed(study.completed)
    for view in ("statements", "statement_domains", "grade_tonnage"):
        found = study.column(f"SELECT solubility FROM {view} WHERE cutoff = 0.1")
        assert found[:2] == pytest.approx([25, 90])
    assert study.column("SELECT solubility FROM statement_groups") == [
        None,
        None,
        *map(pytest.approx, (25, 90)),
    ]
    # Of Measured + Indicated: 1.9 / 5, and not 1.9 / 8.
    assert ">38.0<" in (study.out / "report.html").read_text(encoding="utf-8")
    (line,) = (it for it in capsys.readouterr().out.splitlines() if "Measured + Indicated" in it)
    assert line.split()[-1] == "38.0"


def priced(study, grade):
    metal = f"{{grade: {grade}, price: 100, per: t, recovery: 0.5}}"
    economics = (
        f"economics: {{e: {{currency: USD, metals: {{cu: {metal}}}, costs: {{all: 0.375}}}}}}"
    )
    study.write(POINTS, SPEC, economics, points=SAMPLES)
    return study.edit("  quotient:", "  margin: {formula: e_nsr - 0.375, unit: USD/t}\n  quotient:")


@pytest.mark.parametrize(
    ("name", "column", "grades"),
    [("cus", "low_s", [1, 0.9, 1, 0]), ("recoverable", "recoverable", [0.8, 0.72, 0.8, 0])],
)
def test_derived_grades_can_be_priced(study, name, column, grades):
    priced(study, column).edit("solubility: solubility}", "nsr: e_nsr}")
    study.edit("cut, at: 0.1", f"{name}, break_even: {{economics: e, costs: [all]}}")
    study.completed = studyengine.run(study.spec)
    found = study.rows("SELECT e_nsr, margin FROM blocks WHERE i < 4 ORDER BY i")
    assert found == close([(it / 2, it / 2 - 0.375) for it in grades])
    assert study.value("SELECT cutoff FROM statement_cutoffs") == pytest.approx(0.75)
    page = html.unescape((study.out / "report.html").read_text(encoding="utf-8"))
    assert f"× {name.capitalize()} (%)" in page


@pytest.mark.parametrize(
    ("grade", "message"),
    [
        ("solubility", "is a ratio"),
        ("quotient", "is a ratio"),
        ("e_nsr", "that can be priced"),
        ("counted_s", "that can be priced"),
        ("margin", "needs 'margin' first"),
    ],
)
def test_ratios_and_money_cannot_be_priced(study, grade, message):
    assert any(message in fault.message for fault in priced(study, grade).faults())


def test_a_draft_sheet_asks_only_for_what_it_lacks(study, tmp_path):
    study.write(POINTS, SPEC, points=SAMPLES).edit(
        "name: test", "name: test, effective_date: 2026-01-01"
    )
    study.run().completed.results.export(tmp_path / "s.xlsx")
    first = [row[0] for row in openpyxl.load_workbook(tmp_path / "s.xlsx")["Statement"].values]
    assert "DRAFT: it needs a competent person." in first


def test_a_composite_divides_its_composited_parts(study):
    variables = SPEC[: SPEC.index("block_model")]
    assay = "HOLE,FROM,TO,cut,cus; A,0,1,4,1; A,1,2,1,0.9"
    study.one_hole(variables, "composites: {length: 2}", assay=assay).run()
    assert study.column("SELECT share FROM samples") == pytest.approx([25, 90])
    assert study.value("SELECT share FROM composites") == pytest.approx(38)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("variable: cus", "variable: share", "'share' is a ratio, and ratios are not additive"),
        ("variable: cus", "variable: typed", "'typed' is a quotient of variables, and ratios"),
        ("block_model:", "capping: {share: {all: 90}}\nblock_model:", "is a ratio"),
        ("solubility: solubility", "solubility: quotient", "is a quotient of grades"),
        ("cus: low_s, ", "", "from the grades of its parts"),
        ("grade: cut,", "grade: solubility,", "takes no cut-off"),
        ("cus: low_s", "cus: counted_s", "no grade named 'counted_s'"),
        ("{of: cus,", "{of: cux,", "no grade named 'cux'"),
        ("{of: low_s,", "{of: recoverable,", "no grade named 'recoverable'"),
        ("formula: s / t", "formula: quotient + 1", "no column 'quotient'"),
        ('cus, unit: "%"', "cus, unit: ppm", "'cus' is in 'ppm'"),
        ('to: cut}, unit: "%"', "to: cut}, unit: ppm", "cannot be in 'ppm'"),
        ("counted: {total: t", "counted: {total: u", "no estimate named 'u'"),
        ("  quotient:", "  low_t:", "collides"),
    ],
)
def test_what_would_average_a_ratio_or_names_nothing_is_refused(study, old, new, message):
    faults = study.write(POINTS, SPEC, points=SAMPLES).edit(old, new).faults()
    assert any(message in fault.message for fault in faults)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("a / b", True),
        ("100 * A / (a + b)", True),
        ("a / b * 100", True),
        ("1 - a / b", True),
        ("least(round(a / b, 2), 1)", True),
        ("CASE WHEN b > 0 THEN a::DOUBLE / b ELSE 0 END", True),
        ("coalesce(q, 0)", True),
        ("a / 10000", False),
        ("1 / a", False),
        ("a + 0.6 * b / 31.1", False),
        ("q * b", False),
        ("a * b / (a + b)", False),
        ("CASE WHEN a / b > 0.5 THEN a ELSE 0 END", False),
    ],
)
def test_plain_quotients_are_told_from_grades(formula, expected):
    assert is_quotient("f", {"a": None, "b": None, "q": "a / b", "f": formula}) is expected
