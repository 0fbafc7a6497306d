"""The manual's examples run, and its lists are those of the code."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import studyengine
from studyengine.spec.expressions import FUNCTIONS
from tests.studies import command

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"


def read(page):
    return (DOCS / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", read(page), re.DOTALL)


def test_the_reference_is_that_of_the_models():
    reference = runpy.run_path(str(DOCS / "spec_reference.py"))["reference"]
    assert read("spec-reference.md") == reference(), "Run: python docs/spec_reference.py"


def test_the_listed_functions_are_the_allowed_ones():
    listed = re.findall(r"\| (?:Numbers|Text) \| `(.*)`", read("spec.md"))
    assert set(" ".join(listed).split()) == FUNCTIONS


def test_the_whole_spec_runs(tmp_path):
    spec = studyengine.init(tmp_path)
    spec.write_text(blocks("spec.md", "yaml")[0], encoding="utf-8")
    assert len(studyengine.run(spec, report=False).results.query("FROM statements")) == 9


def test_the_commands_and_the_python_example_run(tmp_path, monkeypatch, capsys):
    for line in "".join(blocks("commands.md", "sh")).splitlines():
        answer = command(*shlex.split(line)[1:], cwd=tmp_path)
        assert answer.returncode == 0, answer.stderr
    # The same study again, so it may as well reuse those results.
    shutil.copytree(tmp_path / "my-study/results", tmp_path / "python/my-study/results")
    monkeypatch.chdir(tmp_path / "python")
    exec(blocks("python.md", "python")[0])
    assert "'category': 'measured'" in capsys.readouterr().out


def test_links_lead_somewhere():
    for page in [ROOT / "README.md", *DOCS.glob("*.md")]:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"
