"""Polygons in plan, from the closed lines of a DXF file or from a table of vertices."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

import numpy as np

from studyengine.faults import Fault, StudyError, listed, suggestion
from studyengine.formats.input_file import InputFile
from studyengine.formats.meshes import dxf
from studyengine.formats.meshes.text import as_text
from studyengine.formats.tables import TextTable, read_table
from studyengine.formats.tables.grid import meant_by
from studyengine.geostat.arrays import Floats
from studyengine.spec.sections.volumes.block_groups import NamedPolygons
from studyengine.spec.sections.volumes.regions import PolygonFile

_WITHIN = 0.001  # of an arc, and between the ends of a closed line
_FARTHEST = 1e12
_LINES = {"LWPOLYLINE", "POLYLINE", "CIRCLE", "ELLIPSE", "SPLINE", "LINE", "ARC"}
_Parts = dict[str, list[Floats]]


def read_polygons(file: InputFile, options: PolygonFile) -> list[list[Floats]]:
    """By named part, the x and y of each ring's vertices. The content tells the format."""
    parts = _from_drawing(file, options) if _is_drawing(file) else _from_table(file, options)
    return [[ring[:, :2] for ring in rings] for rings in parts.values()]


def read_named_polygons(file: InputFile, options: NamedPolygons, step: float) -> _Parts:
    """Rings by name. After x and y a vertex has its elevation, or its bottom and top.

    In a table, a change of more than `step` in those starts another ring.
    """
    if _is_drawing(file):
        return _from_drawing(file, options)
    if options.name is None:
        remedy = "Add `name`: the column that names each polygon."
        raise StudyError(Fault("The polygons have no names.", remedy, file.name))
    if options.is_on_benches and options.z is None:
        remedy = "Add `z`: the column of elevations."
        raise StudyError(Fault("`drawn_at` has no elevation to read.", remedy, file.name))
    levels = [it for it in (options.z, options.bottom, options.top) if it]
    return _from_table(file, options, levels, step)


def _is_drawing(file: InputFile) -> bool:
    opening = re.match(dxf.TEXT_OPENING, as_text(file.content[:1000]))
    return bool(opening) or file.content.startswith(dxf.BINARY_SIGNATURE)


def _from_drawing(file: InputFile, options: PolygonFile) -> _Parts:
    for key, value in options:
        if value not in (None, {}) and key not in ("file", "part", "drawn_at"):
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
    if options.part is None and len(layers) > 1 and not isinstance(options, NamedPolygons):
        message = f"This file has lines on {len(layers)} layers: {listed(layers, 30)}."
        raise StudyError(Fault(message, "Name the one to use with `part`.", file.name))
    chosen = _chosen(layers, options)
    for line in (line for lines in chosen.values() for line in lines):
        if not np.linalg.norm(line[0, :2] - line[-1, :2]) <= _WITHIN:
            message = f"The line that starts at ({line[0, 0]:.1f}, {line[0, 1]:.1f}) is not closed."
            remedy = "Join it into a closed polyline, or move it to another layer."
            raise StudyError(Fault(message, remedy, file.name))
    return {name: [line[:-1] for line in lines] for name, lines in chosen.items()}


def _lines(content: bytes) -> Iterator[tuple[str, Floats]]:
    from ezdxf.path import make_path

    named, drawing = dxf.layer_names(), dxf.load_drawing(content)[1]
    for layer, entity in dxf.placed_entities(drawing.modelspace(), "0", 0, count()):
        if _is_line(entity) and (points := list(make_path(entity).flattening(_WITHIN))):
            yield named(layer), np.array([point.xyz for point in points])


def _is_line(entity: Any) -> bool:
    if entity.dxftype() == "POLYLINE":
        return bool(entity.is_2d_polyline or entity.is_3d_polyline)
    return entity.dxftype() in _LINES


def _from_table(
    file: InputFile, options: PolygonFile, levels: Sequence[str] = (), step: float = 0
) -> _Parts:
    if options.x is None or options.y is None:
        remedy = f"Name its columns, as in {{file: {file.name}, x: EAST, y: NORTH}}."
        raise StudyError(Fault("A table of vertices needs `x` and `y`.", remedy, file.name))
    if options.part and options.name is None:
        remedy = "Add `name`: the column that tells one polygon from another."
        raise StudyError(Fault("`part` has no column to choose from.", remedy, file.name))
    if options.units:
        remedy = "Remove `units`, and export them in the study's unit of length."
        raise StudyError(Fault("The vertices of polygons cannot be converted.", remedy, file.name))
    table = read_table(file, options, [options.x, options.y])
    if not len(table):
        raise StudyError(Fault("The table has no rows.", "Check the export.", file.name))
    vertices = np.column_stack([_numbers(table, it) for it in (options.x, options.y, *levels)])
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
    return _chosen({name: list(_rings(rows, step)) for name, rows in polygons.items()}, options)


def _rings(vertices: list[Floats], step: float) -> Iterator[Floats]:
    """A ring ends where it comes back to its first vertex, before another level, or last."""
    ring: list[Floats] = []
    for vertex in vertices:
        if ring and (abs(vertex - ring[0])[2:] > step).any():
            yield np.array(ring)
            ring = [vertex]
        elif len(ring) > 2 and (vertex == ring[0])[:2].all():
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


def _chosen(parts: _Parts, options: PolygonFile) -> _Parts:
    chosen = {}
    for part in options.part or parts:
        found = meant_by(part, parts)
        if len(found) != 1:
            message = f"There is no polygon called '{part}' in this file."
            raise StudyError(Fault(message, suggestion(part, parts), options.file))
        chosen[found[0]] = parts[found[0]]
    return chosen
