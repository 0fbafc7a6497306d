import shutil
import subprocess

import pytest

import studyengine
from studyengine.steps.resources.statement import State
from tests.reading import query


def test_an_unchanged_study_computes_nothing_and_adds_no_run(ran):
    (ran.folder / "points.csv").touch()
    completed = ran.run().completed
    assert (completed.computed, completed.is_new, completed.results.run) == ([], False, 1)


@pytest.mark.parametrize(
    ("old", "new", "computed"),
    [
        ("variables:", "# A comment\nvariables:", []),
        ("name: test", "name: test, title: New", []),
        ("at: 0.5", "at: 0.6", ["statement main", "review checks"]),
        ("lag: 10", "lag: 12", ["experimental variogram cu", "variogram cu", "review checks"]),
    ],
)
def test_only_what_a_change_touches_is_computed(ran, old, new, computed):
    completed = ran.edit(old, new).run().completed
    assert (completed.computed, completed.results.run) == (computed, 2)


@pytest.mark.parametrize(
    ("old", "new", "file"),
    [
        ("nugget: 0.02", "nugget: 0.05", "study.yaml"),
        ("radii: 30", "radii: 20", "study.yaml"),
        ("length_unit: m", "length_unit: ft", "study.yaml"),
        ("unit: g/t", "unit: ppb", "study.yaml"),
        ("<= 12", "<= 9", "study.yaml"),
        ("variograms:", "capping: {cu: {all: 0.8}}\nvariograms:", "study.yaml"),
        ("  points:", "  duplicates: {within: 6}\n  points:", "study.yaml"),
        (",7,0.", ",7,3.", "points.csv"),
    ],
)
def test_a_run_that_reuses_steps_equals_a_fresh_one(ran, old, new, file):
    before = ran.rows("FROM statements")
    reusing = ran.edit(old, new, file).run().completed.results
    fresh = studyengine.run(ran.spec, ran.folder / "fresh", report=False).results
    assert ran.rows("FROM statements") != before
    assert reusing.views() == fresh.views()
    for view in fresh.views():
        assert query(reusing, f"FROM {view}") == query(fresh, f"FROM {view}"), view


def test_a_new_density_estimates_nothing_again(ran):
    computed = ran.edit("density: 2.5", "density: 2.6").run().completed.computed
    assert {"tonnes", "statement main"} <= set(computed)
    assert not {"block model", "estimate cu_ok", "estimate au_id"} & set(computed)


def test_a_new_algorithm_version_is_computed_again(ran, monkeypatch):
    monkeypatch.setattr(State, "version", State.version + 1)
    assert ran.run().completed.computed == ["statement main", "review checks"]


def test_a_failed_run_is_invisible_and_the_next_resumes(ran, monkeypatch):
    before = ran.rows("FROM blocks")
    ran.edit("radii: 30", "radii: 25")
    with monkeypatch.context() as patch:
        patch.setattr(State, "compute", lambda *_: exec("raise KeyboardInterrupt"))
        with pytest.raises(KeyboardInterrupt):
            ran.run()
    latest = studyengine.open_results(ran.spec)
    assert latest.run == 1
    assert [tuple(row.values()) for row in latest.query("FROM blocks").to_pylist()] == before
    assert ran.run().completed.computed == ["statement main", "review checks"]


def test_bad_data_leaves_earlier_runs_as_they_were(ran):
    content = (ran.out / "study.duckdb").read_bytes()
    assert "points.csv:2" in ran.edit(",2,0.", ",2,x.", "points.csv").fault()
    assert (ran.out / "study.duckdb").read_bytes() == content


def test_check_reads_the_data_and_writes_nothing(study):
    study.estimate().edit(",2,0.", ",2,-0.", "points.csv").edit('"%"', '"%", negative: missing')
    checked = studyengine.check(study.spec)
    assert "negative_values" in checked.findings["kind"].to_pylist()
    assert not (study.folder / "results").exists()


@pytest.mark.skipif(shutil.which("git") is None, reason="git is not installed")
def test_a_run_records_its_commit_and_whether_its_inputs_differ(study):
    def git(*arguments):
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        call = ["git", "-C", study.folder, *identity, "-c", "commit.gpgsign=false", *arguments]
        return subprocess.run(call, check=True, capture_output=True, text=True).stdout.strip()

    study.estimate()
    git("init"), git("add", "."), git("commit", "-m", "Start")
    study.run().edit(",7,0.", ",7,3.", "points.csv").run()
    states = [(run.git_commit, run.git_dirty) for run in study.completed.results.runs()]
    assert states == [(git("rev-parse", "HEAD"), False), (git("rev-parse", "HEAD"), True)]
