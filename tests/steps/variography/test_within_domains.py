"""One variogram for two domains that share a law, but neither a mean nor a variance."""

import numpy as np
import pytest

from tests.studies import POINTS, Study

SPEC = """
variables: {a: {column: a, unit: "%"}, b: {column: b, unit: "%"}}
domains:
  rich: {polygon: [[0, 0], [100, 0], [100, 300], [0, 300]]}
  poor: {polygon: [[100, 0], [300, 0], [300, 300], [100, 300]]}
block_model: {origin: [0, 0], size: [100, 100], count: [3, 1]}
searches: {near: {radii: 30, max_samples: 8}}
estimators:
  plain: {method: ordinary_kriging, variable: a, variogram: typed, passes: [near], discretization: [1, 1]}
  shared: {method: ordinary_kriging, variable: a, variogram: shares, passes: [near], discretization: [1, 1]}
  fitted: {method: ordinary_kriging, variable: a, variogram: both, passes: [near], discretization: [1, 1]}
variograms:
  typed: {variable: a, model: &law {nugget: 0.2, structures: [{type: exponential, sill: 0.8, ranges: 30}]}}
  shares: {variable: a, within_domains: true, model: {<<: *law, standardized: true}}
  both:
    variables: [a, b]
    within_domains: true
    experimental: &lags {lag: 4, lags: 12, directions: {every: {azimuth: 0, tolerance: 90}}}
    model: {fit: [exponential]}
"""  # noqa: E501
MEASURES = ["variogram", "correlogram", "madogram", "pairwise_relative"]


def field(random, points):
    waves = random.normal(size=(2, 1000)) / np.abs(random.normal(size=1000)) / 10
    smooth = np.cos(points @ waves + random.uniform(0, 7, 1000)).sum(axis=1) / np.sqrt(500)
    return np.sqrt(0.8) * smooth + np.sqrt(0.2) * random.normal(size=len(points))


@pytest.fixture(scope="module", params=range(2))
def pooled(request, tmp_path_factory):
    """The rich domain is four times the poor one, so it has sixteen times the variance."""
    random = np.random.default_rng(request.param)
    points = random.uniform(0, 300, (3000, 2))
    first, second = field(random, points), field(random, points)
    scale = np.where(points[:, 0] < 100, 4, 1)
    a, b = scale * (8 + first), scale * (8 + 0.6 * first + 0.8 * second)
    entries = (
        f"  {it}: {{variable: a, within_domains: true, experimental: {{<<: *lags, measure: {it}}}, "
        "model: {fit: [exponential], standardized: true}}\n"
        for it in MEASURES
    )
    rows = (",".join(map(str, row)) for row in np.column_stack([points, a, b]))
    study = Study(tmp_path_factory.mktemp("within"))
    return study.write(POINTS, SPEC + "".join(entries), points="x,y,a,b;" + ";".join(rows)).run()


def test_a_correlogram_does_not_take_the_domains_means_for_correlation(pooled):
    sql = "SELECT distance, gamma FROM experimental_variograms WHERE variogram = 'correlogram'"
    distance, gamma = np.array(pooled.rows(sql)).T
    assert gamma == pytest.approx(1 - 0.8 * np.exp(-distance / 10), abs=0.1)


@pytest.mark.parametrize("measure", MEASURES)
def test_every_measure_levels_off_at_the_variance_within_the_domains(pooled, measure):
    within = pooled.value(
        "SELECT sum(n * v) / sum(n) FROM "
        "(SELECT count(*) AS n, var_pop(a) AS v FROM composites GROUP BY domain)"
    )
    sql = f"SELECT variance, total_sill FROM variogram_sills WHERE variogram = '{measure}'"
    ((variance, sill),) = pooled.rows(sql)
    assert variance == pytest.approx(within)
    assert sill == pytest.approx(within, rel=0.1)


def test_cross_sills_hold_the_correlation_within_the_domains(pooled):
    sills = pooled.column(
        "SELECT sum(sill) FROM coregionalizations GROUP BY variable, other_variable "
        "ORDER BY variable, other_variable"
    )
    assert sills[1] / np.sqrt(sills[0] * sills[3]) == pytest.approx(0.6, abs=0.08)


def test_each_domain_is_kriged_with_its_own_variance(pooled):
    variances = dict(pooled.rows("SELECT domain, var_pop(a) FROM composites GROUP BY 1"))
    sql = "SELECT domain, shared_variance / plain_variance, fitted_variance / plain_variance"
    for domain, typed, fitted in pooled.rows(f"{sql} FROM blocks"):
        assert typed == pytest.approx(variances[domain])
        assert fitted == pytest.approx(variances[domain], rel=0.25)
