import json
import shutil
import subprocess

import numpy as np
import pytest
from markdown_it import MarkdownIt

import studyengine
from studyengine.api.comparing import diff
from studyengine.api.paths import load
from studyengine.audit.changes.movements import flows
from studyengine.audit.changes.parameters import differences, spec_changes
from studyengine.cli.audit import diff_output
from studyengine.steps.resources.statement import State
from studyengine.store.connection import driver, open_session
from tests.forking import command
from tests.studies import Study

CATEGORIES = ("measured", "indicated", "inferred")
CU = 'variables: {cu: {column: CU, unit: "%", below_detection: half}}'


def told(found):
    return {
        (it.subject, it.action, it.hole, *it.at, it.column, it.old, it.new) for it in found.data
    }


def moved(found):
    """Having checked that they lead from each category's tonnes before to those after."""
    (change,) = found.statements
    for category in CATEGORIES:
        for side, end in ((change.before, "source"), (change.after, "target")):
            total = sum(it.tonnes for it in change.movements if getattr(it, end) == category)
            stated = side.categories.get(category)
            assert total == pytest.approx(stated.tonnes if stated else 0, rel=1e-12)
    return {(it.source, it.target): it.tonnes for it in change.movements if it.source != it.target}


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    return Study(tmp_path_factory.mktemp("base")).estimate().run()


@pytest.fixture
def estimated(base, tmp_path):
    shutil.copytree(base.folder, tmp_path / "study")
    return Study(tmp_path / "study")


def test_each_edit_of_the_drilling_is_named(tmp_path):
    study = Study(tmp_path).one_hole(
        CU,
        collar="HOLE,X,Y,Z; A,0,0,100; B,9,0,100",
        survey="HOLE,AT,AZ,DIP; A,0,0,-90; B,0,0,-90",
        assay="HOLE,FROM,TO,CU; A,0,2,1.5; A,2,4,0.01; A,4,6,3; B,0,2,1",
    )
    study.run().write(
        collar="HOLE,X,Y,Z; A,0,0,101; C,20,0,100",
        survey="HOLE,AT,AZ,DIP; A,0,0,-80; C,0,0,-90",
        assay="HOLE,FROM,TO,CU; A,0,2,2.5; A,2,4,<0.01; A,4,5,3; A,7,8,1; C,0,2,1",
    )
    study.run()
    for file in tmp_path.glob("*.csv"):
        file.unlink()
    assert told(diff(study.out)) == {
        ("hole", "added", "C", None, None, None),
        ("hole", "removed", "B", None, None, None),
        ("collar", "edited", "A", "Z", 100, 101),
        ("survey", "edited", "A", 0, "DIP", -90, -80),
        ("interval", "edited", "A", 0, 2, "CU", 1.5, 2.5),
        ("interval", "edited", "A", 2, 4, "CU", 0.01, "<0.01"),
        ("interval", "edited", "A", 4, 5, "TO", 6, 5),
        ("interval", "added", "A", 7, 8, None, None, None),
    }


def test_a_file_saved_again_and_a_default_written_out_are_no_change(tmp_path):
    study = Study(tmp_path).box("ore.obj", (-5, -5, 0), (5, 5, 200))
    assay = "HOLE,FROM,TO,CU; A,0,2,1.5; A,2,4,0.25"
    study.one_hole(CU, "domains: {ore: {solid: ore.obj}}", assay=assay).run()
    (tmp_path / "assay.csv").write_bytes(b"CU;HOLE;FROM;TO\r\n0,250;A;2;4\r\n1,5;A;0;2\r\n")
    lines = (tmp_path / "ore.obj").read_text().splitlines()
    (tmp_path / "ore.obj").write_text("\n".join([*lines[:8], *lines[:7:-1]]))
    found = diff(study.edit("name: test", "name: test, language: en").run().out)
    assert (found.data, found.parameters, found.wording) == ([], [], [])
    assert found.resaved == ["assay.csv", "ore.obj"]
    found = diff(study.box("ore.obj", (-5, -5, 0), (6, 5, 200)).run().out)
    assert [(it.subject, it.file) for it in found.data] == [("mesh", "ore.obj")]


def test_order_is_a_change_only_where_it_matters():
    old, new = {"a": 1, "b": 2}, {"b": 2, "a": 1}
    found = differences({"domains": old, "searches": old}, {"domains": new, "searches": new})
    assert [(it.path, it.action) for it in found] == [("domains", "reordered")]


def test_wording_and_software_are_told_apart_and_stay_text(estimated):
    title = "<b>x</b> | [a](http://b.c) *d* @e"
    estimated.edit("name: test", f"name: test, title: '{title} #1'")
    estimated.edit("searches:", "searches:  # widened").run()
    with open_session(estimated.out / "study.duckdb", read_only=False) as session:
        driver(session).execute("""UPDATE catalogue.runs SET versions = '{"numpy": "1.0"}'
            WHERE number = 1""")
        session.commit()
    found = diff(estimated.out)
    wording = [(it.path, it.new) for it in found.wording]
    assert wording == [("study.title", f"{title} #1"), ("#", "widened")]
    assert ("numpy", "1.0", np.__version__) in [(it.path, it.old, it.new) for it in found.software]
    assert not found.parameters
    assert not moved(found)
    page = MarkdownIt().enable("table").render(diff_output.as_markdown(found))
    assert "&lt;b&gt;x&lt;/b&gt; | [a](http://b.c) *d* @e" in page.replace("\u200b", "")


def test_a_cutoff_moves_tonnes_below_it_and_is_the_whole_waterfall(estimated):
    estimated.edit("at: 0.5", "at: 0.6").run()
    content = (estimated.out / "study.duckdb").read_bytes()
    found = diff(estimated.out, attribute=True)
    assert (estimated.out / "study.duckdb").read_bytes() == content
    changes = [(it.path, it.old, it.new) for it in found.parameters]
    assert changes == [("statements.main.cutoff.at", 0.5, 0.6)]
    lost = estimated.rows(
        "SELECT by_data, sum(tonnes) FROM blocks "
        "WHERE cu_ok >= 0.5 AND cu_ok < 0.6 AND by_data NOTNULL GROUP BY 1"
    )
    assert moved(found) == pytest.approx({(it, "below_cutoff"): t for it, t in lost})
    (stage,) = found.attribution.stages
    assert stage.causes == ["cutoff"]
    assert [stage.effects[it].tonnes for it, _ in lost] == pytest.approx([-t for _, t in lost])
    page = diff_output.as_markdown(found)
    assert "The order matters" in page
    assert "joined by +" not in page
    assert page.count("did to the tonnes") == page.count("did to the metal") == 1


@pytest.mark.parametrize(
    ("old", "new", "places"),
    [
        ("density: 2.5", "density: 2.6", {"block_tonnes"}),
        ("<= 24", "<= 15", {"unclassified"}),
        ("<= 12", "<= 9", set()),
        (
            "block_model: {origin: [0,",
            "assumptions: {data_outside_model: Sold.}\nblock_model: {origin: [20,",
            {"outside_model"},
        ),
        ("2.5}", "2.5, subdivide: [2, 1, 1], mined_out: {old: {solid: box.obj}}}", {"mined"}),
        ("0.7]}", "0.7]}\n    shell: pit\nshells: {pit: {solid: box.obj}}", {"outside_shell"}),
    ],
)
def test_movements_reconcile_and_name_their_reason(estimated, old, new, places):
    estimated.box("box.obj", (0, 0, 0), (35, 100, 20)).edit(old, new).run()
    movements = moved(diff(estimated.out))
    assert movements
    assert {end for pair in movements for end in pair} - set(CATEGORIES) == places


def test_flows_add_up_to_both_sides():
    random = np.random.default_rng(1)
    old, new = random.uniform(size=(2, 500, 8)) * (random.uniform(size=(2, 500, 8)) < 0.2)
    matrix = flows(old, new)
    assert matrix.min() >= 0
    assert matrix.sum(axis=1)[:8] == pytest.approx(old.sum(axis=0), rel=1e-12)
    assert matrix.sum(axis=0)[:8] == pytest.approx(new.sum(axis=0), rel=1e-12)


def test_two_folders_with_other_grids(base, estimated):
    estimated.edit("size: [10, 10, 5]", "size: [11, 10, 5]").run()
    found = diff(base.out, estimated.out)
    assert [(it.old, it.new) for it in found.parameters] == [([10, 10, 5], [11, 10, 5])]
    assert found.statements[0].movements is None
    assert "blocks cannot be matched" in diff_output.as_markdown(found)


def test_without_a_statement_block_means_are_compared(estimated):
    text = estimated.spec.read_text().split("categorizations:")[0]
    estimated.write(text, head="").run()
    mean = estimated.value("SELECT avg(cu_ok) FROM blocks")
    row = (estimated.folder / "points.csv").read_text().splitlines()[1]
    hole, *place, cu, au = row.split(",")
    estimated.edit(row, ",".join([hole, *place, "9", au]), "points.csv").run()
    found = diff(estimated.out)
    assert told(found) == {("point", "edited", hole, *map(float, place), "cu", float(cu), 9)}
    means = {it.column: (it.before, it.after) for it in found.block_means}
    assert means["cu_ok"] == pytest.approx((mean, estimated.value("SELECT avg(cu_ok) FROM blocks")))


def commit(study):
    git = ["git", "-C", study.folder, "-c", "user.name=t", "-c", "user.email=t@example.com"]
    for arguments in (["init"], ["add", "study.yaml", "points.csv"], ["commit", "-m", "First"]):
        subprocess.run([*git, *arguments], check=True, capture_output=True)


def test_a_revision_without_a_statement_gives_the_means_of_its_blocks(estimated):
    estimated.spec.write_text(estimated.spec.read_text().split("statements:")[0])
    commit(estimated)
    estimated.edit("density: 2.5", "density: 3").edit("radii: 30", "radii: 20")
    found = diff(estimated.spec, git="HEAD", attribute=True)
    assert (found.statements, found.attribution) == ([], None)
    assert found.remarks
    estimated.run()
    mean = "SELECT sum(tonnes * cu_ok) / sum(tonnes) FROM run_{}.blocks WHERE cu_ok NOTNULL"
    means = {it.column: [it.before, it.after] for it in found.block_means}
    assert means["cu_ok"] == pytest.approx([estimated.value(mean.format(it)) for it in (1, 2)])
    assert means["tonnes"] == pytest.approx([140 * 100 * 20 * it for it in (2.5, 3)])


def test_a_new_version_of_a_step_is_a_change_of_software(estimated, monkeypatch):
    old = State.version
    monkeypatch.setattr(State, "version", old + 1)
    found = diff(estimated.run().out, attribute=True)
    assert [(it.path, it.old, it.new) for it in found.software] == [("steps.State", old, old + 1)]
    assert (found.data, found.parameters, moved(found)) == ([], [], {})
    assert found.attribution.before == found.attribution.after


def test_an_edited_text_file_is_a_change_of_wording(tmp_path):
    (tmp_path / "geology.md").write_text("Andesite.")
    assay = "HOLE,FROM,TO,CU; A,0,2,1.5"
    study = Study(tmp_path).one_hole(CU, "texts: {geology: {file: geology.md}}", assay=assay).run()
    found = diff(study.edit("Andesite", "Diorite", "geology.md").run().out)
    assert (found.data, found.parameters, len(found.wording)) == ([], [], 1)
    assert "geology" in diff_output.as_markdown(found)


def test_a_text_file_is_compared_in_the_encoding_that_the_report_reads(tmp_path):
    (file := tmp_path / "geology.md").write_bytes("Se perforó.".encode("cp1252"))
    assay = "HOLE,FROM,TO,CU; A,0,2,1.5"
    study = Study(tmp_path).one_hole(CU, "texts: {geology: {file: geology.md}}", assay=assay).run()
    file.write_bytes("Se perforé.".encode("cp1252"))
    (change,) = diff(study.run().out).wording
    assert (change.old, change.new) == ("Se perforó.", "Se perforé.")


def test_a_table_named_like_a_text_is_a_parameter(estimated):
    table = "    description: {file: points.csv, x: y, y: x, z: z}\n"
    before = load(estimated.spec).spec
    after = load(estimated.edit("    cores:", f"{table}    cores:").spec).spec
    parameters, wording = spec_changes(before, after)
    assert ([it.path for it in parameters], wording) == (["data.points.description"], [])


def test_the_command_compares_a_revision_with_the_working_copy(estimated):
    commit(estimated)
    estimated.edit("at: 0.5", "at: 0.6")
    found = json.loads(command("diff", estimated.spec, "--git", "HEAD", "--json").stdout)
    assert [it["path"] for it in found["parameters"]] == ["statements.main.cutoff.at"]
    assert "below_cutoff" in {it["target"] for it in found["statements"][0]["movements"]}


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [
        ((), {}, "no earlier run"),
        (("7",), {}, "no run 7"),
        (("final",), {}, "no run has the label"),
        (("no/where",), {}, "no results at"),
        ((), {"git": "HEAD"}, "compares a spec"),
        ((1, 1), {"attribute": True, "statement": "man"}, "no statement 'man'"),
    ],
)
def test_a_wrong_call_says_why(base, arguments, options, cause):
    with pytest.raises(studyengine.StudyError, match=cause):
        diff(base.out, *arguments, **options)


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
def test_a_stop_is_a_remark_on_a_revision_and_stops_the_working_copy(study):
    commit(study.estimate().edit("density: 2.5", "density: 12.5"))
    with pytest.raises(studyengine.StudyError, match="no usual rock"):
        diff(study.spec, git="HEAD")
    (remark,) = diff(study.edit("density: 12.5", "density: 2.5").spec, git="HEAD").remarks
    assert "would be stopped" in remark.wording
