"""Imputation of duplicates, from the spec to the views."""

import numpy as np
import pytest

from tests.studies import Study

SPEC = """
data:
  points:
    blastholes: {file: points.csv, hole: hole, x: x, y: y}
variables:
  cut: {column: cut, unit: "%"}
  cus: {column: cus, unit: "%"}
  cut_duplicate: {column: cut_dup, unit: "%"}
  cus_duplicate: {column: cus_dup, unit: "%"}
  insoluble: {formula: cut - cus, unit: "%"}
  solubility: {formula: cus / cut, unit: ""}
domains:
  oxide: {where: solubility >= 0.5 and x < 200}
  sulphide: {where: solubility < 0.5}
capping:
  cut: {oxide: 1.0}
variograms:
  scores:
    variable: cut
    transform: normal_scores
    model: {nugget: 0.2, structures: [{type: spherical, sill: 0.8, ranges: 80}]}
imputations:
  coarse:
    duplicates: {cut: cut_duplicate, cus: cus_duplicate}
    variogram: scores
    inequalities:
      soluble: {parts: cus, total: cut}
    realizations: 20
    seed: 1
"""


def blastholes(error=0.12, has_duplicate=lambda number, grade: number % 4 == 0, side=30):
    random = np.random.default_rng(3)
    rows = ["hole,x,y,cut,cus,cut_dup,cus_dup"]
    for number, (x, y) in enumerate(8 * np.indices((side, side)).reshape(2, -1).T):
        grade = np.exp(-0.6 + 0.6 * np.sin(x / 25) * np.cos(y / 30) + 0.15 * random.normal())
        share = 0.55 + 0.4 * np.sin((x + y) / 45)
        totals = grade * np.exp(error * random.normal(size=2))
        solubles = totals * np.minimum(share * np.exp(error / 2 * random.normal(size=2)), 1)
        cells = [f"{it:.3f}" for pair in zip(totals, solubles, strict=True) for it in pair]
        if not has_duplicate(number, totals[0]):
            cells[2:] = "", ""
        if number % 50 == 7:
            cells[1] = ""
        rows.append(f"B{number:04},{x},{y},{','.join(cells)}")
    return ";".join(rows)


@pytest.fixture(scope="module")
def imputed(tmp_path_factory):
    return Study(tmp_path_factory.mktemp("imputed")).write(SPEC, points=blastholes()).run()


WIDE = """
    SELECT realization, composite, any_value(value) FILTER (variable = 'cut') AS cut,
        any_value(value) FILTER (variable = 'cus') AS cus FROM imputed_values GROUP BY ALL
"""


def test_real_duplicates_are_kept_and_missing_assays_stay_missing(imputed):
    joined = "FROM imputed_values JOIN imputed_composites USING (composite, variable)"
    assert imputed.value(f"SELECT count(*) {joined} WHERE value = duplicate") == 225 * 2 * 20
    assert imputed.value(f"SELECT count(*) {joined} WHERE value IS NULL") == 18 * 20
    assert imputed.value(f"SELECT count(value) {joined} WHERE original IS NULL") == 0
    assert imputed.value("SELECT count(*) FROM imputed_composites WHERE mean = duplicate") == 450


def test_inequalities_hold_and_redraws_are_counted(imputed):
    assert imputed.value(f"SELECT count(*) FROM ({WIDE}) WHERE cus > cut") == 0
    assert imputed.findings("imputations_redrawn", "count > 0") == [(True,)]


def test_domains_follow_the_imputed_assays(imputed):
    rule = "CASE WHEN cus / cut >= 0.5 AND x < 200 THEN 'oxide' WHEN cus / cut < 0.5 THEN 'sulphide' END"  # noqa: E501
    ((wrong, changed),) = imputed.rows(f"""
        SELECT count(*) FILTER (d.domain IS DISTINCT FROM {rule}),
            count(*) FILTER (d.domain IS DISTINCT FROM m.domain) / 20
        FROM ({WIDE}) JOIN imputed_domains d USING (realization, composite)
            JOIN imputed_modes m USING (composite)
    """)
    assert wrong == 0
    assert changed > 10
    moved = (
        "SELECT sum(samples) FROM imputation_changes WHERE domain IS DISTINCT FROM imputed_domain"
    )
    assert imputed.value(moved) == pytest.approx(changed)
    assert imputed.value("SELECT sum(changed) FROM imputed_modes") == pytest.approx(changed)


def test_the_planted_error_is_found(imputed):
    sql = "SELECT error, imputed_error FROM imputation_summaries WHERE variable = 'cut'"
    assert imputed.rows(sql) == [pytest.approx((0.12, 0.12), rel=0.15)]
