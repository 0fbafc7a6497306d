"""What stops a statement, that the line given settles it, and the figures that follow."""

import re

import pytest

import studyengine
from studyengine.report.exhibits.statements.notes import notes
from studyengine.report.exhibits.statements.resources import Resources
from studyengine.report.study import Study as Reported
from studyengine.store.reading import open_run
from tests.forking import command
from tests.studies import POINTS, close

# Four blocks of 1,000 t in a row, each with its own sample.
ROW = """
variables:
  cu: {column: cu, unit: "%"}
  other: {column: other, unit: "%", unsampled: unknown}
block_model: {origin: [0, 0], size: [10, 10], count: [4, 1], thickness: 4, density: 2.5}
searches: {own: {radii: 4, max_samples: 1}, wide: {radii: 99, max_samples: 1}}
estimators:
  cu_id: {method: inverse_distance, variable: cu, passes: [own]}
  other_id: {method: inverse_distance, variable: other, passes: [own]}
categorizations: {c: {method: rules, estimator: cu_id, measured: i < 2, indicated: i >= 2}}
statements:
  s: {categorization: c, grades: {cu: cu_id, other: other_id}, cutoff: {grade: cu, at: 0.3}}
"""
GAP = "x,y,cu,other; 5,5,1,2; 15,5,1,; 25,5,1,5; 35,5,1,5"
ASSUMED = "assumptions: {stated_without_grade: The east is barren.}"
PRICES = """
economics:
  base:
    currency: USD
    metals:
      cu: {grade: cu_id, price: 1000, per: t, recovery: 1}
      other: {grade: other_id, price: 1000, per: t, recovery: 1}
"""


def noted(study, name="s"):
    with open_run(study.out / "study.duckdb") as run:
        return " ".join(notes(Reported(run), name, {}))


def test_a_gap_in_a_stated_grade_stops_until_it_is_assumed(study):
    message = study.write(POINTS, ROW, points=GAP).fault()
    assert "1,000 t, or 25.0% of the stated tonnes, have no estimate of other_id" in message
    (line,) = re.findall("assumptions: .*", message)
    assert "still to be written" in study.write(POINTS, ROW, line).fault()
    study.write(POINTS, ROW, line.replace("REASON", "The east is barren.")).run()
    assert study.completed.computed == ["review checks"]
    stated = "SELECT tonnes, other, other_metal, other_weight FROM statements"
    assert study.rows(stated) == close([(2000, 2, 20, 1000), (2000, 5, 100, 2000)])
    assert "25.0% (Other). The author's assumption: The east is barren." in noted(study)


def test_a_total_grade_is_over_the_tonnes_that_have_it(study):
    study.write(POINTS, ROW, ASSUMED, points=GAP).run()
    with open_run(study.out / "study.duckdb") as run:
        total = Resources(Reported(run), "s").headline().rows[2]
    assert total.cells[:4] == ["Measured + Indicated", "4.00", "1.00", "4.00"]
    shown = command("run", study.spec, "--no-report").stdout
    assert re.search(r"Measured \+ Indicated +4,000 +1.00 +40.0 +4.00 +120\n", shown)
    assert "The east is barren." in shown


def test_a_domain_that_an_estimator_leaves_out_needs_no_assumption(study):
    domains = "domains: {east: {polygon: [[20, 0], [40, 0], [40, 9], [20, 9]]}, west: {polygon: [[0, 0], [20, 0], [20, 10], [0, 10]]}}"  # noqa: E501
    study.write(POINTS, ROW, domains.replace(", 9]", ", 10]"), points=GAP)
    study.edit("variable: other,", "variable: other, domains: [east],").run()
    assert study.rows("SELECT other, other_metal FROM statements") == [(None, None), (5, 100)]
    assert "50.0% of the tonnes" in noted(study)


def test_a_missing_metal_may_not_keep_a_block_below_a_cutoff_on_value(study):
    study.write(POINTS, ROW, PRICES, points=GAP).edit("grades: {", "grades: {nsr: base_nsr, ")
    message = study.edit("{grade: cu, at: 0.3}", "{grade: nsr, at: 20}").fault()
    assert "25.0% of the tonnes that are valued for the cut-off" in message
    study.edit(
        "other_id, price: 1000, per: t, recovery: 1", "other_id, price: 1, per: t, recovery: 0"
    )
    assert study.edit("at: 20", "at: 11").run().rows("FROM statements") == []


def soluble(study, *sections, name="cus"):
    """Assayed only in the rich block, and spread over all four."""
    spec = ROW.replace("other, passes: [own]", "other, passes: [wide]").replace("other", name)
    rich = "; ".join(f"5,{y},3,2" for y in range(3, 8))
    points = f"x,y,cu,{name}; {rich}; 15,5,0.5,; 25,5,0.5,; 35,5,0.5,"
    return study.write(POINTS, spec, *sections, points=points)


@pytest.mark.parametrize("name", ["cus", "leached"])
def test_a_soluble_grade_above_its_total_stops_until_it_is_held(study, name):
    message = soluble(study, name=name).fault()
    assert f"in 3,000 t of the statement, {name} is estimated above its total, cu: 56%" in message
    constraint, grade = re.findall(r"constraints: .*|(?<=and state  ).*", message)
    soluble(study, constraint, name=name).edit(f"{name}: {name}_id", grade).run()
    assert study.rows(f"SELECT cu, {name} FROM statements") == close([(1.75, 1.25), (0.5, 0.5)])


def test_a_soluble_grade_of_the_rich_blocks_alone_is_not_stated_above_the_total(study):
    message = soluble(study, ASSUMED).edit("cus, passes: [wide]", "cus, passes: [own]").fault()
    assert "cus at 2, above its total, cu, at 1.75" in message
    variable, grade = re.findall(r"block_variables: .*|(?<=and state  ).*(?=  in)", message)
    soluble(study, variable).edit("cus, passes: [wide]", "cus, passes: [own]")
    assert study.edit("cus: cus_id", grade).run().column("SELECT held_cus FROM statements") == [
        1,
        0,
    ]


def test_another_metal_may_be_the_richer(study):
    points = "x,y,cu,other; 5,5,1,0.5; 15,5,1,0.5; 25,5,1,0.5; 35,5,1,9; 36,5,1,0.5; 37,5,1,0.5"
    study.write(POINTS, ROW, points=points).run()
    assert study.column("SELECT other FROM statements") == [0.5, 4.75]


PIT = """
data: {points: {cores: {file: points.csv, x: x, y: y, z: z}}, topography: ground.obj}
variables: {cu: {column: cu, unit: "%"}}
domains: {ore: {solid: ore.obj}}
block_model: {origin: [0, 0, 0], size: [10, 10, 10], count: [5, 5, 2], density: 2}
estimators: {nn: {method: nearest_neighbor, variable: cu}}
categorizations: {c: {method: rules, estimator: nn}}
economics:
  base:
    currency: USD
    metals: {cu: {grade: nn, price: 10000, per: t, recovery: 1}}
    costs: {mining: 2, plant: 10}
shells:
  pit:
    optimal_pit: {economics: base, categorization: c, slope: 45, mining_cost: mining,
                  processing_costs: [plant], waste_density: 2}
statements: {s: {categorization: c, grades: {cu: nn}, cutoff: {grade: cu, at: 0.3}, shell: pit}}
"""


def pit(study, x, ground):
    study.write(PIT, points=f"x,y,z,cu; {x + 5},25,5,1").box(
        "ore.obj", (x, 20, 0), (x + 10, 30, 10)
    )
    return study.box("ground.obj", (-99, -99, -9), (99, 99, ground))


@pytest.mark.parametrize(
    ("x", "ground", "unpaid", "grid"),
    [
        (
            0,
            20,
            2_000,
            "origin: [-10, 0, 0]  and  count: [6, 5, 2]",
        ),  # one of the five over the ore
        (20, 25, 13_000, "origin: [0, 0, 0]  and  count: [5, 5, 3]"),  # thirteen half blocks
    ],
)
def test_a_pit_that_the_grid_holds_up_stops_until_the_grid_is_extended(
    study, x, ground, unpaid, grid
):
    message = pit(study, x, ground).fault()
    assert f"they need {unpaid:,} t of stripping" in message
    assert grid in message
    origin, count = grid.split("  and  ")
    study.edit("origin: [0, 0, 0]", origin).edit("count: [5, 5, 2]", count).run()
    rock = 12_000 + 13_000 * (ground > 20)
    assert study.rows("SELECT tonnes, unpaid_tonnes FROM pits") == close([(rock, 0)])


def test_a_limit_that_is_raised_past_a_stop_is_noted_under_the_statement(study):
    pit(study, 0, 20).edit("shells:", "review: {pit_at_grid_side: 0.5}\nshells:").run()
    assert "not paid for: 20.0% (Pit)." in noted(study)


def test_all_stops_are_reported_together_and_finished_steps_are_kept(study):
    pit(study, 0, 20).write(points="x,y,z,cu; 5,25,5,1").edit("s: {categ", "s: &s {categ")
    study.edit("shell: pit}}", "shell: pit}, t: {categorization: c, grades: {cu: nn}, shape: all}}")
    study.edit("shells:", "shells:\n  all: {solid: all.obj}").edit(
        "density: 2}", "density: {ore: 2}}"
    )
    faults = study.box("all.obj", (0, 20, 0), (20, 30, 10)).faults()
    assert [fault.path[0] for fault in faults] == ["block_model", "statements"]
    assert all(fault.line for fault in faults)
    study.edit("shape: all", "shape: all, waste_density: 3")
    study.edit("shells:", "assumptions: {pit_at_grid_side: A cliff.}\nshells:").run()
    assert "optimal pit pit" in study.completed.reused


def test_without_a_statement_a_pit_is_not_stopped(study):
    text = pit(study, 0, 20).spec.read_text("utf-8")
    study.spec.write_text(text[: text.index("statements:")], "utf-8")
    assert studyengine.run(study.spec, report=False).results.run == 1


@pytest.mark.parametrize(("collar", "share"), [(10, "83%"), (27, "58%")])
def test_a_pit_without_a_topography_stops_if_the_collars_are_off_the_top(study, collar, share):
    """Five columns are dug, six blocks deep in all."""
    holes = """data:
  drillholes:
    dip: negative_down
    missing_surveys: vertical
    collars: {file: collar.csv, hole: H, x: X, y: Y, z: Z}
    intervals: {assays: {file: assay.csv, hole: H, from: A, to: B}}"""
    pit(study, 20, 0).edit(PIT.strip().splitlines()[0], holes)
    study.write(collar=f"H,X,Y,Z; A,25,25,{collar}", assay=f"H,A,B,cu; A,{collar - 10},{collar},1")
    assert f"misstates the rock to be mined by about {share}" in study.fault()
    study.edit("data:", "data:\n  topography: {from: collars}").edit("[5, 5, 2]", "[5, 5, 3]").run()
    assert study.value("SELECT tonnes FROM pits") == pytest.approx(
        2_000 if collar == 10 else 12_000 + 13 * 1_400
    )


def test_no_grade_of_more_than_the_whole_rock_is_stated(study):
    ppm = 'block_variables: {again: {formula: 10000 * cu_id, unit: "%"}}'
    study.write(POINTS, ROW, ppm, points=GAP).edit("other: other_id}", "again: again}")
    assert "2,000 t of all would be stated at 10,000 % of again" in study.fault()


@pytest.mark.parametrize(("unit", "grams"), [("oz/tonne", 31.1034768), ("oz/st", 240 / 7)])
def test_ounces_in_a_study_in_feet_must_say_which_ton(study, unit, grams):
    study.write(POINTS, ROW, points=GAP.replace(",;", ",2;")).edit("unit: m", "unit: ft")
    assert f"unit: {unit}" in study.edit('cu, unit: "%"', "cu, unit: oz/t").fault()
    metal = "SELECT sum(cu_metal) / sum(tonnes) FROM statements"
    assert study.edit("oz/t", unit).run().value(metal) == pytest.approx(grams / 1e6)


def test_a_metal_that_is_always_the_lesser_is_no_soluble_part(study):
    assert soluble(study, name="pb").run().column("SELECT pb FROM statements") == [2, 2]


def test_a_soluble_grade_is_held_to_a_total_that_is_not_stated_or_not_estimated(study):
    soluble(study).edit("cu: cu_id, ", "").edit("grade: cu,", "grade: cus,")
    assert "cus is estimated above its total, cu" in study.fault()
    study.edit("  cu_id: {method: inverse_distance, variable: cu, passes: [own]}\n", "")
    study.edit("estimator: cu_id", "estimator: cus_id")
    study.write(points="x,y,cu,cus; 5,5,3,2; 15,5,0.5,; 25,5,0.5,; 35,5,1,")
    assert "average 2 of cus, above the 1.25 that the composites have" in study.fault()


def test_a_gap_may_not_drop_blocks_through_a_formula_that_is_cut_on(study):
    joint = 'block_variables: {joint: {formula: cu_id + other_id, unit: "%"}}'
    study.write(POINTS, ROW, joint, points=GAP).edit("other: other_id}", "joint: joint}")
    assert "25.0% of the categorized tonnes" in study.edit("grade: cu,", "grade: joint,").fault()


@pytest.mark.parametrize("reason", ["true", "no", "1", "''"])
def test_an_assumption_needs_a_reason_in_words(study, reason):
    study.write(POINTS, ROW, f"assumptions: {{possible_air: {reason}}}", points=GAP)
    assert "assumptions.possible_air" in study.fault()


def test_a_cutoff_that_no_rock_reaches_is_refused(study):
    study.write(POINTS, ROW, ASSUMED, points=GAP).edit("at: 0.3", "at: 3000")
    assert "a cut-off of 3000 % is more than the whole rock" in study.fault()
