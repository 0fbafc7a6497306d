"""The waterfall, against separate whole runs of the studies between its sides."""

import math
import shutil
import subprocess

import pytest

from studyengine.audit.changes.attribution.stages import KEYS
from studyengine.audit.changes.attribution.waterfall import attribute
from studyengine.audit.changes.sides import open_side, revision_side, working_side
from studyengine.faults import StudyError
from studyengine.progress import Progress
from studyengine.spec.loading import load_spec
from studyengine.spec.root import Spec
from studyengine.steps.resources.statement import State
from tests.studies import Study

CATEGORIES = ("measured", "indicated", "inferred")
NEW_HOLE = "hole,x,y,z,cu,au\nN1,120,50,7,1.5,0.4\nN1,120,50,12,1.2,0.3\n"
MORE = """
domains:
  ore: {solid: ore.obj}
capping: {cu: {ore: 5}}
cross_validations:
  check: {estimator: cu_ok, leave_out: hole}
"""
# In the order of the waterfall.
EDITS = {
    "data": lambda it: it.edit("H3,", "H4,", "points.csv"),
    "new_drilling": lambda it: it.edit("hole,x,y,z,cu,au\n", NEW_HOLE, "points.csv"),
    "domains": lambda it: it.box("ore.obj", (0, 0, 0), (130, 80, 20)),
    "capping": lambda it: it.edit("ore: 5", "ore: 0.9"),
    "density": lambda it: it.edit("density: 2.5", "density: 2.7"),
    "variogram": lambda it: it.edit("nugget: 0.02", "nugget: 0.08"),
    "search": lambda it: it.edit("radii: 15", "radii: 18"),
    "estimator": lambda it: it.edit("[2, 2, 1]", "[1, 1, 1]"),
    "categorization": lambda it: it.edit("nearest <= 12", "nearest <= 15"),
    "cutoff": lambda it: it.edit("at: 0.5", "at: 0.45"),
    "depletion": lambda it: it.box("pit.obj", (0, 0, 10), (60, 100, 30)),
}


class Tasks(Progress):
    def __init__(self):
        self.titles = []

    def task(self, title):
        self.titles.append(title)
        return super().task(title)


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    study = Study(tmp_path_factory.mktemp("base")).estimate(MORE)
    study.edit("density: 2.5", "mined_out: {pit: {solid: pit.obj}}, density: 2.5")
    study.box("ore.obj", (0, 0, 0), (130, 100, 20)).box("pit.obj", (0, 0, 10), (30, 100, 30))
    return study.run()


@pytest.fixture(scope="module")
def history(base, tmp_path_factory):
    """A study with a whole run after each edit, and what each run stated."""
    study = Study(shutil.copytree(base.folder, tmp_path_factory.mktemp("history") / "study"))
    return study, [stated(base), *(stated(edit(study).run()) for edit in EDITS.values())]


@pytest.fixture
def later(base, tmp_path):
    return Study(shutil.copytree(base.folder, tmp_path / "later"))


def database(study):
    return study.out / "study.duckdb"


def against(base, later, progress=None):
    with (
        open_side(database(base)) as before,
        working_side(load_spec(later.spec), None, Progress(), before) as after,
    ):
        return attribute(before, after, None, progress or Progress())


def flat(amounts):
    return [row[it] for row in (amounts.tonnes, *amounts.metal.values()) for it in CATEGORIES]


def stated(study):
    rows = study.rows("SELECT category, tonnes, cu_metal, au_metal FROM statements WHERE is_base")
    found = {category: values for category, *values in rows}
    return [found.get(it, [0, 0, 0])[column] for column in range(3) for it in CATEGORIES]


def causes(waterfall):
    assert_sums(waterfall)
    return ["+".join(bar.causes) for bar in waterfall.bars]


def assert_sums(waterfall):
    parts = [flat(waterfall.before), *(flat(bar.change) for bar in waterfall.bars)]
    for add in (sum, math.fsum):
        assert [add(it) for it in zip(*parts, strict=True)] == flat(waterfall.after)


def test_every_section_has_a_cause():
    named = {key.split(".")[0] for keys in KEYS.values() for key in keys.split()}
    assert named == set(Spec.model_fields)


def test_many_changes_match_separate_runs_without_the_files(history, later):
    _, states = history
    for edit in EDITS.values():
        edit(later)
    later.run()
    for file in [*later.folder.glob("*.*")]:
        file.unlink()
    stored = database(later).read_bytes()
    with open_side(database(later), 1) as before, open_side(database(later), 2) as after:
        waterfall = attribute(before, after, None, Progress())
    assert causes(waterfall) == list(EDITS)
    for bar, old, new in zip(waterfall.bars, states, states[1:], strict=False):
        assert any(flat(bar.change))
        expected = [b - a for a, b in zip(old, new, strict=True)]
        assert flat(bar.change) == pytest.approx(expected, abs=1e-7)
    assert [bar.files for bar in waterfall.bars if bar.files] == [
        (name,) for name in ("points.csv", "points.csv", "ore.obj", "pit.obj")
    ]
    assert waterfall.bars[3].paths == (("capping", "cu", "ore"),)
    assert database(later).read_bytes() == stored


@pytest.mark.parametrize("cause", EDITS)
def test_one_change_takes_it_all_and_computes_nothing(history, cause):
    (study, states), tasks, number = history, Tasks(), list(EDITS).index(cause) + 1
    with open_side(database(study), number) as old, open_side(database(study), number + 1) as new:
        waterfall = attribute(old, new, None, tasks)
    assert flat(waterfall.after) == pytest.approx(states[number])
    assert causes(waterfall) == [cause]
    assert waterfall.before != waterfall.after
    assert tasks.titles == []


def test_a_change_with_no_effect_is_zero(base, later):
    waterfall = against(base, later.edit("ore: 5", "ore: 6").edit("out: hole", "out: sample"))
    assert causes(waterfall) == ["capping", "other"]
    assert not any(value for bar in waterfall.bars for value in flat(bar.change))


def test_renamed_things_are_grouped_with_what_names_them(base, later):
    later.edit("ore: {solid", "body: {solid").edit("ore: 5", "body: 5")
    later.edit("  cu:\n", "  copper:\n").edit("variogram: cu", "variogram: copper")
    waterfall = against(base, EDITS["search"](later))
    assert causes(waterfall) == ["domains+capping", "variogram+estimator", "search"]
    assert "no domain named 'ore'" in waterfall.bars[0].why_grouped


def test_a_large_group_holds_only_what_it_needs(base, later):
    later.spec.write_text(later.spec.read_text().replace("cu", "cut").replace("cuttoff", "cutoff"))
    later.edit("column: cut", "column: cu")
    waterfall = against(base, EDITS["density"](later))
    assert causes(waterfall) == [
        "variables+capping+variogram+estimator+categorization+reported_grades+cutoff",
        "density",
        "other",
    ]
    assert [note.kind for note in waterfall.notes] == ["metal_not_attributed"] * 2


def test_changes_that_fail_to_run_apart_are_grouped(base, later):
    later.edit("hole,x,y,z,cu,", "hole,x,y,z,copper,", "points.csv")
    waterfall = against(base, EDITS["cutoff"](later.edit("column: cu", "column: copper")))
    assert causes(waterfall) == ["data+variables", "cutoff"]


def test_one_file_under_two_keys_changes_with_each(later):
    later.edit("pit.obj", "ore.obj").edit(
        "  ore: {solid: ore.obj}", "  top: {solid: ore.obj}\n  ore: {solid: all.obj}"
    )
    later.box("all.obj", (0, 0, 0), (130, 100, 20)).box("ore.obj", (0, 0, 0), (30, 100, 20)).run()
    waterfall = against(later, later.box("ore.obj", (0, 0, 0), (60, 100, 20)))
    assert causes(waterfall) == ["domains", "depletion"]
    assert sum(waterfall.bars[1].change.tonnes.values()) < 0


def test_software_has_its_own_bar(base, later, monkeypatch):
    compute = State.compute

    def doubled(step, context):
        result = compute(step, context)
        table = result.rows["statements"]
        tonnes = [[2 * it for it in table["tonnes"].to_pylist()]]
        place = table.column_names.index("tonnes")
        result.rows["statements"] = table.set_column(place, "tonnes", tonnes)
        return result

    monkeypatch.setattr(State, "version", State.version + 1)
    monkeypatch.setattr(State, "compute", doubled)
    waterfall = against(base, EDITS["cutoff"](later))
    assert causes(waterfall) == ["software", "cutoff"]
    assert waterfall.bars[0].change.tonnes == pytest.approx(waterfall.before.tonnes)


def test_a_renamed_statement_and_another_unit(base, later):
    waterfall = against(base, later.edit("  main:", "  pit:").edit("unit: g/t", "unit: ppb"))
    assert causes(waterfall) == ["variables"]
    assert [note.kind for note in waterfall.notes] == ["renamed_statement", "changed_unit"]
    thousandth = {name: it / 1000 for name, it in waterfall.before.metal["au"].items()}
    assert waterfall.after.metal["au"] == pytest.approx(thousandth)


def test_statements_that_cannot_be_compared(base, later):
    text = later.spec.read_text()
    later.edit(text[text.index("statements:") : text.index("domains:")], "")
    with (
        open_side(database(base)) as full,
        working_side(load_spec(later.spec), database(base), Progress()) as bare,
    ):
        (note,) = attribute(bare, full, None, Progress()).notes
        assert note.message.startswith("Only run 1 has the statement main")
        assert "has no statement" in attribute(bare, bare, None, Progress()).notes[0].message
        with pytest.raises(StudyError, match="Did you mean 'main'"):
            attribute(full, full, "mian", Progress())


def test_a_revision_is_read_from_git(base, later):
    git = ["git", "-C", later.folder, "-c", "user.name=a", "-c", "user.email=a@example.org"]
    for command in ("init", "add study.yaml ore.obj pit.obj", "commit -m First"):
        subprocess.run([*git, *command.split()], check=True, capture_output=True)
    EDITS["cutoff"](EDITS["domains"](later))
    tasks = Tasks()
    with revision_side(later.spec, "HEAD", database(later), tasks) as before:
        assert tasks.titles == []
        assert [note.values["name"] for note in before.notes] == ["points.csv"]
        assert before.has("samples")
        with working_side(load_spec(later.spec), database(later), tasks, before) as after:
            waterfall = attribute(before, after, None, Progress())
    assert causes(waterfall) == ["domains", "cutoff"]
    assert flat(waterfall.before) == pytest.approx(stated(base))
    assert not any("cross" in title for title in tasks.titles)
    for revision, message in (("--all", "cannot be a git revision"), ("none", "no revision")):
        with (
            pytest.raises(StudyError, match=message),
            revision_side(later.spec, revision, None, tasks),
        ):
            pass
