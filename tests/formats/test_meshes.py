import numpy as np
import pytest
from numpy.testing import assert_array_equal
from pydantic import TypeAdapter

from studyengine.spec.files import MeshFile, MeshSource
from tests.formats import saving
from tests.formats.saving import BOX, BOXES, fault_of, mesh_of


def volume(mesh):
    return np.linalg.det((mesh.vertices - mesh.vertices[0])[mesh.triangles]).sum() / 6


def area(mesh):
    a, b, c = mesh.vertices[mesh.triangles].transpose(1, 0, 2)
    return np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2


@pytest.mark.parametrize("name", BOXES)
def test_every_format_keeps_full_precision(name):
    mesh = mesh_of(BOXES[name]())
    assert_array_equal(mesh.vertices, BOX)
    assert (mesh.triangles.shape, mesh.triangles.dtype) == ((12, 3), np.int64)
    assert volume(mesh) == pytest.approx(6000)


@pytest.mark.parametrize("name", ["text stl", "obj", "off", "text ply", "3dface"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_text_meshes_as_windows_saves_them(name, encoding):
    text = "".join(f"{line} \r\n" for line in BOXES[name]().decode().splitlines())
    assert_array_equal(mesh_of(text.encode(encoding)).vertices, BOX)


def test_binary_stl_whose_header_says_solid():
    mesh = mesh_of(saving.binary_stl())
    assert mesh.vertices.dtype == np.float64
    assert_array_equal(mesh.vertices, BOX.astype(np.float32))
    assert "ends before" in fault_of(mesh_of, saving.binary_stl()[:-50]).message


@pytest.mark.parametrize("name", sorted(set(BOXES) - {"obj"}))  # OBJ has no end to miss
def test_a_file_cut_short_is_refused(name):
    content = BOXES[name]()
    fault_of(mesh_of, content[: len(content) * 9 // 10])


TWO_PARTS = {
    "stl": lambda: saving.text_stl("Óxido") + saving.text_stl("waste", BOX + 100),
    "obj": lambda: saving.obj("Óxido") + saving.obj("waste", BOX + 100),
    "groups": lambda: TWO_PARTS["obj"]().replace(b"\no ", b"\ng "),
    "dxf": lambda: saving.dxf(
        lambda space: saving.add_faces(space, "Óxido"),
        lambda space: saving.add_faces(space, "waste", BOX + 100),
        lambda space: space.add_line((0, 0), (1, 1), {"layer": "roads"}),
        version="R12",
    ),
}


@pytest.mark.parametrize("name", TWO_PARTS)
def test_parts_are_merged_only_on_request(name):
    content = TWO_PARTS[name]()
    assert "2 meshes: Óxido, waste." in fault_of(mesh_of, content).message
    assert_array_equal(mesh_of(content, part="ÓXIDO").vertices, BOX)
    assert volume(mesh_of(content, part=["waste", "Óxido"])) == pytest.approx(12000)
    assert "'waste'" in fault_of(mesh_of, content, part="wast").remedy


def test_omf_elements_of_one_name_stay_apart():
    content = saving.omf("ore", "ore")
    assert "ore, ore (2)" in fault_of(mesh_of, content).message
    assert len(mesh_of(content, part="ore (2)").triangles) == 12


def test_dxf_polygon_mesh():
    def add(space):
        lattice = space.add_polymesh((2, 3))
        for m, n in np.ndindex(2, 3):
            lattice.set_mesh_vertex((m, n), (m, n, 0))

    assert area(mesh_of(saving.dxf(add))) == 2


@pytest.mark.parametrize("start", range(8))
@pytest.mark.parametrize("direction", [1, -1])
def test_a_concave_face_keeps_its_outline(start, direction):
    outline = [(0, 0), (3, 0), (3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3)][::direction]
    vertices = "".join(f"v {x} 5 {z}\n" for x, z in outline[start:] + outline[:start])
    assert area(mesh_of(vertices + "f 1 2 3 4 5 6 7 8")) == 7


@pytest.mark.parametrize(
    ("content", "line", "words"),
    [
        ("v 0 0 0\nv 1 0\n", 2, "three coordinates"),
        ("v 0 0 0\nv 1 0 0\nf 1 2 3\n", 3, "vertex 3"),
        ("v 0 0 0\nv 1 0 0\nv 1 1 0\nf 0 1 2\n", 4, "vertices"),
        ("v 0 0 0\nv 1 0 0\nv 1 nan 0\nf 1 2 3\n", None, "coordinate"),
        ("v 0 0 0\n", None, "no triangles"),
        ("OFF 3 1 0\n0 0 0\n1 0 0\n1 1 0\n3 0 1 2\n3 2 1 0\n", 6, "end of the file"),
        ("solid\nouter loop\nvertex 0 0 0\nendloop\nendsolid\n", 4, "three vertices"),
        ("x,y,z\n1,2,3\n", None, "not a complete STL"),
    ],
)
def test_faults(content, line, words):
    fault = fault_of(mesh_of, content)
    assert fault.line == line
    assert words in fault.message


def test_a_name_is_short_for_a_mesh_file():
    source = TypeAdapter(MeshSource)
    assert source.validate_python("ore.stl") == MeshFile(file="ore.stl")
    assert source.validate_python({"file": "ore.dxf", "part": "ox"}).part == "ox"
    assert source.json_schema()["anyOf"] == [{"type": "string"}, {"$ref": "#/$defs/MeshFile"}]


def test_dxf_faces_on_paper_are_left_out():
    def add_to_paper(space):
        saving.add_faces(space.doc.layout(), points=BOX + 100)

    for version in ("R12", "R2010"):
        content = saving.dxf(saving.add_faces, add_to_paper, version=version)
        assert_array_equal(mesh_of(content).vertices, BOX)


def test_a_fault_in_a_dxf_names_its_line():
    lines = saving.dxf(saving.add_faces).decode().split("\n")
    last = max(index for index, line in enumerate(lines) if line.startswith("471250."))
    lines[last] = "east"
    assert fault_of(mesh_of, "\n".join(lines)).line == pytest.approx(last + 1, abs=6)
