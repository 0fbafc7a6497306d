"""No row is lost to the spelling of its hole, to a repeat or to rounding."""

import pytest

from tests.studies import HOLES

CU = "variables: {cu: {column: CU, unit: '%'}}"
GRADES = "SELECT hole, depth_from, cu FROM samples WHERE cu IS NOT NULL ORDER BY ALL"


def drilled(study, collars, assays, keys="", surveyed=None):
    return study.write(
        HOLES + keys,
        CU,
        collar=";".join(
            ["HOLE,X,Y,Z", *(f"{name},{20 * n},0,100" for n, name in enumerate(collars))]
        ),
        survey=";".join(["HOLE,AT,AZ,DIP", *(f"{name},0,0,-90" for name in surveyed or collars)]),
        assay=f"HOLE,FROM,TO,CU; {assays}",
    )


def pasted(study, fault):
    line = fault.splitlines()[-1].split("under data:  ")[1]
    return study.edit("data:\n", f"data:\n  {line}\n").run()


def test_spellings_join_their_collars_in_every_table(study):
    spelt = {
        "DH3": "dh3",
        "DH-04": "DH4",
        "RC 5": "rc_005",
        "12": "12.0",
        "A21-001": "A21001",
        "PEÑA-1": "Pena 1",
    }
    assays = ";".join(f"{name},0,1,{n}" for n, name in enumerate(spelt.values()))
    drilled(study, spelt, f"{assays}; DH3,1,2,9", surveyed=spelt.values()).run()
    expected = [(name, 0, n) for n, name in enumerate(spelt)] + [("DH3", 1, 9)]
    assert study.rows(GRADES) == sorted(expected)
    assert sorted(study.findings("hole_spelt_differently", "file, count")) == [
        ("assay.csv", 6),
        ("survey.csv", 6),
    ]


@pytest.mark.parametrize(
    ("collar", "other"),
    [("DH1", "DH10"), ("DH1", "DH1A"), ("1.1", "1.10"), ("B-1-02", "B-10-2"), ("DH1-1", "DH11")],
)
def test_other_names_are_other_holes(study, collar, other):
    assert f"no collar for 1 hole: {other}." in drilled(study, [collar], f"{other},0,1,1").fault()


def test_collars_that_differ_only_in_spelling_stay_two_holes(study):
    drilled(
        study,
        ["007", "7", "a1", "A1"],
        "007,0,1,1; 7,0,1,2; a1,0,1,3; A1,0,1,4",
        "  exclusions: {x: {holes: a1, reason: r}}",
    )
    assert study.run().rows(GRADES) == [("007", 0, 1), ("7", 0, 2), ("A1", 0, 4)]


@pytest.mark.parametrize(
    ("collars", "assays", "words"),
    [
        (["007", "7"], "7,0,1,1; 07,0,1,2", "07 may be 007 or 7"),
        (["7"], "7,0,1,1; 07,0.5,2,2", "07 may be 7, which has other rows"),
    ],
)
def test_a_name_in_doubt_stops_with_its_pair(study, collars, assays, words):
    fault = drilled(study, collars, assays, "    bad_intervals: exclude").fault()
    assert words in fault
    assert pasted(study, fault).rows(GRADES) == [("7", 0, 1)]


def test_the_spec_may_ask_for_exact_names_or_for_collars_in_any_case(study):
    fault = drilled(study, ["DH1"], "dh1,0,1,1", "    hole_names: exact").fault()
    assert "dh1. The collars without rows here are DH1" in fault
    assert (
        "repeated"
        in drilled(study, ["DH1", "dh1"], "dh1,0,1,1", "    hole_names: ignore_case").fault()
    )


def test_over_a_twentieth_of_the_rows_may_not_be_lost_without_a_reason(study):
    assays = ";".join(f"A,{n},{n + 1},1" for n in range(19))
    drilled(study, ["A"], f"{assays}; B,0,1,1").run()
    assert study.findings("hole_without_collar", "hole") == [("B",)]
    fault = drilled(study, ["A"], f"{assays}; B,0,1,1; C,0,1,1").fault()
    assert "2 of the 21 rows (9.5%)" in fault
    assert pasted(study, fault).rows("SELECT file, rows, holes FROM exclusions") == [
        ("assay.csv", 2, 2)
    ]


@pytest.mark.parametrize(
    "keys", ["holes: b1", "table: collars, holes: B-01", "table: collars, rows: 3"]
)
def test_an_excluded_collar_takes_its_rows_quietly(study, keys):
    drilled(
        study,
        ["A", "B1"],
        "A,0,1,1; B01,0,1,2; B1,1,2,bad",
        f"  exclusions: {{x: {{{keys}, reason: r}}}}",
    ).run()
    assert study.rows(GRADES) == [("A", 0, 1)]
    assert study.column("SELECT rows FROM exclusions") == [1, 1, 2]
    assert not study.rows("FROM findings WHERE severity = 'warning'")


def test_excluding_one_of_two_collars_keeps_the_hole(study):
    keys = "  exclusions: {x: {table: collars, rows: 3, reason: r}}"
    assert drilled(study, ["A", "A"], "A,0,1,1", keys, "A").run().rows(GRADES) == [("A", 0, 1)]


@pytest.mark.parametrize("keys", ["", "    bad_intervals: exclude"])
def test_repeats_count_once_and_rounding_is_no_overlap(study, keys):
    assays = "A,1.52,3.05,40; A,0,1.524,1; A,3,4.6,2; A,1.52,3.05,40.0; a,1.52,3.05,40"
    drilled(study, ["A"], assays, keys).run()
    assert study.rows(GRADES) == [("A", 0, 1), ("A", 1.524, 40), ("A", 3.05, 2)]
    assert study.findings("repeated_interval", "count") == [(2,)]
    assert study.findings("rounded_overlap", "count") == [(2,)]


@pytest.mark.parametrize("row", ["A,0,1,2", "A,0,1,", "A,0.9,2,1", "A,0.97,1.01,1"])
def test_other_overlaps_are_still_faults(study, row):
    assert "overlaps" in drilled(study, ["A"], f"A,0,1,1; {row}").fault()


@pytest.mark.parametrize(
    ("depth", "last", "words"),
    [
        (3, 300, "far past the end"),
        (0.9144, 3, "about 3.28 times"),
        (9.8425, 3, "about 0.305 times"),
    ],
)
def test_depths_that_cannot_be_those_of_the_hole(study, depth, last, words):
    drilled(study, "AB", f"A,0,1,1; A,1,2,1; A,2,{last},1; B,0,1,1; B,1,3,1").edit(
        "z: Z", "z: Z, depth: EOH"
    )
    assert words in study.write(collar=f"HOLE,X,Y,Z,EOH; A,0,0,0,{depth}; B,9,0,0,{depth}").fault()
