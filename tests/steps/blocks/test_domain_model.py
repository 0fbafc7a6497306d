from pathlib import Path

import numpy as np
import pytest
from synthetic.porphyry import geology

import studyengine
from studyengine.geostat.geometry.hull import beyond_hull
from tests.studies import POINTS

SPECS = Path(__file__).parents[3] / "specs"
ROCK = "variables: {rock: {column: R, type: category}}"
ORE = "domains: {ore: {where: rock = 'ore'}}"
NEAREST = "domain_model: {method: nearest_sample, max_distance: 12, spacing: 2}"
COLUMN = "block_model: {origin: [-5, -5, 0], size: [10, 10, 2], count: [1, 1, 60]}"
LOG = "HOLE,FROM,TO,R; A,0,10,ore; A,10,20,; A,20,30,ore; A,30,40,slate"
SPAN = "SELECT min(z), max(z), count(*) FROM blocks"


def test_ore_stops_at_waste_and_at_the_limit_and_unlogged_core_is_waste(study):
    study.one_hole(ROCK, ORE, NEAREST, COLUMN, assay=LOG).run()
    assert study.rows(SPAN) == [(71, 111, 16)]
    assert "25.0%" in study.findings("unlogged_as_waste", "message")[0][0]
    assert "38%" in study.findings("domain_above_collars", "message")[0][0]
    flagged = "SELECT logged, modelled, length FROM domain_back_flagging WHERE test = 'blocks'"
    assert study.rows(flagged) == [("ore", "ore", 20), (None, None, 20)]
    # The only hole predicts nothing of itself.
    assert study.rows(flagged.replace("'blocks'", "'holes_left_out'"))[0] == ("ore", None, 20)

    study.edit("spacing: 2", "spacing: 2, ignore: rock IS NULL").run()
    assert study.rows(SPAN) == [(71, 111, 21)]
    assert not study.findings("unlogged_as_waste")


def test_domains_that_share_a_condition_share_a_body_that_shapes_cut(study):
    domains = """
    domains:
      upper: {where: rock = 'ore', above: 76, below: 100}
      lower: {where: rock = 'ore', below: 76}
    """
    study.one_hole(ROCK, domains, NEAREST, COLUMN, assay=LOG).run()
    assert dict(study.rows("SELECT domain, count(*) FROM blocks GROUP BY 1")) == {
        "upper": 7,
        "lower": 3,
    }


def test_a_unit_too_thin_for_the_blocks_is_a_finding(study):
    log = "HOLE,FROM,TO,R; A,0,20,ore; A,20,32,slate; A,32,40,ore; A,40,60,slate"
    study.one_hole(ROCK, ORE, NEAREST, COLUMN.replace("10, 2]", "10, 20]"), assay=log)
    study.run()
    assert "Only 71%" in study.findings("logs_not_honoured", "message")[0][0]


def test_signed_distances_draw_a_circle_in_two_dimensions(study):
    places = np.indices((13, 13)).reshape(2, -1).T * 5.0
    rows = (f"{x},{y},{'ore' if np.hypot(x - 30, y - 30) < 18 else 'slate'}" for x, y in places)
    study.write(
        POINTS,
        ROCK,
        ORE,
        "domain_model: {method: signed_distance, max_distance: 30, search: {radii: 30}}",
        "block_model: {origin: [0, 0], size: [1, 1], count: [60, 60]}",
        points="x,y,R;" + ";".join(rows),
    ).run()
    radii = np.array(study.column("SELECT sqrt((x - 30) ^ 2 + (y - 30) ^ 2) FROM blocks"))
    # The samples place the contact to within half their spacing.
    assert radii.max() < 18 + 2.5
    assert np.sum(radii < 15.5) == np.sum(np.hypot(*(np.indices((60, 60)) - 29.5)) < 15.5)
    assert study.rows("SELECT modelled, extrapolated FROM domain_proportions") == [
        (len(radii) / 3600, 0)
    ]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (", max_distance: 12", "", "'max_distance' is missing"),
        ("nearest_sample", "signed_distance", "needs a search"),
        ("nearest_sample", "indicator_kriging, search: {radii: 50}", "needs a variogram"),
        ("spacing: 2", "spacing: 2, search: {radii: 5}", "beyond the search"),
        (", spacing: 2", "", "Add spacing"),
        ("'ore'", "'oar'", "Check the codes"),
        ("where: rock = 'ore'", "below: 5", "no logged domain"),
        (NEAREST, "", "Add a section such as domain_model"),
    ],
)
def test_a_model_that_cannot_be_built_is_one_fault(study, old, new, said):
    assert said in study.one_hole(ROCK, ORE, NEAREST, COLUMN, assay=LOG).edit(old, new).fault()


def test_the_porphyry_is_recovered_from_its_logs(study):
    example = (SPECS / "porphyry/study.yaml").read_text(encoding="utf-8")
    data = example[example.index("\ndata:") : example.index("\nvariables:")]
    study.write(
        data.replace("data/", f"{(SPECS / 'porphyry/data').as_posix()}/"),
        """
        variables: {zone: {column: ZONE, type: category}}
        domains: {oxide: {where: zone = 'oxide'}, sulphide: {where: zone = 'sulphide'}}
        domain_model: {method: signed_distance, max_distance: 100, spacing: 12, search: {radii: [250, 250, 100]}}
        block_model: {origin: [412095, 7464510, 2604], size: [45, 45, 24], count: [18, 21, 20]}
        """,  # noqa: E501
    ).run()
    rows = study.rows("SELECT x, y, z, domain FROM blocks")
    points, domains = np.array([row[:3] for row in rows]), np.array([row[3] for row in rows])
    holes = np.array(study.rows("SELECT x, y, z FROM traces"))
    is_right, is_drilled = geology.zone(points) == domains, ~beyond_hull(holes, points)
    assert is_right[is_drilled].mean() > 0.9
    assert is_right.mean() > 0.8
    assert not study.findings("logs_not_honoured")


def test_the_report_tells_each_definition_and_the_check(study):
    domains = "domains: {ore: {where: rock = 'ore', any_of: [{below: 76}, {above: 90, below: 99}]}}"
    study.one_hole(ROCK, domains, NEAREST, COLUMN, assay=LOG)
    studyengine.run(study.spec)
    page = (study.out / "report.html").read_text(encoding="utf-8").replace("\xa0", " ")
    assert "and (below 76 m or (above 90 m and below 99 m))" in page
    assert "No domain reaches more than 12 m" in page
    assert "Logs flagged back from the domain model" in page
    assert "No logged code" not in page


@pytest.mark.parametrize("method", ["nearest_sample", "signed_distance"])
@pytest.mark.parametrize("beside", ["", "below: 105, "])
def test_an_excluded_code_gives_the_blocks_of_the_opposite_condition(study, method, beside):
    domains = f"domains: {{rest: {{{beside}where: rock <> 'slate'}}}}"
    model = NEAREST.replace("nearest_sample", f"{method}, search: {{radii: 50}}")
    blocks = "SELECT z FROM blocks ORDER BY z"
    expected = study.one_hole(ROCK, domains, model, COLUMN, assay=LOG).run().column(blocks)
    study.edit("where: rock <> 'slate'", "none_of: [{where: rock = 'slate'}]").run()
    assert study.column(blocks) == expected
    assert min(expected) == 71


@pytest.mark.parametrize(
    ("condition", "told"),
    [
        ("rock IN ('ore', 'slat')", "'slat', which never occurs. Did you mean 'slate'?"),
        ("ROCK <> 'xyz'", "'xyz', which never occurs. Its codes are: ore, slate."),
    ],
)
def test_a_code_that_never_occurs_is_a_finding(study, condition, told):
    study.one_hole(ROCK, f'domains: {{ore: {{where: "{condition}"}}}}', assay=LOG).run()
    ((message,),) = study.findings("absent_code", "message")
    assert message == f"The domain ore tests rock for {told}"
