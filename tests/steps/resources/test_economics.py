"""Prices, cut-offs, shells and the codes' layouts, each against plain sums on the blocks."""

import numpy as np
import pytest

from studyengine.report.codes import read_code
from studyengine.report.document.model import Table
from studyengine.report.exhibits.statements.facts import FACTS
from studyengine.report.exhibits.statements.resources import Resources
from studyengine.report.sections import checklist, compose
from studyengine.report.study import Study as Reported
from studyengine.store.reading import open_run
from studyengine.units import MASSES
from tests.studies import POINTS, Study, close

ECONOMICS = """
domains: {west: {polygon: [[0, 0], [50, 0], [50, 100], [0, 100]]}, east: {above: -99}}
economics:
  base:
    currency: USD
    metals:
      cu: {grade: cu_ok, price: 4, per: lb, recovery: {west: 0.7, east: 0.9}, selling_cost: 0.5}
      au: {grade: au_id, price: 2000, per: oz, recovery: 0.6, payability: 0.95}
    equivalents: {cueq: cu}
    costs: {mining: 12, processing: {west: 30, east: 45}, general: 5}
shells:
  pit:
    optimal_pit:
      {economics: base, categorization: by_data, slope: 45, mining_cost: mining,
       processing_costs: [processing], waste_density: 2}
  upper: {above: 7.5}
  top: {above: 15}
  lower: {below: 7.5}
assumptions: {pit_at_grid_side: The grid is small., stated_without_grade: It is barren.}
"""
STATEMENTS = """
  in_pit:
    categorization: by_data
    grades: {cueq: cueq, nsr: base_nsr, cu: cu_ok, au: au_id}
    cutoff:
      {grade: cueq, break_even: {economics: base, costs: [processing, general]}, sensitivity: [0.9]}
    shell: pit
    group_by: {level: z + 80}
    metal_units: {cu: Mlb}
  stopes: {categorization: by_data, grades: {cu: cu_ok}, shape: upper, excluding: top}
  beside: {categorization: by_data, grades: {au: au_id, cu: cu_ok}, shape: upper, excluding: lower}
  main:"""
CU_VALUE = "0.01 / 0.00045359237 * 3.5 * if(domain = 'west', 0.7, 0.9)"
AU_VALUE = "2000 / 31.1034768 * 0.6 * 0.95"
IN_PIT = "pit = 1 AND by_data NOTNULL AND base_nsr >= if(domain = 'west', 35, 50)"


def priced(study, code="jorc_2012"):
    study.estimate(ECONOMICS).edit("\n  main:", STATEMENTS).edit(
        "name: test", f"name: test, code: {code}"
    )
    mine = "mined_out: {old: {above: 10, polygon: [[0, 0], [30, 0], [30, 30], [0, 30]]}}"
    return study.edit("density: 2.5", f"density: 2.5, subdivide: [1, 1, 2], {mine}")


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    return priced(Study(tmp_path_factory.mktemp("priced"))).run()


def test_the_return_and_the_equivalent_are_their_formulas(ran):
    nsr = f"cu_ok * {CU_VALUE} + au_id * {AU_VALUE}"
    plain = ran.rows(f"SELECT {nsr}, ({nsr}) / ({CU_VALUE}) FROM blocks")
    assert ran.rows("SELECT base_nsr, cueq FROM blocks") == close(plain)


def test_published_values_give_the_published_factors(study):
    values = {"ag": 0.42, "au": 13.93, "pb": 14.42, "zn": 10.75, "cu": 25.65}
    units = {
        name: ("g/t", "g", 1) if name in ("ag", "au") else ("'%'", "t", 100) for name in values
    }

    def each(entry):
        return ", ".join(f"{name}: {entry(name, *units[name])}" for name in values)

    metals = each(
        lambda n, _, per, k: f"{{grade: {n}, price: {values[n] * k}, per: {per}, recovery: 1}}"
    )
    study.write(
        POINTS,
        f"variables: {{{each(lambda n, unit, *_: f'{{column: v, unit: {unit}}}')}}}",
        "block_model: {origin: [0, 0], size: [1, 1], count: [1, 1]}",
        f"estimators: {{{each(lambda n, *_: f'{{method: nearest_neighbor, variable: {n}}}')}}}",
        f"economics: {{base: {{currency: USD, metals: {{{metals}}}, equivalents: {{ageq: ag}}}}}}",
        points="x,y,v; 0,0,1",
    )
    factors = study.run().column("SELECT factor FROM value_factors WHERE grade = 'ageq'")
    assert np.round(factors, 2).tolist() == [1, 33.17, 34.33, 25.60, 61.07]


def test_break_even_inside_the_pit_is_the_blocks_that_repay_their_costs(ran):
    stated = """SELECT category, tonnes, nsr, cu_metal FROM statements
        WHERE statement = 'in_pit' AND is_base"""
    plain = f"""SELECT by_data, sum(tonnes), weighted_avg(base_nsr, tonnes),
        sum(tonnes * cu_ok) / 100 FROM blocks WHERE {IN_PIT} GROUP BY ALL ORDER BY ALL"""
    assert len(ran.rows(plain)) == 3
    assert ran.rows(f"{stated} ORDER BY ALL") == close(ran.rows(plain))
    cutoffs = "SELECT DISTINCT cutoff FROM statements WHERE statement = 'in_pit' ORDER BY ALL"
    assert ran.column(cutoffs) == [0.9, None]


def test_the_pit_stands_and_is_worth_what_its_blocks_are(ran):
    overhangs = """SELECT count(*) FROM blocks a JOIN blocks b
        ON b.z > a.z AND sqrt((a.x - b.x)^2 + (a.y - b.y)^2) <= b.z - a.z WHERE a.pit > b.pit"""
    assert ran.value(overhangs) == 0
    margin = "if(by_data IS NULL, 0, greatest(base_nsr - if(domain = 'west', 30, 45), 0))"
    worth = f"SELECT sum(tonnes * ({margin} - 12)), sum(tonnes) FROM blocks WHERE pit = 1"
    assert ran.rows("SELECT value, tonnes FROM pits") == [pytest.approx(ran.rows(worth)[0])]
    assert 0.1 < ran.value("SELECT avg(pit) FROM blocks") < 0.9
    assert len(ran.findings("pit_beyond_the_grid")) == 2


def test_a_pit_pays_for_waste_in_no_domain_and_not_for_air(study):
    study.write(
        "data: {points: {cores: {file: points.csv, x: x, y: y, z: z}}, topography: ground.obj}",
        """
        variables: {cu: {column: cu, unit: "%"}}
        domains: {ore: {solid: ore.obj}}
        block_model: {origin: [0, 0, 0], size: [10, 10, 10], count: [7, 7, 3], density: 3}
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
        """,
        points="x,y,z,cu; 35,35,5,1",
    ).box("ore.obj", (30, 30, 0), (40, 40, 10)).box("ground.obj", (-9, -9, -9), (99, 99, 15))
    rock = 3000 + 5 * 1000  # the block, and five half blocks of waste over it
    summary = "SELECT tonnes, processed_tonnes, value, floor FROM pits"
    assert study.run().rows(summary) == close([(rock, 3000, 3000 * 90 - 2 * rock, 0)])
    assert study.findings("pit_beyond_the_grid") == []
    assert study.edit("mining: 2", "mining: 34").run().column("SELECT pit FROM blocks") == [0]


def test_a_shape_takes_low_grades_and_the_share_of_each_block_inside(ran):
    inside = "CASE k WHEN 1 THEN 0.5 WHEN 2 THEN 1 ELSE 0 END"
    plain = f"SELECT sum(tonnes * {inside}) FROM blocks WHERE by_data NOTNULL"
    assert ran.value("SELECT sum(tonnes) FROM statements WHERE statement = 'stopes'") == ran.value(
        plain
    )


@pytest.mark.parametrize("name", ["in_pit", "stopes", "main"])
def test_every_remaining_tonne_is_stated_or_accounted_for(ran, name):
    parts = ("statements WHERE is_base AND", "statement_remainders WHERE")
    tonnes = (ran.value(f"SELECT sum(tonnes) FROM {it} statement = '{name}'") for it in parts)
    assert sum(tonnes) == pytest.approx((140 * 100 * 20 - 30 * 30 * 10) * 2.5)


def test_excluding_a_shell_that_only_abuts_takes_nothing_away(ran):
    plain = "SELECT sum(tonnes * upper) FROM blocks WHERE by_data NOTNULL"
    assert ran.value("SELECT sum(tonnes) FROM statements WHERE statement = 'beside'") == ran.value(
        plain
    )


def test_a_shape_keeps_the_blocks_that_lack_its_first_grade(study):
    priced(study).edit("variable: au, passes: [far]", "variable: au, passes: [near]").run()
    test_excluding_a_shell_that_only_abuts_takes_nothing_away(study)
    gap = "SELECT share FROM statement_gaps WHERE statement = 'beside' AND grade = 'au'"
    assert study.value(gap) > 0.1


def test_a_pit_does_not_step_around_blocks_without_density(study):
    faults = priced(study).edit("density: 2.5", "density: 'if(z > 5, 2.5, NULL)'").faults()
    assert "could pay for the pit" in str(faults[0])


def test_groups_and_depletion(ran):
    groups = "SELECT label::DOUBLE, category, tonnes FROM statement_groups"
    plain = f"""SELECT z + 80, by_data, sum(tonnes) FROM blocks
        WHERE {IN_PIT} AND tonnes > 0 GROUP BY ALL"""
    assert sorted(ran.rows(groups)) == sorted(ran.rows(plain))
    mined = "SELECT sum(tonnes) FROM statement_depletion WHERE statement = 'main'"
    plain = "SELECT sum(mined_tonnes) FROM blocks WHERE cu_ok >= 0.5 AND by_data NOTNULL"
    assert ran.value(mined) == ran.value(plain) > 0


def test_the_reports_totals_are_sums_on_the_blocks(ran):
    with open_run(ran.out / "study.duckdb") as run:
        study = Reported(run)
        resources = Resources(study, "in_pit")
        headline, by_domain = resources.headline(), next(resources.breakdowns())
        answers = {answer.item: answer for answer in checklist.answers(study)}
    titles = {"Measured + Indicated": "by_data <> 'inferred'", "Total": "true"}
    for table, domain in ((headline, "%"), (by_domain, None)):
        for row in table.rows:
            if row.style == "group":
                domain = row.cells[0].lower()
                continue
            where = titles.get(row.cells[0], f"by_data = '{row.cells[0].lower()}'")
            (plain,) = ran.rows(
                f"SELECT sum(tonnes) / 1e3, sum(tonnes * cu_ok) / 100 / {MASSES['Mlb']} "
                f"FROM blocks WHERE {IN_PIT} AND {where} AND domain LIKE '{domain}'"
            )
            shown = [float(row.cells[n].lstrip("<")) for n in (1, -2)]
            assert shown == pytest.approx(plain, rel=0.005, abs=0.01)
    assert headline.rows[-1].cells[0] == "Total"
    assert "West: CuEq (%) = Cu (%) + 0.6786 × Au (g/t)." in headline.notes
    assert any("also count in Stopes" in note for note in headline.notes)
    assert "more rock stripped, beyond the grid" in headline.notes[0]
    assert "Measured: search pass = 1." in answers["Classification"].known
    assert answers["Dimensions"].wanted == []
    assert answers["Site visits"].wanted == ["the author's text"]


def test_under_ni_43_101_nothing_adds_inferred_to_the_rest(study):
    priced(study, "ni_43_101").edit("by_data\n", "by_data\n    significant_figures: 6\n").run()
    with open_run(study.out / "study.duckdb") as run:
        tables = [it for it in compose(Reported(run)).body if isinstance(it, Table)]
    by_category = [it for it in tables if it.columns[0].title == "Category"]
    labels = {row.cells[0] for it in by_category for row in it.rows if row.style != "group"}
    assert len(by_category) > 8
    assert labels <= {
        "Measured",
        "Indicated",
        "Measured + Indicated",
        "Inferred",
        "Estimated, unclassified",
        "Not estimated",
        "No blocks",
    }
    total = study.value(f"SELECT sum(tonnes) / 1e3 FROM blocks WHERE {IN_PIT}")
    assert not any(f"{total:.3f}" in row.cells for table in tables for row in table.rows)
    curves = "SELECT category, tonnes FROM grade_tonnage WHERE statement = 'main' AND cutoff = 0"
    tonnes = dict(study.rows(curves))
    assert tonnes.pop("measured_indicated") == tonnes["measured"] + tonnes["indicated"]
    assert set(tonnes) == {"measured", "indicated", "inferred"}


@pytest.mark.parametrize("code", ["jorc_2012", "ni_43_101", "sk_1300", "ch_20235"])
def test_each_checklist_asks_only_for_facts_that_exist(code):
    assert {fact for item in read_code(code).checklist for fact in item.facts} <= set(FACTS)
    assert ("total" in read_code(code).totals) == (code == "jorc_2012")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("recovery: 0.6", "recovery: 60", "0.88, not 88"),
        ("{west: 30, east: 45}", "{west: 30}", "no value for east"),
        ("{west: 0.7,", "{west: 0,", "returns nothing in west"),
        ("[processing, general]", "[procesing]", "Did you mean 'processing'"),
        ("[processing],", "[processing, mining],", "paid twice"),
        ("selling_cost: 0.5", "selling_cost: 80", "as much as the price"),
        ("nsr: base_nsr, cu: cu_ok, au: au_id", "cu: cu_ok", "each metal in it"),
        ("grade: au_id, price", "grade: cu_ok, price", "already sold"),
        ("shape: upper", "shell: upper", "cutoff, shape"),
        ("shell: pit", "shell: pit\n    reserves: excluded", "excluding"),
        ("  upper:", "  Tonnes: {above: 1}\n  upper:", "collides"),
    ],
)
def test_a_slip_names_its_cause(study, old, new, words):
    assert words in str(priced(study).edit(old, new).faults()[0])
