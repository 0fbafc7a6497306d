"""Object File Format: the counts, the vertices, then each face with its number of corners."""

from functools import partial

import numpy as np

from studyengine.formats.meshes.mesh import Parts
from studyengine.formats.meshes.polygons import from_polygons
from studyengine.formats.meshes.text import as_point, as_text, cut_short, unexpected, worded_lines


def read(content: bytes) -> Parts:
    lines = list(worded_lines(as_text(content)))
    if len(lines) < 2:
        raise cut_short()
    line, (_, *counts) = lines.pop(0)
    if not counts:  # they may share the first line or have their own
        line, counts = lines.pop(0)
    vertex_count, face_count = _whole_numbers(counts, 2, line)
    if len(lines) < vertex_count + face_count:
        raise cut_short()
    for line, words in lines[vertex_count + face_count :]:
        raise unexpected(f"the end of the file after {face_count:,} faces", words, line)

    points = [as_point(words[:3], line) for line, words in lines[:vertex_count]]
    faces = [
        _whole_numbers(words[1:], _whole_numbers(words, 1, line)[0], line)
        for line, words in lines[vertex_count:]
    ]
    return {"": partial(from_polygons, np.array(points, np.float64).reshape(-1, 3), faces)}


def _whole_numbers(words: list[str], count: int, line: int) -> list[int]:
    """The first `count` words. A colour may follow them."""
    numbers = [int(word) for word in words[:count] if word.isdecimal() and len(word) < 19]
    if len(numbers) < count:
        raise unexpected(f"whole numbers ({count})", words, line)
    return numbers
