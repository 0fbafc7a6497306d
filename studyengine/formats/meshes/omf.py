"""Open Mining Format, version 1: a header, compressed arrays, then JSON that describes them.

Only the chosen surface is unpacked, so a project with large block models costs nothing.
"""

import json
import uuid
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from studyengine.formats.meshes.mesh import Mesh, MeshError, Parts, unused_name

SIGNATURE = b"\x84\x83\x82\x81"
_VERSION = b"OMF-v0.9.0"  # what version 1 calls itself
_MOST_ARRAY_BYTES = 500_000_000


def read(content: bytes) -> Parts:
    if not content.startswith(_VERSION, len(SIGNATURE)):
        raise MeshError("This is not version 1 of OMF.", "Export it as OMF 1, DXF or OBJ.")
    parts: Parts = {}
    with _reading():
        objects = json.loads(content[int.from_bytes(content[52:60], "little") :])
        project = objects[str(uuid.UUID(bytes=content[36:52]))]
        for element in (objects[key] for key in project["elements"]):
            if element["__class__"] == "SurfaceElement":
                name = unused_name(str(element.get("name") or "unnamed"), parts)
                parts[name] = partial(_surface, content, objects, project, element)
    return parts


def _surface(content: bytes, objects: Any, project: Any, element: Any) -> Mesh:
    with _reading():
        geometry = objects[element["geometry"]]
        if geometry["__class__"] != "SurfaceGeometry":
            message = f"The surface '{element.get('name')}' is a grid, not a triangulation."
            raise MeshError(message, "Export it as triangles.")
        vertices = _triples(content, objects[geometry["vertices"]]["array"]).astype(np.float64)
        for owner in (geometry, project):  # each is placed relative to the next
            vertices += np.array(owner.get("origin", [0, 0, 0]), np.float64).reshape(3)
        triangles = _triples(content, objects[geometry["triangles"]]["array"])
        return Mesh(vertices, triangles.astype(np.int64, casting="safe"))


def _triples(content: bytes, place: Any) -> NDArray[Any]:
    unpacker = zlib.decompressobj()
    packed = content[place["start"] : place["start"] + place["length"]]
    data = unpacker.decompress(packed, _MOST_ARRAY_BYTES)
    if not unpacker.eof:
        raise ValueError(f"an array is cut short, or has over {_MOST_ARRAY_BYTES:,} bytes")
    if place["dtype"] not in ("<f8", "<i8"):
        raise ValueError("an array has an unknown type")
    return np.frombuffer(data, place["dtype"]).reshape(-1, 3)


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except MeshError:
        raise
    except Exception as error:  # the JSON may have any shape at all
        raise MeshError(f"This OMF file is damaged or incomplete ({error}).") from None
