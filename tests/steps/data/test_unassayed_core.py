"""Holes run to their ends, and a statement needs to know what unassayed core means."""

import pytest

import studyengine
from studyengine.report.exhibits.statements.facts import FACTS
from studyengine.report.sections.samples import coverage
from studyengine.report.study import Study as Reported
from studyengine.store.reading import open_run
from tests.studies import close

DATA = """
data:
  drillholes:
    dip: negative_down
    collars: {file: collar.csv, hole: HOLE, x: X, y: Y, z: Z, azimuth: AZ, dip: DIP, depth: EOH}
    intervals: {assays: {file: assay.csv, hole: HOLE, from: FROM, to: TO}}
"""
STUDY = """
variables:
  cu: {column: CU, unit: "%"}
  cus: {column: CUS, unit: "%"}
composites: {length: 10}
block_model: {origin: [0, 0, 0], size: [20, 10, 40], count: [1, 1, 1], density: 2.5}
estimators: {id: {each_variable: [cu, cus], method: inverse_distance, power: 0}}
categorizations: {all: {method: rules, estimator: cu_id, measured: cu_id_nearest < 99}}
statements: {main: {categorization: all, grades: {cu: cu_id}, cutoff: {grade: cu, at: 0}}}
"""
COLLARS = "HOLE,X,Y,Z,AZ,DIP,EOH; A,5,5,40,0,-90,40; B,15,5,40,0,-90,40"
SELECTIVE = "A,0,10,3,2; A,10,40,1,; B,0,10,3,2; B,10,40,1,"


def drilled(study, assays, *more, exclusions="{}", collars=COLLARS):
    data = f"{DATA}  exclusions: {exclusions}"
    return study.write(data, STUDY, *more, collar=collars, assay="HOLE,FROM,TO,CU,CUS;" + assays)


def grade(study):
    return study.run().value("SELECT cu_id FROM blocks")


def test_ends_and_holes_without_rows_stop_until_the_spec_says_what_they_are(study):
    drilled(study, "A,0,20,2,")
    with pytest.raises(studyengine.StudyError, match=r"60 m of the 80 m of core \(75%\)") as caught:
        studyengine.check(study.spec)
    assert "unsampled: 0" in str(caught.value)
    assert grade(study.edit("column: CU,", "column: CU, unsampled: 0,")) == pytest.approx(0.5)
    assert grade(study.edit("unsampled: 0", "unsampled: unknown")) == 2


def test_a_tenth_needs_no_line_and_moves_no_composite(study):
    assert grade(drilled(study, "A,0,40,2,; B,0,32,2,").edit("10}", "20}")) == 2
    assert study.value("SELECT max(depth_to) FROM composites WHERE hole = 'B'") == 32


def test_only_the_core_in_a_stated_domain_counts(study):
    study.box("ore.obj", (0, 0, 0), (20, 10, 20))
    drilled(study, "A,0,25,,; A,25,40,2,; B,20,40,2,", "domains: {ore: {solid: ore.obj}}")
    study.edit("[20, 10, 40]", "[20, 10, 20]")
    assert "5 m of the 40 m of core in ore" in study.fault()
    study.edit("A,0,25,,\nA,25", "A,0,20,,\nA,20", "assay.csv").run()
    lengths = study.rows("FROM core_lengths")
    assert lengths == close([("ore", 40, 40), (None, 40, 0)])


@pytest.mark.parametrize("what", ["holes: [B], table: assays", "holes: [B], from: 0"])
def test_what_is_excluded_stays_unknown(study, what):
    drilled(study, "A,0,40,2,; B,0,20,9,", exclusions=f"{{lost: {{{what}, reason: Lost.}}}}")
    assert grade(study) == 2
    assert grade(study.edit("column: CU,", "column: CU, unsampled: 0,")) == 2


def test_an_excluded_depth_stays_unknown_where_it_has_no_rows(study):
    exclusions = "{caved: {holes: [B], from: 20, reason: Caved.}}"
    drilled(study, "A,0,40,3,; B,20,30,9,", exclusions=exclusions)
    study.edit("B,20", "B,0,10,3,\nB,20", "assay.csv")
    assert grade(study.edit("column: CU,", "column: CU, unsampled: 0,")) == pytest.approx(2.5)


def test_a_hole_without_a_depth_ends_at_its_last_real_survey(study):
    study.one_hole(
        "variables: {cu: {column: CU, unit: '%', unsampled: 0}}",
        assay="HOLE,FROM,TO,CU; A,0,10,2",
        survey="HOLE,AT,AZ,DIP; A,0,0,-90; A,30,0,-90; A,9999,0,-90",
    ).run()
    assert study.rows("SELECT depth_to, cu FROM samples") == [(10, 2), (30, 0)]


@pytest.mark.parametrize(
    ("grades", "more"),
    [
        ("cus: cus_id", ""),
        ("rest: rest", 'block_variables: {rest: {formula: cu_id - cus_id, unit: "%"}}'),
        (
            "twice: twice",
            "economics: {e: {currency: USD, metals: {s: {grade: cus_id, price: 9, per: kg, "
            "recovery: 1}}}}\nblock_variables: {twice: {formula: 2 * e_nsr, unit: USD/t}}",
        ),
    ],
)
def test_a_variable_stops_when_a_stated_grade_rests_on_it(study, grades, more):
    drilled(study, SELECTIVE, more).run()
    fault = study.edit("{cu: cu_id}", f"{{cu: cu_id, {grades}}}").faults()[0].message
    assert "cus has no assay in 60 m" in fault
    assert "cu averages 1, against 3" in fault


def test_selective_assays_are_shown_even_when_they_are_declared_unknown(study):
    drilled(study, SELECTIVE).edit("column: CUS,", "column: CUS, unsampled: unknown,").run()
    ((message,),) = study.findings("selective_assays", "message")
    assert "cu averages 3% there, and 1% in the rest" in message
    with open_run(study.out / "study.duckdb") as run:
        (table,) = coverage.unassayed(Reported(run))
        assert list(coverage.lengths(Reported(run))) == [
            "Of the core, 80\xa0m is sampled and 80\xa0m is used."
        ]
    assert table.rows[0].cells[2:] == ["60\xa0m", "75.0", "Unknown", "Cu (%)", "3.00", "1.00"]


def test_a_by_product_is_selective_against_the_core_that_is_taken_as_barren(study):
    drilled(study, "A,0,10,3,0.5; B,0,10,3,0.5").edit("{cu: cu_id}", "{cu: cu_id, cus: cus_id}")
    study.edit("column: CU,", "column: CU, unsampled: 0,")
    study.edit("column: CUS,", "column: CUS, unsampled: unknown,").run()
    ((message,),) = study.findings("selective_assays", "message")
    assert "cu averages 3% there, and 0% in the rest" in message
    with open_run(study.out / "study.duckdb") as run:
        basis = " ".join(FACTS["preparation"](Reported(run), "main"))
    assert "taken as 0%" in basis
    assert "assay, and is taken to be like the assayed rock" in basis
    assert "mostly in the richer rock" in basis


def test_a_variable_that_is_not_estimated_raises_no_warning(study):
    assert (
        not drilled(study, SELECTIVE).edit("[cu, cus]", "[cu]").run().findings("selective_assays")
    )


def test_core_below_the_grid_does_not_count(study):
    deep = COLLARS.replace("-90,40", "-90,100")
    drilled(study, "A,0,40,2,; B,0,40,2,", collars=deep)
    study.edit("40], count: [1, 1, 1]", "4], count: [1, 1, 10]")
    assert study.run().value("SELECT min(cu_id) FROM blocks") == pytest.approx(2)
    assert "14 m of the 84 m" in study.edit("B,0,40", "B,0,30", "assay.csv").fault()


def test_alternatives_lack_only_what_all_of_them_lack(study):
    drilled(study, "A,0,40,2,; B,0,40,,1")
    study.edit(
        "cu: {column: CU,",
        'cu: {formula: "coalesce(first, cus)", unit: "%"}\n  first: {column: CU,',
    )
    assert grade(study) == pytest.approx(1.5)
    assert "cus has no assay" in study.edit("B,0,40", "B,0,20", "assay.csv").fault()
    assert grade(study.edit("column: CUS,", "column: CUS, unsampled: 0,")) == pytest.approx(1.25)


def test_points_stop_only_where_the_rich_ones_were_chosen(ran):
    lines = (ran.folder / "points.csv").read_text().split()

    def without_gold(is_blank):
        rows = (row.rpartition(",")[0] + "," if is_blank(row) else row for row in lines[1:])
        return ran.write(points=";".join([lines[0], *rows]))

    assert not without_gold(lambda row: row.split(",")[3] == "7").run().findings("selective_assays")
    assert "samples of cores" in without_gold(lambda row: float(row.split(",")[4]) < 0.5).fault()


def test_uneven_samples_stop_until_they_are_composited(study):
    drilled(study, SELECTIVE).edit("composites: {length: 10}\n", "")
    fault = study.fault()
    assert "raises the mean of cu in all by 33%" in fault
    line = fault[fault.index("composites: {") :].replace("30", "10")
    assert grade(study.edit("block_model:", f"{line}\nblock_model:")) == pytest.approx(1.5)


def test_composites_that_drop_the_ore_stop(study):
    drilled(study, "A,0,30,1,; A,30,34,20,", collars="HOLE,X,Y,Z,AZ,DIP,EOH; A,5,5,40,0,-90,34")
    assert "73% of the cu in 12% of its length" in study.fault()
    assert grade(study.edit("length: 10", "length: 10, min_length: 5")) == 1


VEIN = """
variables:
  rock: {column: ROCK, type: category}
  ag: {column: AG, unit: g/t}
  thickness: {intercept: true_thickness}
  ag_m: {accumulation: ag}
vein:
  plane: {origin: [10, 0, 0], dip: 90, dip_azimuth: 90}
  drillholes: {where: rock = 'V', without_vein: zero_thickness}
  estimated_by: [thickness_id, ag_m_id]
block_model: {origin: [0, 0], size: [30, 10], count: [1, 1], density: 3}
estimators: {id: {each_variable: [thickness, ag_m, ag], method: inverse_distance, power: 0}}
categorizations: {all: {method: rules, estimator: ag_id, measured: ag_id_nearest < 99}}
statements: {main: {categorization: all, grades: {ag: vein_ag}, cutoff: {grade: ag, at: 0}}}
"""


def veined(study, assays):
    collars = "HOLE,X,Y,Z,AZ,DIP,EOH; A,0,5,4,90,0,20; B,0,15,4,90,0,20; C,0,25,4,90,0,20"
    return study.write(DATA, VEIN, collar=collars, assay="HOLE,FROM,TO,ROCK,AG;" + assays)


def test_a_hole_without_rows_thins_a_vein(study):
    veined(study, "A,9,11,V,100; B,9.5,10.5,V,400").run()
    assert study.rows("SELECT vein_thickness, vein_ag FROM blocks") == close([(1, 200)])
    assert "raises the mean of ag in all by 25%" in study.edit("vein_ag", "ag_id").fault()


def test_unassayed_vein_stops(study):
    veined(study, "A,9,11,V,100; B,9,10,V,100; B,10,11,V,")
    assert "1 m of the 4 m of core (25%)" in study.fault()
    study.edit("column: AG,", "column: AG, unsampled: 0,").run()
    assert study.value("SELECT vein_ag FROM blocks") == pytest.approx(75)


def test_holes_that_end_in_the_vein_stop(study):
    assert "1 of the 3 intercepts" in veined(study, "A,9,11,V,100; B,9,20,V,100").fault()
    study.edit("zero_thickness", "zero_thickness, incomplete: exclude").run()
    assert study.value("SELECT vein_thickness FROM blocks") == pytest.approx(1)
