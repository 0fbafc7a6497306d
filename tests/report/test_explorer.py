"""The HTML report in a real browser: its contents, its slider and its 3-D view."""

import io
import os
import shutil

import numpy as np
import pytest
import trimesh
from PIL import Image
from playwright.sync_api import sync_playwright

from studyengine.formats.meshes import Mesh
from studyengine.report.explorer import blocks
from studyengine.report.explorer.solids import coarsened
from tests.studies import ANY_GRID, Study

HOSTILE = "</script><img src=x onerror=x()>"
QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    names = [os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome"]
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("no Chromium is on the PATH, or named by the variable CHROMIUM")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


class Reader:
    """Opens a report offline, and keeps what went wrong and what was asked of the network."""

    def __init__(self, browser, report):
        self.page = browser.new_page(viewport={"width": 1366, "height": 768}, offline=True)
        self.page.set_default_timeout(120_000)
        self.complaints, self.requests = [], []
        self.page.on("pageerror", self.complaints.append)
        self.page.on("console", lambda it: it.type == "error" and self.complaints.append(it.text))
        self.page.on("request", lambda it: self.requests.append(it.url.partition(":")[0]))
        self.page.goto(report.as_uri())
        self.page.click("nav a[href='#explorer']")
        self.wait()

    def wait(self):
        self.page.wait_for_selector("#explorer[data-state=ready]")

    def set(self, name, value):
        control = self.page.locator(f"[name={name}]")
        if isinstance(value, bool):
            control.set_checked(value)
        elif isinstance(value, int):
            control.fill(str(value))
        else:
            control.select_option(label=value)
        self.wait()

    def drawn(self, view, expression):
        return self.page.locator(f".{view}").evaluate(f"plot => {expression}")

    def slice(self):
        """The label of each block's class, by its place on the page."""
        cells = self.drawn("slice", "plot.data[0]")
        legend = self.page.locator(".legend label").evaluate_all(
            "labels => Object.fromEntries(labels.map(it => [it.control.value, it.textContent]))"
        )
        return {
            (cells["x0"] + n * cells["dx"], cells["y0"] + m * cells["dy"]): legend[str(code)]
            for m, row in enumerate(cells["z"])
            for n, code in enumerate(row)
            if code
        }

    def vertices(self, name):
        """In the study's coordinates, read off the axes' ticks."""
        trace = f"plot.data.find(it => it.name == '{name}')"
        axes = self.drawn("space", "[...'xyz'].map(it => plot.layout.scene[it + 'axis'])")
        centre = [
            float(it["ticktext"][0].replace(",", "").replace("−", "-")) - it["tickvals"][0]
            for it in axes
        ]
        return np.array(self.drawn("space", f"[...'xyz'].map(it => [...{trace}[it]])")).T + centre


def estimated(folder):
    study = Study(folder).box("ore.obj", (20, 10, 0), (120, 90, 20))
    return study.estimate(f"domains: {{'{HOSTILE}': {{solid: ore.obj}}}}")


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return estimated(tmp_path_factory.mktemp("explored")).run()


@pytest.fixture(scope="module")
def reader(browser, model):
    return Reader(browser, model.completed.results.report()[0])


def is_in_class(label, value):
    if value is None:
        return label == "No value"
    low, high = label.replace("<", "-inf –").replace("≥ ", "").partition(" – ")[::2]
    return float(low) <= value < float(high or "inf")


@pytest.mark.parametrize(
    ("view", "index", "page"),
    [
        ("Benches", "k", "x, y"),
        ("East-west sections", "j", "x, z"),
        ("North-south sections", "i", "y, z"),
    ],
)
def test_the_slider_shows_each_block_in_its_class(reader, model, view, index, page):
    reader.set("coloring", "Cu (%)")
    reader.set("view", view)
    first = model.value(f"SELECT min({index}) FROM blocks")
    for layer in (0, 3):
        reader.set("layer", layer)
        stored = model.rows(f"SELECT {page}, cu_ok FROM blocks WHERE {index} = {first + layer}")
        shown = reader.slice()
        assert shown.keys() == {(x, y) for x, y, _ in stored}
        assert all(is_in_class(shown[x, y], value) for x, y, value in stored)
        axis = "xyz"["ijk".index(index)]
        middle = model.value(f"SELECT min({axis}) FROM blocks WHERE {index} = {first + layer}")
        assert reader.page.inner_text(".layer").endswith(f"(m): {middle:g}")


def test_a_bench_shows_its_own_composites(reader, model):
    reader.set("view", "Benches")
    reader.set("layer", 1)
    points = reader.drawn("slice", "plot.data[1].x.map((x, n) => [x, plot.data[1].y[n]])")
    stored = model.rows("SELECT x, y FROM composites WHERE z = 7 ORDER BY ALL")
    assert np.allclose(sorted(points), stored, atol=1e-3)


def test_the_3d_view_draws_the_solid_and_the_ticked_blocks(reader, model):
    reader.set("coloring", "Category")
    for label in ("Indicated", "Inferred"):
        reader.page.locator(".legend label", has_text=label).click()
        reader.wait()
    corners = reader.vertices("blocks").reshape(-1, 4, 3)
    # The divergence theorem gives the volume only if the faces close and all face outward.
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 3] - corners[:, 0])
    measured = model.value("SELECT sum(volume) FROM blocks WHERE by_data = 'measured'")
    assert (corners[:, 0] * normals).sum() / 3 == pytest.approx(measured)
    solid = reader.vertices("solid")
    assert np.allclose([solid.min(axis=0), solid.max(axis=0)], [(20, 10, 0), (120, 90, 20)])
    pixels = np.array(Image.open(io.BytesIO(reader.page.locator(".space").screenshot())))
    assert (pixels[..., 2].astype(int) - pixels[..., 0] > 50).mean() > 0.01  # Measured is blue


def test_the_contents_stay_in_sight_and_follow_the_reader(reader):
    link = reader.page.locator("nav a", has_text="Variography")
    link.click()
    reader.page.wait_for_selector("nav a[aria-current]:has-text('Variography')")
    assert reader.page.evaluate("scrollY") > 2000 and 0 < link.bounding_box()["y"] < 768
    assert reader.page.evaluate("document.documentElement.scrollWidth") <= 1366


def test_text_stays_text_and_nothing_is_fetched(reader):
    reader.set("coloring", "Domain")
    assert set(reader.slice().values()) == {HOSTILE}
    assert not reader.complaints
    assert reader.requests.count("file") == 1 and set(reader.requests) <= {"file", "data", "blob"}


def test_a_large_turned_model_is_thinned_in_its_true_place(browser, tmp_path, monkeypatch):
    monkeypatch.setattr(blocks, "MOST_CELLS", 150)
    study = estimated(tmp_path).edit("density: 2.5", "density: 2.5, rotation: {azimuth: 20}")
    study.edit("searches:", f"{ANY_GRID}\nsearches:").run()
    reader = Reader(browser, study.completed.results.report()[0])
    assert "one block stands for each 2 × 2 × 1" in reader.page.inner_text("#explorer")
    assert reader.page.locator("[name=view] option").all_inner_texts() == [
        *("Benches", "Sections square to 020°", "Sections square to 110°")
    ]
    assert "Loading" not in reader.page.inner_text("#explorer")
    reader.set("layer", 2)
    shown = reader.slice()
    stored = study.rows("SELECT 10 * i + 5, 10 * j + 5, cu_ok, x, y FROM blocks WHERE k = 2")
    kept = [row for row in stored if row[:2] in shown]
    assert len(kept) == len(shown) > 9
    assert all(is_in_class(shown[row[:2]], row[2]) for row in kept)
    reader.set("slice", True)
    faces = reader.vertices("blocks").reshape(-1, 4, 3).mean(axis=1)
    tops = faces[np.isclose(faces[:, 2], 15), :2]
    assert np.allclose(sorted(tops.tolist()), sorted(row[3:] for row in kept))


def test_holes_alone_are_shown_at_their_full_coordinates(browser, study):
    study.one_hole(
        "variables: {cu: {column: CU, unit: '%'}}",
        collar="HOLE,X,Y,Z; A,500000.25,7400000.25,100; B,500040,7400030,100",
        survey="HOLE,AT,AZ,DIP; A,0,0,-90; B,0,90,-45",
        assay="HOLE,FROM,TO,CU; A,0,50,1; B,0,20,2",
    )
    reader = Reader(browser, study.run().completed.results.report()[0])
    drawn = reader.vertices("holes")
    stored = study.rows("SELECT x, y, z FROM traces ORDER BY hole, depth")
    assert np.allclose(drawn[np.isfinite(drawn[:, 0])], stored, rtol=0, atol=1e-3)
    assert not reader.complaints and not reader.page.locator(".slice").count()


def test_rounding_moves_no_block_to_another_class_and_no_sample_off_its_toe(browser, study):
    rows = [f"{7.3 * n:.1f},{n * n % 11},{3 * (n % 8)},0.7" for n in range(16)]
    study.write(
        "data: {points: {cores: {file: points.csv, x: x, y: y, z: z}}}",
        "variables: {cu: {column: cu, unit: '%'}}",
        "block_model: {origin: [0, 0, 0], size: [10, 10, 3], count: [11, 2, 8]}",
        "searches: {all: {radii: 200, max_samples: 8}}",
        "estimators: {cu_id: {method: inverse_distance, variable: cu, passes: [all]}}",
        points=";".join(["x,y,z,cu", *rows, "0,0,-0.37,0.7"]),
    )
    assert study.run().value("SELECT min(cu_id) FROM blocks") < 0.7
    reader = Reader(browser, study.completed.results.report()[0])
    for layer in range(8):
        reader.page.locator("[name=layer]").fill(str(layer))
        reader.wait()
        assert set(reader.slice().values()) == {"0.7 – 0.8"}
        assert reader.drawn("slice", "plot.data[1].x.length") == 2


def test_a_coarsened_solid_keeps_its_shape():
    sphere = trimesh.creation.icosphere(5, radius=100)
    coarse = coarsened(Mesh(sphere.vertices + 7e6, sphere.faces), most=3_000)
    assert 1_000 < len(coarse.triangles) <= 3_000
    assert np.allclose(np.linalg.norm(coarse.vertices - 7e6, axis=1), 100, rtol=0.01)
