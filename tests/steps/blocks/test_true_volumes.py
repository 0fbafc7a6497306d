"""A statement's blocks must have the volume that its domains' model or solid gives them."""

import pytest

from tests.studies import HOLES, STATED

GRID = "block_model: {origin: [0, 0, 0], size: [10, 10, 10], count: [4, 4, 5], density: 2.5}"
VARIABLES = """
variables: {cu: {column: CU, unit: "%"}, rock: {column: R, type: category}}
composites: {length: 1}
"""
MODEL = "domain_model: {method: nearest_sample, max_distance: 30}"
LOGGED = "domains: {ore: {where: rock = 'V'}}"
AREA = 40 * 40


def seam(study, top, bottom, *sections):
    """Four holes from an elevation of 50, with ore between these depths."""
    holes = {f"H{x}{y}": (x, y) for x in (10, 30) for y in (10, 30)}
    logs = (
        f"{hole},{depth},{depth + 1},{'3,V' if top <= depth < bottom else '0.1,W'}"
        for hole in holes
        for depth in range(50)
    )
    return study.write(
        HOLES,
        VARIABLES,
        GRID,
        STATED,
        *sections,
        collar=";".join(["HOLE,X,Y,Z", *(f"{hole},{x},{y},50" for hole, (x, y) in holes.items())]),
        survey=";".join(["HOLE,AT,AZ,DIP", *(f"{hole},0,0,-90" for hole in holes)]),
        assay=";".join(["HOLE,FROM,TO,CU,R", *logs]),
    )


def ore(study):
    return study.run().value("SELECT sum(volume) FROM blocks WHERE domain = 'ore'")


@pytest.mark.parametrize(
    ("top", "bottom", "domains"),
    [
        (23, 26, LOGGED),
        (23, 26, "domains: {ore: {where: cu > 1}}"),
        (26, 29, LOGGED),
        (26, 29, "domains: {ore: {where: rock = 'V'}, waste: {where: rock = 'W'}}"),
        (23, 26, "domains: {waste: {where: rock = 'W'}, ore: {below: 50}}"),
    ],
    ids=["logged", "on grade", "no block", "missed", "what an earlier domain leaves"],
)
def test_a_thin_modelled_seam_stops_with_a_subdivide_that_suffices(study, top, bottom, domains):
    fault = seam(study, top, bottom, domains, MODEL).fault()
    line = fault[fault.index("subdivide: ") :].splitlines()[0]
    study.edit("density: 2.5", f"density: 2.5, {line}")
    assert ore(study) == pytest.approx(3 * AREA, rel=0.02)


def test_a_modelled_seam_whose_contacts_cancel_does_not_stop(study):
    assert ore(seam(study, 13, 33, LOGGED, MODEL)) == 20 * AREA


def test_the_stop_for_a_thin_modelled_seam_can_be_assumed_away(study):
    assumed = "assumptions: {solid_volume: Mined by the bench.}"
    assert ore(seam(study, 23, 26, LOGGED, MODEL, assumed)) == 10 * AREA


def nested(study, is_wound_as_a_void):
    seam(study, 0, 50, "domains: {ore: {solid: ore.obj}}")
    study.box("ore.obj", (0, 0, 0), (40, 40, 50)).box("inner.obj", (10, 10, 10), (30, 30, 30))
    with (study.folder / "ore.obj").open("a") as file:
        for line in (study.folder / "inner.obj").read_text().splitlines():
            kind, *words = line.split()
            if kind == "f":
                words = [int(word) + 8 for word in words][:: -1 if is_wound_as_a_void else 1]
            print(kind, *words, file=file)
    return study


@pytest.mark.parametrize(("rule", "void"), [("united", 0), ("voids", 8000)])
def test_a_shell_within_a_domain_stops_until_the_spec_says_what_it_is(study, rule, void):
    line = f"solid: {{file: ore.obj, inner_shells: {rule}}}"
    assert line in nested(study, is_wound_as_a_void=False).fault()
    assert ore(study.edit("solid: ore.obj", line)) == 50 * AREA - void


def test_a_shell_wound_as_a_void_is_one(study):
    assert ore(nested(study, is_wound_as_a_void=True)) == 50 * AREA - 8000
