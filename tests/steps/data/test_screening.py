"""Detection limits, suspect values, exclusions and the spec's own rules."""

import pytest

from tests.studies import HOLES, POINTS

TWO_HOLES = {
    "collar": "HOLE,X,Y,Z; A,0,0,100; 007,50,0,100",
    "survey": "HOLE,AT,AZ,DIP; A,0,0,-90; 007,0,0,-90",
    "assay": "HOLE,FROM,TO,CUT,CUS; A,0,2,1,0.5; A,2,4,1,1.5; A,4,6,1,; 007,0,2,2,1",
}
COPPER = "variables: {cut: {column: CUT, unit: '%'}, cus: {column: CUS, unit: '%'}}"
COUNTS = "SELECT name, rows_read, rows_excluded, rows_used FROM input_tables"


def assays(study, keys, *cells, name="v"):
    rows = ";".join(f"{n},0,{cell}" for n, cell in enumerate(cells))
    return study.write(
        POINTS, f"variables: {{{name}: {{column: v, {keys}}}}}", points=f"x,y,v;{rows}"
    )


def screened(study, keys, **tables):
    return study.write(f"{HOLES}  {keys}", COPPER, **(TWO_HOLES | tables))


@pytest.mark.parametrize(
    ("keys", "values"),
    [
        ("above_detection: limit, negative: keep", [1, 10, -0.02]),
        ("above_detection: missing, negative: missing", [1, None, None]),
        ("above_detection: limit, negative: below_detection, below_detection: half", [1, 10, 0.01]),
    ],
)
def test_limits_and_negatives_become_what_the_spec_says(study, keys, values):
    assays(study, f"unit: g/t, {keys}", 1, ">10", -0.02).run()
    assert study.column("SELECT v FROM samples") == values
    assert study.findings("above_detection", "row") == [(3,)]
    assert ("warning",) not in study.findings("negative_values", "severity")


def test_an_undeclared_upper_limit_stops_the_run(study):
    assert "above_detection" in assays(study, "unit: g/t", 1, ">10").fault()


def test_an_excluded_hole_leaves_every_table_with_its_reason(study):
    screened(study, "exclusions: {lost: {holes: [007], reason: Collar not found}}").run()
    assert study.column("SELECT DISTINCT hole FROM samples") == ["A"]
    assert study.rows(COUNTS) == [("collars", 2, 1, 1), ("surveys", 2, 1, 1), ("assays", 4, 1, 3)]
    assert study.column("SELECT DISTINCT message FROM findings") == [
        "1 row was left out: Collar not found"
    ]


@pytest.mark.parametrize("keys", ["table: assays, rows: [3]", "holes: A, from: 2, to: 4"])
def test_an_exclusion_settles_the_faults_of_its_rows(study, keys):
    assay = TWO_HOLES["assay"].replace("1,1.5", "pending,1.5")
    screened(study, f"exclusions: {{late: {{{keys}, reason: No result}}}}", assay=assay).run()
    assert study.column("SELECT depth_from FROM samples WHERE hole = 'A'") == [0, 4]
    assert study.findings("excluded_by_the_author") == [("assay.csv", 3, "A")]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("holes: [A, 0071]", "Did you mean '007'"),
        ("table: assays, rows: [30]", "row 30"),
        ("table: assays, rows: [5], holes: [A]", "row 5"),
        ("holes: A, from: 50", "no row of the hole 'A'"),
        ("table: asays, rows: [3]", "Did you mean 'assays'"),
        ("rows: [3]", "need their table"),
    ],
)
def test_an_exclusion_that_matches_nothing_is_a_fault(study, keys, words):
    message = screened(study, f"exclusions: {{out: {{{keys}, reason: Doubt}}}}").fault()
    assert message.startswith("study.yaml:10")
    assert words in message


def test_a_rule_stops_warns_or_excludes(study):
    screened(study, "rules: {soluble: {holds: cus <= cut, otherwise: stop}}")
    assert study.fault().startswith("assay.csv:3: hole A: the row breaks the rule soluble")
    assert study.edit("stop", "warn").run().value("SELECT count(*) FROM samples") == 4
    assert study.findings("broken_rule") == [("assay.csv", 3, "A")]
    study.edit("warn", "exclude").run()
    assert study.column("SELECT depth_from FROM samples WHERE hole = 'A'") == [0, 4]
    assert study.rows(COUNTS)[-1] == ("assays", 4, 1, 3)
    assert study.rows("SELECT tested, failed FROM data_rules") == [(3, 1)]


def test_a_rule_excludes_whole_rows_of_only_the_tables_it_reads(study):
    geology = "    geology: {file: geology.csv, hole: HOLE, from: FROM, to: TO}\n  "
    screened(
        study,
        geology + "rules: {soluble: {holds: share <= 1, otherwise: exclude}}",
        geology="HOLE,FROM,TO,ROCK; A,0,3,a; A,3,6,b",
    ).edit(
        "{cut:",
        "{share: {formula: cus / cut, unit: ''}, rock: {column: ROCK, type: category}, cut:",
    )
    rows = study.run().rows("SELECT depth_from, cut, rock FROM samples WHERE hole = 'A'")
    assert rows == [(0, 1, "a"), (2, None, "a"), (3, None, "b"), (4, 1, "b")]
    assert study.rows(COUNTS)[-2:] == [("assays", 4, 1, 3), ("geology", 2, 0, 2)]


def test_gaps_absent_holes_and_depths_past_the_end(study):
    screened(
        study,
        "",
        collar="HOLE,X,Y,Z,EOH; A,0,0,100,5; 007,50,0,100,9; A,0,0,100,5",
        assay="HOLE,FROM,TO,CUT,CUS; A,0,2,1,1; A,4,6,1,1",
    ).edit("z: Z", "z: Z, depth: EOH").run()
    assert study.rows("SELECT kind, file, row, hole FROM findings ORDER BY kind") == [
        ("gap", "assay.csv", 3, "A"),
        ("hole_without_intervals", "collar.csv", 3, "007"),
        ("holes_without_rows", None, None, "007"),
        ("past_the_end_of_the_hole", "assay.csv", 3, "A"),
        ("repeated_collar", "collar.csv", 4, "A"),
    ]
