"""Polygons in plan, from the closed lines of a DXF file or from a table of vertices."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy as np

from studyengine.faults import Fault, StudyError, listed, suggestion
from studyengine.formats.input_file import InputFile
from studyengine.formats.meshes import dxf
from studyengine.formats.meshes.text import as_text
from studyengine.formats.tables import TextTable, read_table
from studyengine.formats.tables.grid import folded
from studyengine.geostat.arrays import Floats
from studyengine.spec.sections.volumes.regions import PolygonFile

_WITHIN = 0.001  # of an arc, and between the ends of a closed line
_FARTHEST = 1e12
_LINES = {"LWPOLYLINE", "POLYLINE", "CIRCLE", "ELLIPSE", "SPLINE", "LINE", "ARC"}


def read_polygons(file: InputFile, options: PolygonFile) -> list[Floats]:
    """The x and y of each ring's vertices. The format is told by the content."""
    opening = as_text(file.content[:1000])
    if file.content.startswith(dxf.BINARY_SIGNATURE) or re.match(
        r"\s*(999[ \t]*\n|0\s+SECTION)", opening
    ):
        return _from_drawing(file, options)
    return _from_table(file, options)


def _from_drawing(file: InputFile, options: PolygonFile) -> list[Floats]:
    for key, value in options:
        if value is not None and key not in ("file", "part"):
            message = f"This file is a DXF drawing, to which `{key}` does not apply."
            raise StudyError(Fault(message, f"Remove `{key}`.", file.name))
    layers: dict[str, list[Floats]] = defaultdict(list)
    try:
        for layer, line in _lines(file.content):
            layers[layer].append(line)
    except Exception as error:  # ezdxf lets errors of every kind through on a damaged file
        message = f"This DXF file is damaged or incomplete ({str(error).strip()})."
        raise StudyError(Fault(message, "Export it again.", file.name)) from None
    if not layers:
        remedy = "Export the outline as a closed polyline."
        raise StudyError(Fault("This file holds no lines.", remedy, file.name))
    if options.part is None and len(layers) > 1:
        message = f"This file has lines on {len(layers)} layers: {listed(layers, 30)}."
        raise StudyError(Fault(message, "Name the one to use with `part`.", file.name))
    lines = _chosen(layers, options)
    for line in lines:
        if not np.linalg.norm(line[0] - line[-1]) <= _WITHIN:
            message = f"The line that starts at ({line[0, 0]:.1f}, {line[0, 1]:.1f}) is not closed."
            remedy = "Join it into a closed polyline, or move it to another layer."
            raise StudyError(Fault(message, remedy, file.name))
    return [line[:-1] for line in lines]


def _lines(content: bytes) -> Iterator[tuple[str, Floats]]:
    from ezdxf.lldxf.encoding import decode_dxf_unicode
    from ezdxf.path import make_path

    spellings: dict[str, str] = {}  # layer names ignore case
    for layer, entity in dxf.placed_entities(
        dxf.load_drawing(content)[1].modelspace(), "0", 0, count()
    ):
        if _is_line(entity) and (points := list(make_path(entity).flattening(_WITHIN))):
            name = spellings.setdefault(layer.casefold(), decode_dxf_unicode(layer).strip())
            yield name, np.array([(point.x, point.y) for point in points])


def _is_line(entity: Any) -> bool:
    if entity.dxftype() == "POLYLINE":
        return bool(entity.is_2d_polyline or entity.is_3d_polyline)
    return entity.dxftype() in _LINES


def _from_table(file: InputFile, options: PolygonFile) -> list[Floats]:
    if options.x is None or options.y is None:
        remedy = f"Name its columns, as in {{file: {file.name}, x: EAST, y: NORTH}}."
        raise StudyError(Fault("A table of vertices needs `x` and `y`.", remedy, file.name))
    if options.part and options.name is None:
        remedy = "Add `name`: the column that tells one polygon from another."
        raise StudyError(Fault("`part` has no column to choose from.", remedy, file.name))
    table = read_table(file, options, [options.x, options.y])
    if not len(table):
        raise StudyError(Fault("The table has no rows.", "Check the export.", file.name))
    vertices = np.column_stack([_numbers(table, options.x), _numbers(table, options.y)])
    names = table.text(options.name).to_pylist() if options.name else [""] * len(table)
    if None in names:
        message, line = f"The column '{options.name}' is blank.", table.rows[names.index(None)]
        raise StudyError(Fault(message, "Name every vertex's polygon.", file.name, int(line)))
    polygons: dict[str, list[Floats]] = defaultdict(list)
    for name, vertex in zip(names, vertices, strict=True):
        polygons[name].append(vertex)
    # Also where it is not the one chosen, since it may be a corner of that one.
    for name in (name for name, rows in polygons.items() if name and len(rows) < 3):
        message, line = (
            f"'{name}' has too few vertices for a polygon.",
            table.rows[names.index(name)],
        )
        remedy = "Correct the name if it is mistyped, or remove its rows."
        raise StudyError(Fault(message, remedy, file.name, int(line)))
    return _chosen({name: list(_rings(rows)) for name, rows in polygons.items()}, options)


def _rings(vertices: list[Floats]) -> Iterator[Floats]:
    """A ring ends where it comes back to its first vertex, or else with the last one."""
    ring: list[Floats] = []
    for vertex in vertices:
        if len(ring) > 2 and (vertex == ring[0]).all():
            yield np.array(ring)
            ring = []
        else:
            ring.append(vertex)
    if ring:
        yield np.array(ring)


def _numbers(table: TextTable, column: str) -> Floats:
    numbers = table.numbers(column)
    unusable = ~(abs(numbers.values) < _FARTHEST) | numbers.below | numbers.above
    if unusable.any():
        first = int(unusable.argmax())
        cell = table.text(column)[first].as_py() or ""
        message = f"'{cell}' in the column '{column}' is not a coordinate."
        remedy = "Correct the cell, or remove the row."
        raise StudyError(Fault(message, remedy, table.file, int(table.rows[first])))
    return numbers.values


def _chosen(parts: dict[str, list[Floats]], options: PolygonFile) -> list[Floats]:
    chosen = {}
    for part in options.part or parts:
        found = [part] if part in parts else [it for it in parts if folded(it) == folded(part)]
        if len(found) != 1:
            message = f"There is no polygon called '{part}' in this file."
            raise StudyError(Fault(message, suggestion(part, parts), options.file))
        chosen[found[0]] = parts[found[0]]
    return [ring for rings in chosen.values() for ring in rings]
