"""A topography made from the collars, or from a table of points."""

import pytest

from studyengine.report.document.model import Table
from studyengine.report.explorer.solids import mesh_of, solids
from studyengine.report.sections.model import block_model
from studyengine.report.study import Study
from studyengine.store.reading import open_run
from tests.studies import HOLES, POINTS, STATED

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


def stated(study):
    """The nine holes, with a grade and a statement."""
    grade = "variables: {cu: {column: CU, unit: '%'}}\ncomposites: {length: 20}"
    study.write(assay=";".join(["HOLE,FROM,TO,CU", *(f"S{n},0,20,1" for n in range(9))]))
    return study.edit("block_model: {", f"{grade}{STATED}block_model: {{density: 2.5, ")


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


def sixteen(elevation):
    """Collars 25 apart, whose elevations are given by number and easting."""
    places = [(12.5 + n // 4 * 25, 12.5 + n % 4 * 25) for n in range(16)]
    return [f"H{n},{x},{y},{elevation(n, x)},0,-90," for n, (x, y) in enumerate(places)]


def pasted(fault, key):
    return next(line[line.index(key) :] for line in fault.splitlines() if key in line)


@pytest.mark.parametrize("rise", [0, 0.1])
def test_collars_under_even_ground_stop_also_at_its_edge(study, rise):
    collars = sixteen(lambda n, x: 100 + rise * x - 30 * (n < 2))
    fault = drilled(study, collars).fault()
    assert pasted(fault, "underground: ") == "underground: {holes: [H0, H1]}"
    study.edit("    dip:", f"    {pasted(fault, 'underground: ')}\n    dip:").run()
    assert study.value("SELECT min(z) FROM topography_vertices") >= 100


def test_a_collar_far_too_high_is_named_and_not_those_around_it(study):
    fault = drilled(study, sixteen(lambda n, x: 200 if n == 5 else 100)).fault()
    assert "up to 100 m over the even ground of those around: H5\n" in fault
    exclusion = pasted(fault, "exclusions: ").replace("REASON", "mistyped")
    assert rock(study.edit("data:\n", f"data:\n  {exclusion}\n")) == 100 * PLAN_AREA


def test_collars_give_the_ground_beyond_the_points(study):
    collars = [f"H{x}_{y},{x},{y},{150 - x / 2},0,-90," for x in (10, 100, 200) for y in (0, 200)]
    drilled(study, collars, TABLE).write(ground="E,N,RL; 0,0,150; 0,200,150; 20,0,140; 20,200,140")
    assert rock(study) == pytest.approx(100 * PLAN_AREA, rel=0.005)
    assert study.findings("ground_from_collars", "count") == [(4,)]


def test_collars_beyond_the_points_hide_no_other_datum(study):
    ground = ";".join(["E,N,RL", *(f"{x},{y},60" for x in (0, 30) for y in range(0, 201, 20))])
    drilled(study, NINE, TABLE).write(ground=ground)
    assert "3 of 3 collars lie about 40 m above" in stated(study).fault()


def test_without_collars_at_the_surface_the_ground_ends_with_the_points(study):
    ground = ";".join(["E,N,RL", *(f"{x},{y},100" for x in (0, 20) for y in range(0, 201, 20))])
    drilled(study, NINE, TABLE).write(ground=ground)
    study.edit("    dip:", "    underground: {holes: '*'}\n    dip:")
    assert "beyond the edge of the topography" in stated(study).fault()


@pytest.mark.parametrize("is_shore", [False, True])
def test_an_elevation_of_zero_stops_unless_the_ground_leads_to_it(study, is_shore):
    places = [(x, y) for x in range(0, 201, 50) for y in range(0, 201, 50)]
    rows = (f"{x},{y},{x if is_shore else 44 * ((x, y) != (50, 50))}" for x, y in places)
    drilled(study, NINE, TABLE).write(ground=";".join(["E,N,RL", *rows]))
    if is_shore:
        assert rock(study) == pytest.approx(100 * PLAN_AREA)
    else:
        assert "ground.csv:8: the point at 50, 50 has an elevation of 0" in study.fault()


def test_holes_that_are_upside_down_are_not_also_taken_for_a_mine(study):
    drilled(study, [row.replace("-90", "90") for row in NINE])
    assert "dip: positive_down" in stated(study).fault()
