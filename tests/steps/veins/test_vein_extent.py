"""A vein's blocks are held to its outline, its workings and the ground as other blocks are."""

import pytest

from tests.steps.blocks.test_extent import pasted, tonnes
from tests.steps.veins.test_veins import channels

BLOCKS = """
block_model: {origin: [0, 0], size: [10, 10], count: [4, 2], density: 3}
estimators:
  t: {method: nearest_neighbor, variable: thickness}
  a: {method: nearest_neighbor, variable: ag_m}
categorizations: {all: {method: rules, estimator: t, measured: t_nearest < 200}}
statements: {main: {categorization: all, grades: {ag: vein_ag}, cutoff: {grade: ag, at: 50}}}
"""


def vein(study, *more):
    """One metre thick, so that a square metre weighs 3 t."""
    rows = [("A", 15, 5, 1, 100), ("B", 15, 15, 1, 100), ("C", 35, 15, 1, 100)]
    return channels(study, rows, "  estimated_by: [t, a]\n", BLOCKS, *more)


def outline(left, right):
    return f"{{long_section: [[{left}, 0], [{right}, 0], [{right}, 20], [{left}, 20]]}}"


@pytest.mark.parametrize(
    ("left", "right", "told"), [(13, 17, "200 m² where it has 80"), (0, 70, "cuts off 600 m²")]
)
def test_an_outline_that_the_grid_misstates_stops(study, left, right, told):
    assert told in pasted(vein(study, f"domains: {{shoot: {outline(left, right)}}}"))
    assert tonnes(study) == pytest.approx(3 * 20 * (right - left), rel=0.02)


def test_intercepts_of_ore_beyond_the_grid_stop(study):
    assert "33.3% of the ore" in pasted(vein(study).edit("[4, 2]", "[2, 2]"))
    assert tonnes(study) == 2400


def test_a_raise_between_the_centres_takes_its_true_area(study):
    vein(study).edit("density: 3", f"density: 3, mined_out: {{raise: {outline(18, 21)}}}")
    assert tonnes(study) == pytest.approx(3 * 20 * 37, rel=0.001)


def test_a_vein_that_rises_far_above_its_samples_stops(study):
    """The highest is at 7.5, and a block rises 5: the ground may be 25 up the dip."""
    assert "1,800 t or 37.5%" in vein(study).edit("[4, 2]", "[4, 4]").fault()
