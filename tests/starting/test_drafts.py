"""Folders as people keep them give a spec that runs, and that gives the right samples."""

import os
import re
import sys

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st
from ruamel.yaml import YAML

import studyengine
from studyengine.faults import StudyError
from studyengine.starting import files_from_folder, write_study
from studyengine.starting.lines import Entry

COLLARS = "hole,x,y,z\nA,0,0,100\nB,50,0,100\n"
ASSAYS = "hole,from,to,cu_pct\nA,0,2,1\nA,2,4,2\nB,0,2,3\n"


class Draft:
    def __init__(self, root, files=None, source=None):
        source = source or root / "my data"
        for name, text in (files or {}).items():
            (source / name).parent.mkdir(parents=True, exist_ok=True)
            (source / name).write_text(text, encoding="cp1252")
        self.path = write_study(root / "study", files_from_folder(source, root / "study"), "{}")
        self.text = self.path.read_text(encoding="utf-8")
        self.prose = " ".join(self.text.replace("#", " ").split())
        self.spec = YAML(typ="safe").load(self.text)
        self.holes = self.spec["data"].get("drillholes")

    def uncomment(self, **block_model):
        keys = re.sub(
            r"(?m)^( *)# (?=[a-z_]+:( \w+)?$|  +(\w+:( [^A-Z]|$| \w+$)|# ))", r"\1", self.text
        )
        added = "".join(f"  {key}: {value}\n" for key, value in block_model.items())
        keys = keys.replace("\nblock_model:\n", f"\nblock_model:\n{added}")
        self.path.write_text(keys, encoding="utf-8")

    def rows(self, sql):
        table = studyengine.run(self.path, report=False).results.query(sql)
        return [tuple(row.values()) for row in table.to_pylist()]


@pytest.mark.parametrize(
    ("collars", "surveys", "assays", "dip"),
    [
        ("holeid,x,y,z,max_depth", "holeid,depth,azimuth,dip", "holeid,from,to,Au_gpt", 30),
        ("BHID,XCOLLAR,YCOLLAR,ZCOLLAR,ENDDEPTH", "BHID,AT,BRG,DIP", "BHID,FROM,TO,AUGPT", 30),
        ("DHID,EAST,NORTH,RL,TD", "DHID,DEPTH,AZIM,INCL", "DHID,FROM,TO,AU", -30),
        (
            "hole_id,x,y,z,max_depth",
            "hole_id,depth,azimuth,dip",
            "hole_id,depth_from,depth_to,au",
            -30,
        ),
        (
            "Furo,UTM Leste,UTM Norte,Cota (m),Prof. Final",
            "Furo,Profundidade,Azimute,Inclinação",
            "Código,De,Até,Au (g/t)",
            -30,
        ),
        (
            "Taladro,Coord_Este,Coord_Norte,Elevación,Largo",
            "Taladro,Desde,Azimut,Manteo",
            "ID Sondaje,Desde (m),Hasta (m),Au [g/t]",
            30,
        ),
    ],
    ids=["leapfrog", "datamine", "vulcan", "surpac", "portuguese", "spanish"],
)
def test_the_usual_names_place_a_sample(tmp_path, collars, surveys, assays, dip):
    files = {
        "1.csv": f"{collars}\n007,1000,2000,300,40\n",
        "2.csv": f"{surveys}\n007,0,90,{dip}\n",
        "more/3.csv": f"{assays}\n007,18,22,1.5\n",
    }
    draft = Draft(tmp_path, files)
    ((hole, *place, au),) = draft.rows("select hole, x, y, z, au from samples")
    assert (hole, au, place) == ("007", 1.5, pytest.approx([1000 + 10 * 3**0.5, 2000, 290]))
    assert draft.spec["variables"]["au"]["unit"] == "g/t"
    assert set(draft.holes) == {"dip", "collars", "surveys", "intervals"}
    assert (
        draft.holes["collars"]["file"] == "../my data/1.csv" and "depth" in draft.holes["collars"]
    )
    assert ("length_unit" in draft.spec["study"]) == ("(m)" in collars + assays)


def test_a_workbook_with_angles_on_its_collars(tmp_path):
    (source := tmp_path / "dados").mkdir()
    sheets = {
        "Notas": [["Campanha de 2024"]],
        "Colar": [["Furo", "X", "Y", "Z", "Azimute", "Mergulho"], ["F1", 0, 0, 100, 0, 90]],
        "Teores": [["Furo", "De", "Até", "Fe %", "As ppm"], ["F1", 0, 2, 60.5, "<5"]],
        "Litologia": [["Furo", "De", "Até", "Lito"], ["F1", 0, 2, "NO"]],
    }
    with xlsxwriter.Workbook(source / "banco.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    draft = Draft(tmp_path, source=source)
    assert draft.rows('select z, fe, "as", lito from samples') == [(99, 60.5, 2.5, "NO")]
    assert "banco.xlsx, sheet Notas: has no rows" in draft.prose


def test_faults_get_their_keys_and_counts(tmp_path):
    cells = ["NS", "<0.02", "-99", "1e31", ">10", "-0.04", "0.5"]
    assays = "".join(f"a,{top},{top + 1},{cell}\n" for top, cell in enumerate(cells))
    draft = Draft(
        tmp_path,
        {"c.csv": COLLARS, "a.csv": f"hole,from,to,Au\n{assays}B,0,2,1\nB,1,3,1\nC,0,1,1\n"},
    )
    with pytest.raises(StudyError, match="without_collar"):
        draft.rows("select 1")
    excluded = "data:\n  exclusions: {x: {without_collar: true, reason: Lost.}}\n"
    draft.path.write_text(draft.text.replace("data:\n", excluded), encoding="utf-8")
    grades = draft.rows("select au from samples where au is not null order by depth_from")
    assert grades == [(0.01,), (10,), (0.02,), (0.5,)]
    for evidence in ("2 in overlaps", "1 hole with no surveys: A", "for 1 hole: C", "GUESS: unit"):
        assert evidence in draft.prose


def test_holes_that_are_all_spelt_otherwise_find_their_collars(tmp_path):
    collars = "hole,x,y,z\nDH1,0,0,100\nDH2,50,0,100\n"
    draft = drafted(tmp_path, "hole,from,to,Cu\ndh-01,0,2,1\ndh-02,0,2,3\n", collar=collars)
    assert draft.rows("select hole, cu from samples") == [("DH1", 1), ("DH2", 3)]
    assert "no collar" not in draft.prose


@pytest.mark.parametrize(
    ("level", "others", "expected"),
    [
        (100, {}, {"from": "collars"}),
        (20, {}, None),
        (
            20,
            {"topo": "Este,Norte,Cota\n0,0,99\n90,0,99\n0,90,99\n"},
            {"file": "../my data/topo.csv", "x": "Este", "y": "Norte", "z": "Cota"},
        ),
    ],
)
def test_the_ground_comes_from_points_or_from_collars_at_the_surface(
    tmp_path, level, others, expected
):
    collars = f"{COLLARS}C,0,50,100\nD,5,5,{level}\n"
    draft = drafted(tmp_path, f"{ASSAYS}C,0,2,1\nD,0,2,1\n", collar=collars, **others)
    assert draft.spec["data"].get("topography") == expected
    assert draft.rows("select count(*) from samples") == [(5,)]


def test_copies_and_checks_are_not_pooled_but_campaigns_are(tmp_path):
    draft = Draft(
        tmp_path,
        {
            "collars.csv": COLLARS + "C,0,50,100\n",
            "assays.csv": ASSAYS,
            "infill.csv": "BHID,FROM,TO,CU_PCT\nC,0,2,4\n",
            "soluble.csv": "hole,from,to,cu_pct,cus_pct\nA,0,2,9,0.5\n",
            "repeats.csv": "hole,from,to,cu_orig,cu_dup\nA,0,2,1,1.1\n",
            "points.csv": "x,y,z,hole,cu_pct\n0,0,99,A,1\n0,0,97,A,2\n",
            "composites.csv": ASSAYS + "B,2,4,7\n",
            "soils.csv": "x,y,zn\n1,2,3\n",
            "photo.jpg": "",
        },
    )
    assert draft.rows("select sum(cu), sum(cu_soluble) from samples") == [(10, 9)]
    unused = re.findall(r"^# - (\S+):", draft.text, re.MULTILINE)
    assert unused == ["composites.csv", "photo.jpg", "points.csv", "repeats.csv", "soils.csv"]


def test_meshes_become_domains_and_topography(tmp_path):
    def tetrahedron(x):
        corners = f"v {x - 9} -9 90\nv {x + 20} -9 90\nv {x} 20 90\nv {x} 0 120\n"
        return corners + "f 1 2 3\nf 1 2 4\nf 2 3 4\nf 1 3 4\n"

    def sheet(z):
        return f"v -99 -99 {z}\nv 199 -99 {z}\nv 0 199 {z}\nf 1 2 3\n"

    meshes = {"ore.obj": tetrahedron(0), "far.obj": tetrahedron(900)}
    meshes |= {"s1.obj": sheet(70), "s2.obj": sheet(100.2)}
    draft = Draft(tmp_path, {"c.csv": COLLARS, "a.csv": ASSAYS} | meshes)
    assert draft.spec["data"]["topography"] == "../my data/s2.obj"
    assert draft.rows("select sum(cu) from samples where domain = 'ore'") == [(3,)]
    assert "far.obj: a solid that holds no sample" in draft.prose


@pytest.mark.parametrize("elevation", ["cota", "other"])
def test_the_proposed_sections_run_and_cover_the_samples(tmp_path, elevation):
    rows = "".join(f"{n * 37 % 101};{n * 53 % 97};{n % 3};0,{n}\n" for n in range(1, 40))
    draft = Draft(tmp_path, {"p.txt": f"este;norte;{elevation};ley\n{rows}"})
    draft.uncomment(density=2.5, **({"thickness": 1} if elevation == "other" else {}))
    ((west, east, estimated),) = draft.rows("select min(x), max(x), count(by_distance) from blocks")
    assert west < 10 and east > 90 and estimated


def test_a_doubtful_decimal_mark_is_marked(tmp_path):
    draft = Draft(tmp_path, {"p.csv": "x;y;cu\n1;2;1,234\n3;4;2,345\n"})
    assert draft.rows("select min(cu) from samples") == [(1.234,)]
    assert "GUESS: decimal" in draft.text


def test_a_fault_that_no_key_settles_heads_the_spec(tmp_path):
    draft = Draft(tmp_path, {"collars.csv": COLLARS + "A,5,5,5\n", "a.csv": ASSAYS})
    assert re.search(r"will not run.*collars.csv:4: hole A: .*spec_version", draft.prose)


@pytest.mark.parametrize(
    ("files", "reason"),
    [
        ({}, "is not a folder"),
        ({"a.csv": ASSAYS}, "a.csv: has intervals, but none of its holes"),
        ({"a.csv": ASSAYS, "collar.csv": "hole,x,y\nA,1,2\n"}, "no column known as Z"),
        ({"p.csv": "lat,lon,cu\n1,2,3\n"}, "in degrees"),
        ({"m.csv": "XC,YC,ZC,XINC,YINC,CU\n1,2,3,4,5,6\n"}, "block model"),
        ({"holes.dm": "?"}, "Export it as CSV"),
    ],
)
def test_a_folder_without_a_study_says_why(tmp_path, files, reason):
    with pytest.raises(StudyError, match=reason):
        Draft(tmp_path, files)


def test_data_on_another_drive_keep_their_whole_path(tmp_path, monkeypatch):
    def across_drives(path, start):
        raise ValueError("path is on mount 'D:', start on mount 'C:'")

    with monkeypatch.context() as patch:
        patch.setattr(os.path, "relpath", across_drives)
        draft = Draft(tmp_path, {"c.csv": COLLARS, "a.csv": ASSAYS})
    assert draft.holes["collars"]["file"] == (tmp_path / "my data/c.csv").as_posix()
    assert draft.rows("select sum(cu) from samples") == [(6,)]


@given(st.text() | st.sampled_from(["007", "1e3", "NO", "~", "a: b", "*a", "x\ny: 1", "\u2028z"]))
def test_any_text_stays_text(text):
    lines = Entry("key", {"column": text, "missing": [text]}, [text]).lines()
    assert YAML(typ="safe").load("\n".join(lines)) == {"key": {"column": text, "missing": [text]}}


@pytest.mark.parametrize(
    ("name", "tables", "variable", "unit"),
    [
        ("babbitt", 3, "cu", "%"),
        ("wolfpass", 4, "au", "g/t"),
        ("peru-iron", 3, "cu", "ppm"),
        ("oilsands", 1, "bitumen", "%"),
        ("walker-lake", 1, "v", "ppm"),
        ("jura", 1, "co", "ppm"),
        ("meuse", 1, "zinc", "ppm"),
        ("windarling", 1, "fe", "fraction"),
    ],
)
def test_the_public_data_sets(shared, tmp_path, name, tables, variable, unit):
    draft = Draft(tmp_path, source=shared / "data" / name)
    assert len(studyengine.check(draft.path).input_tables) == tables
    assert draft.spec["variables"][variable]["unit"] == unit


def drafted(root, assays, **others):
    files = {"collar": COLLARS, "assay": assays} | others
    return Draft(root, {f"{name}.csv": text for name, text in files.items()})


def test_units_come_from_the_header_or_the_row_under_it(tmp_path):
    assays = "hole,from,to,Au,Ag_oz,Pt Oz/tc,P.E.\n,ft,ft,ppb,,,\nA,0,2,1,1,1,2.7\n"
    spec = drafted(tmp_path, assays).spec
    units = {name: variable["unit"] for name, variable in spec["variables"].items()}
    assert units == {"au": "ppb", "ag": "oz/t", "pt": "oz/st", "density": "t/m3"}
    assert spec["study"]["length_unit"] == "ft"


def test_campaigns_in_different_units_are_not_pooled(tmp_path):
    late = "hole,from,to,Cu\nB,0,2,12000\n"
    draft = drafted(tmp_path, "hole,from,to,Cu\nA,0,2,1\nA,2,4,2\n", late=late)
    variables = draft.spec["variables"].values()
    assert [(it["table"], it["unit"]) for it in variables] == [("assay", "%"), ("late", "ppm")]


def test_minus_one_among_grades_of_that_size_is_a_code(tmp_path):
    rows = [f"A,{n},{n + 1},{cu}\n" for n, cu in enumerate([0.4, 0.7, 0.9, 1.3, 1.5, -1])]
    draft = drafted(tmp_path, "hole,from,to,CuT\n" + "".join(rows))
    assert draft.spec["variables"]["cut"] == {"column": "CuT", "unit": "%", "missing": [-1]}


def test_a_doubtful_point_does_not_spoil_the_decimal_commas_beside_it(tmp_path):
    draft = drafted(tmp_path, "hole;from;to;Ag;Cu\nA;0;2;2.441;0,5\nA;2;4;1.271;0,7\n")
    assert draft.rows("SELECT cu FROM samples ORDER BY 1") == [(0.5,), (0.7,)]
    assert "Ag is LEFT OUT" in draft.prose


def test_control_samples_are_excluded_but_black_rock_is_not(tmp_path):
    rows = "A,0,2,1,BLK,ORIG\nA,0,2,9,BLK,DUP\nA,2,4,2,RED,ORIG\nB,,,5,,STD\n"
    draft = drafted(tmp_path, f"hole,from,to,Cu,Colour,Tipo\n{rows}")
    assert draft.rows("SELECT cu FROM samples ORDER BY 1") == [(1,), (2,)]
    assert "bad_intervals" not in draft.holes


def test_a_grid_of_surveyed_collars_runs_with_every_section_uncommented(tmp_path):
    sites = [(f"H{n}", 50 * (n % 4), 50 * (n // 4)) for n in range(12)]
    collars = "".join(f"{hole},{x + 7},{y},9,{x},{y}\n" for hole, x, y in sites)
    assays = "".join(f"{hole},0,2,{1 + x / 99}\n{hole},2,4,1\n" for hole, x, _ in sites)
    header = "hole,Este,Norte,Cota,Este_Real,Norte_Real\n"
    draft = drafted(tmp_path, f"hole,from,to,Cu\n{assays}", collar=header + collars)
    assert draft.holes["collars"]["x"] == "Este_Real"
    assert "about 50 apart" in draft.prose
    draft.uncomment(density=2.5)
    assert draft.rows("SELECT sum(tonnes) > 0 FROM statements") == [(True,)]


def test_the_code_that_separates_the_grades_and_the_measured_density_are_proposed(tmp_path):
    collars = "".join(f"H{n},{50 * (n % 4)},{50 * (n // 4)},20\n" for n in range(12))
    rocks = [("Dike", 0.1), ("Miner's ore", 2)]
    assays = "".join(
        f"H{n},{top},{top + 2},{rocks[top > 9][1] + (n * top) % 7 / 100},"
        f"{rocks[top > 9][0]},{'AB'[n % 2]},{2.6 + top // 18}\n"
        for n in range(12)
        for top in range(0, 20, 2)
    )
    header = "hole,from,to,Cu,Group,Alteration,SG\n"
    draft = drafted(tmp_path, header + assays, collar=f"hole,x,y,z\n{collars}")
    draft.uncomment()
    by_domain = "SELECT domain, floor(avg(cu_ok)), max(density) FROM blocks GROUP BY 1 ORDER BY 1"
    assert draft.rows(by_domain) == [("dike", 0, 2.6), ("miner_s_ore", 2, 2.6)]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems allow no such name")
def test_a_file_whose_name_is_not_utf8_is_listed(tmp_path):
    name = os.fsdecode("campaña".encode("cp850"))
    assert "its name is not in UTF-8" in drafted(tmp_path, ASSAYS, **{name: ASSAYS}).prose
