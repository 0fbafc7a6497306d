"""Labels, and the pruning of old runs."""

import duckdb
import numpy as np
import pytest
from typer.testing import CliRunner

import studyengine
from studyengine.api.comparing import diff
from studyengine.api.review import label, prune, record_review, remove_label
from studyengine.cli import app
from studyengine.store import comparisons, pruning
from studyengine.store.reading import open_run
from tests.studies import POINTS

VARIABLES = "variables: {cu: {column: cu, unit: '%'}}"


def run_on(study, seed, *sections, count=12, **options):
    values = np.random.default_rng(seed).uniform(0, 9, (count, 3))
    points = ";".join(["x,y,cu", *map(",".join, values.astype(str))])
    study.write(POINTS, VARIABLES, *sections, points=points)
    return studyengine.run(study.spec, report=False, **options).results


def contents(results):
    with open_run(results.database, results.run) as run:
        return {view: run.query(f"FROM {view}").to_pylist() for view in run.views}


def labels(results):
    return {run.number: run.labels for run in results.runs()}


def test_a_label_stands_for_its_run_and_never_moves_by_itself(study):
    first = run_on(study, 1, label="año-2026")
    assert run_on(study, 1, label="año-2026").run == 1
    with pytest.raises(studyengine.StudyError, match="'año-2026' already names run 1"):
        run_on(study, 2, label="AÑO-2026")
    assert labels(first) == {1: ("año-2026",)}
    assert run_on(study, 2).run == 2
    found = [studyengine.open_results(study.spec, it).run for it in ("año-2026", "1", 2, None)]
    assert found == [1, 1, 2, 2]
    with pytest.raises(studyengine.StudyError, match="Did you mean 'año-2026'"):
        studyengine.open_results(study.spec, "ano-2026")
    assert remove_label(study.spec, "año-2026") == 1
    assert label(study.spec, "año-2026") == 2
    assert "año-2026" in CliRunner().invoke(app, ["runs", str(study.spec)]).stdout.splitlines()[-1]
    for name in ("3", "2026.1", "1e3", "1,5", "-2", "", "two words", "a" * 61):
        with pytest.raises(studyengine.StudyError, match=r"like a number|cannot be a label"):
            label(study.spec, name)


def test_pruning_keeps_what_matters_whole_and_gives_the_space_back(study, tmp_path):
    run_on(study, 1, label="first")
    signed = run_on(study, 2)
    run_on(study, 3, count=20_000)
    run_on(study, 1)  # its steps and its file are those of run 1
    latest, database = run_on(study, 4), signed.database
    # Recorded with another run, as when the data changed before the signature was stored.
    (tmp_path / "study.review.yaml").write_text(
        "review_version: 1\nsign_offs:\n"
        f"  - {{name: A reviewer, date: 2026-07-01, fingerprint: {signed.review().fingerprint}}}"
    )
    record_review(study.spec)
    kept = [studyengine.open_results(database, number) for number in (1, 2, 4, 5)]
    before = [contents(results) for results in kept]
    pages = [path.read_bytes() for path in signed.report(tmp_path / "before")]
    stored = database.read_bytes()

    planned = prune(database, 2, dry_run=True)
    assert planned.kept == {1: "labelled", 2: "signed", 4: "recent", 5: "latest"}
    assert database.read_bytes() == stored
    pruned = prune(database, 2)
    assert (pruned.removed, pruned.files, pruned.step_results) == ([3], 1, planned.step_results)
    assert database.stat().st_size == pruned.bytes_after < len(stored) - 1_000_000
    assert [contents(results) for results in kept] == before

    pruned = prune(database, 1)
    assert (pruned.removed, pruned.files, pruned.step_results) == ([4], 0, 0)
    assert contents(kept[0]) == before[0]
    assert [path.read_bytes() for path in signed.report(tmp_path / "after")] == pages
    assert [path.name for path in study.out.iterdir()] == ["study.duckdb"]
    assert studyengine.run(study.spec, report=False).is_new is False
    assert run_on(study, 3, count=7).run == 6
    assert list(labels(latest)) == [1, 2, 5, 6]
    with duckdb.connect(database, read_only=True) as connection:
        assert connection.sql("SELECT count(*) FROM samples").fetchall() == [(7,)]


def test_pruning_keeps_the_runs_that_stored_comparisons_rest_on(study):
    run_on(study, 1)
    run_on(study, 2)
    for since, seed in ((1, 3), (2, 4), (3, 5)):
        run_on(study, seed, f"changes: {{since: {since}}}")
    before = diff(study.spec, 3, 5)
    pruned = prune(study.spec, 1)
    assert pruned.kept == {1: "compared with", 3: "compared with", 5: "latest"}
    assert pruned.removed == [2, 4]
    assert diff(study.spec, 3, 5) == before
    with open_run(study.out / "study.duckdb") as run:
        assert comparisons.recorded_for(run).comparison == before


def test_pruning_keeps_a_run_whose_sign_off_is_not_stored_yet(study, tmp_path):
    signed = run_on(study, 1).review().fingerprint
    run_on(study, 2)
    run_on(study, 1, "texts: {geology: Andesite.}")
    (tmp_path / "study.review.yaml").write_text(
        f"review_version: 1\nsign_offs: [{{name: A, date: 2026-07-01, fingerprint: '{signed}'}}]"
    )
    said = CliRunner().invoke(app, ["prune", str(study.spec), "--keep", "1"]).output
    assert "1  kept: signed" in said
    assert "Removed: 1 run, " in said
    assert "Removed: nothing." in CliRunner().invoke(app, ["prune", str(study.spec)]).output


def test_a_failed_pruning_removes_nothing(study, monkeypatch):
    first = run_on(study, 1)
    run_on(study, 2)
    before = contents(first)
    monkeypatch.setattr(pruning, "delete", lambda _: 1 / 0)  # after the tables were dropped
    with pytest.raises(ZeroDivisionError):
        prune(study.spec, 1)
    assert contents(first) == before
    with pytest.raises(studyengine.StudyError, match="latest run is always kept"):
        prune(study.spec, 0)
