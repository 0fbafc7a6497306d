import numpy as np
import pytest

from studyengine.units import mass_fraction
from tests.studies import POINTS, close

THREE_BLOCKS = """
variables: {cu: {column: cu, unit: "%"}}
block_model: {origin: [0, 0], size: [10, 10], count: [3, 1], thickness: 4, density: 2.5}
estimators: {nn: {method: nearest_neighbor, variable: cu}}
categorizations: {c: {method: rules, estimator: nn, measured: i = 1}}
statements: {s: {categorization: c, grades: {cu: nn}, cutoff: {grade: cu, at: 0.3}}}
"""


def test_a_block_at_the_cutoff_is_included(study):
    study.write(POINTS, THREE_BLOCKS, points="x,y,cu; 5,5,0.2999; 15,5,0.3; 25,5,2").run()
    assert study.rows("SELECT category, tonnes, cu, cu_metal FROM statements") == close(
        [("measured", 1000, 0.3, 3), ("inferred", 1000, 2, 20)]
    )


AT_THE_CUTOFF = """
variables: {cu: {column: cu, unit: "%"}, again: {formula: cu / 3 * 3, unit: "%"}}
block_model: {origin: [0, 0], size: [10, 10], count: [10, 10], thickness: 4, density: 2.5}
variograms:
  scores:
    {variable: cu, transform: normal_scores,
    model: {nugget: 0.2, structures: [{type: spherical, sill: 0.8, ranges: 60}]}}
searches: {near: {radii: 200, max_samples: 5}}
estimators: {mean: {method: inverse_distance, variable: cu, passes: [near]}}
categorizations: {c: {method: rules, estimator: mean, measured: i >= 0}}
statements:
  s: {categorization: c, grades: {cu: mean}, cutoff: {grade: cu, at: 0.9, sensitivity: [0.9000001]}}
simulations:
  sim: {method: sequential_gaussian, variable: cu, variogram: scores, realizations: 3, seed: 1,
    nodes: [1, 1], passes: [near]}
uncertainties: {risk: {simulation: sim, grades: [again], cutoff: {grade: again, at: 0.9}}}
"""


def test_a_mean_of_grades_at_the_cutoff_reaches_it(study):
    rows = [f"{7.3 * n:.1f},{n * n % 97},0.9" for n in range(14)]
    far = "assumptions: {data_outside_model: One sample is of another deposit.}"
    study.write(POINTS, AT_THE_CUTOFF, far, points=";".join(["x,y,cu", *rows, "900,900,2"])).run()
    assert study.value("SELECT min(mean) FROM blocks") < 0.9
    assert study.value("SELECT min(risk_again_p50) FROM blocks") < 0.9
    assert study.rows("SELECT cutoff, tonnes FROM statements") == close([(0.9, 100_000)])
    assert study.rows("SELECT reason FROM statement_remainders") == []
    for view in ("grade_tonnage", "uncertainty_realizations"):
        found = f"SELECT min(tonnes) FROM {view} WHERE cutoff = 0.9"
        assert study.value(found) == pytest.approx(100_000)


def test_nothing_above_the_cutoff_is_a_warning(study):
    study.write(POINTS, THREE_BLOCKS, points="x,y,cu; 5,5,0.1").run()
    assert study.rows("FROM statements") == []
    assert study.findings("empty_statement", "severity") == [("warning",)]


def test_the_statement_is_the_plain_sum_of_its_blocks(ran):
    stated = (
        "SELECT cutoff, category, tonnes, cu, cu_metal, au, au_metal FROM statements ORDER BY ALL"
    )
    plain = """
        SELECT cutoff, by_data, sum(tonnes), weighted_avg(cu_ok, tonnes), sum(cu_ok * tonnes) / 100,
            weighted_avg(au_id, tonnes), sum(au_id * tonnes) / 1e6
        FROM blocks, unnest([0.3, 0.5, 0.7]::DOUBLE[]) c(cutoff)
        WHERE cu_ok >= cutoff AND by_data NOTNULL GROUP BY ALL ORDER BY ALL
    """
    assert len(ran.rows(stated)) >= 8
    assert ran.rows(stated) == close(ran.rows(plain))


def test_every_tonne_is_stated_or_accounted_for(ran):
    remainders = dict(ran.rows("SELECT reason, sum(tonnes) FROM statement_remainders GROUP BY 1"))
    assert set(remainders) == {"unestimated", "unclassified", "below_cutoff"}
    stated = ran.value("SELECT sum(tonnes) FROM statements WHERE cutoff = 0.5")
    assert stated + sum(remainders.values()) == 140 * 100 * 20 * 2.5


def test_tonnes_fall_and_grade_rises_with_the_cutoff(ran):
    for category in ("measured", "indicated", "measured_indicated", "inferred"):
        curve = (
            f"SELECT tonnes, cu FROM grade_tonnage WHERE category = '{category}' ORDER BY cutoff"
        )
        tonnes, grades = np.diff(ran.rows(curve), axis=0).T
        assert len(tonnes) > 10
        assert np.all(tonnes <= 0)
        assert np.all(grades >= -1e-12)


def test_rules_are_tested_in_order_on_estimated_blocks_only(ran):
    expected = """
        CASE WHEN cu_ok_pass = 1 THEN 'measured' WHEN cu_ok_nearest <= 12 THEN 'indicated'
        WHEN cu_ok NOTNULL THEN 'inferred' END
    """
    ran.edit("inferred: cu_ok_nearest <= 24", "inferred: true").run()
    assert ran.column("SELECT by_data FROM blocks") == ran.column(f"SELECT {expected} FROM blocks")
    assert ran.value("SELECT count(*) - count(by_data) FROM blocks") > 0


def test_rules_in_the_wrong_order_are_a_warning(ran):
    assert ran.findings("limit_without_effect") == []
    ran.edit("measured: cu_ok_pass = 1", "measured: cu_ok_nearest <= 20").run()
    assert ran.findings("limit_without_effect", "severity") == [("warning",)]


@pytest.mark.parametrize(
    ("unit", "grams_per_tonne"),
    [("%", 1e4), ("g/t", 1), ("PPM", 1), ("ppb", 1e-3), ("oz/t", 31.1034768), ("oz/st", 240 / 7)],
)
def test_units(unit, grams_per_tonne):
    assert mass_fraction(unit) * 1e6 == pytest.approx(grams_per_tonne, rel=1e-12)
