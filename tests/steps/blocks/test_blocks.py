"""Volumes against closed forms, and laws that a turned or a subdivided grid must keep."""

import math

import numpy as np
import pytest
import trimesh

from studyengine.steps.blocks.ground import Ground
from tests.studies import HEAD, Study, close

DATA = """
data:
  points:
    cores: {file: points.csv, x: x, y: y, z: z}
"""
TOPOGRAPHY = DATA + "  topography: ground.obj\n"
CU = 'variables: {cu: {column: cu, unit: "%"}}'
POINTS = "x,y,z,cu; 15,15,15,1; 55,45,25,2; 85,75,5,3"
ACCOUNT = "outside_volume, earlier_volume, air_volume, mined_volume, block_volume, difference"


def grid(more=""):
    return f"block_model: {{origin: [0, 0, 0], size: [10, 10, 10], count: [10, 10, 5], {more}}}"


def plane(study, name, height, east=200):
    corners = [(-100, -100), (east, -100), (east, 200), (-100, 200)]
    lines = [f"v {x} {y} {height(x, y)}" for x, y in corners]
    (study.folder / name).write_text("\n".join([*lines, "f 1 2 3", "f 1 3 4", ""]))


def sphere(study, name, centre, radius, missing=0):
    mesh = trimesh.creation.icosphere(3, radius).apply_translation(centre)
    trimesh.Trimesh(mesh.vertices, mesh.faces[missing:]).export(study.folder / name)
    return mesh.volume


def test_a_block_has_a_row_for_each_domain_with_its_share(study):
    domains = "domains: {a: {solid: a.obj}, b: {solid: b.obj}}"
    study.box("a.obj", (0, 0, 0), (12.5, 10, 10)).box("b.obj", (12.5, 0, 0), (20, 10, 5))
    study.write(DATA, CU, domains, grid("subdivide: [4, 1, 2], density: 2"), points=POINTS).run()
    assert study.rows("SELECT i, x, domain, volume, tonnes, mined_tonnes FROM blocks") == [
        (0, 5, "a", 1000, 2000, 0),
        (1, 15, "a", 250, 500, 0),
        (1, 15, "b", 375, 750, 0),
    ]


def test_a_vein_between_centres_and_corners_is_found(study):
    study.box("vein.obj", (1, 0, 0), (2, 100, 50))
    domains = "domains: {vein: {solid: vein.obj}}"
    study.write(DATA, CU, domains, grid("subdivide: [10, 1, 1]"), points=POINTS).run()
    assert study.rows("SELECT count(*), sum(volume) FROM blocks") == [(50, 5000)]


def test_every_cubic_metre_of_overlapping_solids_is_accounted_for(study):
    study.box("a.obj", (0, 0, 0), (40, 100, 20)).box("b.obj", (20, 0, 0), (125, 100, 50))
    study.box("one.obj", (50, 0, 0), (65, 10, 50)).box("two.obj", (60, 0, 0), (70, 10, 10))
    plane(study, "ground.obj", lambda x, y: 45)
    mined = "mined_out: {one: {solid: one.obj}, two: {solid: two.obj}, far: {below: -5}}"
    domains = "domains: {a: {solid: a.obj}, b: {solid: b.obj}}"
    model = grid(f"subdivide: [2, 2, 2], density: 2, {mined}")
    study.write(TOPOGRAPHY, CU, domains, model, points=POINTS).run()
    assert study.rows(f"SELECT {ACCOUNT} FROM domain_volumes") == close(
        [(0, 0, 0, 0, 80_000, 0), (125_000, 40_000, 40_000, 7_250, 312_750, 0)]
    )
    assert study.rows("SELECT name, volume FROM mined_volumes WHERE domain = 'b'") == [
        ("one", 6750),
        ("two", 500),
        ("far", 0),
    ]
    assert study.rows("SELECT sum(volume), sum(mined_tonnes) FROM blocks") == [(392_750, 14_500)]
    assert study.value("SELECT count(*) FROM blocks WHERE volume = 0") == 6
    assert study.findings("solid_outside_the_grid", "severity") == [("warning",)]
    assert len(study.findings("nothing_mined_out")) == 1


def test_tilted_planes_leave_the_volumes_of_their_prisms(study):
    """Each plane passes through the middle of the grid, which is symmetric about it."""
    plane(study, "ground.obj", lambda x, y: 40 + 0.0713 * (x - 50) + 0.0391 * (y - 50))
    plane(study, "pit.obj", lambda x, y: 15 - 0.1117 * (x - 50))
    model = grid("subdivide: [3, 3, 4], mined_out: {pit: {above: pit.obj}}")
    study.write(TOPOGRAPHY, CU, model, points=POINTS).run()
    found = study.rows("SELECT air_volume, mined_volume, block_volume FROM domain_volumes")
    assert found == [pytest.approx((100_000, 250_000, 150_000), abs=1)]


def test_the_topography_leaves_its_true_share_and_its_edge_is_told(study):
    plane(study, "ground.obj", lambda x, y: 23, east=70)
    study.write(TOPOGRAPHY, CU, grid(), points=POINTS).run()
    assert study.value("SELECT count(*) FROM blocks") == 7 * 10 * 3 + 3 * 10 * 5
    assert study.column("SELECT DISTINCT volume FROM blocks WHERE k = 2 AND i < 7") == [300]
    assert study.findings("blocks_beyond_the_topography", "severity, count") == [("warning", 150)]
    assert study.value("SELECT uncovered_volume FROM domain_volumes") == 150_000
    plane(study, "ground.obj", lambda x, y: -1)
    assert "every block is above the topography" in study.fault()


@pytest.mark.parametrize("subdivide", ["", "subdivide: [2, 2, 2], "])
def test_a_drive_between_the_centres_takes_its_true_volume(study, subdivide):
    study.box("drive.obj", (0, 18, 18.5), (100, 22, 22.5)).box("ore.obj", (0, 0, 0), (60, 100, 50))
    model = grid(subdivide + "mined_out: {drive: {solid: drive.obj}}")
    study.write(DATA, CU, "domains: {ore: {solid: ore.obj}}", model, points=POINTS).run()
    ((mined, whole),) = study.rows(
        "SELECT sum(mined_volume), sum(volume + mined_volume) FROM blocks"
    )
    assert mined == pytest.approx(4 * 4 * 60, rel=0.001)
    assert whole == pytest.approx(300_000, abs=0.1)


def test_a_domain_that_is_mined_whole_leaves_nothing_in_its_blocks(study):
    study.box("ore.obj", (3, 3, 3), (57, 57, 37))
    model = grid("mined_out: {stope: {solid: ore.obj}}")
    study.write(DATA, CU, "domains: {ore: {solid: ore.obj}}", model, points=POINTS).run()
    assert study.rows("SELECT sum(volume), sum(mined_volume) FROM blocks") == [(0, 144_000)]


def test_a_sphere_half_outside_a_tilted_grid_is_measured_in_feet(study):
    volume = sphere(study, "ball.stl", (0, 0, 0), 30) * 0.3048**3
    model = grid("subdivide: [4, 4, 4], rotation: {gslib: [25, 15, 40]}")
    head = HEAD.replace("length_unit: m", "length_unit: ft")
    study.write(DATA, CU, "domains: {ball: {solid: ball.stl}}", model, head=head, points=POINTS)
    ((outside, inside),) = study.run().rows(
        "SELECT outside_volume, block_volume FROM domain_volumes"
    )
    assert volume == pytest.approx(4 / 3 * math.pi * (30 * 0.3048) ** 3, rel=0.01)
    assert (outside, inside) == pytest.approx((7 / 8 * volume, volume / 8), rel=0.01)


def test_testing_only_cut_blocks_changes_nothing(tmp_path, monkeypatch):
    domains = """
    domains:
      ball: {solid: ball.stl}
      slab: {above: 12.3, below: {file: top.obj, beyond_edge: extend}}
      prism: {polygon: [[20, -20], [90, 10], [41, 30], [70, 80], [5, 60]]}
    """
    model = grid(
        "subdivide: [3, 2, 3], rotation: {gslib: [25, 10, -15]}, "
        "mined_out: {pit: {above: {file: pit.obj, beyond_edge: outside}}}"
    )

    def blocks(name):
        (tmp_path / name).mkdir()
        study = Study(tmp_path / name)
        sphere(study, "ball.stl", (60, 30, 30), 33, missing=4)
        plane(study, "top.obj", lambda x, y: 25 + 0.1 * y, east=55)
        plane(study, "pit.obj", lambda x, y: 30 - 0.1 * x, east=37)
        plane(study, "ground.obj", lambda x, y: 50 - 0.2 * y, east=83)
        study.write(TOPOGRAPHY, CU, domains, model, points=POINTS).run()
        return study.rows("FROM blocks"), study.rows("FROM domain_volumes")

    quick = blocks("quick")
    monkeypatch.setattr(Ground, "cut_blocks", lambda _, grid: np.ones(grid.blocks, np.bool_))
    assert quick == blocks("every")


def test_a_flat_study_is_subdivided_and_mined_by_a_polygon(study):
    model = """
    block_model:
      {origin: [0, 0], size: [10, 10], count: [3, 3], thickness: 2, rotation: {azimuth: 90},
       subdivide: [2, 2], mined_out: {strip: {polygon: [[0, 0], [5, 0], [5, -30], [0, -30]]}}}
    """
    study.write(DATA.replace(", z: z", ""), CU, model, points=POINTS).run()
    found = study.rows("SELECT j, x, z, sum(volume), sum(mined_volume) FROM blocks GROUP BY ALL")
    assert sorted(found) == close([(0, 5, 0, 300, 300), (1, 15, 0, 600, 0), (2, 25, 0, 600, 0)])


def test_turning_the_study_with_its_grid_changes_no_estimate(tmp_path):
    def estimates(azimuth):
        (tmp_path / str(azimuth)).mkdir()
        study = Study(tmp_path / str(azimuth)).estimate("domains: {ore: {solid: ore.obj}}")
        turn = trimesh.transformations.rotation_matrix(-math.radians(azimuth), (0, 0, 1))
        ore = trimesh.creation.box(bounds=[(3, 4, 0.5), (117, 88, 18)])
        ore.apply_transform(turn).export(study.folder / "ore.obj")
        header, *rows = (
            row.split(",") for row in (study.folder / "points.csv").read_text().split()
        )
        for row in rows:
            row[1:3] = map(str, turn[:2, :2] @ np.array(row[1:3], float))
        study.write(points=";".join(map(",".join, [header, *rows])))
        rotation = f"rotation: {{azimuth: {azimuth}}}"
        study.edit("density: 2.5", f"density: 2.5, subdivide: [3, 3, 2], {rotation}")
        study.edit("ranges: 60", f"ranges: [60, 25, 10], {rotation}")
        study.edit("discretization: [2, 2, 1]", "discretization: [4, 1, 1]")
        # Every sample is taken, since rounding would break the ties among equidistant ones.
        study.edit("passes: [near, far], ", "").edit("cu_ok_pass = 1", "cu_ok_nearest < 6")
        return study.run().rows("SELECT i, j, k, tonnes, cu_ok, cu_ok_variance FROM blocks")

    straight = estimates(0)
    assert len(straight) == 12 * 9 * 4
    assert estimates(117) == close(straight)


def test_an_estimated_density_weighs_what_remains_and_what_was_mined(study):
    study.estimate().edit("variables:", "variables:\n  sg: {formula: 2 + au, unit: t/m3}")
    study.edit("estimators:", "estimators:\n  sg_id: {method: inverse_distance, variable: sg}")
    study.edit(
        "density: 2.5", "density: sg_id, subdivide: [1, 1, 2], mined_out: {pit: {above: 12.5}}"
    )
    study.run()
    samples = np.array(study.rows("SELECT x, y, z, 2 + au FROM samples"))
    blocks = np.array(study.rows("SELECT x, y, z, tonnes, mined_tonnes, k FROM blocks"))
    weights = 1 / ((blocks[:, None, :3] - samples[:, :3]) ** 2).sum(axis=2)
    whole = 500 * weights @ samples[:, 3] / weights.sum(axis=1)
    left = np.array([1, 1, 0.5, 0])[blocks[:, 5].astype(int)]
    assert blocks[:, 3] == pytest.approx(whole * left)
    assert blocks[:, 4] == pytest.approx(whole * (1 - left))
    assert study.value("SELECT count(cu_ok) FROM blocks WHERE volume = 0") > 0
    stated = "SELECT sum(tonnes), sum(tonnes * cu_ok) / 100 FROM blocks WHERE cu_ok >= 0.5"
    assert study.rows("SELECT sum(tonnes), sum(cu_metal) FROM statements WHERE cutoff = 0.5") == [
        pytest.approx(*study.rows(stated + " AND by_data IS NOT NULL"))
    ]


def test_centres_are_imported_onto_a_rotated_grid(study):
    sine, cosine = 0.5, 3**0.5 / 2
    cells = [(i, j) for i in range(10) for j in range(10)]
    rows = [
        f"{10 * ((i + 0.5) * cosine + (j + 0.5) * sine):.3f},"
        f"{10 * ((j + 0.5) * cosine - (i + 0.5) * sine):.3f},5,{10 * i + j}"
        for i, j in cells
    ]
    old = 'imports: {old: {file: old.csv, x: x, y: y, z: z, columns: {v: {column: v, unit: ""}}}}'
    model = grid(f"rotation: {{azimuth: 30}}, {old}")
    study.write(DATA, CU, model, points=POINTS, old=";".join(["x,y,z,v", *rows])).run()
    assert study.value("SELECT count(*) FROM blocks WHERE v = 10 * i + j AND k = 0") == 100
    study.edit("origin: [0, 0, 0]", f"origin: [{-2 * sine}, {-2 * cosine}, 0]")
    assert "along the grid's j axis, this row is 2" in study.fault().replace("1.999", "2")
    study.edit("azimuth: 30", "azimuth: 20")
    assert "block_model.rotation" in str(study.faults()[0])


def test_holes_are_cut_at_the_faces_of_imported_rotated_blocks(study):
    model = """
    block_model:
      origin: [0, -50, 0]
      size: [10, 10, 200]
      count: [1, 10, 1]
      rotation: {azimuth: 60}
      imports: {old: {file: old.csv, order: gslib, columns: {rock: {column: rock, type: category}}}}
    domains: {near: {blocks: "rock = 'a'"}, far: {blocks: "rock = 'b'"}}
    composites: {length: 50, min_length: 1}
    variables: {cu: {column: CU, unit: "%"}}
    """
    study.one_hole(
        model,
        assay="HOLE,FROM,TO,CU; A,0,18,1",
        collar="HOLE,X,Y,Z; A,1,-50,100",
        survey="HOLE,AT,AZ,DIP; A,0,90,0",
        old="rock,n; a,1" + "; b,1" * 9,
    ).run()
    ends = study.column("SELECT depth_to FROM composites WHERE domain = 'near'")
    assert ends == pytest.approx([10 / math.sin(math.radians(60)) - 1], abs=1e-4)


@pytest.mark.parametrize(
    ("subdivide", "expected"),
    [("[2, 2]", "needs 3 entries"), ("[100, 100, 100]", "sub-cells per block")],
)
def test_a_slip_in_subdivide_is_refused(study, subdivide, expected):
    assert expected in study.write(DATA, CU, grid(f"subdivide: {subdivide}"), points=POINTS).fault()
