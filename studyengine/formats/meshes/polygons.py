"""Cuts faces with any number of corners into triangles that cover the same ground."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from studyengine.formats.meshes.mesh import Mesh, MeshError, corners_of
from studyengine.geostat.arrays import Floats, Integers

_MOST_CONCAVE_CORNERS = 2000
_AS_TRIANGLES = "Export the mesh as triangles."


def from_polygons(vertices: Floats, faces: Iterable[Sequence[int]]) -> Mesh:
    by_size = defaultdict(list)
    for face in faces:
        by_size[len(face)].append(face)
    if min(by_size, default=3) < 3:
        raise MeshError("A face has fewer than three corners.")
    try:
        groups = [np.array(group, np.int64) for group in by_size.values()]
    except OverflowError:
        raise MeshError("A face uses a vertex that does not exist.") from None
    triangles = [triangulated(vertices, group) for group in groups]
    return Mesh(vertices, np.concatenate([np.empty((0, 3), np.int64), *triangles]))


def triangulated(vertices: Floats, faces: Integers) -> Integers:
    """Faces of one size, each cut as a fan from its first corner unless the fan would fold."""
    if faces.shape[1] == 3:
        return faces
    corners = corners_of(vertices, faces)
    spokes = corners[:, 1:] - corners[:, :1]
    blades = np.cross(spokes[:, :-1], spokes[:, 1:])
    normals = blades.sum(axis=1)
    folds = (np.einsum("fbi,fi->fb", blades, normals) < 0).any(axis=1)
    fan = [(0, corner, corner + 1) for corner in range(1, faces.shape[1] - 1)]
    clipped = [
        faces[index][_ears(corners[index], normals[index])] for index in np.flatnonzero(folds)
    ]
    return np.concatenate([faces[~folds][:, fan].reshape(-1, 3), *clipped])


def _ears(corners: Floats, normal: Floats) -> Integers:
    """Ear clipping: cut off, one at a time, a convex corner whose triangle holds no other."""
    if len(corners) > _MOST_CONCAVE_CORNERS:
        raise MeshError(f"A concave face has {len(corners):,} corners.", _AS_TRIANGLES)
    axis = int(np.abs(normal).argmax())
    local = corners - corners[0]
    points = local[:, (axis + 1) % 3] + 1j * np.sign(normal[axis]) * local[:, (axis + 2) % 3]
    ring, triangles, failures = list(range(len(points))), [], 0
    while len(ring) > 3:
        ear, others = points[ring[:3]], points[ring[3:]]
        sides = np.roll(ear, -1) - ear
        others = others[~np.isin(others, ear)]
        inside = ((sides.conj() * (others[:, None] - ear)).imag >= 0).all(axis=1)
        if (sides[0].conj() * sides[1]).imag >= 0 and not inside.any():
            triangles.append(ring[:3])
            del ring[1]
            failures = 0
        elif (failures := failures + 1) > len(ring):
            raise MeshError("The outline of a face crosses itself.", _AS_TRIANGLES)
        ring.append(ring.pop(0))
    return np.array([*triangles, ring], np.int64)
