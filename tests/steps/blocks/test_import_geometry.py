"""What an imported file says of its own grid."""

import re

import pytest

from studyengine.formats.tables.stated_grid import StatedGrid, stated_grids
from tests.steps.blocks.test_imports import model, write

SPEC = """
data: {points: {p: {file: points.csv, x: x, y: y, z: z}}}
variables: {au: {column: au, unit: g/t}}
block_model:
  origin: [0, 0, 0]
  size: [10, 10, 5]
  count: [2, 3, 2]
  imports: {old: {file: model.csv, PLACING, columns: {v: {column: v, unit: "%"}}}}
"""
CENTRES = "x: X, y: Y, z: Z"


def imported(study, placing, *lines):
    study.write(SPEC.replace("PLACING", placing), points="x,y,z,au; 1,1,1,1")
    (study.folder / "model.csv").write_text("\n".join(map(str, lines)), encoding="utf-8")
    return study


@pytest.mark.parametrize(
    ("title", "second"),
    [
        ("kriged", "1 2 3 2 105.0 5.0 2.5 10.0 10.0 5.0 1"),
        ("kriged", "1 2 105 10 3 5 10 2 2.5 5"),
        ("Run of 2021: 2 3 2 105 5 2.5 10 10 5", "1"),
        ("nx=2, ny=3, nz=2, xmn=105, ymn=5, zmn=2.5, xsiz=10, ysiz=10, zsiz=5", "1"),
        ("grid (2x3x2), origin: 100, 0, 0; block size: 10 x 10 x 5", "1"),
    ],
)
def test_a_stated_origin_stops_another_and_gives_the_corner(study, title, second):
    imported(study, "order: gslib", title, second, "v", *range(12))
    assert study.fault().endswith("origin: [100, 0, 0]")
    study.edit("[0, 0, 0]", "[100, 0, 0]").run()
    assert study.rows("SELECT x, y, z FROM blocks WHERE v = 11") == [(115, 25, 7.5)]
    assert "size: [10, 10, 5]" in "".join(map(str, study.edit("10, 5]", "10, 10]").faults()))


@pytest.mark.parametrize(
    "title", ["Model of 12 03 2021", "KT3D ESTIMATES with: Clustered 140 primary data", "v2.1 3x3"]
)
def test_other_numbers_in_a_title_are_no_grid(title):
    assert list(stated_grids([title, ""], rows=12)) == [[StatedGrid()]]


@pytest.mark.parametrize(
    "title",
    ["Cu model 2024, {} m blocks", "Modelo 2024, bloques de {}", "Modelo {}m", "{} blocks"],
)
def test_a_size_in_the_words_of_a_title_must_agree(study, title):
    imported(study, "order: gslib", title.format("5x5x5"), 1, "v", *range(12))
    assert study.fault().endswith("size: [5, 5, 5]")
    imported(study, "order: gslib", title.format("10 x 10 x 5"), 1, "v", *range(12))
    assert study.run().value("SELECT sum(v) FROM blocks") == 66


@pytest.mark.parametrize("title", ["2x3x2 blocks", "Model of 200x300x100 m", "Malla de 50x50 m"])
def test_counts_and_extents_in_a_title_are_no_size(study, title):
    imported(study, "order: gslib", title, 1, "v", *range(12))
    assert study.run().value("SELECT sum(v) FROM blocks") == 66


def test_vol_is_a_volume_except_in_coal(study):
    for name in ("VOL", "Vol_m3", "Volumen del bloque"):
        assert "400%" in imported(study, CENTRES, f"X,Y,Z,{name},v", "5,5,2.5,125,1").fault()
    imported(study, CENTRES, "X,Y,Z,VOL,ASH,v", "5,5,2.5,31,12,1")
    assert study.run().value("SELECT sum(v) FROM blocks") == 1


def test_comments_above_the_columns_give_the_size_and_the_rotation(study):
    def commented(*comments):
        return imported(study, "i: I, j: J, k: K, first_index: 0", *comments, "I,J,K,v", "0,0,0,1")

    assert "size: [5, 5, 5]" in commented("# parent block size: 5 5 5").fault()
    assert "turned by azimuth 30" in commented("# azimuth: 30 degrees", "# dip: 0").fault()
    study.edit("  count:", "  rotation: {azimuth: 30}\n  count:")
    assert study.run().value("SELECT sum(v) FROM blocks") == 1


@pytest.mark.parametrize(
    "names",
    [
        "DX,DY,DZ",
        "SX,SY,SZ",
        "Tamaño bloque X,Tamaño bloque Y,Tamaño bloque Z",
        "LARGO,ANCHO,ALTO",
        "XINC,YINC,ZINC",
        "dim_x,dim_y,dim_z",
        "_EAST,_NORTH,_RL",
        "size(x),size(y),size(z)",
    ],
)
def test_a_sub_block_on_a_centre_is_no_whole_block(study, names):
    imported(study, CENTRES, f"X,Y,Z,{names},v", "5,5,2.5,10,10,5,1", "15,5,2.5,10,10,1,2")
    assert re.match(r"model.csv:3: the size .* 1 of 2 rows .* 167% of their", study.fault())
    study.edit("10,1,2", "10,5,2", "model.csv")
    assert study.run().value("SELECT sum(v) FROM blocks") == 3


def test_a_volume_tells_a_sub_block_too(study):
    assert "500" in imported(study, CENTRES, "X,Y,Z,Volume,v", "5,5,2.5,20,1").fault()


@pytest.mark.parametrize(
    "rows", [("XC,YC,ZC", "105,5,2.5", "115,5,2.5"), ("XMORIG,YMORIG,ZMORIG", "100,0,0", "100,0,0")]
)
def test_indices_are_held_against_the_coordinates_beside_them(study, rows):
    lines = (f"{a},{b}" for a, b in zip(rows, ("I,J,K,v", "0,0,0,1", "1,0,0,2"), strict=True))
    imported(study, "i: I, j: J, k: K, first_index: 0", *lines)
    assert study.fault().endswith("origin: [100, 0, 0]")


def test_codes_and_spellings_are_settled_in_imported_blocks(study):
    rows = model()
    rows[1] |= {"ROCK": "w"}
    rows[2] |= {"CU": -99}
    rows[3] |= {"CU": -0.001}
    write(study, rows).run()
    found = study.rows("SELECT domain, grade FROM blocks WHERE j + k = 0 ORDER BY i")
    assert found == [("west", 0), ("west", 0.05), ("east", None), ("east", -0.001)]


def test_a_grid_that_cuts_an_imported_domain_stops_the_statement(study):
    write(study, model(), ("[4, 3, 2]", "[3, 3, 2]"))
    (fault,) = (str(fault) for fault in study.faults() if fault.file == "model.csv")
    assert "6 of the 12 rows of the domain east (50.0%)" in fault
    assert "origin: [100, 200, 0]  and  count: [4, 3, 2]" in fault
