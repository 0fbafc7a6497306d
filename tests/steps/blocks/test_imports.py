"""Existing block models as the source of domains, densities and grades."""

import csv
import itertools

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import studyengine
from studyengine.geostat.geometry.desurvey import Traces
from studyengine.geostat.geometry.grid import Grid
from tests.studies import Study, close

CENTRES = "x: X, y: Y, z: Z"
SPEC = """
data:
  points:
    cores: {file: points.csv, x: x, y: y, z: z}
variables:
  cu: {column: cu, unit: "%"}
domains:
  west: {blocks: "rock = 'W'"}
  east: {blocks: "rock = 'E'"}
block_model:
  origin: [100, 200, 0]
  size: [10, 10, 5]
  count: [4, 3, 2]
  density: {west: sg, east: 3}
  imports:
    old:
      {file: model.csv, x: X, y: Y, z: Z, columns: {
        rock: {column: ROCK, type: category},
        sg: {column: SG, unit: t/m3},
        grade: {column: CU, unit: "%"},
        class: {column: CLASS, unit: ""}}}
estimators:
  cu_old: {method: imported, variable: cu, column: grade}
categorizations:
  theirs: {method: rules, estimator: cu_old, measured: class = 1, inferred: class = 3}
statements:
  main: {categorization: theirs, grades: {cu: cu_old}, cutoff: {grade: cu, at: 0.25}}
"""
POINTS = "x,y,z,cu; 105,205,2.5,0.2; 112,222,7,0.6; 133,214,3,0.9; 500,205,2,1"
HEADER = ["X", "Y", "Z", "I", "J", "K", "ROCK", "SG", "CU", "CLASS"]


def model():
    """In GSLIB order. No two blocks have the same grade."""
    return [
        {"X": 105 + 10 * i, "Y": 205 + 10 * j, "Z": 2.5 + 5 * k, "I": i + 1, "J": j + 1, "K": k + 1}
        | {"ROCK": "WWEE"[i], "SG": 2 + j / 4, "CU": (i + 4 * j + 12 * k) / 20, "CLASS": 1 + 2 * k}
        for k, j, i in itertools.product(range(2), range(3), range(4))
    ]


def write(study, rows, *edits):
    lines = [HEADER, *([row[key] for key in HEADER] for row in rows)]
    study.write(SPEC, points=POINTS, model=";".join(",".join(map(str, it)) for it in lines))
    for old, new in edits:
        study.edit(old, new)
    return study


def changed(number, **cells):
    rows = model()
    rows[number] |= cells
    return rows


def assert_stated_by_hand(study):
    expected = []
    for category, code in (("measured", 1), ("inferred", 3)):
        rows = [row for row in model() if row["CLASS"] == code and row["CU"] >= 0.25]
        tonnes = [500 * (row["SG"] if row["ROCK"] == "W" else 3) for row in rows]
        grade = np.average([row["CU"] for row in rows], weights=tonnes)
        expected.append((category, sum(tonnes), grade))
    assert study.rows("SELECT category, tonnes, cu FROM statements") == close(expected)
    placed = study.rows("SELECT cu_old, (i + 4 * j + 12 * k) / 20 FROM blocks")
    assert len(placed) == 24
    assert all(found == wanted for found, wanted in placed)


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    rows = [*model(), model()[0] | {"X": 145, "ROCK": "AIR"}]
    np.random.default_rng(1).shuffle(rows)
    return write(Study(tmp_path_factory.mktemp("imports")), rows).run()


def test_an_imported_model_is_stated_as_by_hand(whole):
    assert_stated_by_hand(whole)


def test_samples_take_the_domain_of_their_block(whole):
    assert whole.column("SELECT domain FROM samples ORDER BY x") == ["west", "west", "east", None]
    assert whole.findings("samples_outside_the_grid", "count") == [(1,)]


def test_imported_grades_are_compared_with_the_samples(whole):
    means = whole.rows("SELECT domain, block_mean, composite_mean FROM global_means")
    assert means == close([("west", 0.525, 0.4), ("east", 0.625, 0.9)])
    assert whole.value("SELECT cu_old_nearest FROM blocks WHERE i = 1 AND j + k = 0") == 10
    assert not whole.rows("FROM review_checks WHERE name = 'measured_on_one_hole'")


def test_check_counts_the_rows(whole):
    checked = studyengine.check(whole.spec)
    *_, counts = checked.input_tables.to_pylist()
    assert list(counts.values())[2:6] == ["model.csv", 25, 1, 24]
    assert "rows_outside_the_grid" in checked.findings["kind"].to_pylist()


def test_the_report_names_the_origins(whole):
    html = whole.completed.results.report()[0].read_text(encoding="utf-8")
    assert ", from model.csv" in html
    assert "West: sg, from model.csv; East: 3 t/m³" in html
    assert "Cu was not estimated in this study: it is the column CU of model.csv" in html


def test_indices_in_parquet(study):
    write(study, model(), (CENTRES, "i: I, j: J, k: K, first_index: 1"), ("model.csv", "m.parquet"))
    pq.write_table(pa.Table.from_pylist(model()[::-1]), study.folder / "m.parquet")
    assert_stated_by_hand(study.run())


def test_gslib_order(study):
    codes = ("'W'", "'1'"), ("'E'", "'2'")
    write(study, model(), (CENTRES, "order: gslib"), ("model.csv", "m.dat"), *codes)
    rows = [f"{1 + (r['ROCK'] == 'E')} {r['SG']} {r['CU']} {r['CLASS']}" for r in model()]
    (study.folder / "m.dat").write_text("\n".join(["Model", "4 4 3 2", *HEADER[6:], *rows]))
    assert_stated_by_hand(study.run())
    assert "the file's grid is 4 × 3 × 2" in study.edit("[4, 3, 2]", "[3, 4, 2]").fault()


@pytest.mark.parametrize(
    ("rows", "edit", "message"),
    [
        (model(), ("[100, 200", "[105, 200"), "half a block"),
        (model(), ("[100, 200", "[98, 200"), "add 2 to the x"),
        (model(), ("[10, 10, 5]", "[20, 10, 5]"), "10 apart along x, and the blocks 20"),
        (model(), ("[10, 10, 5]", "[3.3333333, 10, 5]"), "larger blocks"),
        (model(), ("[100, 200", "[200, 100"), "swapped"),
        (changed(5, X=112), None, "model.csv:7: x = 112 is 3 from"),
        (changed(5, X=112), None, "sub-blocked"),
        ([*model(), model()[1]], None, "model.csv:26: this row is the same block as row 3"),
        (model(), (CENTRES, "i: I, j: J, k: K, first_index: 0"), "set first_index: 1"),
        (model(), (CENTRES, "i: I, j: J, k: K"), "'first_index' is missing"),
        (model(), (CENTRES, f"{CENTRES}, order: gslib"), "'order' does not go with 'x'"),
        (model()[1:], (CENTRES, "order: gslib"), "23 rows for 4 × 3 × 2 = 24 blocks"),
        (changed(2, CU=-0.5), None, "model.csv:4: '-0.5' in the column 'CU' is a negative grade"),
        (changed(2, CU=150), None, "model.csv:4: '150' in the column 'CU' cannot be a grade"),
        (changed(2, SG="n/d"), None, "block_model.imports.old.columns.sg.missing"),
        (changed(0, SG=""), None, "in 1 of the categorized blocks of 'main' (west)"),
        (changed(0, SG=2700), None, "model.csv:2: '2700' in the column 'SG' is no density"),
        (model(), (", east: 3", ""), "no density for east"),
        (model(), ("east: 3", "east: 2700"), "density.east: this must be below 23"),
        (model(), ("west: sg", "west: tonnes"), "no column 'tonnes'"),
        (model(), ('CU, unit: "%"', "CU, unit: ppm"), "'grade' is in 'ppm', and 'cu' in '%'"),
        (model(), ("column: SG", "column: SGG"), "Did you mean 'SG'"),
        (model(), ("rock = 'W'", "z > 3"), "reads no imported column"),
        (model(), ("sg: {", "density: {"), "collides with a built-in column"),
    ],
)
def test_what_would_misplace_or_misweigh_blocks_is_refused(study, rows, edit, message):
    assert message in "\n".join(map(str, write(study, rows, *filter(None, [edit])).faults()))


def test_gaps_outside_the_statement_are_findings_and_reach_the_report(study):
    rows = changed(0, SG=0, CLASS=9)[:-1]
    rows[1] |= {"SG": "", "CU": ""}
    write(study, rows).write(points="x,y,z,cu; 105,205,7.5,0.2").run()
    kinds = ["blocks_without_a_row", "missing_density"]
    assert study.findings("impossible_density", "file, count") == [(None, 1)]
    for kind in (*kinds, "unestimated_blocks", "estimates_without_samples"):
        assert study.findings(kind, "count") == [(1,)], kind
    assert study.column("SELECT without_density FROM densities") == [2, 0]
    assert study.completed.results.report()[0].exists()


def test_density_can_be_estimated(study):
    study.estimate().edit("density: 2.5", "density: 'coalesce(2.5 + au_id, 2.5)'").run()
    errors = "SELECT max(abs(tonnes - 500 * (2.5 + coalesce(au_id, 0)))) FROM blocks"
    assert study.value(errors) < 1e-9


@pytest.mark.parametrize(
    ("where", "expected"),
    [
        ("", [(0, 4, "top"), (4, 7, "top"), (7, 11, "low"), (11, 12, "low")]),
        (", where: cu > 0", [(0, 4, "top"), (4, 8, "top"), (8, 12, "top")]),
    ],
)
def test_composites_restart_at_the_faces_of_blocks(study, where, expected):
    spec = f"""
    variables: {{cu: {{column: CU, unit: "%"}}}}
    composites: {{length: 4, min_length: 0.5}}
    domains: {{top: {{blocks: code = 1{where}}}, low: {{blocks: code = 2}}}}
    block_model:
      origin: [-5, -5, 83]
      size: [10, 10, 10]
      count: [1, 1, 2]
      imports: {{m: {{file: m.csv, x: x, y: y, z: z, columns: {{code: {{column: c, unit: ""}}}}}}}}
    """
    study.one_hole(spec, assay="HOLE,FROM,TO,CU; A,0,12,1", m="x,y,z,c; 0,0,98,1; 0,0,88,2").run()
    assert study.rows("SELECT depth_from, depth_to, domain FROM composites") == close(expected)


def test_a_trace_stays_in_one_block_between_its_crossings():
    random = np.random.default_rng(3)
    grid = Grid((-40.0, -40.0, -90.0), (7.0, 9.0, 5.0), (12, 9, 16))
    holes, depths = np.repeat(np.arange(6), 3), np.tile([0.0, 40, 80], 6)
    angles = np.repeat(random.uniform(0, 300, 6), 3) + depths / 4, -random.uniform(45, 70, 18)
    traces = Traces(random.uniform(-9, 9, (6, 3)), holes, depths, *angles, "minimum_curvature")
    crossed, at = grid.crossings(traces, np.full(6, 100.0))
    for hole in range(6):
        fine = np.arange(0, 100, 0.01)
        blocks = grid.numbers(grid.locate(traces.positions(np.full(len(fine), hole), fine)))
        changes = fine[1:][np.diff(blocks) != 0]
        assert abs(changes[:, None] - at[crossed == hole]).min(axis=1).max() < 0.05


def test_a_model_from_another_program(study, shared):
    path = shared / "data" / "formats" / "regular-bm-named-columns.csv"
    (study.folder / "m.csv").write_bytes(path.read_bytes())
    spec = """
    data: {points: {cores: {file: points.csv, x: x, y: y, z: z}}}
    domains: {volcanic: {blocks: "rock = 'MV'"}}
    block_model:
      origin: [10550, 100550, 400]
      size: [10, 10, 10]
      count: [20, 20, 20]
      density: 2.6 + 0.003 * share
      imports:
        old: {file: m.csv, x: x, y: y, z: z,
              columns: {rock: {column: Lith, type: category}, share: {column: MV_Pct, unit: "%"}}}
    """
    study.write(spec, points="x,y,z; 10555,100555,405").run()
    rows = [row for row in csv.DictReader(path.read_text().splitlines()) if row["Lith"] == "MV"]
    tonnes = sum(2600 + 3 * float(row["MV_Pct"]) for row in rows)
    assert study.value("SELECT sum(tonnes) FROM blocks") == pytest.approx(tonnes)
