"""Each check of a simulation passes on a Gaussian field, and fails on a fault planted for it."""

import html

import numpy as np
import pytest
from scipy import ndimage, stats

from studyengine import api
from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.simulation.normality import pair_classes
from studyengine.geostat.variography.model import Structure, VariogramModel
from studyengine.steps.simulation.checks.normality import _Scored
from studyengine.steps.simulation.recipes import Recipe
from tests.studies import Study

SPEC = """
data: {points: {cores: {file: points.csv, hole: hole, x: x, y: y}}}
variables: {cu: {column: cu, unit: "%"}, au: {column: au, unit: g/t}}
declustering: {method: cell, size: [40, 40]}
block_model: {origin: [0, 0], size: [10, 10], count: [24, 20]}
variograms:
  scores:
    variables: [cu, au]
    transform: normal_scores
    model:
      nugget: [[0.1, 0.07], [0.07, 0.1]]
      structures: [{type: spherical, sill: [[0.9, 0.63], [0.63, 0.9]], ranges: 25}]
searches: {wide: {radii: 60, max_samples: 12}}
simulations:
  sim:
    method: turning_bands
    variables: [cu, au]
    variogram: scores
    realizations: 12
    seed: 1
    nodes: [2, 2]
    lines: 100
    passes: [wide]
"""
ESTIMATE = "estimators: {cu_id: {method: inverse_distance, variable: cu, passes: [wide]}}"
FAILED = "SELECT DISTINCT name FROM review_checks WHERE NOT passed AND subject = 'sim'"


def covariance(points):
    h = np.minimum(np.linalg.norm(points[:, None] - points, axis=2) / 25, 1)
    return 0.1 * np.eye(len(points)) + 0.9 * (1 - 1.5 * h + 0.5 * h**3)


def written(study, *sections, count=400, changed=lambda points, scores: scores):
    """Lognormal grades that follow the spec's model. The first twenty lie on nodes."""
    random = np.random.default_rng(0)
    points = random.uniform(0, (240, 200), (count, 2)).round(2)
    points[:20] = 2.5 + 10 * np.column_stack([np.arange(20), random.permutation(20)])
    scores = np.linalg.cholesky(covariance(points)) @ random.normal(size=(count, 2))
    grades = np.exp(0.5 * changed(points, scores @ np.linalg.cholesky([[1, 0.7], [0.7, 1]]).T))
    rows = [f"H{n // 2},{x},{y},{a},{b}" for n, (x, y, a, b) in enumerate(np.c_[points, grades])]
    return study.write(SPEC, *sections, points=";".join(["hole,x,y,cu,au", *rows]))


def alone(study):
    return study.edit("bands\n    variables: [cu, au]", "bands\n    variable: cu")


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    return written(Study(tmp_path_factory.mktemp("sound")), ESTIMATE).run()


def test_a_gaussian_field_with_its_own_model_passes_every_check(sound):
    assert sound.value("SELECT count(*) FROM review_checks WHERE subject = 'sim'") == 11
    assert sound.column(FAILED) == sound.findings("checks_not_made") == []
    for on, error, near, found, expected, gamma in sound.rows(
        "SELECT on_nodes, largest_error, near_nodes, near_gamma, near_model, gamma_difference "
        "FROM simulation_summaries"
    ):
        assert (on, near) == (20, 380)
        assert error < 1e-5
        assert found == pytest.approx(expected, rel=0.15)
        assert abs(gamma) < 0.1
    assert sound.value("SELECT max(indicator_misfit) FROM normality_summaries") < 0.1
    assert sound.value("SELECT max(abs(mean / data - 1)) FROM simulation_quantiles") < 0.15
    assert sound.value("SELECT avg(gamma) FROM score_variograms WHERE distance > 25") == (
        pytest.approx(1, abs=0.15)
    )


def test_means_and_swaths_are_those_of_the_stored_realizations(sound):
    band = "quantile_cont(it, 0.05), avg(it), quantile_cont(it, 0.95)"
    each = "SELECT {0}, avg(value) AS it FROM realizations WHERE variable = 'cu' GROUP BY {0}"
    np.testing.assert_allclose(
        sound.rows("SELECT low, mean, high FROM simulation_means WHERE variable = 'cu'"),
        sound.rows(f"SELECT {band} FROM ({each.format('realization')})"),
    )
    own = "FROM simulation_swaths WHERE variable = 'cu' AND axis = 'y' ORDER BY position"
    np.testing.assert_allclose(
        sound.rows(f"SELECT position, low, mean, high {own}"),
        sound.rows(
            f"SELECT 5 + 10 * j, {band} FROM ({each.format('j, realization')}) "
            "GROUP BY j ORDER BY j"
        ),
    )
    np.testing.assert_allclose(
        sound.rows(f"SELECT estimate, composite_mean {own}"),
        sound.rows(
            "SELECT block_mean, composite_mean FROM swaths WHERE axis = 'y' ORDER BY position"
        ),
    )


def test_accuracy_is_that_of_plain_kriging_without_the_hole(study):
    alone(written(study, count=80)).edit("    passes: [wide]\n", "").run()
    found = study.rows("SELECT hole, x, y, score FROM normal_scores")
    holes, x, y, scores = map(np.array, zip(*found, strict=True))
    matrix, errors = covariance(np.column_stack([x, y])), []
    for at, hole in enumerate(holes):
        rest = holes != hole
        weights = np.linalg.solve(matrix[rest][:, rest], matrix[rest, at])
        errors.append(
            (scores[at] - weights @ scores[rest]) / np.sqrt(1 - weights @ matrix[rest, at])
        )
    needed = abs(2 * stats.norm.cdf(errors) - 1)
    claimed, held = np.transpose(study.rows("SELECT probability, share FROM accuracy_plots"))
    np.testing.assert_allclose(held, [np.mean(needed <= it) for it in claimed])


def test_quiet_ground_beside_erratic_ground_is_not_bivariate_normal(study, sound):
    def mixed(points, scores):
        smooth = np.sin(points[:, [1]] / 40) * np.sqrt(2)
        return np.where(points[:, [0]] < 120, smooth, scores)

    assert "bivariate_normality" in alone(written(study, changed=mixed)).run().column(FAILED)
    worst = "SELECT max(abs(rodogram_ratio - 1)) FROM normality_summaries"
    assert study.value(worst) > 2 * sound.value(worst)


def test_the_indicators_see_highs_that_are_more_continuous_than_the_lows():
    """The modulus of a Gaussian field is low along thin lines, and high in patches."""
    random = np.random.default_rng(0)
    field = ndimage.gaussian_filter(random.normal(size=(120, 120)), 2, mode="wrap").ravel()
    points = np.argwhere(np.ones((120, 120, 1))).astype(float)
    model = VariogramModel(0, (Structure("gaussian", 1, Ellipsoid((7, 7, 7))),))
    classes, ratios = list(pair_classes(points, model)), []
    for values in (field, abs(field)):
        scores = stats.norm.ppf((stats.rankdata(values) - 0.5) / len(values))
        _, low, _, high, *_ = _Scored(points, scores, np.ones(len(points))).rows(classes[:1])
        ratios.append([it.indicator / it.gaussian for it in (low, high)])
    assert ratios[0] == pytest.approx([1, 1], abs=0.1)
    assert ratios[1][1] < 0.9 < 1.1 < ratios[1][0]


def test_too_long_a_range_fails_the_accuracy_and_the_variograms(study):
    alone(written(study)).edit("ranges: 25", "ranges: 150").run()
    assert {"simulation_accuracy", "simulated_variance"} <= {*study.column(FAILED)}
    assert study.value("SELECT within_90 FROM accuracy_summaries") < 0.75
    near = "WHERE distance BETWEEN 20 AND 40"
    highest = study.value(f"SELECT max(high) FROM simulation_variograms {near}")
    assert study.value(f"SELECT min(gamma) FROM score_variograms {near}") > highest


def test_wrong_cross_sills_fail_the_correlation(study):
    written(study, count=60).edit("0.63], [0.63", "0], [0").edit("    passes: [wide]\n", "").run()
    assert "simulated_correlation" in study.column(FAILED)
    assert study.value("SELECT model FROM simulation_correlations") == pytest.approx(0.07)
    assert len(study.findings("limited_search")) == 1


def test_cross_variograms_are_those_of_the_nodes_and_of_the_data(study):
    """With one node to a block, and no tails, the stored grades give the nodes' scores back."""
    written(study).edit("nodes: [2, 2]", "nodes: [1, 1]").edit(
        "realizations: 12", "realizations: 2"
    ).run()
    fields = []
    for name in ("cu", "au"):
        own = f"WHERE variable = '{name}'"
        line = study.rows(f"SELECT value, score FROM normal_scores {own} ORDER BY score")
        values = study.column(f"SELECT value FROM realizations {own} ORDER BY realization, i, j")
        fields.append(np.interp(values, *np.transpose(line)).reshape(2, 24, 20))
    plain = np.mean(np.diff(fields[0], axis=1) * np.diff(fields[1], axis=1)) / 2
    ((found, model),) = study.rows(
        "SELECT mean, model FROM simulation_cross_variograms WHERE axis = 'x' AND distance = 10"
    )
    assert found == pytest.approx(plain, abs=0.01)  # Nodes beyond the data lose their scores.
    assert model == pytest.approx(0.07 + 0.63 * (1.5 * 0.4 - 0.5 * 0.4**3))
    far = "SELECT avg(gamma) FROM score_cross_variograms WHERE distance > 25"
    assert study.value(far) == pytest.approx(0.7, abs=0.15)


def test_the_report_tells_of_a_scaled_fit_and_draws_cross_variograms(study, sound):
    assert sound.rows("SELECT DISTINCT sill, is_scaled FROM score_sills") == [(1, False)]
    model = SPEC[SPEC.index("    model:") : SPEC.index("searches:")]
    fit = "    experimental: {lag: 8, lags: 8, directions: {all: {azimuth: 0, tolerance: 90}}}\n"
    written(study, count=100).edit(model, fit + "    model: {fit: [spherical]}\n")
    study.completed = api.run(study.spec)
    ends = study.rows("SELECT min(sill), max(sill) FROM score_sills WHERE is_scaled")[0]
    page = html.unescape((study.out / "report.html").read_text(encoding="utf-8"))
    assert "total sill of {:.2f}–{:.2f}. They are scaled to 1".format(*ends) in page
    assert "Cross variograms of the normal scores" in page


def test_a_variogram_that_pools_unlike_domains_is_a_warning(study):
    halves = """
    domains:
      west: {polygon: [[-1, -1], [120, -1], [120, 201], [-1, 201]]}
      east: {polygon: [[120, -1], [241, -1], [241, 201], [120, 201]]}
    """
    pairs = "    experimental: {lag: 8, lags: 8, directions: {all: {azimuth: 0, tolerance: 90}}}\n"

    def richer_in_copper(points, scores):
        return scores + np.outer(points[:, 0] > 120, [20, 0])

    written(study, halves, changed=richer_in_copper).edit("    model:", pairs + "    model:")
    study.edit("realizations: 12", "realizations: 1").edit('unit: "%"', 'unit: ""').run()
    ((message,),) = study.findings("pooled_variogram", "message")
    assert "the scores of cu." in message
    # The two halves of a normal distribution have means of ±√(2/π).
    assert float(message.split("%")[0].split()[-1]) == pytest.approx(200 / np.pi, abs=2)


def test_shifted_scores_miss_the_data_and_the_mean(study, monkeypatch):
    at_nodes = Recipe.at_nodes

    def shifted(*given):
        scores, *rest = at_nodes(*given)
        return scores + 0.5, *rest

    monkeypatch.setattr(Recipe, "at_nodes", shifted)
    assert "simulated_mean" in alone(written(study)).run().column(FAILED)
    assert "differs by 0.500" in study.findings("data_not_honoured", "message")[0][0]
    assert study.value("SELECT min(mean / data) FROM simulation_quantiles") > 1.1


def test_blocks_out_of_reach_and_a_domain_without_data_are_told_and_reported(study):
    domains = """
    domains:
      drilled: {polygon: [[0, 0], [500, 0], [500, 200], [0, 200]]}
      barren: {polygon: [[500, 0], [520, 0], [520, 200], [500, 200]]}
    """
    alone(written(study, domains, count=60)).edit("[24, 20]", "[52, 20]")
    study.edit("realizations: 12", "realizations: 1").edit("unit: m}", "unit: m, language: es}")
    study.completed = api.run(study.spec)
    checks = "SELECT domain, value FROM review_checks WHERE name = 'unsimulated_blocks' ORDER BY 1"
    plain = "SELECT domain, avg((sim_mean IS NULL)::INTEGER) FROM blocks GROUP BY 1 ORDER BY 1"
    assert dict(study.rows(checks)) == pytest.approx(dict(study.rows(plain)))
    assert "unsimulated_blocks" in study.column(FAILED)
    ((message,),) = study.findings("checks_not_made", "message")
    assert "simulated_mean was not made for sim, cu, barren" in message
    page = html.unescape((study.out / "report.html").read_text(encoding="utf-8"))
    assert "Media de las realizaciones frente a los datos" in page
    assert "Bloques simulados de Cu, en «Sim»" in page
    assert "bloques que no se simulan" in page
