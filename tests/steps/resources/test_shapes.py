"""Shells and mining shapes against the volumes of boxes."""

import numpy as np
import pytest

import studyengine
from tests.steps.resources.test_stops import noted
from tests.studies import close

STOPE = """
data: {points: {cores: {file: points.csv, x: x, y: y, z: z}}, topography: ground.obj}
variables: {cu: {column: cu, unit: "%"}}
domains: {ore: {solid: ore.obj}}
block_model: {origin: [0, 0, 0], size: [10, 10, 10], count: [12, 4, 2], density: 2.5}
estimators: {nn: {method: nearest_neighbor, variable: cu, domains: [ore]}}
categorizations: {c: {method: rules, estimator: nn, measured: y < 20, indicated: y < 30, inferred: false}}
shells: {stope: {solid: stope.obj}}
statements: {s: {categorization: c, grades: {cu: nn}, shape: stope}}
"""  # noqa: E501
STATED = "SELECT category, tonnes, cu, cu_metal FROM statements"


def stoped(study, low, high):
    """The ore is 2%, from x = 1 to 101. So its last metre is in blocks that are not ore."""
    study.write(STOPE, points="x,y,z,cu; 50,20,10,2").box("ore.obj", (1, 0, 0), (101, 40, 20))
    return study.box("ground.obj", (-9, -9, -9), (999, 99, 20)).box("stope.obj", low, high)


@pytest.mark.parametrize("seed", range(4))
def test_a_shape_states_its_true_tonnes_and_metal_wherever_it_lies(study, seed):
    random = np.random.default_rng(seed)
    west = (random.uniform(0, 1), random.uniform(97, 100.5))[seed % 2]
    low = np.round([west, *random.uniform(0, 8, 2)], 2)
    sides = np.round(random.uniform((4, 2, 2), (12, 11, 11)), 2)
    ore = (min(low[0] + sides[0], 101) - max(low[0], 1)) * sides[1:].prod() * 2.5
    ((_, tonnes, _, metal),) = stoped(study, low, low + sides).run().rows(STATED)
    assert (tonnes, metal) == pytest.approx((sides.prod() * 2.5, ore * 0.02), rel=0.002)
    waste = study.value("SELECT sum(tonnes) FROM statement_dilution")
    left = study.value("SELECT sum(tonnes) FROM statement_remainders")
    assert tonnes - waste + left == pytest.approx(study.value("SELECT sum(tonnes) FROM blocks"))


def test_waste_takes_the_category_of_the_ore_beside_it_or_is_left_out_with_it(study):
    assert "2,000 m³, or 25% of the shape" in stoped(study, (91, 0, 0), (111, 40, 10)).fault()
    study.edit("shape: stope", "shape: stope, uncategorized: left_out").run()
    assert study.value("SELECT tonnes FROM statement_remainders WHERE reason = 'waste'") == 2_500
    assert study.rows(STATED) == close([("measured", 10_000, 1, 100), ("indicated", 5_000, 1, 50)])
    assert "at 2.50 t/m³: it is 50.0% of the tonnes." in noted(study)
    assert "25.0% of the tonnes inside it have no category" in noted(study)
    block = studyengine.explain(study.spec, block=(9, 0, 0))
    assert "with 2,500 t of waste" in str(block)
    study.edit("left_out", "dilution").run()
    assert study.rows(STATED) == close(
        [("measured", 10_000, 1, 100), ("indicated", 10_000, 0.5, 50)]
    )


def test_a_domain_without_a_categorized_block_is_waste_at_its_own_density(study):
    stoped(study, (91, 0, 0), (111, 20, 10)).edit("ore.obj}", "ore.obj}, wall: {below: 20}")
    study.edit("density: 2.5", "density: {ore: 2.5, wall: 3}").run()
    assert study.rows("SELECT tonnes, cu_metal FROM statements") == close([(11_000, 100)])
    assert study.rows("SELECT DISTINCT reason FROM statement_remainders") == [("outside_shell",)]


def test_the_density_of_waste_in_no_domain_is_asked_for(study):
    stoped(study, (91, 0, 0), (111, 20, 10)).edit("density: 2.5", "density: {ore: 2.5}")
    assert "2,000 m³, or 50% of what the shape 'stope' takes" in study.fault()
    study.edit("shape: stope", "shape: stope, waste_density: 2").run()
    assert study.value("SELECT tonnes FROM statements") == pytest.approx(9_000)


def test_what_is_mined_or_excluded_is_no_dilution(study):
    stoped(study, (91, 0, 0), (111, 20, 10)).box("drive.obj", (99, 0, 0), (103, 20, 5))
    study.edit("density: 2.5", "density: 2.5, mined_out: {drive: {solid: drive.obj}}")
    study.edit("shells: {", "shells: {crown: {above: 7.5}, ").edit(
        "stope}}", "stope, excluding: crown}}"
    )
    ore = (10 * 7.5 - 2 * 5) * 20 * 2.5
    # Where several faces meet within a block, its shares are measured and not exact.
    ((category, *figures),) = study.run().rows(STATED)
    assert (category, figures) == ("measured", pytest.approx([2 * ore, 1, ore * 0.02], rel=1e-5))


def test_a_shell_takes_the_true_share_of_each_block_and_no_waste(study):
    stoped(study, (23, 0, 0), (27, 20, 20))
    study.edit("shape: stope", "shell: stope, cutoff: {grade: cu, at: 1}").run()
    assert study.rows(STATED) == close([("measured", 4_000, 2, 80)])
    assert study.column("SELECT DISTINCT stope FROM blocks ORDER BY 1") == pytest.approx([0, 0.4])


def test_a_diff_follows_the_waste_too(study):
    stoped(study, (91, 0, 0), (101, 20, 10)).run().box("stope.obj", (91, 0, 0), (111, 20, 10)).run()
    (change,) = studyengine.diff(study.spec).statements
    assert sum(it.tonnes for it in change.movements if it.target == "measured") == pytest.approx(
        10_000
    )


def test_a_shape_that_the_grid_cuts_stops_but_not_for_its_air(study):
    message = stoped(study, (91, 0, 0), (131, 20, 50)).fault()
    assert "4,400 m³, or 27.5% of the rock in the shape 'stope'" in message
    assert "origin: [0, 0, 0]  and  count: [14, 4, 5]" in message
    study.edit("[12, 4, 2]", "[14, 4, 5]").run()
    assert study.value("SELECT tonnes FROM statements") == pytest.approx(40 * 20 * 20 * 2.5)


def test_air_is_not_stated_as_dilution(study):
    stoped(study, (50, 0, 10), (60, 20, 50)).edit(", topography: ground.obj", "")
    study.edit("[12, 4, 2]", "[12, 4, 5]").write(points="x,y,z,cu; 50,20,10,2")
    assert "15,000 t or 75.0% of the statement s are dilution that may be air" in study.fault()
