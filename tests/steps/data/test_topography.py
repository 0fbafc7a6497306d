"""A topography made from the collars, or from a table of points."""

import pytest

from studyengine.report.document.model import Table
from studyengine.report.explorer.solids import mesh_of, solids
from studyengine.report.sections.model import block_model
from studyengine.report.study import Study
from studyengine.store.reading import open_run
from tests.studies import HOLES, POINTS

ANGLED = HOLES.replace("z: Z}", "z: Z, azimuth: AZ, dip: DIP}").replace("    surveys:", "    #")
GRID = "block_model: {origin: [0, 0, 0], size: [20, 20, 10], count: [10, 10, 20]}"
NINE = [f"S{n},{20 + n % 3 * 80},{20 + n // 3 * 80},100,0,-90,DD" for n in range(9)]
TABLE = "{file: ground.csv, x: E, y: N, z: RL}"
PLAN_AREA = 200 * 200


def drilled(study, collars, ground="{from: collars}"):
    return study.write(
        f"{ANGLED}  topography: {ground}",
        GRID,
        collar=";".join(["HOLE,X,Y,Z,AZ,DIP,TYPE", *collars]),
        assay=";".join(["HOLE,FROM,TO", *(f"{row.split(',')[0]},0,20" for row in collars)]),
    )


def rock(study):
    return study.run().value("SELECT sum(volume) FROM blocks")


@pytest.mark.parametrize(
    "collars",
    [
        NINE,
        NINE[:1],
        NINE[:2],
        NINE[::4],
        [*NINE, "P1,20,20,100.4,90,-60,DD", "P2,20.3,20,99.6,270,-60,DD"],
    ],
)
def test_level_collars_give_level_ground_over_the_whole_grid(study, collars):
    assert rock(drilled(study, collars)) == 100 * PLAN_AREA
    assert not study.findings("blocks_beyond_the_topography")


@pytest.mark.parametrize("keys", ["{holes: ug-01}", "{holes: [U*]}", "{column: TYPE, codes: ug}"])
def test_declared_collars_are_left_out(study, keys):
    drilled(study, [*NINE, "UG1,60,60,80,0,-90,UG"]).edit(
        "    dip:", f"    underground: {keys}\n    dip:"
    )
    assert rock(study) == 100 * PLAN_AREA
    assert study.column("SELECT hole FROM holes WHERE underground") == ["UG1"]


@pytest.mark.parametrize("keys", ["{holes: UG2}", "{holes: [X*]}", "{column: TYPE, codes: SUB}"])
def test_a_declaration_that_fits_nothing_is_a_fault(study, keys):
    assert (
        "no collar"
        in drilled(study, NINE).edit("    dip:", f"    underground: {keys}\n    dip:").fault()
    )


@pytest.mark.parametrize(
    "below",
    [["U1,90,95,30,0,-90,"], [f"U{dip},60,60,80,90,{dip}," for dip in (-40, 0, 30)]],
    ids=["under a collar", "a fan"],
)
def test_collars_that_are_plainly_underground_are_left_out(study, below):
    assert rock(drilled(study, [*NINE, *below])) == 100 * PLAN_AREA
    assert study.findings("collars_underground", "count") == [(len(below),)]


@pytest.mark.parametrize("is_pit", [False, True])
def test_a_collar_in_a_hollow_stops_until_the_spec_says_which_it_is(study, is_pit):
    fault = drilled(study, [*NINE, "LOW,60,60,60,0,-90,"]).fault()
    assert "by up to 40 m" in fault
    underground, surface = (line.split(":  ")[1] for line in fault.splitlines()[-2:])
    if is_pit:
        assert rock(study.edit("data:\n", f"data:\n  {surface}\n")) < 99 * PLAN_AREA
    else:
        assert rock(study.edit("    dip:", f"    {underground}\n    dip:")) == 100 * PLAN_AREA


def test_a_hill_above_a_plain_is_no_sign_of_a_mine(study):
    assert rock(drilled(study, [*NINE, "HILL,140,140,150,0,-90,"])) > 101 * PLAN_AREA


def test_a_mine_drilled_mostly_from_below_must_say_which_collars_are_at_the_surface(study):
    below = [f"U{n},{20 + n},20,20,0,-90," for n in range(4)]
    fault = drilled(study, [*NINE[:3], *below]).fault()
    assert "4 of the 7 collars are underground" in fault
    study.edit("    dip:", f"    {fault.split(':  ')[-1]}\n    dip:")
    assert rock(study) == 100 * PLAN_AREA


def test_it_needs_a_collar_at_the_surface(study):
    drilled(study, NINE).edit("    dip:", "    underground: {holes: '*'}\n    dip:")
    assert "every collar is underground" in study.fault()
    study.write(POINTS.replace("y: y", "y: y, z: z") + "  topography: {from: collars}")
    assert "there are no collars" in study.fault()


def test_a_table_of_points_without_its_blanks_and_codes(study):
    ground = "E,N,RL; 0,0,60; 0,200,60; 200,0,140; 200,200,140; 90,90,-9999; 50,50,"
    drilled(study, NINE, TABLE).write(ground=ground)
    assert rock(study) == pytest.approx(100 * PLAN_AREA)
    assert study.value("SELECT sum(volume) FROM blocks WHERE i = 0") == pytest.approx(64 * 20 * 200)
    assert study.findings("ground_without_elevation", "count") == [(2,)]


@pytest.mark.parametrize(
    ("keys", "rows", "words"),
    [
        (TABLE, "5000,7000,1; 5100,7000,1", "samples' coordinates"),
        (TABLE, "0,0,high", "not a usable number"),
        (TABLE, "0,0,900; 90,0,901; 0,90,902; 90,90,900; 50,50,0", "ground.csv:6: the point"),
        ("ground.csv", "0,0,1", "x: X, y: Y, z: Z"),
        ("collars", "0,0,1", "from"),
    ],
)
def test_faults_of_a_table_of_points(study, keys, rows, words):
    assert words in drilled(study, NINE, keys).write(ground=f"E,N,RL; {rows}").fault()


def test_the_report_describes_and_draws_it_from_the_database(study):
    drilled(study, [*NINE[1:], "HILL,20,20,130,0,-90,"]).run()
    with open_run(study.out / "study.duckdb") as run:
        read = Study(run)
        (ground,) = solids(read)
        assert mesh_of(read, ground).vertices[:, 2].max() == 130
        (note,) = next(it for it in block_model.section(read) if isinstance(it, Table)).notes
    assert "made from the collars" in note
    assert "9 points, at elevations of 100 to 130" in note
