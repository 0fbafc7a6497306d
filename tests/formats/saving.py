"""Writes tables and meshes in every format that is read, with writers other than our own."""

import csv
import io
import struct
import tempfile
import warnings
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet
import pytest
import xlsxwriter
import xlwt

from studyengine.faults import StudyError
from studyengine.formats.input_file import InputFile
from studyengine.formats.meshes import read_mesh
from studyengine.formats.tables import read_table
from studyengine.spec.files import MeshFile, TableFile


def _file(name, content):
    return InputFile(name, content.encode() if isinstance(content, str) else content)


def table_of(content, expected=(), **keys):
    return read_table(_file("assay.csv", content), TableFile(file="assay.csv", **keys), expected)


def mesh_of(content, **keys):
    return read_mesh(_file("ore.stl", content), MeshFile(file="ore.stl", **keys))


def cells(table):
    return {header: table.text(header).to_pylist() for header in table.headers}


def fault_of(function, *arguments, **keys):
    with pytest.raises(StudyError) as caught:
        function(*arguments, **keys)
    (fault,) = caught.value.faults
    assert fault.file in ("assay.csv", "ore.stl")
    assert fault.remedy
    return fault


def as_csv(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


def xlsx_by(write):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True, "strings_to_formulas": False}) as book:
        write(book)
    return content.getvalue()


def xls_by(write):
    book, content = xlwt.Workbook(), io.BytesIO()
    write(book)
    book.save(content)
    return content.getvalue()


def _fill(add_sheet, sheets):
    for name, rows in sheets.items():
        sheet = add_sheet(name)
        for row, values in enumerate(rows):
            for column, value in enumerate(values):
                if value is not None:
                    sheet.write(row, column, value)


def as_xlsx(**sheets):
    return xlsx_by(lambda book: _fill(book.add_worksheet, sheets))


def as_xls(**sheets):
    return xls_by(lambda book: _fill(book.add_sheet, sheets))


def as_parquet(**columns):
    content = io.BytesIO()
    pyarrow.parquet.write_table(pa.table(columns), content)
    return content.getvalue()


# A box of 10 by 20 by 30, at coordinates that single precision cannot hold.
CORNER = np.array([471250.123, 7782100.456, 2610.789])
BOX = CORNER + np.array([[x, y, z] for x in (0, 10) for y in (0, 20) for z in (0, 30)])
SIDES = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
TRIANGLES = [triangle for a, b, c, d in SIDES for triangle in ([a, b, c], [a, c, d])]


def _words(values):
    return " ".join(map(str, values))


def binary_stl(header=b"solid ore"):
    facets = (struct.pack("<12fH", 0, 0, 0, *BOX[corners].ravel(), 0) for corners in TRIANGLES)
    return header.ljust(80) + struct.pack("<I", 12) + b"".join(facets)


def text_stl(name="ore", points=BOX):
    lines = [f"solid {name}"]
    for corners in TRIANGLES:
        vertices = [f"  vertex {_words(point)}" for point in points[corners]]
        lines += ["facet normal 0 0 0", " outer loop", *vertices, " endloop", "endfacet"]
    return "\n".join([*lines, f"endsolid {name}", ""]).encode()


def obj(name="ore", points=BOX):
    vertices = [f"v {_words(point)}" for point in points]
    faces = ["f " + _words(f"{corner - 8}//1" for corner in side) for side in SIDES]
    return "\n".join(["mtllib ../other.mtl", f"o {name}", *vertices, *faces, ""]).encode()


def off():
    faces = [f"4 {_words(side)} 255 0 0" for side in SIDES]
    return "\n".join(["# a box", "OFF", "8 6 12", *map(_words, BOX), *faces, ""]).encode()


def ply(byte_order=""):
    form = {"": "ascii", "<": "binary_little_endian", ">": "binary_big_endian"}[byte_order]
    axes = [f"property {'double' if byte_order else 'float'} {axis}" for axis in "xyz"]
    faces = SIDES[1:] + TRIANGLES[:2]
    lines = ["ply", f"format {form} 1.0", "element vertex 8", *axes, "element face 7"]
    lines += ["property list uchar int vertex_indices", "end_header"]
    if not byte_order:
        lines += [*map(_words, BOX), *(_words([len(face), *face]) for face in faces)]
        return "\n".join([*lines, ""]).encode()
    packed = (struct.pack(f"{byte_order}B{len(face)}i", len(face), *face) for face in faces)
    vertices = BOX.astype(f"{byte_order}f8").tobytes()
    return "\n".join([*lines, ""]).encode() + vertices + b"".join(packed)


def add_faces(space, layer="ore", points=BOX):
    for face in SIDES[1:] + TRIANGLES[:2]:
        space.add_3dface(points[face], {"layer": layer})


def add_polyface(space):
    space.add_polyface({"layer": "ore"}).append_faces([BOX[side] for side in SIDES])


def add_mesh(space):
    with space.add_mesh({"layer": "ore"}).edit_data() as data:
        data.vertices, data.faces = BOX.tolist(), SIDES


def add_block(space):
    add_faces(space.doc.blocks.new("box"), "0", (BOX - CORNER).round(6))
    space.add_blockref("box", CORNER, {"layer": "ore"})


def dxf(*additions, version="R2010", form="asc"):
    import ezdxf

    drawing = ezdxf.new(version)
    for add in additions:
        add(drawing.modelspace())
    with tempfile.TemporaryDirectory() as folder:
        drawing.saveas(Path(folder, "ore.dxf"), fmt=form)
        return Path(folder, "ore.dxf").read_bytes()


def omf(*names):
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # under NumPy 2
        return _written_by(pytest.importorskip("omf"), names)


def _written_by(writer, names):
    geometry = writer.SurfaceGeometry(
        vertices=(BOX - CORNER).round(6), triangles=np.array(TRIANGLES), origin=CORNER * [1, 1, 0]
    )
    surfaces = [writer.SurfaceElement(name=name, geometry=geometry) for name in names or ["ore"]]
    project = writer.Project(name="mine", origin=CORNER * [0, 0, 1], elements=surfaces)
    with tempfile.TemporaryDirectory() as folder:
        writer.OMFWriter(project, str(Path(folder, "ore.omf")))
        return Path(folder, "ore.omf").read_bytes()


BOXES = {
    "text stl": text_stl,
    "obj": obj,
    "off": off,
    "text ply": ply,
    "little-endian ply": lambda: ply("<"),
    "big-endian ply": lambda: ply(">"),
    "3dface": lambda: dxf(add_faces, version="R12"),
    "polyface": lambda: dxf(add_polyface, version="R12"),
    "dxf mesh": lambda: dxf(add_mesh),
    "dxf block": lambda: dxf(add_block),
    "binary dxf": lambda: dxf(add_faces, form="bin"),
    "omf": omf,
}
