"""Veins, on geometry whose thickness, tonnes and metal can be worked out by hand."""

import numpy as np
import pytest

from studyengine.geostat.geometry.plane import Plane, fit_plane
from studyengine.report.exhibits.review.findings import finding_message
from studyengine.report.exhibits.veins.intercepts import plane as plane_facts
from studyengine.report.study import Study as Reported
from studyengine.store.reading import open_run
from tests.studies import HOLES, Study, close

# The plane x = 100 strikes north: along strike is the northing, and up dip the elevation.
PLANE = "plane: {origin: [100, 0, 0], dip: 90, dip_azimuth: 90}"
VARIABLES = """
variables:
  rock: {column: ROCK, type: category}
  ag: {column: AG, unit: g/t}
  thickness: {intercept: true_thickness}
  ag_m: {accumulation: ag}
"""
CHANNELS = """
data:
  points:
    channels: {file: channel.csv, hole: ID, x: X, y: Y, z: Z}
variables:
  width: {column: W, unit: m}
  ag: {column: AG, unit: g/t}
  thickness: {intercept: true_thickness}
  ag_m: {accumulation: ag}
vein:
  plane: {origin: [100, 0, 0], dip: 30, dip_azimuth: 90}
  channels:
    channels: {width: width, measured: perpendicular}
"""
# Four blocks of 10 by 10 in a plane that dips 30° east. Each takes its nearest channel.
BLOCKS = """
block_model: {origin: [0, 0], size: [10, 10], count: [2, 2], density: 3}
estimators:
  t: {method: nearest_neighbor, variable: thickness}
  a: {method: nearest_neighbor, variable: ag_m}
categorizations:
  all: {method: rules, estimator: t, measured: t_nearest < 100}
statements:
  plain:
    {categorization: all, diluted: false, grades: {ag: vein_ag}, cutoff: {grade: ag, at: 0}}
  mined:
    {categorization: all, diluted: true, grades: {ag: diluted_ag}, cutoff: {grade: ag, at: 0}}
"""
DILUTED = "  estimated_by: [t, a]\n  dilution: {min_width: 1, density: 2, grades: {ag: 10}}\n"
COS = np.sqrt(3) / 2


def drilled(study, logs, rules="", vein="", *more, dips=None):
    """Holes from x = 90 towards the east, 10 apart. Each log is "FROM TO ROCK AG, ..."."""
    names = list(logs)
    assays = (
        ",".join([name, *[*row.split(), ""][:4]]) for name in names for row in logs[name].split(",")
    )
    return study.write(
        HOLES,
        VARIABLES,
        f"vein:\n  {PLANE}\n  {vein}\n"
        f"  drillholes: {{where: rock = 'V', without_vein: zero_thickness, {rules}}}",
        *more,
        collar="HOLE,X,Y,Z;" + ";".join(f"{it},90,{10 * n},50" for n, it in enumerate(names)),
        survey="HOLE,AT,AZ,DIP;" + ";".join(f"{it},0,90,{(dips or {}).get(it, 0)}" for it in names),
        assay="HOLE,FROM,TO,ROCK,AG;" + ";".join(assays),
    )


def channels(study, rows, vein="", *more):
    """Each row is (name, along strike, up dip, width, grade)."""
    lines = (f"{name},{100 - y * COS},{x},{y / 2},{w},{ag}" for name, x, y, w, ag in rows)
    return study.write(CHANNELS + vein, *more, channel="ID,X,Y,Z,W,AG;" + ";".join(lines))


def modelled(study, *more):
    rows = [("A", 5, 5, 0.5, 400), ("B", 15, 5, 2, 100), ("C", 5, 15, 1, 200), ("D", 15, 15, 0, "")]
    return channels(study, rows, DILUTED, BLOCKS, *more)


def intercepts(study):
    return study.run().rows("SELECT hole, thickness, ag, ag_m FROM composites ORDER BY hole")


def holes_in(study, kind):
    return [hole for (hole,) in study.findings(kind, "hole")]


PLAIN = "0 9 W, 9 11 V 100, 11 30 W"


def test_a_fit_finds_any_plane_and_keeps_its_axes_past_the_vertical():
    random = np.random.default_rng(3)
    for dip, azimuth in [*random.uniform((15, 0), (89, 360), (20, 2)), (89.9, 40), (90.1, 40)]:
        plane = Plane((5e5, 7e6, 4e3), dip, azimuth)
        points = plane.real(random.uniform(-200, 200, (9, 3)) * [1, 1, 0])
        found, _ = fit_plane(points, plane.origin + 7 * plane.normal, azimuth + 30)
        assert (found.dip, found.dip_azimuth) == pytest.approx((dip, azimuth))
        assert found.local(points) == pytest.approx(plane.local(points), abs=1e-6)
        assert plane.axes[1, 2] == pytest.approx(np.sin(np.radians(dip)))


def test_true_thickness_position_and_accumulation(study):
    logs = {"A": PLAIN, "B": "0 18 W 5, 18 19 V 400, 19 22 V 0, 22 40 W 5", "C": "0 30 W"}
    logs |= {"D": "0 114 W, 114 116 V 9, 116 200 W", "E": "0 9 W, 9 10 V 50", "F": "0 5 W"}
    drilled(study, logs | {"G": "0 5 W, 15 30 W"}, dips={"B": -60, "D": -85})
    assert intercepts(study) == close(
        [("A", 2, 100, 200), ("B", 2, 100, 200), ("C", 0, None, 0), ("E", 1, 50, 50)]
    )
    placed = "x, y, z, easting, northing, elevation, plane_offset, plane_angle, intercept_length"
    low = 50 - 20 * COS
    assert study.rows(f"SELECT {placed} FROM composites WHERE hole = 'B'") == close(
        [(10, low, 0, 100, 10, low, 0, 30, 4)]
    )
    kinds = "hole_without_vein grazing_intercept incomplete_intercept holes_elsewhere"
    assert [holes_in(study, it) for it in (*kinds.split(), "inconclusive_hole")] == [
        *map(list, "CDEFG")
    ]
    assert study.column("SELECT ag FROM samples WHERE hole = 'B' AND domain NOTNULL") == [400, 0]
    study.edit("zero_thickness,", "exclude, incomplete: exclude")
    assert [row[0] for row in intercepts(study)] == ["A", "B"]


def test_ore_under_another_code_is_not_silently_barren(study):
    logs = {"A": PLAIN, "B": "0 9 W 1, 9 10 Q 250, 10 11 Q 300, 11 30 W 1"}
    drilled(study, logs | {"C": "0 9 W 1, 9 11 W 20, 11 25 W 1, 25 26 Q 900"}).run()
    assert holes_in(study, "hole_without_vein") == ["B", "C"]
    ((hole, message),) = study.findings("grade_without_vein", "hole, message")
    assert hole == "B"
    assert "ag is 250 at the plane" in message


def test_the_report_words_a_vein_in_its_own_terms(study):
    rows = [("A", 0, 0, 1, 500), ("B", 9, 9, 3, 100)]
    channels(study, rows, "", "capping: {ag: {all: 300}}").edit("dip: 30", "dip: 95").run()
    with open_run(study.out / "study.duckdb") as run:
        reported = Reported(run)
        (capped,) = reported.rows("findings", kind="capped_values")
        assert finding_message(reported, capped).endswith("at 300 in 1 intercept.")
        assert "dips 85.0° towards 270.0°" in str([*plane_facts(reported, reported.spec.vein)])


TWICE = {"A": "0 9.5 W, 9.5 10.5 V 300, 10.5 11.5 W 20, 11.5 13.5 V 60, 13.5 30 W"}


@pytest.mark.parametrize(
    ("rules", "vein", "expected"),
    [
        ("several: add", "", (3, 140, 420)),
        ("several: thickest", "", (2, 60, 120)),
        ("several: nearest", "", (1, 300, 300)),
        ("max_internal_waste: 1", "", (4, 110, 440)),
        ("", "max_offset: 2", (1, 300, 300)),
    ],
)
def test_several_intercepts_in_a_hole(study, rules, vein, expected):
    assert intercepts(drilled(study, TWICE, rules, vein)) == close([("A", *expected)])


def test_the_metal_that_a_cap_removes_is_weighted_by_thickness(study):
    rows = [("A", 0, 0, 1, 500), ("B", 9, 9, 3, 100)]
    channels(study, rows, "", "capping: {ag: {all: 300}}").run()
    assert study.value("SELECT metal_removed FROM caps") == pytest.approx(200 / 800)


def test_several_intercepts_stop_the_run_unless_the_spec_says(study):
    assert "more than once in 1 of the holes, such as A" in drilled(study, TWICE).fault()


def test_unassayed_parts_and_merging_keep_the_metal_in_balance(study):
    logs = {"A": "0 8 W, 8 11 V 100, 11 12 V, 12 30 W", "B": "0 9 W, 9 10 V 600, 10 30 W"}
    logs |= {"C": "0 8 W, 8 9 V 70, 9 12 V, 12 30 W"}
    drilled(study, logs, "", "merge_within: 11")
    assert intercepts(study) == close([("A", 2.5, 200, 500), ("C", 4, None, None)])
    assert study.rows("FROM vein_balance") == close([("ag", 970, 70, 100, 500, 500)])
    assert holes_in(study, "merged_intercepts") == ["B"]
    assert holes_in(study, "unassayed_vein") == ["A", "C"]


def test_a_solid_cuts_the_samples(study):
    drilled(study, {"A": "0 10 W 100, 10 30 W 400", "B": "0 30 W 1"})
    study.box("vein.obj", (99.5, -5, 0), (101, 5, 99)).edit("where: rock = 'V'", "solid: vein.obj")
    assert intercepts(study) == close([("A", 1.5, 300, 450), ("B", 0, None, 0)])


@pytest.mark.parametrize(
    ("caps", "expected"),
    [("ag: {all: 80}", (2, 80, 160, 160)), ("ag_m: {all: 50}", (2, 25, 50, 50))],
)
def test_a_cap_keeps_grade_and_accumulation_in_step(study, caps, expected):
    drilled(study, {"A": PLAIN}, "", "", f"capping: {{{caps}}}")
    study.edit("  thickness:", "  twice: {formula: 2 * ag, unit: g/t}\n  thickness:").run()
    assert study.rows("SELECT thickness, ag, ag_m, twice FROM composites") == close([expected])
    assert study.rows("SELECT ag_uncapped, ag_m_uncapped FROM composites") == close([(100, 200)])


@pytest.mark.parametrize(
    ("measured", "sine"),
    [("horizontal", 0.5), ("vertical", COS), ("along_direction, azimuth: way", 0.25)],
)
def test_the_samples_of_a_channel_are_added_up(study, measured, sine):
    rows = [("A", 0, 0, 1, 100), ("B", 9, 9, "", 5), ("A", 0.5, 0, 3, 200)]
    channels(study, rows).edit("perpendicular", measured)
    study.edit("  ag:", '  way: {formula: "30", unit: ""}\n  ag:')
    assert intercepts(study) == close([("A", 4 * sine, 175, 700 * sine)])
    assert holes_in(study, "channel_without_width") == ["B"]


def test_rows_far_apart_are_no_channel(study):
    assert "'A' lie 9.0 apart" in channels(study, [("A", 0, 0, 1, 1), ("A", 9, 0, 1, 1)]).fault()


def test_a_fitted_plane_is_reported_and_a_doubtful_one_refused(study):
    square = [(f"C{x}{y}", x, y, 1, 1) for x in (0, 20, 40) for y in (0, 30)]
    channels(study, square).edit("dip: 30, dip_azimuth: 90", "fit: true, dip_azimuth: 110").run()
    assert study.rows("SELECT dip, dip_azimuth, easting FROM vein_plane") == close([(30, 90, 100)])
    assert study.rows("SELECT x, y FROM composites WHERE hole = 'C2030'") == close([(20, 30)])
    assert "dip 30.0° towards 90.0°" in study.edit("110", "270").fault()
    assert "not in a line" in channels(study, square[::2]).edit("dip: 30", "fit: true").fault()
    assert channels(study, square).edit("dip: 30", "dip: 60").run().findings("vein_off_its_plane")


def stated(study, name):
    return study.rows(f"SELECT volume, tonnes, ag FROM statements WHERE statement = '{name}'")


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return modelled(Study(tmp_path_factory.mktemp("vein"))).run()


def test_tonnes_and_grades_of_blocks(model):
    columns = "area, vein_thickness, tonnes, vein_ag, diluted_thickness, diluted_tonnes, diluted_ag"
    assert model.rows(f"SELECT {columns} FROM blocks ORDER BY j, i") == close(
        [
            (100, 0.5, 150, 400, 1, 250, (150 * 400 + 100 * 10) / 250),
            (100, 2, 600, 100, 2, 600, 100),
            (100, 1, 300, 200, 1, 300, 200),
            (100, 0, 0, None, 0, 0, None),
        ]
    )
    real = model.rows("SELECT easting, northing, elevation FROM blocks WHERE i = 0 AND j = 1")
    assert real == close([(100 - 15 * COS, 5, 7.5)])
    assert model.findings("blocks_too_thin", "count") == [(1,)]


def test_statements_diluted_and_not(model):
    assert stated(model, "plain") == close([(350, 1050, 180_000 / 1050)])
    assert stated(model, "mined") == close([(400, 1150, 181_000 / 1150)])


def test_the_report_says_which_tonnes_are_stated(model):
    model.completed.results.report()
    page = (model.out / "report.html").read_text(encoding="utf-8").replace("\u00a0", " ")
    assert "diluted, to a mean true width of 1.33 m" in page
    assert "undiluted vein, with a mean true thickness of 1.17 m" in page
    assert "density of the vein, without the wall rock" in page
    assert "Long section of the Mineral Resource" in page


def test_feet(study):
    modelled(study).edit("length_unit: m", "length_unit: ft").edit("unit: m}", "unit: ft}").run()
    cube = 0.3048**3
    assert stated(study, "mined") == close([(400 * cube, 1150 * cube, 181_000 / 1150)])


def test_workings_are_taken_out_each_in_its_own_space(study):
    """From above, the lower row of blocks reaches from x = 100 to 91.3. Within 1 of the plane, the
    stope's top reaches 0.87 higher, to the middle of that row."""
    workings = """mined_out: {
      raise: {long_section: [[0, 0], [5, 0], [5, 5], [0, 5]]},
      top: {above: 7.5},
      lease: {polygon: [[91.33975, 10], [200, 10], [200, 20], [91.33975, 20]]},
      stope: {solid: stope.obj}}"""
    modelled(study).box("stope.obj", (50, -1, -9), (150, 10, 2.5 - COS))
    study.edit("density: 3", f"density: 3, subdivide: [2, 2], {workings}").run()
    areas = [("raise", 25), ("top", 100), ("lease", 100), ("stope", 25)]
    assert study.rows("SELECT name, area FROM mined_areas") == close(areas)
    assert stated(study, "plain") == close([(75, 225, (75 * 400 + 150 * 200) / 225)])
    depleted = "SELECT tonnes FROM statement_depletion ORDER BY statement"
    assert study.column(depleted) == close([125 + 600 + 150, 75 + 600 + 150])


def test_topography_domains_and_shapes_follow_the_vein_off_its_plane(study):
    """The vein is 2 east of the plane, so that neither solid touches the plane."""
    logs = dict.fromkeys("AB", "0 11.5 W, 11.5 12.5 V 100, 12.5 30 W")
    more = "domains: {vein: {solid: vein.obj}}\nshells: {stope: {solid: stope.obj}}"
    drilled(study, logs, "", DILUTED.strip(), BLOCKS, more)
    study.edit("origin: [0, 0]", "origin: [0, 40]").edit("[2, 2]", "[3, 3]")
    study.edit("data:", "data:\n  topography: ground.obj").box(
        "ground.obj", (0, -9, 0), (200, 99, 60)
    )
    study.box("vein.obj", (101.5, 0, 40), (102.5, 20, 99)).box(
        "stope.obj", (101, 0, 0), (103, 10, 50)
    )
    assert stated(study.run(), "plain") == close([(400, 1200, 100)])
    assert study.rows("SELECT i, j FROM blocks WHERE stope > 0") == [(0, 0)]
    assert study.rows("SELECT block_area, air_area FROM domain_areas") == close([(400, 200)])
    for low, high in ((1, 5), (5, 9)):  # whose end is at a block's centre
        study.box("stope.obj", (101, low, 0), (103, high, 50)).run()
        assert not study.findings("solid_beside_the_vein")
    study.box("stope.obj", (111, 0, 0), (113, 10, 50)).run()
    assert study.findings("solid_beside_the_vein")


def test_an_equivalent_grade_and_a_grade_estimated_directly(study):
    prices = "{ag: {grade: diluted_ag, price: 2, per: g, recovery: 0.5}}"
    modelled(study, f"economics: {{now: {{currency: USD, metals: {prices}}}}}")
    study.edit("  a: {", "  direct: {method: nearest_neighbor, variable: ag}\n  a: {").run()
    assert study.value("SELECT now_nsr FROM blocks WHERE i + j = 0") == pytest.approx(244)
    assert study.findings("vein_grade_estimated_directly")
    assert (
        "rests on diluted"
        in study.edit("{ag: vein_ag}", "{ag: vein_ag, nsr: now_nsr}").faults()[-1].message
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("{ag: diluted_ag}", "{ag: vein_ag}", "rests on undiluted grades"),
        ("diluted: false, ", "", "Add diluted: true or false"),
        ("[t, a]", "[a]", "nothing gives the blocks their thickness"),
        ("density: 3", "density: 3, thickness: 1", "as thick as they are estimated"),
        ("size: [10, 10]", "size: [10, 10, 1]", "in the vein's plane"),
        ("{accumulation: ag}", "{accumulation: ag, unit: g/t}", "its unit is 'g/t·m'"),
        ("{column: W, unit: m}", "{column: W, unit: cm}", "Convert it"),
        ("dip: 30, ", "", "no dip"),
        ("t_nearest < 100", "z < 100", "'z'"),
        ("block_model:", "domains: {rich: {where: ag > 5}}\nblock_model:", "whole intercepts"),
    ],
)
def test_refusals(study, old, new, message):
    assert message in " ".join(map(str, modelled(study).edit(old, new).faults()))
