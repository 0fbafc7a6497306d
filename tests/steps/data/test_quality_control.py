import csv
import shutil
import statistics

import pytest

import studyengine
from tests.studies import POINTS, Study, close

VARIABLES = """
variables:
  cu: {column: CU, unit: "%", missing: [NS, -99], below_detection: half}
"""
CONTROLS = """
quality_control:
  tables:
    lab: {file: lab.csv, sample: ID, type: TYPE, parent: PARENT, material: CRM}
  duplicates:
    field: {table: lab, type: FD, original: parent, limit: 0.3}
    pulp: {table: lab, type: PD, original: previous_row, limit: 0.1}
  reference_materials:
    main:
      table: lab
      type: STD
      certified:
        S1: {cu: {value: 1.0, standard_deviation: 0.1}}
        S9: {cu: {value: 2.0}}
  blanks:
    quartz: {table: lab, type: BLK, in_sequence: true}
"""
LAB = """ID,TYPE,PARENT,CRM,CU
1,CORE,,,1.7
2,FD,1,,2.3
3,pd,,,1.0
4,CORE,,,9
5,BLK,,,0.2
6,BLK,,,<0.01
7,BLK,,,<0.01
8,BLK,,,<0.5
9,STD,,S1,1.3
10,STD,,s1,1.25
11,STD,,S1,0.5
12,STD,,S1,NS
13,STD,,<b>S2,3
14,CORE,,,0.04
15,PD,,,<0.01
16,FD,77,,1
17,FD,4,,-99
18,CORE,,,pending
19,STD,,,1"""


def write(study, controls=CONTROLS, **tables):
    return study.write(
        POINTS, VARIABLES, controls, points="x,y,CU; 0,0,1", **(tables or {"lab": LAB})
    )


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    return write(Study(tmp_path_factory.mktemp("lab"))).run()


def test_duplicates_find_their_originals(lab):
    assert lab.rows("SELECT name, row, original_row, amprd, status FROM duplicate_pairs") == close(
        [
            ("field", 3, 2, 0.3, "passed"),
            ("field", 18, 5, None, "missing"),
            ("pulp", 4, 2, 1.4 / 2.7, "failed"),
            ("pulp", 16, 15, 0.07 / 0.045, "near_detection"),
        ]
    )
    assert lab.findings("failed_duplicate", "file, row") == [("lab.csv", 4)]
    assert lab.findings("duplicate_without_original", "row") == [(17,)]


def test_reference_materials_are_held_to_their_certificates(lab):
    statuses = ["passed", "failed", "failed", "missing", "no_limits"]
    assert lab.column("SELECT status FROM reference_results") == statuses
    assert lab.findings("failed_reference_material", "row") == [(12,), (11,)]
    assert lab.rows("SELECT bias, failed FROM reference_summaries") == close(
        [(3.05 / 3 - 1, 2), (None, None)]
    )
    assert lab.findings("no_certified_value", "row") == [(14,)]
    assert "S9" in lab.findings("unused_certificate", "message")[0][0]


def test_blanks_are_held_to_five_detection_limits(lab):
    statuses = ["failed", "passed", "passed", "detection_too_high"]
    assert lab.column("SELECT status FROM blank_results") == statuses
    assert lab.findings("failed_blank", "row, message") == [
        (6, "The blank has 0.2 of cu, over the limit of 0.05. The sample before it has 9.")
    ]


def test_check_accounts_for_every_row(lab):
    counts = studyengine.check(lab.spec).input_tables.to_pylist()[-1]
    assert list(counts.values()) == ["lab", "quality_control", "lab.csv", 19, 3, 16]


def test_failures_need_attention(lab):
    assert lab.rows("SELECT name, control, value FROM review_checks WHERE NOT passed") == close(
        [
            ("duplicate_failures", "pulp", 1),
            ("reference_failures", "main", 2 / 3),
            ("blank_failures", "quartz", 1 / 3),
        ]
    )


def test_the_report_has_the_section(lab):
    html = lab.completed.results.report()[0].read_text(encoding="utf-8")
    for text in ("the ranked AMPRD", "Precision only", "lab.csv:6", "Cu · Pulp", "&lt;b&gt;S2"):
        assert text in html
    assert "<b>S2" not in html


@pytest.mark.parametrize(
    ("old", "new", "file", "said"),
    [
        ("type: BLK", "type: BLNK", "study.yaml", "'BLK'"),
        ("type: BLK, ", "", "study.yaml", "also taken by"),
        ("table: lab, type: BLK", "table: labs, type: BLK", "study.yaml", "no table named 'labs'"),
        (" parent: PARENT,", "", "study.yaml", "tables.lab.parent"),
        ("limit: 0.3", "limit: 30", "study.yaml", "limit"),
        ("previous_row", "same_row, columns: {cu: cu}", "study.yaml", "compared with itself"),
        ("previous_row", "same_row, columns: {cu: CU2}", "study.yaml", "no column 'CU2'"),
        ("1.7", "lost", "lab.csv", "lab.csv:2"),
    ],
)
def test_faults_name_their_cause(study, old, new, file, said):
    assert said in write(study).edit(old, new, file).fault()


def test_parents_may_be_in_another_table(study):
    controls = """
    quality_control:
      tables:
        assays: {file: assays.csv, sample: ID}
        checks: {file: checks.csv, parent: OF}
      duplicates:
        umpire: {table: checks, original: parent, original_table: assays, columns: {cu: B}, limit: 0.1}
    """  # noqa: E501
    write(study, controls, assays="ID,CU; 7,1; 007,2; 8,3; 8,4", checks="OF,B; 007,2.1; 8,3").run()
    assert study.rows("SELECT original, duplicate FROM duplicate_pairs") == [(2, 2.1)]
    assert study.findings("duplicate_without_original", "file, row") == [("checks.csv", 3)]


def test_limits_of_detection_are_read_as_the_variable_says(study):
    controls = "quality_control: {tables: {b: {file: b.csv}}, blanks: {sand: {table: b}}}"
    write(study, controls, b="CU; -0.01; >10; 0.05; -99")
    study.edit("half", "missing, negative: below_detection, above_detection: missing").run()
    statuses = ["passed", "failed", "passed", "missing"]
    assert study.column("SELECT status FROM blank_results") == statuses
    assert study.findings("failed_blank", "row") == [(3,)]


def test_public_pairs_and_uncertified_materials(study, shared):
    controls = """
    quality_control:
      tables:
        pairs: {file: ad_test.csv, sample: row_id, type: RS}
        materials: {file: crm_test.csv, material: CRM}
      duplicates:
        analytical: {table: pairs, type: 8, original: next_row, limit: 0.1}
      reference_materials:
        survey: {table: materials}
    """
    rows = {}
    for name in ("ad_test", "crm_test"):
        shutil.copy(shared / f"data/qaqc/{name}.csv", study.folder)
        with (study.folder / f"{name}.csv").open(encoding="utf-8") as file:
            rows[name] = list(csv.DictReader(file))
    write(study, controls).edit('"%"', "ppm").run()
    cu = [float(row["Cu"]) for row in rows["ad_test"]]
    pairs = list(zip(cu[1::2], cu[::2], strict=True))
    assert study.rows("SELECT original, duplicate FROM duplicate_pairs") == pairs
    failed = sum(round(20 * abs(a - b) - (a + b), 6) > 0 for a, b in pairs)
    assert study.rows("SELECT judged, failed FROM duplicate_summaries") == [(80, failed)]
    x = [float(row["Cu"]) for row in rows["crm_test"] if row["CRM"] == "X"]
    found = study.rows("SELECT mean, std, bias FROM reference_summaries WHERE material = 'X'")
    assert found == close([(statistics.mean(x), statistics.stdev(x), None)])
    assert len(study.findings("no_certified_value")) == 8
