"""The stored comparison is printed as tonnes, so an edit of it must be named."""

import json
import shutil

import duckdb
import pytest

import studyengine
from tests.audit.test_verify import command
from tests.studies import Study

SPEC = """
data: {points: {cores: {file: points.csv, x: x, y: y}}}
variables: {cu: {column: cu, unit: "%"}}
block_model: {origin: [0, 0], size: [10, 10], count: [3, 1], thickness: 1, density: 2}
estimators: {nn: {method: nearest_neighbor, variable: cu}}
categorizations: {class: {method: rules, estimator: nn, measured: nn_nearest < 9}}
statements:
  main: {categorization: class, grades: {cu: nn}, cutoff: {grade: cu, at: 0.5}}
"""


@pytest.fixture(scope="module")
def databases(tmp_path_factory):
    study = Study(tmp_path_factory.mktemp("compared"))
    study.write(SPEC, points="x,y,cu; 5,5,1; 15,5,2; 25,5,3").run()
    study.write(SPEC, "changes: {since: 1, attribute: true}").edit("at: 0.5", "at: 1.5")
    study.edit("density: 2", "density: 3").run()
    study.edit("since: 1", "since: 1, results: results/test")
    studyengine.run(study.spec, study.folder / "apart", report=False)
    return {"here": study.out / "study.duckdb", "apart": study.folder / "apart" / "study.duckdb"}


def edited(database, folder, edits):
    copy = shutil.copy(database, folder)
    with duckdb.connect(copy) as connection:
        (content,) = connection.execute("SELECT content FROM catalogue.comparisons").fetchone()
        recorded = json.loads(content)
        for path, change in edits.items():
            *parents, last = (int(it) if it.isdigit() else it for it in path.split("."))
            node = recorded["comparison"]
            for key in parents:
                node = node[key]
            node[last] = node[last] + change if isinstance(change, int) else change
        connection.execute("UPDATE catalogue.comparisons SET content = ?", [json.dumps(recorded)])
    return copy


@pytest.mark.parametrize(("where", "words"), [("here", "Run 1, which"), ("apart", "another data")])
def test_a_verified_run_says_what_is_left_unproved(databases, where, words):
    answer = command("verify", databases[where])
    assert answer.exit_code == 0
    assert words in answer.stdout and "sign-offs" in answer.stdout
    assert ("Other runs" in answer.stdout) == (where == "here")


BAR = "attribution.stages.{}.effects.measured.tonnes"
EDITS = [
    ("apart", {"statements.0.after.categories.measured.tonnes": 1}, "this run gives"),
    ("apart", {BAR.format(0): 1}, "bars' sum"),
    ("apart", {BAR.format(0): 1, "attribution.after.measured.tonnes": 1}, "run's statement"),
    ("apart", {"statements": None}, "cannot be read"),
    ("here", {"statements.0.before.categories.measured.tonnes": 1}, "before.categories"),
    ("here", {BAR.format(0): 1, BAR.format(1): -1}, "stages[0]"),
    ("here", {"parameters": []}, "at parameters"),
    ("here", {"before.fingerprint": "0"}, "not with the run"),
]


@pytest.mark.parametrize(("where", "edits", "words"), EDITS)
def test_an_edited_comparison_is_named(databases, tmp_path, where, edits, words):
    outcome = studyengine.verify(edited(databases[where], tmp_path, edits))
    (found,) = outcome.differences
    assert (outcome.status, found.kind) == ("differs", "comparison")
    assert words in found.message
