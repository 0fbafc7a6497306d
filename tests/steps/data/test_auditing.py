import pytest

import studyengine
from tests.studies import HOLES

GRID = "block_model: {origin: [5000, 70000, 0], size: [100, 100, 100], count: [4, 4, 10]}"


def campaign(study, *sections, collars=(), surveys=(), dip=-60):
    """Sixteen holes 100 m apart, H0 to H15, and any further ones."""
    rows = [f"H{n},{5000 + n % 4 * 100},{70000 + n // 4 * 100},900" for n in range(16)]
    rows += collars
    names = [row.split(",")[0] for row in rows]
    own = {row.split(",")[0] for row in surveys}
    stations = [f"{name},0,90,{dip}" for name in names if name not in own]
    return study.write(
        HOLES,
        *sections,
        collar=";".join(["HOLE,X,Y,Z", *rows]),
        survey=";".join(["HOLE,AT,AZ,DIP", *surveys, *stations]),
        assay=";".join(["HOLE,FROM,TO", *(f"{name},0,100" for name in names)]),
    )


def warnings(study):
    found = studyengine.check(study.spec).findings.to_pylist()
    return [
        (f["kind"], f["file"], f["row"], f["hole"]) for f in found if f["severity"] == "warning"
    ]


def test_a_sound_campaign_with_a_fan_and_a_step_out_has_no_warning(study):
    collars, surveys = (
        ["FAN,5000,70000,900", "OUT,6200,70500,960"],
        ["FAN,0,270,-60", "FAN,99,275,-52"],
    )
    assert warnings(campaign(study, GRID, collars=collars, surveys=surveys)) == []


@pytest.mark.parametrize(
    ("collar", "surveys", "expected"),
    [
        ("B,5150,73150,900", [], ("far_from_the_rest", "collar.csv", 18)),
        ("B,5150,70150,600", [], ("far_from_the_rest", "collar.csv", 18)),
        ("Z,5001,70001,900", [], ("twinned_holes", "collar.csv", 18)),
        ("B,5150,70150,900", ["B,0,90,60"], ("dips_look_upside_down", "survey.csv", 2)),
        ("B,5150,70150,900", ["B,0,90,-60", "B,30,90,-45"], ("sharp_dogleg", "survey.csv", 3)),
        ("B,5150,70150,900", ["B,0,90,-60", "B,900,90,20"], ("sharp_dogleg", "survey.csv", 3)),
    ],
)
def test_one_odd_hole_is_named(study, collar, surveys, expected):
    assert warnings(campaign(study, collars=[collar], surveys=surveys)) == [(*expected, collar[0])]


def test_collars_are_held_against_the_topography(study):
    collars = ["HIGH,5150,70150,906", "LOW,5250,70150,896", "OFF,5600,70150,900"]
    campaign(study, collars=collars).edit("data:\n", "data:\n  topography: ground.obj\n")
    study.box("ground.obj", (4900, 69900, 0), (5500, 70500, 900))
    assert [hole for *_, hole in warnings(study)] == ["HIGH", "OFF"]
    study.run().edit("data:\n", "data:\n  checks: {collar_to_topography_metres: 3}\n").run()
    assert study.findings("collar_off_topography", "hole") == [("HIGH",), ("LOW",), ("OFF",)]
    assert study.completed.computed == ["audit the data"]


@pytest.mark.parametrize(("origin", "words"), [("70000, 5000", "swapped"), ("0, 0", "from [5025,")])
def test_a_block_model_that_misses_the_data(study, origin, words):
    campaign(study, GRID.replace("5000, 70000", origin)).run()
    ((message,),) = study.findings("block_model_misses_the_data", "message")
    assert words in message


def test_ounces_per_tonne_are_doubted_in_feet(study):
    gold = "variables: {au: {column: TO, unit: oz/t}}"
    assert warnings(campaign(study, gold)) == []
    assert warnings(study.edit("length_unit: m", "length_unit: ft"))[0][0] == "doubtful_unit"
