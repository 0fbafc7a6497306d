import csv
import io
import json
import os
import shutil
import subprocess
import sys

import pytest

import studyengine
from tests.forking import command
from tests.studies import HEAD, POINTS, new_command


def test_run_prints_the_statement_and_its_paths_and_a_repeat_says_so(study):
    first = new_command("run", study.estimate().spec, "--no-report")
    assert first.returncode == 0
    assert "Measured + Indicated" in first.stdout
    assert first.stdout.splitlines()[-1] == str(study.out / "study.duckdb")
    assert "\x1b" not in first.stderr + first.stdout
    second = command("run", study.spec, "--no-report")
    assert "nothing was computed" in second.stderr
    assert second.stdout == first.stdout
    assert command("runs", study.spec).stdout.splitlines()[2].split()[0] == "1"


def test_users_text_stays_text_in_any_locale(study):
    name = "[red]Ñandú\x1b[2J'; DROP VIEW samples--"
    study.write(POINTS.replace("x: x", "hole: h, x: x"), "variables: {au: {column: au, unit: g/t}}")
    (study.folder / "points.csv").write_text(f'h,x,y,au\n"{name}",0.1,0,-99\nB,1,1,\n', "utf-8")
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    checked = new_command("check", study.spec, env=ascii_only)
    assert checked.returncode == 0
    assert name.replace("\x1b", "\ufffd") in checked.stdout
    study.run()
    answer = new_command(
        "query", study.out, "SELECT hole, x, au FROM samples", "--csv", env=ascii_only
    )
    assert list(csv.reader(io.StringIO(answer.stdout))) == [
        ["hole", "x", "au"],
        ["B", "1.0", ""],
        [name, "0.1", ""],
    ]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "absent.yaml"], "there is no spec"),
        (["run", "study.yaml", "--out", "points.csv"], "points.csv"),
        (["report", "elsewhere"], "there are no results"),
        (["query", "study.yaml", "FROM sample"], "Did you mean 'samples'"),
        (["query", "study.yaml", "FROM samples", "--run", "7"], "there is no run 7"),
        (["init", "new", "--example", "porphiry"], "Did you mean 'porphyry'"),
        (["init", "."], "already has study.yaml"),
        (["run"], "SPEC"),
    ],
)
def test_a_bad_call_exits_with_2_and_names_the_cause(study, arguments, words):
    study.write(POINTS, points="x,y; 0,0").run()
    answer = command(*arguments, cwd=study.folder)
    assert (answer.returncode, answer.stdout) == (2, "")
    assert words in answer.stderr
    assert "Traceback" not in answer.stderr


def test_init_gives_a_valid_study_wired_to_the_schema(tmp_path):
    spec = studyengine.init(tmp_path / "año nuevo")
    assert spec.read_text("utf-8").startswith("# yaml-language-server: $schema=study.schema.json")
    written = json.loads((spec.parent / "study.schema.json").read_text("utf-8"))
    assert written == json.loads(command("schema").stdout)
    assert studyengine.load_spec(spec).statements


def test_accents_in_paths_need_no_utf8_locale(tmp_path):
    (folder := tmp_path / "año nuevo").mkdir()
    (folder / "campaña.csv").write_text("x,y,au\n0,0,1\n", encoding="utf-8")
    spec = folder / "study.yaml"
    spec.write_text(HEAD + POINTS.replace("points.csv", "campaña.csv"), encoding="utf-8")
    legacy = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    answer = new_command("run", spec, "--no-report", env=os.environ | legacy)
    assert answer.returncode == 0, answer.stderr
    assert answer.stdout.splitlines()[-1] == str(folder / "results/test/study.duckdb")


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_checkout_on_windows_keeps_the_bytes_of_a_studys_tables(tmp_path):
    table = studyengine.init(tmp_path).parent / "data/collars.csv"
    before = table.read_bytes()
    git = ["git", "-c", "core.autocrlf=true", "-C", tmp_path]
    for arguments in (["init", "-q"], ["add", "."], ["checkout-index", "-a", "--prefix=copy/"]):
        subprocess.run([*git, *arguments], check=True, capture_output=True)
    assert (tmp_path / "copy/data/collars.csv").read_bytes() == before


def test_a_changed_cut_off_loads_only_the_libraries_that_it_needs(study):
    study.estimate().run().edit("at: 0.5", "at: 0.6")
    call = [sys.executable, "-X", "importtime", "-m", "studyengine", "run", "--no-report"]
    answer = subprocess.run([*call, study.spec], capture_output=True, text=True, check=True)
    assert "computed: statement main" in answer.stderr
    unneeded = ("matplotlib", "scipy.sparse", "typst", "dask", "ortools", "alembic", "pandas.core")
    assert [name for name in unneeded if f" {name}\n" in answer.stderr] == []


def test_help_and_version_load_no_heavy_library():
    for option in ("--help", "--version"):
        call = [sys.executable, "-X", "importtime", "-m", "studyengine", option]
        answer = subprocess.run(call, capture_output=True, text=True, check=True)
        assert "studyengine" in answer.stdout
        assert not any(name in answer.stderr for name in ("numpy", "pydantic", "duckdb"))


def test_an_interrupt_that_a_library_turns_into_its_own_error_is_still_an_interrupt():
    script = """
import signal, studyengine, studyengine.cli
def interrupted():
    try:
        signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt:
        raise RuntimeError("Query interrupted") from None
studyengine.schema = interrupted
studyengine.cli.main()
"""
    answer = subprocess.run(
        [sys.executable, "-c", script, "schema"], capture_output=True, text=True
    )
    assert answer.returncode == 130
    assert answer.stderr.startswith("Interrupted.")


def test_a_run_shows_its_new_warnings_counts_the_rest_and_values_its_failed_checks(study):
    study.estimate().edit("inferred: cu_ok_nearest <= 24", "inferred: cu_ok_nearest <= 11")
    first = command("run", study.spec, "--no-report")
    (known,) = (line for line in first.stderr.splitlines() if "by_data" in line and "warn" in line)
    study.edit("at: 0.5", "at: 50")
    second = command("run", study.spec, "--no-report").stderr
    assert known not in second
    assert "warning: No categorized block is within the limits of the statement main." in second
    earlier = study.run().value("SELECT count(*) FROM run_1.findings WHERE severity = 'warning'")
    assert f"Warnings that the last run had too: {earlier}." in second
    share = study.value("SELECT avg((cu_ok IS NULL)::INT) FROM blocks")
    assert f"unestimated blocks (limit 5%): {100 * share:.3g}% for au_id in all, " in second


def test_gold_is_shown_in_the_unit_of_the_report(ran):
    shown = command("run", ran.spec, "--no-report").stdout
    ounces = ran.value("SELECT au_metal * 1e6 / 31.1034768 FROM statements WHERE is_base LIMIT 1")
    assert "au metal (oz)" in shown
    assert shown.split("Measured", 1)[1].split()[4] == f"{float(f'{ounces:.3g}'):,.0f}"
