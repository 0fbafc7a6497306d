from statistics import NormalDist

import numpy as np
import pytest

import studyengine
from tests.studies import close

DATA = """
data:
  points:
    cores: {file: points.csv, hole: hole, x: x, y: y, z: z}
variables: {cu: {column: cu, unit: "%"}, au: {column: au, unit: g/t, negative: keep}}
"""
TWO_HOLES = """hole,x,y,z,cu,au
    A,0,0,0,1,1; A,0,0,-2,2,0; A,0,0,-4,5,0; B,2,0,0,9,-1; B,2,0,-2,13,3; ,9,0,0,0,0; ,9,0,-2,4,0"""
EVERY = "lag: 2, lags: 2, directions: {every: {azimuth: 0, tolerance: 90}}"
UPRIGHT = "lag: 2, lags: 1, directions: {down: {azimuth: 0, plunge: 90, tolerance: 5}}"
LAGS = "SELECT lag, pairs, gamma FROM experimental_variograms WHERE pairs > 0"


def variogram(study, experimental, keys="variable: cu", points=TWO_HOLES, more=""):
    section = f"variograms: {{it: {{{keys}, experimental: {{{experimental}}}}}}}"
    return study.write(DATA, more, section, points=points)


def test_a_downhole_variogram_pairs_only_within_named_holes(study):
    variogram(study, EVERY + ", downhole: {lag: 2, lags: 2}").run()
    down = " AND direction = 'downhole'"
    assert study.rows(LAGS + down) == close([(1, 3, (1 + 9 + 16) / 6), (2, 1, 8)])
    assert (
        study.value("SELECT DISTINCT plunge FROM experimental_variograms WHERE true" + down) == 90
    )


def test_an_indicator_variogram_counts_the_pairs_across_the_threshold(study):
    variogram(study, UPRIGHT, "variable: cu, transform: {indicator: 5}").run()
    assert study.rows(LAGS) == close([(1, 4, 1 / 8)])
    study.edit("indicator: 5", "indicator: 50").run()
    assert study.findings("constant_indicator")


def test_normal_scores_are_declustered(study):
    cells = "declustering: {method: cell, size: [5, 5, 50], offsets: 1}"
    variogram(study, UPRIGHT, "variable: cu, transform: normal_scores", more=cells).run()
    values, weights = np.array(study.rows("SELECT cu, weight FROM composites ORDER BY cu")).T
    assert np.ptp(weights) > 0
    shares = (np.cumsum(weights) - weights / 2) / weights.sum()
    score = dict(zip(values, map(NormalDist().inv_cdf, shares), strict=True))
    steps = np.array([score[a] - score[b] for a, b in [(1, 2), (2, 5), (9, 13), (0, 4)]])
    assert study.rows(LAGS) == close([(1, 4, np.mean(steps**2) / 2)])


def test_a_pairwise_relative_variogram_says_what_it_leaves_out(study):
    variogram(study, UPRIGHT + ", measure: pairwise_relative", "variable: au").run()
    assert study.rows(LAGS) == close([(1, 1, 2)])
    assert study.findings("pairs_left_out", "count") == [(5,)]


@pytest.mark.parametrize(
    ("settings", "plane"),
    [("{}", "east_west"), ("{rotation: {gslib: [90, -30, 0]}}", "major_minor")],
)
def test_a_map_finds_the_dip_of_layers(study, settings, plane):
    x, y, z = np.random.default_rng(0).uniform(0, 60, (3, 900))
    cu = 2 + np.sin((x * np.sin(np.pi / 6) + z * np.cos(np.pi / 6)) / 9)  # dips 30° to the east
    rows = [
        f"H{n},{a},{b},{c},{d},1" for n, (a, b, c, d) in enumerate(zip(x, y, z, cu, strict=True))
    ]
    points = ";".join(["hole,x,y,z,cu,au", *rows])
    variogram(study, f"lag: 8, lags: 3, map: {settings}", points=points).run()
    least = f"SELECT azimuth, plunge FROM variogram_maps WHERE plane = '{plane}' AND lag = 3"
    assert study.rows(least + " ORDER BY gamma LIMIT 1") == close([(90, 30)])


def test_the_report_draws_maps_and_cross_variograms(study):
    variogram(study, EVERY + ", map: {}, downhole: {lag: 2, lags: 2}", "variables: [cu, au]")
    html = studyengine.run(study.spec).reports[0].read_text(encoding="utf-8")
    assert "Variogram maps of Au" in html
    assert "Direct and cross" in html


@pytest.mark.parametrize(
    ("experimental", "keys", "message"),
    [
        (
            EVERY.replace("90", "90, plunge_tolerance: 9"),
            "variable: cu",
            "does not apply to a cone",
        ),
        (EVERY.replace("tolerance", "azimuth_tolerance"), "variable: cu", "'plunge_tolerance'"),
        ("lag: 2, lags: 2", "variable: cu", "there is no direction"),
        (EVERY + ", measure: madogram", "variables: [cu, au]", "no cross form"),
        (EVERY, "variable: cu, transform: normal_score", "'normal_scores'"),
        (EVERY, "variable: cu, transform: {indicater: 1}", "'indicator'"),
        (
            EVERY + ", measure: pairwise_relative",
            "variable: cu, transform: normal_scores",
            "divides",
        ),
    ],
)
def test_faults(study, experimental, keys, message):
    assert message in variogram(study, experimental, keys).fault()


@pytest.mark.parametrize(("lag", "warnings"), [(2, 1), (5, 0), (10, 0)])
def test_check_warns_of_a_downhole_lag_shorter_than_the_composites(study, lag, warnings):
    sections = f"""
    variables: {{cu: {{column: CU, unit: "%"}}}}
    composites: {{length: 5}}
    variograms:
      cu: {{variable: cu, experimental: {{{EVERY}, downhole: {{lag: {lag}, lags: 3}}}}}}
    """
    study.one_hole(sections, assay="HOLE,FROM,TO,CU; A,0,10,1; A,10,20,2")
    kinds = studyengine.check(study.spec).findings["kind"].to_pylist()
    assert kinds.count("short_downhole_lag") == warnings
