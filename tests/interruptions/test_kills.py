import shutil

import pytest

import studyengine
from studyengine.store.folder import NOTICE_NAME
from tests.forking import finish
from tests.mishaps import FILES, contents, killed_run, listing, run

STORE = "studyengine.store.writing:Store"
RENAME = "pathlib:Path.replace"


def resumes(study, expected):
    completed = run(study)
    assert listing(study.out) == FILES
    alone = shutil.copy(study.out / "study.duckdb", study.folder / "alone.duckdb")
    assert contents(alone) == expected
    assert {path.read_text() for path in completed.reports} == {str(len(expected))}
    return completed


@pytest.mark.parametrize(
    ("target", "count", "finished"),
    [("studyengine.store.migrations:create", 1, 0), (f"{STORE}.save", 2, 2)],
)
def test_a_killed_first_run_shows_nothing_and_resumes(fresh, undisturbed, target, count, finished):
    assert finish(killed_run, fresh, target, count)
    assert contents(fresh.out / "study.duckdb") == {}
    with pytest.raises(studyengine.StudyError, match=r"no results|no complete run"):
        studyengine.open_results(fresh.out)
    (stored,) = resumes(fresh, {"run_1": undisturbed.runs["run_1"]}).results.runs()
    assert stored.reused == finished


@pytest.mark.parametrize(
    ("target", "count", "runs", "reports"),
    [
        (f"{STORE}._append", 2, 1, "11"),
        (f"{STORE}._create_views", 1, 1, "11"),
        (f"{STORE}.publish", 1, 2, "11"),
        (RENAME, 1, 2, "12"),
    ],
)
def test_a_killed_later_run_is_whole_or_unseen(changed, undisturbed, target, count, runs, reports):
    assert finish(killed_run, changed, target, count)
    assert contents(changed.out / "study.duckdb") == dict(list(undisturbed.runs.items())[:runs])
    assert studyengine.open_results(changed.out).run == runs
    assert "".join((changed.out / name).read_text() for name in FILES[:2]) == reports
    assert runs == 1 or (changed.out / NOTICE_NAME).exists()
    recorded = resumes(changed, undisturbed.runs).results.query("FROM catalogue.comparisons")
    assert recorded["run"].to_pylist() == [2]


def test_a_log_without_its_database_is_not_replayed_into_a_new_one(changed):
    assert finish(killed_run, changed, f"{STORE}.save", 1)
    (changed.out / "study.duckdb").unlink()
    assert "delete it to start anew" in changed.fault()
    assert listing(changed.out) == [*FILES[:2], "study.duckdb.wal"]
