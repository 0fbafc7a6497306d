import pytest

from tests.studies import HOLES, POINTS, close

CU = 'variables: {cu: {column: CU, unit: "%"}}'
TWO = "HOLE,X,Y,Z; A,0,0,100; B,9,0,100"
ASSAYS = "HOLE,FROM,TO,CU; A,0,2,1; A,2,4,3"


def test_tables_are_merged_at_all_their_breaks(study):
    study.one_hole(
        "variables: {cu: {column: CU, unit: '%'}, rock: {column: ROCK, type: category}}",
        assay="HOLE,FROM,TO,CU; A,2,4,3; A,0,2,1; A,8,9,5",
        geology="HOLE,FROM,TO,ROCK; A,0,2.0005,007; A,2.0005,3,NA; A,3,6,8",
    ).edit(
        "intervals:\n",
        "intervals:\n      geology: {file: geology.csv, hole: HOLE, from: FROM, to: TO}\n",
    )
    assert study.run().rows("SELECT depth_from, depth_to, z, cu, rock FROM samples") == [
        (0, 2, 99, 1, "007"),
        (2, 3, 97.5, 3, "NA"),
        (3, 4, 96.5, 3, "8"),
        (4, 6, 95, None, "8"),
        (8, 9, 91.5, 5, None),
    ]


def test_unsampled_fills_blanks_and_gaps_from_the_collar(study):
    study.one_hole(
        "variables: {cu: {column: CU, unit: '%', unsampled: 0, missing: [-99]}}",
        assay="HOLE,FROM,TO,CU; A,1,2,4; A,2,3,; A,5,6,-99",
    ).run()
    assert study.rows("SELECT depth_from, cu FROM samples") == [
        (0, 0),
        (1, 4),
        (2, 0),
        (3, 0),
        (5, 0),
    ]
    assert study.findings("unsampled_values", "count") == [(4,)]
    assert study.value("SELECT sampled_length FROM holes") == 1


@pytest.mark.parametrize(
    ("rule", "value"), [("half", 0.01), ("zero", 0), ("limit", 0.02), ("missing", None)]
)
def test_below_detection(study, rule, value):
    variables = f"variables: {{cu: {{column: CU, unit: '%', below_detection: {rule}}}}}"
    study.one_hole(variables, assay="HOLE,FROM,TO,CU; A,0,2,1; A,2,4,<0.02").run()
    assert study.column("SELECT cu FROM samples") == [1, value]
    assert study.findings("below_detection") == [("assay.csv", 3, "A")]


@pytest.mark.parametrize(
    ("tables", "place", "words"),
    [
        ({"assay": ASSAYS + "; A,4,6,<0.01"}, "assay.csv:4", "below_detection"),
        ({"assay": ASSAYS + "; A,4,6,n/a"}, "assay.csv:4", "variables.cu.missing"),
        ({"assay": ASSAYS + "; A,6,5,1"}, "assay.csv:4", "reversed"),
        ({"assay": ASSAYS + "; A,,5,1"}, "assay.csv:4", "bad_intervals"),
        ({"assay": ASSAYS + "; A,1,1.5,1"}, "assay.csv:4", "overlaps that on row 2"),
        ({"assay": ASSAYS + "; ,4,5,1"}, "assay.csv:4", "no hole name"),
        ({"assay": "HOLE,FROM,TO,CU; B,0,1,1"}, "assay.csv:2", "no collar for 1 hole: B"),
        ({"assay": "HOLE,FROM,TO,CUT; A,0,1,1"}, "study.yaml:10", "Did you mean 'CUT'"),
        ({"assay": "HOLE,FORM,TO,CU; A,0,1,1"}, "study.yaml:9", "Did you mean 'FORM'"),
        ({"collar": "HOLE,X,Y,Z; A,0,0,100; A,5,0,100"}, "collar.csv:3", "row 2"),
        ({"collar": "HOLE,X,Y,Z; A,0,,100"}, "collar.csv:2", "'Y' is blank"),
        ({"collar": "HOLE,X,Y,Z; A,0,1e31,100"}, "collar.csv:2", "1e31"),
        ({"survey": "HOLE,AT,AZ,DIP; B,0,0,-90", "collar": TWO}, "collar.csv:2", "missing_surveys"),
        ({"survey": "HOLE,AT,AZ,DIP; A,0,0,-90; A,3,0,-120"}, "survey.csv:3", "impossible"),
        ({"survey": "HOLE,AT,AZ,DIP; A,0,0,-90; A,0,0,-60"}, "survey.csv:3", "same depth"),
        ({"survey": "HOLE,AT,AZ,DIP; A,0,0,-90; A,3,0,90"}, "survey.csv:3", "turns back"),
    ],
)
def test_a_fault_in_the_data_names_its_row(study, tables, place, words):
    message = study.one_hole(CU, **({"assay": ASSAYS} | tables)).fault()
    assert message.startswith(f"{place}:")
    assert words in message


def test_faults_of_several_tables_come_together_and_repeats_are_counted(study):
    texts = "".join(f"; A,{n},{n + 1},oops" for n in range(4, 30))
    faults = study.one_hole(
        CU, assay=ASSAYS + texts, survey="HOLE,AT,AZ,DIP; A,0,0,-90; A,x,0,-90"
    ).faults()
    assert [fault.file for fault in faults] == ["survey.csv"] + ["assay.csv"] * 5
    assert "21 more rows" in faults[-1].message


def test_every_row_of_a_bad_interval_is_excluded_and_the_rows_add_up(study):
    assay = "HOLE,FROM,TO,CU; A,0,10,1; A,1,2,1; A,4,5,1; A,10,11,7; A,13,12,1"
    study.one_hole(CU, assay=assay).edit("    dip:", "    bad_intervals: exclude\n    dip:").run()
    assert study.column("SELECT cu FROM samples") == [7]
    assert study.findings("overlapping_interval", "row") == [(2,), (3,), (4,)]
    assert study.findings("reversed_interval", "row") == [(6,)]
    counts = "SELECT rows_read, rows_excluded, rows_used FROM input_tables WHERE name = 'assays'"
    assert study.rows(counts) == [(5, 4, 1)]


def test_a_hole_takes_its_direction_from_surveys_then_collar_then_the_spec(study):
    study.write(
        HOLES.replace("z: Z}", "z: Z, azimuth: AZ, dip: DIP}\n    missing_surveys: vertical"),
        CU,
        collar="HOLE,X,Y,Z,AZ,DIP; A,0,0,0,0,-45; B,0,0,0,90,0; C,0,0,0,,",
        survey="HOLE,AT,AZ,DIP; A,0,180,0",
        assay="HOLE,FROM,TO,CU; A,0,2,1; B,0,2,1; C,0,2,1",
    ).run()
    assert study.rows("SELECT x, y, z FROM samples") == close([(0, -1, 0), (1, 0, 0), (0, 0, -1)])
    assert study.findings("hole_without_surveys") == [("collar.csv", 4, "C")]


def test_tables_are_pooled_only_when_the_spec_lists_them(study):
    study.write(
        POINTS + "    trenches: {file: more.csv, x: x, y: y}",
        "variables: {au: {column: au, unit: g/t}}",
        points="x,y,au; 0,0,1",
        more="x,y,au; 5,0,2",
    )
    assert "table: [channels, trenches]" in study.fault()
    study.edit("unit: g/t", "unit: g/t, table: trenches").run()
    assert study.rows("SELECT source, au FROM samples") == [("channels", None), ("trenches", 2)]
    study.edit("table: trenches", "table: [channels, trenches]").run()
    assert study.column("SELECT au FROM samples") == [1, 2]


def test_an_absent_file_offers_the_nearest(study):
    study.write(POINTS, Points_2024="x,y; 0,0")
    assert "Did you mean 'Points_2024.csv'" in study.fault()
