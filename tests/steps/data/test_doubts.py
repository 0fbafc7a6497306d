"""What would change the metal without a word: units, scales, spellings, codes and exclusions."""

import csv
import io

import pytest
import xlsxwriter

import studyengine
from studyengine.cli.answers import show_findings
from studyengine.findings import Finding
from studyengine.formats.tables.unit_names import grade_unit_in
from studyengine.steps.tables import findings_table
from tests.studies import HOLES, POINTS

CU = "variables: {cu: {column: CU, unit: '%'}}"
FILLED = "variables: {cu: {column: CU, unit: '%', unsampled: 0}, rock: {column: R, type: category}}"
SECOND = "      second: {file: second.csv, hole: HOLE, from: FROM, to: TO}\n"
ASSAY = "HOLE,FROM,TO,CU; A,0,2,1"
TWO = {
    "collar": "HOLE,X,Y,Z; A,0,0,100; B,50,0,100",
    "survey": "HOLE,AT,AZ,DIP; A,0,0,-90; B,0,0,-90",
}
ONE = {"collar": "HOLE,X,Y,Z; A,0,0,100", "survey": "HOLE,AT,AZ,DIP; A,0,0,-90", "assay": ASSAY}


def found(study, kind, *columns):
    rows = studyengine.check(study.spec).findings.to_pylist()
    return [tuple(row[key] for key in columns) for row in rows if row["kind"] == kind]


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        *[("Ag_oz", "oz/t"), ("Ag Oz/tc", "oz/st"), ("AU_OZ_ST", "oz/st"), ("Au g per t", "g/t")],
        *[("AUPPB", "ppb"), ("Cu (%)", "%"), ("Ag_t", None), ("CuT", None)],
    ],
)
def test_units_in_headers(text, unit):
    assert grade_unit_in(text) == unit


def logged(study, keys, assay, variables=FILLED):
    second = "HOLE,FROM,TO,R; A,0,10,OX"
    tables = ONE | {"assay": f"HOLE,FROM,TO,CU,T; {assay}", "second": second}
    return study.write(f"{HOLES}{SECOND}  {keys}", variables, **tables).run()


@pytest.mark.parametrize(
    ("keys", "grades"),
    [
        ("exclusions: {x: {table: assays, rows: 3, reason: r}}", [1, 0, None, 0]),
        ("exclusions: {x: {column: T, codes: lost, reason: r}}", [1, 0, None, 0]),
        ("rules: {r: {holds: cu < 5 or rock <> 'OX', otherwise: exclude}}", [1, 0, None, 0]),
        ("exclusions: {x: {table: assays, holes: A, reason: r}}", [None] * 4),
    ],
)
def test_what_the_author_leaves_out_is_unknown_and_not_barren(study, keys, grades):
    logged(study, keys, "A,0,2,1,; A,4,6,9,LOST")
    rows = study.rows("SELECT depth_from, cu, rock FROM samples ORDER BY 1")
    assert rows == [(top, cu, "OX") for top, cu in zip((0, 2, 4, 6), grades, strict=True)]


def test_filling_bad_intervals_is_a_warning(study):
    logged(study, "  bad_intervals: exclude", "A,0,2,1,; A,4,6,9,; A,5,7,9,")
    ((hole, message),) = study.findings("bad_intervals_filled", "hole, message")
    assert hole == "A"
    assert "a length of 3," in message
    assert study.value("SELECT sum(depth_to - depth_from) FROM samples WHERE cu = 0") == 8


def test_control_samples_cost_their_originals_nothing(study):
    keys = "exclusions: {qc: {column: T, codes: [DUP, STD], reason: Controls.}}"
    logged(study, keys, "A,0,4,1,ORIG; A,1,3,7,dup; ,,,5,STD; A,4,10,,ORIG; A,4,10,3,DUP")
    assert study.rows("SELECT depth_to, cu FROM samples ORDER BY 1") == [(4, 1), (10, 0)]
    assert "Did you mean 'STD'" in study.edit("STD]", "STDS]").fault()
    assert "no column 'TT'" in study.edit("column: T,", "column: TT,").fault()


def test_a_rule_is_not_broken_by_what_stands_in_for_a_detection_limit(study):
    keys = "unit: '%', below_detection: half"
    study.write(
        f"{POINTS}  rules: {{r: {{holds: cus <= cut, otherwise: warn}}}}",
        f"variables: {{cut: {{column: t, {keys}}}, cus: {{column: s, {keys}}}}}",
        points="x,y,t,s; 0,0,<0.01,<0.02; 1,0,<0.01,0.008; 2,0,<0.01,0.5; 3,0,1,2",
    )
    assert found(study, "broken_rule", "row") == [(4,), (5,)]


@pytest.mark.parametrize(("limit", "rows"), [("<1", [(12,)]), ("<0.01", [])])
def test_a_detection_limit_near_the_median(study, limit, rows):
    cells = [0.5, 0.9, 0.9, 1.4, 3] * 2 + [limit]
    points = "x,y,CU;" + ";".join(f"{n},0,{cell}" for n, cell in enumerate(cells))
    study.write(POINTS, CU.replace("'%'", "'%', below_detection: half"), points=points)
    assert found(study, "high_detection_limit", "row") == rows


def test_the_collar_table_against_the_others(study):
    study.write(
        HOLES.replace("z: Z", "z: Z, depth: EOH, azimuth: AZ, dip: DIP"),
        CU,
        collar="HOLE,X,Y,Z,EOH,AZ,DIP; A,0,0,9,-99,90,-60; B,50,0,9,9,270,-60; "
        "C,0,50,9,9,92,-61; D,50,50,9,9,,",
        survey="HOLE,AT,AZ,DIP; A,0,90,-60; B,0,90,-60; C,0,90,-60; D,0,0,0",
        assay=ASSAY,
    ).run()
    assert study.findings("collar_differs_from_survey") == [("collar.csv", 3, "B")]
    assert study.findings("impossible_hole_depth") == [("collar.csv", 2, "A")]
    assert study.findings("level_hole") == [("survey.csv", 5, "D")]
    assert not study.findings("past_the_end_of_the_hole")


def test_one_attempt_shows_each_tables_faults_once(study):
    collar, survey = "HOLE,X,Y,Z; A,0,0,100; A,1,2,3", "HOLE,AT,AZ,DIP; A,0,-99,-60"
    study.one_hole(CU, assay=f"{ASSAY}; A,2,6000000,1", collar=collar, survey=survey)
    places = [(fault.file, fault.line) for fault in study.faults()]
    assert places == [("collar.csv", 3), ("assay.csv", 3), ("survey.csv", 2)]


def test_the_sheet_of_a_workbook_is_cited(study):
    with xlsxwriter.Workbook(study.folder / "book.xlsx") as book:
        sheet = book.add_worksheet("Leyes")
        for number, row in enumerate([("x", "y", "CU"), (0, 0, 1), (1, 0, "NS")]):
            sheet.write_row(number, 0, row)
    study.write(POINTS.replace("points.csv", "book.xlsx"), CU)
    assert study.fault().startswith("book.xlsx[Leyes]:3: ")


def test_a_blank_with_a_code_has_not_passed(study):
    quality = """
    quality_control:
      tables: {lab: {file: lab.csv, type: T}}
      blanks: {a: {table: lab, type: A, limits: {cu: 1}}, b: {table: lab, type: B, limits: {cu: 1}}}
    """
    variables = "variables: {cu: {column: CU, unit: '%'}, east: {column: x, unit: ''}}"
    tables = {"points": "x,y,CU; 0,0,1", "lab": "T,CU; A,-99; B,0.1"}
    study.write(POINTS, variables, quality, **tables).run()
    assert study.column("SELECT status FROM blank_results ORDER BY row") == ["missing", "passed"]
    assert study.findings("likely_missing_code", "row") == [(2,)]
    assert len(study.findings("variable_without_controls")) == 1


def test_every_finding_is_listed_and_none_is_a_formula(capsysbinary):
    notes = [Finding("note", "gap", "A gap.", {}, "a.csv", row, "=1+1") for row in range(300)]
    show_findings(findings_table([*notes, Finding("warning", "other", "First.")]))
    rows = list(csv.DictReader(io.StringIO(capsysbinary.readouterr().out.decode("utf-8-sig"))))
    assert [row["hole"] for row in rows] == ["", *["'=1+1"] * 300]
