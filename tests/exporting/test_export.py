"""Each format is read back by a reader that is not ours."""

import csv
import json
import shutil

import duckdb
import meshio
import numpy as np
import omf
import openpyxl
import pyarrow.parquet as pq
import pytest

import studyengine
from studyengine.exporting import writers
from studyengine.formats.writers import fields
from studyengine.store import reading
from tests.forking import command
from tests.studies import ANY_GRID, POINTS, Study

# The omf reader is older than NumPy 2.
pytestmark = pytest.mark.filterwarnings("ignore:__array_wrap__:DeprecationWarning")

ORIGIN, SIZE, COUNT = (-20, -10, 0), (10, 12, 5), (14, 10, 4)
TEXTS = ["=1+1", "+A1", "-B2", "@SUM(A1)", "a;=2", 'Ñuñoa, "x"', "007", "<r>&</r>", "{=1}"]


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(fields, "CHUNK", 37)
    monkeypatch.setattr(reading, "BATCH_ROWS", 50)


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    """Two domains that leave part of the grid empty."""
    study = Study(tmp_path_factory.mktemp("whole"))
    study.estimate("domains: {west: {solid: west.obj}, east: {solid: east.obj}}", ANY_GRID)
    study.edit("origin: [0, 0, 0], size: [10, 10, 5]", "origin: [-20, -10, 0], size: [10, 12, 5]")
    study.box("west.obj", (-11, 1, 0.5), (50, 90, 19)).box("east.obj", (50, 1, 0.5), (140, 99, 14))
    return study.run()


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    rows = [["hole", "x", "y", "v"], *([text, n, -2.5, -999 * n] for n, text in enumerate(TEXTS))]
    rows[1][3] = ""
    study = Study(tmp_path_factory.mktemp("odd"))
    study.write(POINTS.replace("x: x", "hole: hole, x: x"), 'variables: {v: {column: v, unit: ""}}')
    with (study.folder / "points.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(rows)
    return study.run()


def export(study, path, *view, **options):
    study.completed.results.export(path, *view, **options)
    return path


def sidecar(path):
    return json.loads(path.with_name(path.name + ".json").read_text(encoding="utf-8"))


def decoded(columns, codes):
    for name, values in columns.items():
        if labels := codes.get(name.split(".")[0]):
            yield name, [None if np.isnan(v) else labels[str(int(v))] for v in values]
        else:
            yield name, [None if np.isnan(v) else v for v in values]


def read_gslib(path):
    """Centres by GSLIB's own rule from the title, the columns, and the description."""
    title, count, *lines = path.read_text().splitlines()
    about, values = sidecar(path), np.loadtxt(lines[int(count) :])
    values[values == about["missing"]] = np.nan
    parts = [part.split() for part in title.split(";")]
    sides = [[float(word) for word in part[3:]] for part in parts if part[0] in ("nx", "ny", "nz")]
    along = [first + size * np.arange(n) for n, first, size in sides]
    centres = along and [(x, y, z) for z in along[2] for y in along[1] for x in along[0]]
    columns = dict(zip(lines[: int(count)], values.T, strict=True))
    return centres, dict(decoded(columns, about["codes"])), about


def read_vtk(path):
    mesh, about = meshio.read(path), sidecar(path)
    columns = mesh.point_data or {name: values[0] for name, values in mesh.cell_data.items()}
    centres = mesh.points[mesh.cells[0].data].mean(axis=1)
    return centres, dict(decoded(columns, about["codes"])), about


def read_omf(path):
    project = omf.OMFReader(str(path)).get_project()
    assert project.validate()
    (element,), columns = project.elements, {}
    shape = element.geometry
    if isinstance(element, omf.VolumeElement):
        u, v, w = (np.cumsum(t) - t / 2 for t in (shape.tensor_u, shape.tensor_v, shape.tensor_w))
        local = np.array([(a, b, c) for a in u for b in v for c in w])
        centres = local @ np.array([shape.axis_u, shape.axis_v, shape.axis_w])
    else:
        centres = np.array(shape.vertices.array)
    for data in element.data:
        if isinstance(data, omf.MappedData):
            labels = data.legends[0].values.array
            columns[data.name] = [None if n == -1 else labels[n] for n in data.array.array]
        else:
            columns |= decoded({data.name: data.array.array}, {})
    origin = np.array(shape.origin) + np.array(project.origin)
    return centres + origin, columns, json.loads(project.description)


READERS = {"gslib": read_gslib, "vtk": read_vtk, "omf": read_omf}


def read_csv(path, delimiter=","):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file, delimiter=delimiter))


def assert_described(about, study):
    assert about["fingerprint"] == study.completed.results.runs()[0].fingerprint
    assert [tuple(about["grid"][key]) for key in ("origin", "size", "count")] == [
        ORIGIN,
        SIZE,
        COUNT,
    ]


@pytest.mark.parametrize("suffix", READERS)
def test_every_block_is_in_its_place(whole, tmp_path, suffix):
    centres, columns, about = READERS[suffix](export(whole, tmp_path / f"b.{suffix}"))
    names = ["domain", "tonnes", "cu_ok", "cu_ok_pass", "by_data"]
    stored = {
        row[:3]: row[3:] for row in whole.rows(f"SELECT x, y, z, {','.join(names)} FROM blocks")
    }
    assert 0 < len(stored) < len(centres) == np.prod(COUNT)
    assert any(row[2] is None for row in stored.values())
    assert set(stored) < set(map(tuple, centres))
    for cell, centre in enumerate(map(tuple, centres)):
        assert tuple(columns[axis][cell] for axis in "xyz") == centre
        assert tuple(columns[name][cell] for name in names) == stored.get(centre, (None,) * 5)
    assert_described(about, whole)


@pytest.mark.parametrize("suffix", READERS)
def test_composites_keep_their_places_and_holes(whole, tmp_path, suffix):
    centres, columns, _ = READERS[suffix](export(whole, tmp_path / f"c.{suffix}", "composites"))
    names = ["x", "y", "z", "hole", "domain", "cu"]
    stored = whole.rows(f"SELECT {','.join(names)} FROM composites")
    assert list(zip(*(columns[name] for name in names), strict=True)) == stored
    assert suffix == "gslib" or centres.tolist() == [list(row[:3]) for row in stored]


@pytest.mark.parametrize("suffix", READERS)
def test_domains_that_share_a_block_keep_their_parts(whole, tmp_path, suffix):
    shutil.copy(whole.out / "study.duckdb", tmp_path)
    with duckdb.connect(tmp_path / "study.duckdb") as database:
        database.execute(
            "CREATE TABLE parts AS FROM run_1.blocks UNION ALL SELECT * REPLACE ('east' AS domain,"
            " 7 AS volume, cu_ok + 1 AS cu_ok) FROM run_1.blocks WHERE i = 6;"
            "CREATE OR REPLACE VIEW run_1.blocks AS FROM main.parts"
        )
    results = studyengine.open_results(tmp_path)
    exported = results.export(tmp_path / f"b.{suffix}", columns=["volume", "cu_ok", "by_data"])
    centres, columns, _ = READERS[suffix](exported.files[0])
    found = {
        (*centre, domain, *(columns[f"{it}.{domain}"][n] for it in ("volume", "cu_ok", "by_data")))
        for n, centre in enumerate(centres)
        for domain in ("west", "east")
        if columns[f"volume.{domain}"][n]
    }
    stored = results.query("SELECT x, y, z, domain, volume, cu_ok, by_data FROM blocks")
    assert found == {tuple(row.values()) for row in stored.to_pylist()}
    assert "own columns" in exported.notes[0]


def test_omf_cells_are_in_the_order_of_a_public_model(whole, tmp_path, shared):
    public = omf.OMFReader(str(shared / "data/formats/rotated_block_model_ijk.omf")).get_project()
    theirs = {data.name: data.array.array for data in public.elements[0].data}
    _, ours, _ = read_omf(export(whole, tmp_path / "b.omf", columns=["domain"]))
    for columns, slowest_first in ((theirs, "ijk"), (ours, "xyz")):
        cells = list(zip(*(columns[name] for name in slowest_first), strict=True))
        assert cells == sorted(cells)


def test_codes_follow_the_spec(whole, tmp_path):
    codes = sidecar(export(whole, tmp_path / "b.dat", columns=["domain", "by_data"]))["codes"]
    assert codes["domain"] == {"1": "west", "2": "east"}
    assert codes["by_data"] == {"1": "measured", "2": "indicated", "3": "inferred"}


def test_views_of_each_kind_go_to_the_table_formats(whole, tmp_path):
    results = whole.completed.results
    for view in ("findings", "review_checks", "blocks"):
        stored = results.query(f"FROM {view}")
        assert pq.read_table(export(whole, tmp_path / "v.parquet", view)).equals(stored)
        assert len(read_csv(export(whole, tmp_path / "v.csv", view))) == 1 + len(stored)
        lines = export(whole, tmp_path / "v.gslib", view).read_text().splitlines()
        assert len(lines) == 2 + int(lines[1]) + sidecar(tmp_path / "v.gslib")["rows"]
    assert_described(
        json.loads(pq.read_schema(tmp_path / "v.parquet").metadata[b"studyengine"]), whole
    )
    assert_described(sidecar(tmp_path / "v.csv"), whole)


@pytest.mark.parametrize(("decimal", "delimiter"), [(".", ","), (",", ";")])
def test_csv_numbers_are_exact(whole, tmp_path, decimal, delimiter):
    path = export(whole, tmp_path / "b.csv", columns=["x", "cu_ok"], decimal=decimal)
    assert path.read_bytes().startswith(f"\ufeffx{delimiter}cu_ok\r\n".encode())
    rows = read_csv(path, delimiter)[1:]
    assert decimal in rows[len(rows) // 2][1]
    found = [tuple(float(it.replace(decimal, ".")) if it else None for it in row) for row in rows]
    assert found == whole.rows("SELECT x, cu_ok FROM blocks")


def test_csv_text_is_never_a_formula(odd, tmp_path):
    path = tmp_path / "s.csv"
    exported = odd.completed.results.export(path, "samples", columns=["x", "hole", "y"])
    rows = sorted(read_csv(path)[1:])
    assert [row[1] for row in rows] == ["'=1+1", "'+A1", "'-B2", "'@SUM(A1)", "a;'=2", *TEXTS[5:]]
    assert {row[2] for row in rows} == {"-2.5"}
    assert exported.notes[0].startswith("5 texts")


def test_xlsx_text_stays_as_it_is(odd, tmp_path):
    path = export(odd, tmp_path / "s.xlsx", "samples", columns=["hole", "y", "v"])
    rows = list(openpyxl.load_workbook(path)["samples"].iter_rows(min_row=2))
    assert [tuple(c.value for c in row) for row in rows] == odd.rows(
        "SELECT hole, y, v FROM samples"
    )
    assert {row[0].data_type for row in rows} == {"s"}


def test_the_missing_code_is_no_real_value(odd, tmp_path):
    _, columns, about = read_gslib(export(odd, tmp_path / "s.gslib", "samples"))
    assert about["missing"] == -9999
    assert columns["v"] == odd.column("SELECT v FROM samples")
    assert {None, -999} < set(columns["v"])


def test_the_statement_is_unrounded_and_keeps_inferred_apart(whole, tmp_path):
    book = openpyxl.load_workbook(export(whole, tmp_path / "s.xlsx"))
    rows = list(book["Statement"].iter_rows())
    labels = [row[0].value for row in rows]
    top = labels.index("Category")
    assert [cell.value for cell in rows[top][1:]] == [
        *("Tonnes (kt)", "Grade\nCu (%)", "Grade\nAu (g/t)", "Metal\nCu (t)", "Metal\nAu (oz)")
    ]
    assert labels[top + 1 : top + 5] == [
        "Measured",
        "Indicated",
        "Measured + Indicated",
        "Inferred",
    ]
    rules = ["= 'measured'", "= 'indicated'", "<> 'inferred'", "= 'inferred'"]
    for row, rule in zip(rows[top + 1 :], rules, strict=False):
        (expected,) = whole.rows(
            "SELECT sum(tonnes) / 1000, avg(cu_ok), avg(au_id), sum(tonnes * cu_ok) / 100, "
            f"sum(tonnes * au_id) / 31.1034768 FROM blocks WHERE cu_ok >= 0.5 AND by_data {rule}"
        )
        assert [cell.value for cell in row[1:]] == pytest.approx(expected, rel=1e-12)
        assert row[2].number_format == "#,##0.00"
    assert labels[top + 5].startswith("1. ")
    assert {"West", "East", "Cut-off 0.5%\u00a0Cu (base case)"} < set(labels)
    about = dict(book["about"].values)
    assert about["fingerprint"] in labels[-1]
    assert json.loads(about["grid.origin"]) == list(ORIGIN)


def test_inputs_are_never_replaced(study):
    study.write(POINTS, 'variables: {v: {column: v, unit: ""}}', points="x,y,v; 0,0,1; 5,5,2").run()
    points, database = study.folder / "points.csv", study.folder / "database.csv"
    renamed = shutil.copy(points, study.folder / "renamed.csv")
    study.edit("5,5,2", "5,5,3", "points.csv")
    shutil.copy(study.out / "study.duckdb", database)
    for target, cause in ((points, "an input"), (renamed, "an input"), (database, "database")):
        before = target.read_bytes()
        with pytest.raises(studyengine.StudyError, match=cause):
            studyengine.open_results(database).export(target, "samples")
        assert target.read_bytes() == before
    for _ in range(2):  # an export of the same name elsewhere is no input
        export(study, study.out / "points.csv", "samples")

    study.run()
    answer = command("export", study.spec, study.out / "old.csv", "--view", "samples", "--run", 1)
    assert answer.stdout.splitlines() == [str(study.out / n) for n in ("old.csv", "old.csv.json")]
    header, *rows = read_csv(study.out / "old.csv")
    assert [row[header.index("v")] for row in rows] == ["1", "2"]


def test_a_failure_leaves_the_old_files(whole, tmp_path, monkeypatch):
    def fill_the_disk(file, *_):
        file.write(b"half")
        raise OSError(28, "No space left on device")

    export(whole, tmp_path / "b.csv")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    monkeypatch.setattr(writers, "write_csv", fill_the_disk)
    with pytest.raises(studyengine.StudyError, match="No space"):
        export(whole, tmp_path / "b.csv")
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("b.shp", {}, "End the name in"),
        ("b.csv", {"view": "block"}, "Did you mean 'blocks'"),
        ("b.csv", {"columns": ["cu_okk"]}, "Did you mean 'cu_ok'"),
        ("b.csv", {"decimal": ";"}, "not a decimal mark"),
        ("b.gslib", {"decimal": ","}, "only CSV"),
        ("b.omf", {"view": "statements"}, "no x, y and z"),
    ],
)
def test_a_bad_call_writes_nothing(whole, tmp_path, name, options, message):
    with pytest.raises(studyengine.StudyError, match=message):
        export(whole, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


@pytest.fixture(scope="module")
def turned(tmp_path_factory):
    """A grid whose j axis plunges 20° towards 30°, with shared and mined blocks."""
    study = Study(tmp_path_factory.mktemp("turned"))
    study.estimate("domains: {west: {solid: west.obj}, east: {solid: east.obj}}", ANY_GRID)
    study.box("west.obj", (0, 0, -9), (47, 90, 19)).box("east.obj", (47, 0, -9), (140, 99, 14))
    more = "rotation: {gslib: [30, -20, 0]}, subdivide: [2, 2, 2], mined_out: {pit: {above: 9}}"
    return study.edit("density: 2.5", f"density: 2.5, {more}").run()


def turned_centres(indices):
    (sine, down), (cosine, level) = np.sin(np.radians([30, 20])), np.cos(np.radians([30, 20]))
    along_i, along_j = (cosine, -sine, 0), (sine * level, cosine * level, -down)
    return (np.add(indices, 0.5) * (10, 10, 5)) @ [along_i, along_j, np.cross(along_i, along_j)]


@pytest.mark.parametrize("suffix", READERS)
def test_rotated_cells_are_in_their_true_places(turned, tmp_path, suffix):
    centres, columns, about = READERS[suffix](export(turned, tmp_path / f"b.{suffix}"))
    written = np.column_stack([columns[axis] for axis in "xyz"])
    if suffix == "gslib":
        assert "xmn" not in (tmp_path / "b.gslib").read_text().splitlines()[0]
        assert any("rotated" in note for note in about["notes"])
    else:
        assert centres == pytest.approx(written, abs=1e-9)
    stored = turned.rows("SELECT i, j, k, domain, tonnes, mined_tonnes FROM blocks")
    for *index, domain, tonnes, mined in stored:
        (cell,) = np.flatnonzero(abs(written - turned_centres(index)).max(axis=1) < 1e-9)
        found = [columns[f"{name}.{domain}"][cell] for name in ("tonnes", "mined_tonnes")]
        assert found == [tonnes, mined]
    assert sum(row[-1] for row in stored) > 0


def test_rotated_rows_have_true_centres_and_the_axes(turned, tmp_path):
    header, *rows = read_csv(export(turned, tmp_path / "b.csv"))
    sheet = openpyxl.load_workbook(export(turned, tmp_path / "b.xlsx", "blocks"))["blocks"]
    table = pq.read_table(export(turned, tmp_path / "b.parquet"))
    assert header[:6] == [*"ijkxyz"]
    for found in (rows, list(sheet.values)[1:], [[*it.values()] for it in table.to_pylist()]):
        numbers = np.array([row[:6] for row in found], float)
        assert numbers[:, 3:] == pytest.approx(turned_centres(numbers[:, :3]), abs=1e-9)
    grid = sidecar(tmp_path / "b.csv")["grid"]
    assert (np.multiply(grid["size"], 0.5) @ grid["axes"]) == pytest.approx(turned_centres([0] * 3))
