"""Coordinates and directions that can only be mistakes, and the real ones that resemble them."""

import re

import numpy as np
import pytest

import studyengine
from studyengine.geostat.geometry.oddities import are_huddled, impossibly_far
from tests.steps.data.test_auditing import campaign
from tests.studies import POINTS

STATED = """
variables: {cu: {column: TO, unit: ppm}}
composites: {length: 50}
block_model: {origin: [4900, 69900, 800], size: [100, 100, 50], count: [6, 6, 4], density: 2.5}
searches: {all: {radii: 900, max_samples: 4}}
estimators: {near: {method: inverse_distance, variable: cu, passes: [all]}}
categorizations: {all: {method: rules, estimator: near, inferred: near > 0}}
statements: {main: {categorization: all, grades: {cu: near}, cutoff: {grade: cu, at: 0}}}
"""
MIDDLE = "B,5150,70150,900"


def stops(study):
    try:
        studyengine.check(study.spec)
    except studyengine.StudyError as error:
        return str(error)
    return ""


def each_remedy_settles(study, message):
    spec, lines = study.spec.read_text(), re.findall(r"under (data\S*):  (.*)", message)
    for section, line in lines:
        study.spec.write_text(spec)
        if section == "data":
            study.edit("data:\n", f"data:\n  {line}\n")
        else:
            study.edit(
                "dip: negative_down",
                line if line.startswith("dip") else f"dip: negative_down\n    {line}",
            )
        assert stops(study) == "", line
    return len(lines)


@pytest.mark.parametrize(
    ("collar", "words"),
    [
        ("B,70150,5150,900", "swapped"),
        ("B,5150,7015,900", "63.1 km"),
        ("B,5150,70150,0", "elevation is 0,"),
        ("B,5150,70150,9000", "elevation is 9,000"),
    ],
)
def test_a_collar_that_cannot_be_there(study, collar, words):
    message = stops(campaign(study, collars=[collar]))
    assert message.startswith("collar.csv:18: hole B")
    assert words in message
    assert each_remedy_settles(study, message) == 2


@pytest.mark.parametrize(
    ("others", "far"),
    [
        ([(4000, 500)], 0),
        ([(20_000, 0), (20_100, 0)], 0),
        ([(20_000, 0)], 1),
        ([(400_000 + n, 7e6) for n in range(16)], 16),
        ([(-3000, -2000)], 1),
    ],
    ids=["a step-out", "a second deposit", "alone", "half in another grid", "zeros"],
)
def test_how_far_is_too_far(others, far):
    plan = np.add([*((n % 4 * 50, n // 4 * 50) for n in range(16)), *others], (3000, 2000))
    assert impossibly_far(np.column_stack([plan, np.zeros(len(plan))]))[1].sum() == far


def test_a_point_that_cannot_be_there(study):
    rows = [f"{412000 + n * 10},7464000" for n in range(9)]
    message = stops(study.write(POINTS, points=";".join(["x,y", *rows, "41205,7464000"])))
    assert message.startswith("points.csv:11:")
    assert each_remedy_settles(study, message) == 2


@pytest.mark.parametrize(
    ("corner", "step", "expected"),
    [
        ((-70.1, -23.4), 0.0005, True),
        ((5.7, 50.9), 0.01, True),
        ((0, 0), 0.01, False),
        ((100, 50), 0.5, False),
    ],
)
def test_degrees_are_told_from_a_small_grid(corner, step, expected):
    assert are_huddled(np.add(corner, step * np.argwhere(np.ones((6, 6))))) == expected


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("x,y", "-70.1,-23.4; -70.101,-23.4; -70.1,-23.402"),
        ("Longitud,LAT_WGS84", "-70,-23; -71,-24"),
    ],
)
def test_points_in_degrees(study, header, rows):
    x, y = header.split(",")
    message = stops(
        study.write(POINTS.replace("x: x, y: y", f"x: {x}, y: {y}"), points=f"{header};{rows}")
    )
    assert "degrees" in message
    assert each_remedy_settles(study, message) == 1


@pytest.mark.parametrize(
    ("options", "words", "dip"),
    [
        ({"dip": 60}, "16 holes of 16, with 1,600 m", "positive_down"),
        ({"dip": 25}, "16 holes of 16", "positive_down"),
        ({"surveys": [f"H{n},0,90,60" for n in range(4)]}, "4 holes of 16", "always_down"),
        ({"surveys": ["H3,0,90,-60", "H3,50,90,60"]}, "1 hole of 16", "always_down"),
    ],
)
def test_holes_that_are_upside_down(study, options, words, dip):
    message = stops(campaign(study, **options))
    assert words in message
    assert f"dip: {dip}" in message
    assert each_remedy_settles(study, message) == 2


def test_always_down_takes_either_sign(study):
    campaign(study, surveys=["H1,0,90,60"]).edit("negative_down", "always_down").run()
    assert study.column("SELECT z FROM samples") == pytest.approx([900 - 50 * 3**0.5 / 2] * 16)


def test_fans_and_holes_from_under_the_rest_may_go_up(study):
    fan = {f"F{dip}": dip for dip in (-30, 10, 45, 60, 75)}
    collars = [*(f"{name},5350,70150,900" for name in fan), "DEEP,5150,70150,700"]
    surveys = [*(f"{name},0,270,{dip}" for name, dip in fan.items()), "DEEP,0,0,60"]
    assert "upward" not in stops(campaign(study, STATED, collars=collars, surveys=surveys))


@pytest.mark.parametrize(("top", "is_stopped"), [(900, True), (1100, False)])
def test_a_topography_tells_whether_a_hole_goes_into_the_air(study, top, is_stopped):
    campaign(study, surveys=["H5,0,90,20"]).edit("data:\n", "data:\n  topography: ground.obj\n")
    assert (
        "upward" in stops(study.box("ground.obj", (4900, 69900, 0), (5500, 70500, top)))
    ) == is_stopped


@pytest.mark.parametrize(
    ("surveys", "words"),
    [
        (["B,0,90,60"], "upward"),
        (["B,0,0,0"], "level"),
        (["B,0,90,-60", "B,30,270,-60"], "by 60° at the depth 30"),
    ],
)
def test_a_probable_mistake_stops_only_a_statement(study, surveys, words):
    assert stops(campaign(study, collars=[MIDDLE], surveys=surveys)) == ""
    message = stops(campaign(study, STATED, collars=[MIDDLE], surveys=surveys))
    assert words in message
    assert each_remedy_settles(study, message)


def test_a_topography_in_another_datum_stops_a_statement(study):
    campaign(study, STATED).edit("data:\n", "data:\n  topography: ground.obj\n")
    message = stops(study.box("ground.obj", (4800, 69800, 0), (5600, 70600, 870)))
    assert "16 of 16 collars lie about 30 m above" in message
    assert each_remedy_settles(study, message) == 1
