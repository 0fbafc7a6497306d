"""STL, binary and text."""

from functools import partial

import numpy as np

from studyengine.formats.meshes.mesh import Parts, from_corners, unused_name
from studyengine.formats.meshes.text import as_point, as_text, cut_short, unexpected

_HEADER_BYTES = 84
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])


def _count(content: bytes) -> int:
    return int.from_bytes(content[80:_HEADER_BYTES], "little")


def is_binary(content: bytes) -> bool:
    """Whether the length agrees with the count of facets, allowing for a little padding."""
    padding = len(content) - _HEADER_BYTES - _count(content) * _FACET.itemsize
    return 0 <= padding < _FACET.itemsize


def read_binary(content: bytes) -> Parts:
    facets = np.frombuffer(content, _FACET, _count(content), _HEADER_BYTES)
    with np.errstate(invalid="ignore"):
        return {"": partial(from_corners, facets["corners"].astype(np.float64))}


def read_text(content: bytes) -> Parts:
    text = as_text(content)
    if "\0" in text:  # a binary file whose header begins with "solid", and whose length is wrong
        raise cut_short()
    parts: Parts = {}
    name, in_facet = None, 0
    corners: list[tuple[float, float, float]] = []
    for line, content_of_line in enumerate(text.split("\n"), 1):
        if not (words := content_of_line.split()):
            continue
        keyword = words[0].lower()
        if name is None:
            if keyword != "solid":
                raise unexpected("'solid'", words, line)
            name, corners = " ".join(words[1:]) or "unnamed", []
        elif keyword == "vertex" and in_facet < 3:
            corners.append(as_point(words[1:], line))
            in_facet += 1
        elif keyword == "endloop" and in_facet == 3:
            in_facet = 0
        elif keyword == "endsolid" and not in_facet:
            if corners:
                parts[unused_name(name, parts)] = partial(from_corners, np.array(corners))
            name = None
        elif keyword not in ("facet", "outer", "endfacet", "color") or in_facet:
            raise unexpected("a facet of three vertices", words, line)
    if name is not None:
        raise cut_short()
    return parts
