"""Grades weighted by density, against hand arithmetic and a massive sulphide of known metal."""

import numpy as np
import pytest

from studyengine.audit.explaining.blocks import Explainer
from studyengine.geostat.sampling.densities import filled_densities
from studyengine.store.reading import open_run
from tests.studies import HOLES, POINTS, close

VARIABLES = """
variables:
  pb: {column: PB, unit: "%"}
  sg: {column: SG, unit: t/m3}
"""
RICH_AND_POOR = "HOLE,FROM,TO,PB,SG; A,0,1,30,5; A,1,4,2,3"
MODEL = "model: {nugget: 0.1, structures: [{type: spherical, sill: 1, ranges: 40}]}"
KRIGED = "variogram: v, discretization: [2, 2]"


def sulphide(lead):
    """The density of galena mixed into a gangue of 2.7."""
    galena = lead / 86.6
    return 1 / (galena / 7.5 + (1 - galena) / 2.7)


def composite(study):
    return study.run().rows("SELECT pb, sg FROM composites")


def test_a_composite_is_its_metal_over_its_mass(study):
    study.one_hole(VARIABLES, "composites: {length: 4}", assay=RICH_AND_POOR)
    assert composite(study) == close([((150 + 18) / 14, 3.5)])
    balance = "SELECT sampled_metal FROM compositing_balance WHERE variable = 'pb'"
    assert study.value(balance) == pytest.approx(168)
    study.edit("t/m3", "t/m3, weights_grades: false")
    assert composite(study) == close([(9, 3.5)])


@pytest.mark.parametrize(
    ("keys", "lead"),
    [
        ("unit: g/cm³", 12),
        ('unit: ""', 12),
        ("unit: mm", 9),
        ("unit: mm, weights_grades: true", 12),
    ],
)
def test_a_density_is_known_by_its_unit_its_name_or_the_spec(study, keys, lead):
    variables = VARIABLES.replace("unit: t/m3", keys)
    study.one_hole(variables, "composites: {length: 4}", assay=RICH_AND_POOR)
    assert composite(study) == close([(lead, 3.5)])


def test_only_domains_where_nearly_every_sample_has_one_are_weighted(study):
    rows = [f"A,{n},{n + 1},{(30, 2)[n % 2]},{(5, 3)[n % 2]}" for n in range(40)]
    rows[2] = "A,2,3,30,0"
    rows[24:] = [row.rpartition(",")[0] + "," for row in rows[24:]]
    study.one_hole(
        VARIABLES,
        "domains: {upper: {where: z > 80}, lower: {where: z < 80}}\ncomposites: {length: 2}",
        assay="HOLE,FROM,TO,PB,SG;" + ";".join(rows),
    ).run()
    assert study.column("SELECT pb FROM composites") == close([19.5] * 10 + [16] * 10)
    assert study.findings("filled_densities", "count") == [(1,)]
    assert len(study.findings("not_weighted_by_density")) == 1


STATED = """
composites: {length: 2}
block_model: {origin: [-50, -50, 60], size: [100, 100, 40], count: [1, 1, 1], density: 4}
estimators: {id: {variable: pb, method: inverse_distance, power: 0}}
categorizations: {all: {method: rules, estimator: id, measured: id_nearest < 99}}
statements: {main: {categorization: all, grades: {pb: id}, cutoff: {grade: pb, at: 0}}}
"""


def partly_measured(study, densities):
    rows = (
        f"A,{n},{n + 1},{(30, 2)[n % 2]},{densities[n % 4] if n < 32 else ''}" for n in range(40)
    )
    return study.one_hole(VARIABLES, STATED, assay="HOLE,FROM,TO,PB,SG;" + ";".join(rows))


def test_a_statement_stops_where_the_densities_that_there_are_would_move_its_grade(study):
    assert "raises the mean of pb by 22%" in partly_measured(study, (5, 3, 5, 3)).fault()
    study.edit("t/m3", "t/m3, weights_grades: true").run()
    assert study.value("SELECT id FROM blocks") == pytest.approx(19.5)
    study.edit("grades: true", "grades: false").run()
    assert study.value("SELECT id FROM blocks") == pytest.approx(16)


def test_densities_that_do_not_follow_the_grade_need_no_line(study):
    partly_measured(study, (5, 5, 3, 3)).run()
    assert study.value("SELECT id FROM blocks") == pytest.approx(16)


def test_a_tonnage_factor_weights_as_its_reciprocal(study):
    variables = VARIABLES.replace("t/m3", "ft3/st")
    assay = "HOLE,FROM,TO,PB,SG; A,0,1,30,9; A,1,4,2,15"
    study.one_hole(variables, "composites: {length: 4}", assay=assay)
    assert composite(study) == close([(12, 13.5)])


def test_barren_core_weighs_what_the_spec_gives_it(study):
    variables = VARIABLES.replace('"%"', '"%", unsampled: 0').replace("m3", "m3, unsampled: 2.5")
    assay = "HOLE,FROM,TO,PB,SG; A,0,1,10,4; A,3,4,10,4"
    study.one_hole(variables, "composites: {length: 4}", assay=assay)
    assert composite(study) == close([(80 / 13, 3.25)])


def test_gaps_follow_the_law_of_mixtures():
    grades = np.random.default_rng(1).uniform(0, 40, (60, 2))
    grades[:2, 0] = 0, 40
    measured = np.where(np.arange(60) < 50, sulphide(grades[:, 0]), np.nan)
    assert filled_densities(measured, grades) == pytest.approx(sulphide(grades[:, 0]))


def scattered(study, *sections):
    """`metal` is computed from the density, so it is estimated with the plain weights."""
    random = np.random.default_rng(2)
    places, lead = random.uniform(0, 60, (40, 2)), random.uniform(0, 50, 40)
    rows = (f"{x},{y},{pb},{sulphide(pb)}" for (x, y), pb in zip(places, lead, strict=True))
    return study.write(
        POINTS,
        VARIABLES
        + '  metal: {formula: pb * sg, unit: "%"}\n  zn: {formula: 2 + pb / 4, unit: "%"}',
        "block_model: {origin: [0, 0], size: [10, 10], count: [6, 6]}",
        "searches: {near: {radii: 50, max_samples: 8}}",
        *sections,
        points="x,y,PB,SG;" + ";".join(rows),
    ).run()


def explained(study, name):
    with open_run(study.out / "study.duckdb") as run:
        (part,) = Explainer(run).block((2, 3, 0), name).parts
    return next(estimate for estimate in part.estimates if estimate.name == name)


@pytest.mark.parametrize(
    "method",
    [
        "method: inverse_distance, passes: [near]",
        f"method: ordinary_kriging, {KRIGED}, passes: [near]",
        f"method: ordinary_kriging, {KRIGED}",
    ],
)
def test_a_block_is_its_metal_over_its_mass(study, method):
    scattered(
        study,
        f"variograms: {{v: {{variable: pb, {MODEL}}}}}",
        f"estimators: {{e: {{each_variable: [pb, sg, metal], {method}}}}}",
        "cross_validations: {c: {estimator: e, leave_out: sample}}",
    )
    for lead, density, metal, weighting in study.rows(
        "SELECT pb_e, sg_e, metal_e, pb_e_weighting_density FROM blocks"
    ):
        assert (lead, weighting) == pytest.approx((metal / density, density))
    lead, density, metal = (
        np.array(study.column(f"SELECT estimate FROM cross_validations WHERE variable = '{name}'"))
        for name in ("pb", "sg", "metal")
    )
    assert lead == pytest.approx(metal / density)
    assert explained(study, "pb_e").reproduces


@pytest.mark.parametrize("passes", [", passes: [near]", ""])
def test_cokriging_is_weighted_too_and_keeps_a_linear_relation(study, passes):
    lags = "experimental: {lag: 8, lags: 5, directions: {all: {azimuth: 0, tolerance: 90}}}"
    fit = "model: {fit: [{type: spherical, ranges: 30}]}"
    scattered(
        study,
        f"variograms: {{v: {{variables: [pb, zn], {lags}, {fit}}}}}",
        "estimators:\n"
        f"  ck: {{method: ordinary_cokriging, variables: [pb, zn], {KRIGED}{passes}}}\n"
        f"  pb_ok: {{method: ordinary_kriging, variable: pb, {KRIGED}{passes}}}",
    )
    for lead, zinc, kriged in study.rows("SELECT ck_pb, ck_zn, pb_ok FROM blocks"):
        assert (lead, zinc) == pytest.approx((kriged, 2 + kriged / 4), rel=1e-5)
    assert explained(study, "ck_zn").reproduces


def test_a_massive_sulphide_keeps_its_metal(study):
    """Each hole stands for one column of blocks, so the truth is the sum over the core."""
    lead = np.random.default_rng(3).choice([1.0, 35.0], (16, 20), p=[0.7, 0.3])
    holes = [(f"H{n}", 5.5 + 10 * (n % 4), 5 + 10 * (n // 4)) for n in range(16)]
    study.write(
        HOLES,
        VARIABLES,
        """
        composites: {length: 2}
        block_model: {origin: [0, 0, 0], size: [10, 10, 10], count: [4, 4, 2], density: sg_id}
        searches: {block: {radii: 4.5}}
        estimators: {id: {each_variable: [pb, sg], method: inverse_distance, power: 0, passes: [block]}}
        """,  # noqa: E501
        collar="HOLE,X,Y,Z;" + ";".join(f"{name},{x},{y},20" for name, x, y in holes),
        survey="HOLE,AT,AZ,DIP;" + ";".join(f"{name},0,0,-90" for name, *_ in holes),
        assay="HOLE,FROM,TO,PB,SG;"
        + ";".join(f"H{h},{n},{n + 1},{pb},{sulphide(pb)}" for (h, n), pb in np.ndenumerate(lead)),
    )
    metal, truth = "SELECT sum(tonnes * pb_id) FROM blocks", 100 * np.sum(lead * sulphide(lead))
    assert study.run().value(metal) == pytest.approx(truth)
    means = "SELECT block_mean, declustered_mean FROM global_means WHERE variable = 'pb'"
    assert study.rows(means) == close([(np.average(lead, weights=sulphide(lead)),) * 2])
    assert study.edit("t/m3", "t/m3, weights_grades: false").run().value(metal) < 0.9 * truth


def test_a_vein_is_weighted_across_its_width_and_between_its_intercepts(study):
    study.write(
        """
        data: {points: {cuts: {file: cuts.csv, hole: ID, x: X, y: Y, z: Z}}}
        variables:
          width: {column: W, unit: m}
          pb: {column: PB, unit: "%"}
          sg: {column: SG, unit: t/m3}
          thickness: {intercept: true_thickness}
          pb_m: {accumulation: pb}
        vein:
          plane: {origin: [0, 0, 0], dip: 90, dip_azimuth: 90}
          channels: {cuts: {width: width, measured: perpendicular}}
          estimated_by: [thickness_id, pb_m_id]
        block_model: {origin: [0, 0], size: [10, 10], count: [1, 1], density: 3}
        estimators: {id: {each_variable: [thickness, pb_m], method: inverse_distance}}
        """,
        cuts="ID,X,Y,Z,W,PB,SG; A,0,2,5,1,30,5; A,1,2,5,3,2,3; B,0,8,5,1,1,2.5",
    ).run()
    assert study.rows("SELECT pb, pb_m FROM composites") == close([(12, 48), (1, 1)])
    assert study.value("SELECT vein_pb FROM blocks") == pytest.approx((168 + 2.5) / (14 + 2.5))
