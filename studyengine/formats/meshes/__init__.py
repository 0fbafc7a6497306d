"""Triangle meshes from files, at the full precision of the file."""

from dataclasses import dataclass

import numpy as np

from studyengine.formats.input_file import InputFile
from studyengine.geostat.arrays import Floats, Integers
from studyengine.spec.files import MeshFile

__all__ = ["Mesh", "read_mesh"]


@dataclass(frozen=True)
class Mesh:
    vertices: Floats
    triangles: Integers


def read_mesh(file: InputFile, options: MeshFile) -> Mesh:
    facet = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
    corners = np.frombuffer(file.content, facet, offset=84)["corners"].reshape(-1, 3)
    vertices, indices = np.unique(corners.astype(np.float64), axis=0, return_inverse=True)
    return Mesh(vertices, indices.reshape(-1, 3).astype(np.int64))
