"""A tonnage that the grid's limits or coarseness decide, or that may be air, stops the run."""

import re

import pytest
from typer.testing import CliRunner

import studyengine
from studyengine.cli import app
from studyengine.report.exhibits.statements.notes import assumptions
from studyengine.report.study import Study
from studyengine.store.reading import open_run
from tests.steps.blocks.test_blocks import plane

SPEC = """
data:
  drillholes:
    dip: negative_down
    collars: {file: collar.csv, hole: HOLE, x: X, y: Y, z: Z, azimuth: AZ, dip: DIP}
    intervals: {assays: {file: assay.csv, hole: HOLE, from: FROM, to: TO}}
variables: {cu: {column: CU, unit: "%"}}
composites: {length: 2}
block_model: {origin: [0, 0, 0], size: [10, 10, 10], count: [10, 10, 5], density: 2}
searches: {wide: {radii: 300}}
estimators: {nn: {method: nearest_neighbor, variable: cu, passes: [wide]}}
categorizations: {classes: {method: rules, estimator: nn, inferred: nn_nearest < 300}}
statements: {main: {categorization: classes, grades: {cu: nn}, cutoff: {grade: cu, at: 0.5}}}
"""
ON_A_FORMULA = "{cu: nn, twice: twice}, cutoff: {grade: twice, at: 1}"
LOGS = "domain_model: {method: nearest_sample, max_distance: 100}"


def drilled(study, *sections, grade=lambda x, z: 1, ground=lambda x: 50, depth=50):
    """Nine vertical holes, of which three are at x = 15."""
    places = [(x, y) for x in (15, 50, 85) for y in (15, 50, 85)]
    collars = [f"H{x}-{y},{x},{y},{ground(x)},0,-90" for x, y in places]
    assays = [
        f"H{x}-{y},{top},{top + 2},{grade(x, ground(x) - top - 1)}"
        for x, y in places
        for top in range(0, depth, 2)
    ]
    tables = {"collar": ["HOLE,X,Y,Z,AZ,DIP", *collars], "assay": ["HOLE,FROM,TO,CU", *assays]}
    return study.write(SPEC, *sections, **{name: ";".join(rows) for name, rows in tables.items()})


def on_a_formula(study):
    """The cut-off is then on no assayed grade."""
    formula = 'block_variables: {twice: {formula: 2 * nn, unit: "%"}}\nstatements:'
    study.edit("statements:", formula)
    return study.edit("{cu: nn}, cutoff: {grade: cu, at: 0.5}", ON_A_FORMULA)


def tonnes(study):
    return study.run().value("SELECT sum(tonnes) FROM statements WHERE is_base")


def pasted(study):
    """Follows the remedy of the one stop, and gives its message."""
    (fault,) = study.faults()
    head, model = study.spec.read_text(encoding="utf-8").split("block_model:")
    for line, key in re.findall(r"((origin|count|subdivide): \[.*?\])", fault.remedy):
        model, count = re.subn(rf"{key}: \[.*?\]", line, model)
        model = model if count else model.replace("density:", f"{line}, density:")
    study.spec.write_text(f"{head}block_model:{model}", encoding="utf-8")
    return fault.message


@pytest.mark.parametrize(
    ("domain", "volume"),
    [
        ("{solid: vein.obj, below: 50}", 20_000),
        ("{any_of: [{solid: vein.obj}, {solid: far.obj}]}", 25_000),
        ("{none_of: [{solid: west.obj}, {solid: east.obj}]}", 20_000),
        ("{polygon: [[13, 0], [17, 0], [17, 100], [13, 100]]}", 20_000),
        ("{above: 22, below: 26}", 40_000),
        ("{above: 26, below: 29}", 30_000),
        ("{above: floor.obj, below: roof.obj}", 40_000),
        ("{solid: vein.obj, where: cu > 0}}\n" + LOGS[:-1], 20_000),
    ],
    ids=["key", "any_of", "none_of", "polygon", "levels", "missed", "surfaces", "where"],
)
def test_a_thin_domain_stops_until_it_is_subdivided(study, domain, volume):
    study.box("vein.obj", (13, 0, 0), (17, 100, 50)).box("far.obj", (71, 0, 0), (72, 100, 50))
    study.box("west.obj", (-9, -9, -9), (13, 109, 59)).box("east.obj", (17, -9, -9), (109, 109, 59))
    plane(study, "floor.obj", lambda x, y: 22 + 0.01 * x)
    plane(study, "roof.obj", lambda x, y: 26 + 0.01 * x)
    message = pasted(drilled(study, f"domains: {{ore: {domain}}}"))
    assert f"it has {volume:,} (" in message or "between the centres" in message
    assert tonnes(study) == pytest.approx(2 * volume, rel=0.02)
    assert study.value("SELECT true_volume FROM domain_volumes") == pytest.approx(volume, rel=1e-3)


@pytest.mark.parametrize("form", [lambda study: study, on_a_formula], ids=["assayed", "formula"])
@pytest.mark.parametrize(("grade", "stops"), [(0.1, False), (9, True)])
def test_a_domain_that_no_block_holds_stops_only_if_it_is_ore(study, form, grade, stops):
    domains = "domains: {seam: {above: 26, below: 28}, rest: {below: 50}}"
    form(drilled(study, domains, grade=lambda x, z: grade if z == 27 else 1))
    study.edit("statements:", "review: {solid_volume: 0.05}\nstatements:")
    if stops:
        assert "seam 0 m³ where it has 20,000" in study.fault()
    else:
        assert tonnes(study) == 1_000_000


@pytest.mark.parametrize("form", [lambda study: study, on_a_formula], ids=["assayed", "formula"])
def test_a_grid_that_leaves_out_ore_stops_but_not_for_deep_barren_holes(study, form):
    form(drilled(study, grade=lambda x, z: 1 if z > 20 else 0.1, depth=150))
    assert tonnes(study) == 600_000
    study.edit("count: [10, 10, 5]", "count: [6, 10, 5]")
    assert "the grid leaves out" in pasted(study)
    assert tonnes(study) == 540_000


@pytest.mark.parametrize(
    "domain",
    ["{solid: ore.obj, below: 50}", "{polygon: [[-40, 0], [100, 0], [100, 100], [-40, 100]]}"],
)
def test_a_grid_that_cuts_a_shape_stops_though_it_holds_the_data(study, domain):
    drilled(study, f"domains: {{ore: {domain}}}").box("ore.obj", (-40, 0, 0), (100, 100, 90))
    assert "cuts off 200,000 m³ of ore" in pasted(study)
    assert tonnes(study) == 2 * 140 * 100 * 50


@pytest.mark.parametrize(
    ("high", "keys", "more"),
    [
        ((100, 100, 90), "", ""),
        ((150, 100, 50), ", polygon: [[0, 0], [100, 0], [100, 100], [0, 100]]", ""),
        ((150, 100, 50), "", ", mined_out: {old: {solid: east.obj}}"),
    ],
    ids=["above the collars", "cut away", "mined out"],
)
def test_the_part_of_a_solid_that_is_no_ore_may_be_outside(study, high, keys, more):
    study.box("ore.obj", (0, 0, 0), high).box("east.obj", (100, 0, 0), (150, 100, 50))
    drilled(study, f"domains: {{ore: {{solid: ore.obj{keys}}}}}")
    assert tonnes(study.edit("density: 2", f"density: 2{more}")) == 1_000_000


def test_a_solid_may_leave_the_grid_where_nothing_is_stated(study):
    drilled(study, "domains: {ore: {solid: ore.obj}}", grade=lambda x, z: 1 if z > 20 else 0.1)
    assert tonnes(study.box("ore.obj", (0, 0, -200), (100, 100, 50))) == 600_000


@pytest.mark.parametrize(
    "domains",
    ["", "domains: {ore: {solid: ore.obj}}", "domains: {ore: {below: 90}}"],
    ids=["none", "solid", "below"],
)
def test_air_stops_until_there_is_a_topography(study, domains):
    drilled(study, domains, ground=lambda x: 46, depth=46).box("ore.obj", (0, 0, 0), (100, 100, 90))
    fault = study.fault()
    assert "80,000 t or 8.0% of the statement" in fault
    assert "topography: {from: collars}" in fault
    assert tonnes(study.edit("data:", "data:\n  topography: {from: collars}")) == 920_000


def test_air_does_not_stop_what_is_not_stated(study):
    drilled(study, grade=lambda x, z: 1 if z < 30 else 0.1).edit("10, 5]", "10, 9]")
    assert tonnes(study) == 600_000
    assert study.findings("domain_above_collars", "severity") == [("warning",)]


def test_a_top_through_the_collars_is_the_ground_also_beyond_them(study):
    plane(study, "ground.obj", lambda x, y: 10 + 0.4 * x)
    drilled(study, "domains: {ore: {below: ground.obj}}", ground=lambda x: 10 + 0.4 * x, depth=16)
    assert tonnes(study) == pytest.approx(600_000, rel=0.02)


def test_beyond_the_topography_only_what_is_above_its_edge_may_be_air(study):
    plane(study, "ground.obj", lambda x, y: 50, east=70)
    drilled(study).edit("data:", "data:\n  topography: ground.obj")
    assert tonnes(study) == 1_000_000
    assert "60,000 t or 5.7%" in study.edit("10, 5]", "10, 6]").fault()


def test_a_topography_of_another_place_vouches_for_no_rock(study):
    plane(study, "ground.obj", lambda x, y: 900, east=-50)
    drilled(study).edit("data:", "data:\n  topography: ground.obj").edit("10, 5]", "10, 6]")
    assert "200,000 t or 16.7%" in study.fault()


def test_workings_that_could_take_nothing_stop(study):
    drilled(study).box("pit.obj", (0, 0, 30), (100, 100, 50))
    study.edit("density: 2", "density: 2, mined_out: {pit: {above: pit.obj}}")
    assert "solid: pit.obj" in study.fault()
    assert tonnes(study.edit("above: pit.obj", "solid: pit.obj")) == 600_000
    assert (
        "lies 4,900 m from the grid" in study.box("pit.obj", (5000, 0, 30), (5100, 100, 50)).fault()
    )


def test_points_vouch_for_the_ground_up_to_the_highest(study):
    data = "data: {points: {cores: {file: points.csv, x: x, y: y, z: z}}}"
    rest = SPEC[SPEC.index("variables") :].replace("composites: {length: 2}\n", "")
    study.write(data, rest, points="x,y,z,CU; 5,5,12,1; 55,55,30,2")
    assert "200,000 t or 20.0%" in study.fault()


def test_stops_come_together_and_assumed_ones_are_noted_under_the_statement(study):
    drilled(study).edit("[0, 0, 0]", "[0, 0, 10]")
    with pytest.raises(studyengine.StudyError, match="leaves out 45 composites"):
        studyengine.check(study.spec)
    assert [fault.remedy.rpartition("{")[2] for fault in study.faults()] == [
        "data_outside_model: REASON}",
        "possible_air: REASON}",
    ]
    reasons = "assumptions: {data_outside_model: Not ours., possible_air: A hill.}\nstatements:"
    assert tonnes(study.edit("statements:", reasons)) == 1_000_000
    with open_run(study.completed.results.database) as run:
        outside, air = assumptions(Study(run))
    assert re.search(r"20\.0%.*Not ours", outside)
    assert re.search(r"20\.0%.*A hill", air)


def test_a_grid_that_fits_gets_no_note(study):
    with open_run(drilled(study).run().completed.results.database) as run:
        assert list(assumptions(Study(run))) == []


@pytest.mark.parametrize(
    ("winding", "key", "mined"),
    [(-1, "", 56_000), (1, "united", 64_000), (1, "voids", 56_000)],
)
def test_an_unnamed_shell_in_a_stope_is_a_pillar_only_if_wound_or_said_to_be(
    study, winding, key, mined
):
    study.box("stope.obj", (0, 0, 0), (40, 40, 40)).box("inner.obj", (10, 10, 10), (30, 30, 30))
    outer, inner = (
        (study.folder / it).read_text().splitlines() for it in ("stope.obj", "inner.obj")
    )
    faces = [
        " ".join(["f", *(str(int(it) + 8) for it in face.split()[1:][::winding])])
        for face in inner[8:]
    ]
    (study.folder / "stope.obj").write_text("\n".join([*outer, *inner[:8], *faces]))
    drilled(study).edit("density: 2", "density: 2, mined_out: {old: {solid: stope.obj}}")
    if key:
        fault = study.fault()
        assert "1 shell of 8,000 m³ within another" in fault
        study.edit("solid: stope.obj", re.findall(rf"solid: {{.*{key}}}", fault)[0])
    assert tonnes(study) == 2 * (500_000 - mined)


def test_named_outlines_of_workings_are_united(study):
    squares = {"stope": (0, 40), "drive": (10, 30)}
    rows = [
        f"{name},{x},{y}"
        for name, (a, b) in squares.items()
        for x, y in ((a, a), (b, a), (b, b), (a, b))
    ]
    mined = "mined_out: {old: {polygon: {file: old.csv, x: x, y: y, name: name}}}"
    drilled(study).write(old=";".join(["name,x,y", *rows])).edit(
        "density: 2", f"density: 2, {mined}"
    )
    assert tonnes(study) == 2 * (500_000 - 80_000)
    assert study.findings("nested_polygons", "count") == [(1,)]


def test_a_grid_that_misses_the_logs_is_blamed_and_not_their_codes(study):
    drilled(study, "domains: {rich: {where: cu > 0}}", LOGS).edit("[0, 0, 0]", "[0, 900, 0]")
    (fault,) = study.faults()
    assert fault.path == ("block_model", "origin")
    assert "The domains reach from [-85, -85, " in fault.remedy


def test_the_terminal_leads_with_the_domain_that_has_most_air(study):
    halves = "domains: {low: {polygon: [[0, 0], [50, 0], [50, 100], [0, 100]]}, high: {above: 40}}"
    drilled(study, halves, "assumptions: {possible_air: A hill.}").edit("10, 5]", "10, 6]")
    answer = CliRunner().invoke(app, ["run", str(study.spec), "--no-report"])
    assert re.findall(r"(\d+%) of the modelled volume of (\w+)", answer.stderr)[0] == (
        "50%",
        "high",
    )
