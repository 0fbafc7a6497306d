import numpy as np
import pytest

import studyengine
from tests.studies import ANY_GRID, Study, close

PLANS = """
cross_validations:
  planned: {estimator: cu_ok, leave_out: hole}
  tight: {estimator: cu_ok, leave_out: hole, passes: [near]}
  by_sample: {estimator: cu_ok, leave_out: sample}
  one_hole: {estimator: cu_ok, withhold: "hole = 'H7'"}
neighborhood_analyses:
  trials:
    estimator: cu_ok
    block_sizes: [[20, 20, 5]]
    max_samples: [2, 6]
    radius_factors: [0.01, 2]
    places: 1000
"""
TRIED = """
  tried: {method: ordinary_kriging, variable: cu, variogram: cu, passes: [tried], discretization: [2, 2, 1]}
  au_id:"""  # noqa: E501


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    study = Study(tmp_path_factory.mktemp("validation")).estimate(PLANS)
    study.edit(
        "  far:", "  tried: {radii: 30, min_samples: 4, max_samples: 12, max_per_hole: 3}\n  far:"
    )
    return study.edit("\n  au_id:", TRIED).run()


def test_a_jackknife_of_one_hole_is_that_hole_left_out(whole):
    points = "SELECT z, actual, estimate, variance FROM cross_validations WHERE name = "
    expected = whole.rows(points + "'planned' AND hole = 'H7' ORDER BY z")
    assert len(expected) == 4
    assert whole.rows(points + "'one_hole' ORDER BY z") == close(expected)


def test_plans_are_compared_on_the_composites_that_all_reached(whole):
    points = "SELECT estimate - actual FROM cross_validations WHERE name = '{}' ORDER BY x, y, z"
    errors = np.array([whole.column(points.format(it)) for it in ("planned", "tight")], dtype=float)
    common = errors[:, ~np.isnan(errors).any(axis=0)]
    assert 0 < common.shape[1] < np.isfinite(errors[0]).sum()
    found = "SELECT name, estimated, mean_error, error_variance FROM cross_validation_comparisons"
    assert whole.rows(found) == close(
        (name, len(own), own.mean(), own.var())
        for name, own in zip(("planned", "tight"), common, strict=True)
    )
    assert (np.isnan(errors[1]).sum(),) in whole.findings("unscored_composites", "count")


def test_a_trial_of_other_searches_is_no_review_check(whole):
    checks = "SELECT subject FROM review_checks WHERE name = 'cross_validation_slope'"
    assert (
        {"planned", "by_sample"}
        <= set(whole.column(checks))
        <= {"planned", "by_sample", "one_hole"}
    )


def test_a_trial_equals_an_estimate_with_that_search(whole):
    found = (
        "SELECT estimated, slope, efficiency, negative_weights FROM neighborhood_analyses WHERE "
    )
    blocks = """SELECT count(tried) / count(*), avg(tried_slope), avg(tried_efficiency),
        avg(tried_negative_weights) FROM blocks"""
    assert whole.rows(found + "radius_factor = 2") == close(whole.rows(blocks))
    assert whole.rows(found + "radius_factor = 0.01") == [(0, None, None, None)]


def test_each_series_holds_the_plan_and_varies_one_setting(whole):
    series = "SELECT max_samples, planned, estimated FROM neighborhood_analyses WHERE varied = "
    few, some, planned = whole.rows(series + "'max_samples'")
    assert [it[:2] for it in (few, some, planned)] == [(2, False), (6, False), (12, True)]
    assert few[2] > some[2] == planned[2]  # two samples need only one hole
    assert whole.findings("lowered_minimum")
    sizes = "SELECT efficiency FROM neighborhood_analyses WHERE varied = 'block_size'"
    small, large = whole.column(sizes)
    assert small < large


def test_distributions_equal_plain_percentiles_and_counts(whole):
    blocks = np.array(whole.column("SELECT cu_ok FROM blocks WHERE cu_ok NOTNULL"))
    of = "WHERE estimator = 'cu_ok'"
    shares, found = np.array(whole.rows(f"SELECT share, blocks FROM block_quantiles {of}")).T
    assert found == pytest.approx(np.quantile(blocks, shares, method="hazen"))
    low, high, share = whole.rows(f"SELECT low, high, block_share FROM block_histograms {of}")[9]
    assert share == pytest.approx(np.mean((blocks >= low) & (blocks < high)))


def test_the_report_shows_it_all(whole):
    html = studyengine.run(whole.spec).reports[0].read_text(encoding="utf-8")
    for text in (
        "side by side",
        "withholding hole",
        "Neighbourhood analysis of",
        "99th percentile",
    ):
        assert text in html


def test_a_source_that_the_estimator_ignores_can_test_it(study):
    study.write(
        """
        data:
          points:
            old: {file: old.csv, x: x, y: y}
            new: {file: new.csv, x: x, y: y}
        variables: {cu: {column: cu, unit: "%", table: [old, new]}}
        estimators: {near: {method: nearest_neighbor, variable: cu, sources: old}}
        cross_validations: {campaigns: {estimator: near, withhold: source = 'new'}}
        """,
        old="x,y,cu; 0,0,1; 10,0,2",
        new="x,y,cu; 1,0,5; 2,0,6; 10,0,7",
    ).run()
    found = study.rows("SELECT actual, estimate FROM cross_validations ORDER BY x")
    assert found == [(5, 1), (6, 1), (7, 2)]


def test_swaths_of_a_turned_grid_run_along_its_axes(study):
    study.estimate(ANY_GRID).edit("density: 2.5}", "density: 2.5, rotation: {azimuth: 30}}").run()
    swaths = "SELECT position, block_mean FROM swaths WHERE estimator = 'cu_ok' AND axis = 'j'"
    plain = "SELECT 10 * j + 5, avg(cu_ok) FROM blocks WHERE cu_ok NOTNULL GROUP BY j ORDER BY j"
    assert study.rows(swaths) == close(study.rows(plain))
    assert set(study.column("SELECT axis FROM swaths")) == {"i", "j", "z"}


@pytest.mark.parametrize(
    ("section", "message"),
    [
        ("cross_validations: {a: {estimator: cu_ok}}", "exactly one of: leave_out, withhold"),
        ("cross_validations: {a: {estimator: cu_ok, withhold: x < -5}}", "no composite of cu"),
        ("cross_validations: {a: {estimator: cu_ok, withhold: x > -5}}", "every composite of cu"),
        ("cross_validations: {a: {estimator: cu_ok, withhold: source = 'core'}}", "'cores'"),
        ("neighborhood_analyses: {a: {estimator: cu_ok}}", "nothing is varied"),
        ("neighborhood_analyses: {a: {estimator: au_id, max_samples: [4]}}", "does not krige"),
        ("neighborhood_analyses: {a: {estimator: cu_ok, block_sizes: [[5, 5]]}}", "needs 3"),
    ],
)
def test_faults(study, section, message):
    assert message in study.estimate(section).fault()


def test_soft_boundaries_drifts_and_partial_blocks(study):
    study.box("west.obj", (-1, -1, -1), (43, 101, 21)).box("all.obj", (-1, -1, -1), (141, 101, 21))
    study.estimate(
        ANY_GRID,
        """
        domains: {west: {solid: west.obj}, east: {solid: all.obj}}
        soft_boundaries: {contact: {between: [west, east], max_distance: 20}}
        cross_validations:
          by_hole: {estimator: drifting, leave_out: hole}
          one_hole: {estimator: drifting, withhold: hole = 'H7'}
        neighborhood_analyses: {trials: {estimator: drifting, max_samples: [6]}}
        """,
    )
    drifting = """  drifting:
    {method: external_drift_kriging, variable: cu, variogram: cu, passes: [far],
     discretization: [1, 1, 1], drift: {gold: {samples: au, blocks: au_id}}}
categorizations:"""
    study.edit("categorizations:", drifting).edit(
        "density: 2.5}", "density: 2.5, subdivide: [5, 1, 1]}"
    )
    study.run()
    places = "SELECT domain, x, y, z FROM {} ORDER BY ALL"
    scored = study.rows(places.format("cross_validations WHERE name = 'by_hole'"))
    assert scored == study.rows(places.format("composites"))
    points = (
        "SELECT z, estimate FROM cross_validations WHERE hole = 'H7' AND name = '{}' ORDER BY z"
    )
    assert study.rows(points.format("one_hole")) == close(study.rows(points.format("by_hole")))
    assert study.value("SELECT min(estimated) FROM neighborhood_analyses") > 0

    centres = "SELECT x, y, z, volume, cu_ok FROM blocks WHERE domain = 'west' AND cu_ok NOTNULL"
    blocks = np.array(study.rows(centres))
    own = np.array(study.rows("SELECT x, y, z, cu FROM composites WHERE domain = 'west'"))
    nearest = own[np.linalg.norm(blocks[:, None, :3] - own[:, :3], axis=2).argmin(axis=1), 3]
    assert np.ptp(blocks[:, 3]) > 0
    means = "SELECT block_mean, nearest_neighbor_mean FROM global_means WHERE estimator = 'cu_ok'"
    expected = np.average([blocks[:, 4], nearest], axis=1, weights=blocks[:, 3])
    assert study.rows(means + " AND domain = 'west'") == close([tuple(expected)])


@pytest.mark.parametrize(("column", "expected"), [("hole: hole, ", []), ("", [(120,)])])
def test_leaving_out_holes_that_have_no_names_is_a_finding(study, column, expected):
    study.estimate("cross_validations: {c: {estimator: au_id, leave_out: hole}}")
    study.edit("hole: hole, ", column).run()
    assert study.findings("samples_without_holes", "count") == expected
