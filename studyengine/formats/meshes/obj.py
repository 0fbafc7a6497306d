"""Wavefront OBJ. Its parts are its objects or, in a file with at most one object, its groups."""

from collections import defaultdict
from functools import partial

import numpy as np

from studyengine.formats.meshes.mesh import MeshError, Parts
from studyengine.formats.meshes.polygons import from_polygons
from studyengine.formats.meshes.text import as_point, as_text, unexpected, worded_lines

_WITHOUT_FACES = {"vn", "vt", "vp", "l", "p", "s", "mg", "mtllib", "usemtl", "maplib", "usemap"}


def read(content: bytes) -> Parts:
    points: list[tuple[float, float, float]] = []
    names = {"o": "unnamed", "g": "unnamed"}
    objects, groups = defaultdict(list), defaultdict(list)
    highest = (0, 0)  # the highest vertex used, and where
    for line, (keyword, *words) in worded_lines(as_text(content).replace("\\\n", " ")):
        if keyword == "v":
            points.append(as_point(words[:3], line))
        elif keyword == "f":
            face = _face(words, len(points), line)
            highest = max(highest, (max(face) + 1, line))
            objects[names["o"]].append(face)
            groups[names["g"]].append(face)
        elif keyword in names:
            names[keyword] = " ".join(words) or "unnamed"
        elif keyword not in _WITHOUT_FACES:
            raise unexpected("a vertex or a flat face", [keyword, *words], line)
    if highest[0] > len(points):
        message = f"This face uses vertex {highest[0]:,}, but there are {len(points):,}."
        raise MeshError(message, line=highest[1])

    vertices = np.array(points, np.float64).reshape(-1, 3)
    parts = groups if len(objects) == 1 and (len(groups) > 1 or "unnamed" in objects) else objects
    return {name: partial(from_polygons, vertices, faces) for name, faces in parts.items()}


def _face(words: list[str], vertices_so_far: int, line: int) -> list[int]:
    """Vertices count from 1, or back from the latest one."""
    try:
        numbers = [int(word.partition("/")[0]) for word in words]
    except ValueError:
        numbers = []
    face = [number + vertices_so_far if number < 0 else number - 1 for number in numbers]
    if len(face) < 3 or min(face) < 0:
        raise unexpected("the numbers of three or more vertices", words, line)
    return face
