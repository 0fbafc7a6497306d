import json
from itertools import product

import duckdb
import numpy as np
import pytest

import studyengine
from studyengine.api.explaining import explain
from studyengine.audit.explaining.blocks import Explainer
from studyengine.audit.explaining.text import lines
from studyengine.steps.estimation.estimates import Estimate
from studyengine.store.reading import open_run
from tests.forking import command
from tests.studies import Study

METHODS = """
  sk: {method: simple_kriging, variable: cu, mean: 0.6, variogram: cu, passes: [near, far], discretization: [2, 2, 1], floor: 0.45}
  uk: {method: universal_kriging, variable: cu, drift: {along: [x], degree: 1}, variogram: cu, passes: [far], discretization: [2, 2, 1]}
  nn: {method: nearest_neighbor, variable: cu, passes: [near, far]}
  all: {method: inverse_distance, variable: cu, high_grades: {above: 0.8, radii: 15, beyond: cap}}
  co: {method: ordinary_cokriging, variables: [cu, au], variogram: both, passes: [near, far], discretization: [2, 2, 1]}
  sco: {method: simple_cokriging, variables: [cu, au], means: {cu: 0.6, au: 0.3}, variogram: both, passes: [far], discretization: [2, 2, 1]}
categorizations:"""  # noqa: E501
BOTH = """
  both:
    variables: [cu, au]
    model:
      nugget: [[0.02, 0], [0, 0.01]]
      structures: [{type: spherical, sill: [[0.1, 0.04], [0.04, 0.05]], ranges: 60}]
searches:"""
PLANTED = """
data:
  points:
    cores: {file: points.csv, hole: hole, x: x, y: y}
    chips: {file: chips.csv, hole: hole, x: x, y: y}
  exclusions:
    lost: {reason: The bag was lost, holes: [EXCLUDED]}
variables:
  cu: {column: cu, unit: "%", table: [cores, chips]}
domains:
  south: {polygon: {file: south.csv, x: x, y: y}}
  west: {polygon: {file: west.csv, x: x, y: y}}
  ore: {polygon: {file: ore.csv, x: x, y: y}}
soft_boundaries:
  edge: {between: [ore, west], max_distance: 12}
capping: {cu: {ore: 8}}
block_model: {origin: [-5, -5], size: [10, 10], count: [30, 1], thickness: 1, density: 2}
searches:
  few: {radii: 2, min_samples: 3}
  lone: {radii: 2.5, min_holes: 2}
  main: {radii: 20, max_samples: 5, max_per_hole: 1, max_per_octant: 2}
estimators:
  id:
    method: inverse_distance
    variable: cu
    sources: [cores]
    passes: [few, lone, main]
    high_grades: {above: 5, radii: 5, beyond: exclude}
categorizations:
  class:
    method: rules
    estimator: id
    measured: id_nearest < 1
    indicated: id_nearest < 5
    overrides:
      doubt: {where: i = 0, at_most: inferred, reason: Old holes}
statements:
  main: {categorization: class, grades: {cu: id}, cutoff: {grade: cu, at: 0.1}}
assumptions: {data_outside_model: Some samples are meant to be out of reach.}
"""
POINTS = """hole,x,y,cu
A,1,1,1; A,1.5,1.5,1; B,3,2,20; OCTANT,4,4,1; C,4,-4,1; TWIN,4,-4,3; D,-5,5,1; LENT,-11,1,1
LATE,12,-5,1; FAR,22,1,1; RICH,6,-1,7; BLANK,2,-1,; SOUTH,1,-11,1; WEST,-13,1,1; EXCLUDED,2,2,1"""


@pytest.fixture(scope="module")
def methods(tmp_path_factory):
    study = Study(tmp_path_factory.mktemp("methods")).estimate()
    study.edit("\ncategorizations:", METHODS).edit("\nsearches:", BOTH)
    study.edit("    measured:", "    smoothing: {min_blocks: 12}\n    measured:").run()
    (study.folder / "points.csv").unlink()
    return study


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    def box(left, right, low, high):
        return f"x,y; {left},{low}; {right},{low}; {right},{high}; {left},{high}"

    outlines = {
        "south": (-50, 50, -50, -10),
        "west": (-50, -10, -10, 50),
        "ore": (-10, 95, -10, 50),
    }
    tables = {name: box(*it) for name, it in outlines.items()}
    study = Study(tmp_path_factory.mktemp("planted"))
    return study.write(PLANTED, points=POINTS, chips="hole,x,y,cu; CHIP,1,2,1", **tables).run()


@pytest.mark.parametrize("name", ["cu_ok", "au_id", "sk", "uk", "nn", "all", "co", "sco"])
def test_the_weights_give_the_stored_grade(methods, name):
    estimated = 0
    with open_run(methods.out / "study.duckdb") as run:
        explainer = Explainer(run)
        for i, j in product(range(0, 14, 3), (1, 5, 8)):
            answer = explainer.block((i, j, (i + j) % 4), name)
            assert answer.reproduces
            for it in answer.parts[0].estimates:
                assert bool(it.used) == (it.stored is not None)
                if it.used:
                    total = sum(used.weight * used.value for used in it.used) + it.mean_term
                    assert max(total, it.floor or -np.inf) == pytest.approx(it.stored, abs=1e-9)
                    assert [bool(each.failure) for each in it.passes][-1:] == [False]
                    estimated += 1
    assert estimated >= 10


def test_each_sample_left_out_has_its_reason(planted):
    (estimate,) = explain(planted.out, block=(0, 0)).parts[0].estimates
    found = {it.reason: [each.composite.hole for each in it.nearest] for it in estimate.left_out}
    assert found == {
        "max_per_hole": ["A"],
        "max_per_octant": ["OCTANT"],
        "max_samples": ["LATE"],
        "outside_ellipsoid": ["FAR"],
        "high_grade": ["RICH"],
        "missing_value": ["BLANK"],
        "other_domain": ["SOUTH"],
        "other_source": ["CHIP"],
        "soft_boundary": ["WEST"],
        "excluded": ["EXCLUDED"],
    }
    assert [it.failure for it in estimate.passes] == ["min_samples is 3", "min_holes is 2", None]
    used = {it.composites[0].hole: it for it in estimate.used}
    assert (used["B"].value, used["B"].cap, used["B"].composites[0].uncapped) == (8, 8, 20)
    assert used["C"].value == 2
    assert [it.rows for it in used["C"].composites] == [["points.csv:6"], ["points.csv:7"]]
    assert [name for name, it in used.items() if it.is_borrowed] == ["LENT"]


def test_the_category_and_the_statement(planted):
    answer = explain(planted.out, at=(4.9, -4.9))
    (category,), (standing,) = answer.parts[0].categories, answer.parts[0].statements
    assert [it.is_met for it in category.limits] == [False, True, True]
    assert category.limits[0].values == {"id_nearest": pytest.approx(2**0.5)}
    assert category.changes == ["made inferred by the override doubt (Old holes)"]
    assert standing.tonnes == pytest.approx(200)
    assert max(map(len, lines(answer, full=True))) <= 100


@pytest.mark.parametrize(
    ("block", "words"),
    [((8, 0), "it meets no pass"), ((20, 0), "in no domain"), ((-1, 0), "outside the grid")],
)
def test_a_block_without_a_grade_gets_a_plain_answer(planted, block, words):
    answer = explain(planted.out, block=block)
    assert answer.reproduces and words in "\n".join(lines(answer))


def test_the_rows_behind_a_composite_of_a_formula(study):
    study.one_hole(
        """
        variables:
          cu: {column: CU, unit: "%"}
          rock: {column: ROCK, type: category}
          twice: {formula: 2 * cu, unit: "%"}
        composites: {length: 4}
        block_model: {origin: [-5, -5, 92], size: [10, 10, 4], count: [1, 1, 2], density: 2}
        searches: {bench: {radii: 20, within_bench: true}}
        estimators: {id: {method: inverse_distance, variable: twice, passes: [bench]}}
        """,
        assay="HOLE,FROM,TO,CU; A,6,8,4; A,0,3,1; A,3,5,2; A,5,6,",
        logs="HOLE,FROM,TO,ROCK; A,0,8,tuff",
    ).edit(
        "      assays:",
        "      logs: {file: logs.csv, hole: HOLE, from: FROM, to: TO}\n      assays:",
    )
    (estimate,) = explain(study.run().out, block=(0, 0, 0)).parts[0].estimates
    assert [it.composites[0].rows for it in estimate.used] == [["assay.csv:2", "assay.csv:4"]]
    assert [(it.reason, it.nearest[0].composite.rows) for it in estimate.left_out] == [
        ("other_bench", ["assay.csv:3", "assay.csv:4"])
    ]


def test_an_edited_grade_exits_1(planted, tmp_path):
    copy = tmp_path / "study.duckdb"
    copy.write_bytes((planted.out / "study.duckdb").read_bytes())
    with duckdb.connect(copy) as connection:
        (table,) = connection.sql(
            "SELECT table_name FROM duckdb_columns() "
            "WHERE schema_name = 'step_tables' AND column_name = 'id_pass'"
        ).fetchone()
        connection.execute(f'UPDATE step_tables."{table}" SET id = id * 1.001')
    done = command("explain", copy, "--block", "0,0", "--json", "--figure", tmp_path / "a.svg")
    assert done.returncode == 1 and json.loads(done.stdout)["reproduces"] is False
    assert "Search ellipsoid" in (tmp_path / "a.svg").read_text(encoding="utf-8")


def test_another_version_of_a_step_is_named(planted, monkeypatch):
    monkeypatch.setattr(Estimate, "version", 99)
    with pytest.raises(studyengine.StudyError, match="another version of the step 'estimate id'"):
        explain(planted.out, block=(0, 0))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({}, "name one block"),
        ({"block": (1,)}, "2 whole indices"),
        ({"at": (np.nan, 1)}, "2 coordinates"),
        ({"block": (0, 0), "estimator": "di"}, "no estimator 'di'"),
        ({"block": (0, 0), "figure": "a.gif"}, "cannot draw"),
    ],
)
def test_bad_requests(planted, options, words):
    with pytest.raises(studyengine.StudyError, match=words):
        explain(planted.out, **options)
