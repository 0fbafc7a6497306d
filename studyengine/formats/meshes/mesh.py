"""The mesh that every reader gives, and the checks that all of them share."""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass

import numpy as np

from studyengine.geostat.arrays import Floats, Integers

_FARTHEST = 1e12


@dataclass(frozen=True, eq=False)
class Mesh:
    vertices: Floats  # (n, 3)
    triangles: Integers  # (m, 3), rows of `vertices`
    parts: Integers | None = None  # for each triangle, which of the meshes taken together it is of


# The meshes of a file by name. Only the chosen ones are built, so a fault in another is harmless.
Parts = dict[str, Callable[[], Mesh]]


class MeshError(Exception):
    """A fault in a mesh file, before it is given the file's name."""

    def __init__(
        self, message: str, remedy: str = "Export the mesh again.", line: int | None = None
    ) -> None:
        super().__init__(message, remedy, line)
        self.message, self.remedy, self.line = message, remedy, line


def unused_name(name: str, taken: Container[str]) -> str:
    """`name`, numbered if another part has it already."""
    candidate, number = name, 1
    while candidate in taken:
        number += 1
        candidate = f"{name} ({number})"
    return candidate


def from_corners(corners: Floats) -> Mesh:
    """A mesh from three points for each triangle in turn."""
    vertices = corners.reshape(-1, 3)
    return Mesh(vertices, np.arange(len(vertices), dtype=np.int64).reshape(-1, 3))


def corners_of(vertices: Floats, faces: Integers) -> Floats:
    """The points of each face, which must exist and be real."""
    if ((faces < 0) | (faces >= len(vertices))).any():
        raise MeshError(f"A face uses a vertex that is not among the {len(vertices):,} given.")
    corners = vertices[faces]
    if not (np.abs(corners) < _FARTHEST).all():
        raise MeshError("A vertex has a coordinate that is missing or impossibly large.")
    return corners


def welded(meshes: Sequence[Mesh]) -> Mesh:
    """One mesh without repeated or unused vertices, or triangles that name a vertex twice."""
    corners = [corners_of(mesh.vertices, mesh.triangles).reshape(-1, 3) for mesh in meshes]
    points = np.concatenate([np.empty((0, 3)), *corners])
    order = np.lexsort(points.T[::-1])
    is_new = np.ones(len(points), np.bool_)
    is_new[1:] = (points[order[1:]] != points[order[:-1]]).any(axis=1)
    indices = np.empty(len(points), np.int64)
    indices[order] = np.cumsum(is_new) - 1
    triangles = indices.reshape(-1, 3)
    parts = np.repeat(np.arange(len(meshes)), [len(mesh.triangles) for mesh in meshes])
    is_real = (triangles != np.roll(triangles, 1, axis=1)).all(axis=1)
    triangles, parts = triangles[is_real], parts[is_real]
    if not len(triangles):
        raise MeshError(
            "This file holds no triangles.",
            "Export the solid or surface as a triangulation, not as points, lines or a CAD solid.",
        )
    used, triangles = np.unique(triangles, return_inverse=True)
    return Mesh(points[order[is_new]][used], triangles.reshape(-1, 3).astype(np.int64), parts)
