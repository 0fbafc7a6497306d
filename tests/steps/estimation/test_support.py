import numpy as np
import pytest
from scipy.special import ndtr, ndtri

from studyengine.report.document.model import Detail, Figure, Note
from studyengine.report.drawing.sheet import house_style
from studyengine.report.exhibits.support.smoothing import smoothing_exhibits
from studyengine.report.sections.studies import support
from studyengine.report.study import Study as Reported
from studyengine.store.reading import open_run
from tests.studies import ANY_GRID, POINTS, Study

SIGMAS, COUNT = {"cu": 0.6, "au": 0.9}, 1500
JOINT = """
variables:
  cu: {column: cu, unit: "%"}
  au: {column: au, unit: g/t}
  cueq: {formula: cu + 0.5 * au, unit: "%"}
block_model: {origin: [0, 0], size: [20, 20], count: [5, 5], density: 2.5}
variograms:
  both:
    variables: [cu, au]
    model:
      nugget: [[0.2, 0], [0, 0.3]]
      structures: [{type: spherical, sill: [[0.8, 0.5], [0.5, 0.7]], ranges: 50}]
change_of_support:
  blocks:
    variables: [cu, au]
    variogram: both
    discretization: [8, 8]
    cutoffs: {cu: [0.8, 1.5], cueq: [0, 2]}
"""
COMPARED = """
declustering: {method: cell, size: [25, 25, 20]}
domains:
  west: {solid: west.obj}
  east: {solid: east.obj}
change_of_support:
  blocks: {variable: cu, variogram: cu, discretization: [6, 6, 4], cutoffs: [0.5]}
simulations:
  sim:
    {method: sequential_gaussian, variable: cu, variogram: scores, realizations: 3, seed: 1,
     nodes: [1, 1, 1], passes: [far]}
selectivity_comparisons:
  copper:
    methods:
      samples: {samples: declustered}
      kriging: {estimators: cu_ok}
      discrete_gaussian: {change_of_support: blocks}
      simulation: {simulation: sim}
    reference: simulation
    cutoffs: {cu: [0.5, 0.7, 90]}
"""
SCORES = """variograms:
  scores:
    variable: cu
    transform: normal_scores
    model: {nugget: 0.2, structures: [{type: spherical, sill: 0.8, ranges: 60}]}
"""


def lognormals(study, *sections):
    """Quantiles of two lognormals of mean 1, at places of their own: no sample has both."""
    scores = ndtri((np.arange(COUNT) + 0.5) / COUNT)
    cu, au = (np.exp(it * scores - it**2 / 2) for it in SIGMAS.values())
    rows = [f"{n % 50 * 2},{n // 50 * 3},{it:.6f}," for n, it in enumerate(cu)]
    rows += [f"{n % 50 * 2 + 1},{n // 50 * 3},,{it:.6f}" for n, it in enumerate(au)]
    return study.write(POINTS, *sections, points=";".join(["x,y,cu,au", *rows]))


def compared(study):
    study.box("west.obj", (-9, -9, -9), (40, 109, 29)).box("east.obj", (40, -9, -9), (149, 109, 29))
    study.estimate(COMPARED, ANY_GRID).edit("variograms:\n", SCORES)
    return study.edit("density: 2.5", "density: {west: 2, east: 3}")


@pytest.fixture(scope="module")
def joint(tmp_path_factory):
    return lognormals(Study(tmp_path_factory.mktemp("joint")), JOINT).run()


@pytest.fixture(scope="module")
def side_by_side(tmp_path_factory):
    return compared(Study(tmp_path_factory.mktemp("compared"))).run()


def test_heterotopic_lognormals_have_their_closed_form(joint):
    places = (np.indices((8, 8)).reshape(2, -1).T + 0.5) * 2.5
    h = np.linalg.norm(places[:, None] - places, axis=2) / 50
    sigmas = np.array([*SIGMAS.values()])
    deviations = np.array(joint.column("SELECT std FROM support_statistics"))
    assert deviations == pytest.approx(np.sqrt(np.exp(sigmas**2) - 1), rel=0.02)
    within = np.mean(1 - 1.5 * h + 0.5 * h**3) * np.array([[0.8, 0.5], [0.5, 0.7]])
    logs = np.log1p(within * np.outer(deviations, deviations))
    b = np.sqrt(logs.diagonal())
    rho = logs[0, 1] / b.prod()
    found = joint.column("SELECT support_coefficient FROM support_statistics")
    assert found == pytest.approx(b / sigmas, rel=0.015)
    pair = "FROM support_correlations WHERE variable > other_variable"
    assert joint.value(f"SELECT scores {pair}") == pytest.approx(rho, abs=0.005)
    assert joint.value(f"SELECT composites {pair}") is None
    score = np.log([0.8, 1.5]) / b[0] + b[0] / 2
    tonnes = ndtr(-score)
    expected = np.array([tonnes, ndtr(b[0] - score) / tonnes, ndtr(rho * b[1] - score) / tonnes])
    rows = joint.rows(
        """SELECT proportion, s.grade, g.grade FROM selectivity s
        JOIN selectivity_grades g USING (variable, cutoff)
        WHERE variable = 'cu' AND other_variable = 'au' ORDER BY cutoff"""
    )
    assert pytest.approx(expected, rel=0.01) == np.array(rows).T


def test_a_formula_is_cut_on_and_agrees_with_its_parts(joint):
    where = "WHERE variable = 'cueq' AND cutoff = 2"
    parts = dict(joint.rows(f"SELECT other_variable, grade FROM selectivity_grades {where}"))
    ((grade, error),) = joint.rows(f"SELECT grade, proportion_error FROM selectivity {where}")
    assert grade == pytest.approx(parts["cu"] + 0.5 * parts["au"])
    assert 0 < error < 5e-4


def test_means_are_kept_and_variances_fall(joint):
    rows = joint.rows("SELECT mean, block_mean, variance_ratio FROM support_statistics")
    for mean, block_mean, kept in rows:
        assert block_mean == pytest.approx(mean, rel=1e-6)
        assert 0.4 < kept < 0.7
    assert len(joint.findings("support_without_declustering")) == 1


def test_doubtful_data_are_warned_of(tmp_path):
    rows = [f"{n},0,{max(0, n - 9)},3" for n in range(20)]
    study = Study(tmp_path).write(POINTS, JOINT, points=";".join(["x,y,cu,au", *rows]))
    study.edit("[8, 8]", "[2, 1]").run()
    messages = " ".join(study.column("SELECT message FROM findings WHERE severity = 'warning'"))
    for text in ("50% of cu is 0", "100% of au is 3", "20 composites of cu", "Use more points"):
        assert text in messages
    assert study.column("SELECT grade FROM selectivity_grades WHERE other_variable = 'au'") == (
        pytest.approx([3] * 4)
    )


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("{cu: [0.8, 1.5], cueq: [0, 2]}", "[1]", "the cut-offs need their grade"),
        ("cueq: [0, 2]", "mo: [1]", "'mo' does not follow from"),
        ("[8, 8]", "[1, 1]", "one point is no block"),
        ("    variogram: both\n", "", "'variogram' is missing"),
        ("type: spherical", "type: power, exponent: 1", "has a power structure"),
        ("    model:", "    transform: {indicator: 1}\n    model:", "is of an indicator"),
    ],
)
def test_a_faulty_model_is_refused(tmp_path, old, new, said):
    assert said in lognormals(Study(tmp_path), JOINT).edit(old, new).fault()


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("reference: simulation", "reference: simulated", "not one of these methods"),
        ("estimators: cu_ok}", "estimators: au_id}", "'kriging' does not give cu"),
        ("cutoffs: [0.5]}", "cutoffs: [0.5], domains: [west]}", "does not cover east"),
        ("{estimators: cu_ok}", "{columns: {cu: truth}}", "no column named 'truth'"),
    ],
)
def test_a_faulty_comparison_is_refused(tmp_path, old, new, said):
    assert said in compared(Study(tmp_path)).edit(old, new).fault()


def test_each_method_is_cut_over_the_same_blocks(side_by_side):
    common = "FROM blocks WHERE cu_ok IS NOT NULL AND sim_mean IS NOT NULL"
    ground = f"(SELECT domain, sum(tonnes) AS whole {common} GROUP BY domain)"
    sets = {
        "kriging": f"SELECT cu_ok AS g, tonnes AS w {common}",
        "simulation": f"""SELECT value AS g, tonnes AS w
            FROM realizations JOIN (SELECT * {common}) USING (i, j, k, domain)""",
        "samples": f"""SELECT cu AS g, whole * weight / sum(weight) OVER (PARTITION BY domain) AS w
            FROM composites JOIN {ground} USING (domain)""",
    }
    expected = {
        method: side_by_side.rows(
            f"""SELECT sum(w) FILTER (g >= 0.7) / sum(w), weighted_avg(g, (g >= 0.7)::INT * w),
            sum(g * w) FILTER (g >= 0.7) / sum(w) FROM ({sql})"""
        )[0]
        for method, sql in sets.items()
    }
    for method, own in expected.items():
        (row,) = side_by_side.rows(
            f"""SELECT proportion, grade, metal, metal_difference FROM selectivity_comparisons
            WHERE domain IS NULL AND cutoff = 0.7 AND method = '{method}'"""
        )
        assert row == pytest.approx((*own, own[2] / expected["simulation"][2] - 1), rel=1e-6)
    left_out = side_by_side.value(f"SELECT (SELECT count(*) FROM blocks) - count(*) {common}")
    counts = side_by_side.findings("left_out_of_selectivity", "count")
    assert sum(it for (it,) in counts) == left_out > 0


def test_the_model_is_compared_as_it_stands(side_by_side):
    own = side_by_side.rows("SELECT domain, proportion, grade FROM selectivity")
    assert [pytest.approx(it) for it in own] == side_by_side.rows(
        """SELECT domain, proportion, grade FROM selectivity_comparisons
        WHERE method = 'discrete_gaussian' AND cutoff = 0.5 AND domain IS NOT NULL"""
    )


def test_smoothing_is_measured_at_the_mean_of_the_estimate(side_by_side):
    ((mean, std, share),) = side_by_side.rows(
        """SELECT avg(cu_ok), stddev_pop(cu_ok), avg((cu_ok >= 0.5)::INT)
        FROM blocks WHERE domain = 'east'"""
    )
    cv = side_by_side.value("SELECT block_std / mean FROM support_statistics WHERE domain = 'east'")
    ratio = side_by_side.value("SELECT std_ratio FROM smoothing WHERE domain = 'east'")
    assert ratio == pytest.approx(std / mean / cv, rel=1e-4)
    check = "SELECT value, passed FROM review_checks WHERE name = 'smoothing' AND domain = 'east'"
    assert side_by_side.rows(check) == [(ratio, abs(ratio - 1) <= 0.25)]
    curve = "FROM smoothing_curves WHERE domain = 'east'"
    assert side_by_side.value(f"SELECT proportion {curve} AND is_listed") == pytest.approx(share)
    assert side_by_side.value(f"SELECT expected_grade {curve} AND cutoff = 0") == pytest.approx(
        mean
    )


def test_empty_domains_and_a_pure_nugget_are_said_and_reported(tmp_path):
    sections = """
    variables: {cu: {column: cu, unit: "%"}}
    domains:
      drilled: {polygon: [[0, 0], [50, 0], [50, 10], [0, 10]]}
      undrilled: {polygon: [[50, 0], [90, 0], [90, 10], [50, 10]]}
    block_model: {origin: [0, 0], size: [10, 10], count: [9, 1]}
    variograms: {cu: {variable: cu, model: {nugget: 1, structures: []}}}
    estimators: {cu_id: {method: inverse_distance, variable: cu}}
    change_of_support: {blocks: {variable: cu, variogram: cu, discretization: [4, 4], cutoffs: [9]}}
    selectivity_comparisons:
      all:
        methods: {samples: {samples: declustered}, model: {change_of_support: blocks}}
        reference: model
        cutoffs: {cu: [2, 9]}
    """
    study = Study(tmp_path).write(POINTS, sections, points="x,y,cu;5,5,1;15,5,2;25,5,6").run()
    messages = " ".join(study.column("SELECT message FROM findings"))
    for text in ("no model in undrilled", "leaves out undrilled", "keep 0% of the variance"):
        assert text in messages
    found = "SELECT proportion, grade FROM selectivity_comparisons WHERE method = 'model'"
    assert study.rows(found) == [pytest.approx((1, 3)), (0, None)]
    with house_style(), open_run(study.out / "study.duckdb") as run:
        blocks = [*smoothing_exhibits(Reported(run)), *support.section(Reported(run))]
    blocks += [exhibit for it in blocks if isinstance(it, Detail) for exhibit in it.exhibits]
    assert sum(isinstance(it, Figure) for it in blocks) == 3
    assert any("no model in Undrilled" in it.text for it in blocks if isinstance(it, Note))
