"""The space inside a mesh.

A point is inside a shell when a ray from it crosses the shell an odd number of times, so winding
never matters. Six rays vote, both ways along each axis, which outvotes a ray that leaves through
a hole. A shell wholly within another is a cavity; shells that partly overlap are united.
"""

from functools import cached_property

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.desurvey import Traces
from studyengine.geostat.geometry.shapes.crossings import NUDGE, crossings
from studyengine.geostat.geometry.shapes.shells import area_vectors, find_shells
from studyengine.geostat.geometry.shapes.triangle_index import TriangleIndex

# How far to either side of a face the solid is probed; beyond the nudge.
_PROBE = 1e-5
_BATCH = 1 << 18


class Solid:
    def __init__(self, vertices: Floats, triangles: Integers) -> None:
        shells = find_shells(vertices, triangles)
        self.corners, self._shells = shells.corners, shells.numbers
        # Edges with an odd number of triangles, once equal vertices are welded.
        self.open_edges = shells.open_edges
        self.repeated_triangles = shells.repeated_triangles
        # The least and the greatest coordinates, as two rows.
        self.bounds: Floats = _bounds(self.corners)
        self._signs = _shell_signs(self.corners, self._shells)
        self._rays = _Rays(self.corners, self._shells, self._signs)
        self.cavities = int(np.sum(self._signs < 0))

    def contains(self, points: Floats) -> Mask:
        inside = np.zeros(len(points), dtype=np.bool_)
        for start in range(0, len(points), _BATCH):
            nudged = points[start : start + _BATCH] + NUDGE
            near = np.flatnonzero(((nudged >= self.bounds[0]) & (nudged <= self.bounds[1])).all(1))
            inside[start + near] = self._rays.inside(nudged[near])
        return inside

    @cached_property
    def volume(self) -> float:
        """The volume that `contains` accepts, by the divergence theorem: Σ centroid · area / 3.

        Each face's outward side is found by probing, and a face with solid on both sides adds
        nothing. Where shells overlap, faces are cut finely and the result is good to about 1%.
        """
        centroids, areas, behind, ahead = self._probes
        outward = _majority(behind).astype(np.int64) - _majority(ahead)
        cones = np.sum((centroids - self.bounds.mean(axis=0)) * areas, axis=1) / 3
        return float(np.sum(outward * cones))

    @cached_property
    def open_share(self) -> float:
        """The share of the mesh's area beside which the six rays disagree.

        That is 0 for a closed mesh, even one with unwelded seams; about the share of the area
        that is missing for small holes; and 1 for a sheet, which encloses nothing.
        """
        if not self.open_edges:
            return 0.0
        _, areas, behind, ahead = self._probes
        doubtful = ((behind > 0).sum(axis=1) % 6 > 0) | ((ahead > 0).sum(axis=1) % 6 > 0)
        sizes = np.linalg.norm(areas, axis=1)
        return float(sizes[doubtful].sum() / sizes.sum()) if len(sizes) else 1.0

    @cached_property
    def shells_overlap(self) -> bool:
        _, _, behind, ahead = self._probes
        return bool(_majority(behind - 1).any() or _majority(ahead - 1).any())

    def crossings(self, traces: Traces, ends: Floats) -> tuple[Integers, Floats]:
        """Holes and depths, sorted, at which the traces enter or leave the solid."""
        return crossings(self.contains, self._rays.indexes[0].touches, traces, ends)

    @cached_property
    def _probes(self) -> tuple[Floats, Floats, Integers, Integers]:
        """Centroids and area vectors of small facets, and the cover behind and ahead of each."""
        facets = 100_000 if len(self._signs) > 1 else 5_000
        centroids, areas, steps = _facets(self.corners, facets)
        cover = self._rays.cover
        return centroids, areas, cover(centroids - steps), cover(centroids + steps)


class _Rays:
    """Rays both ways along Z, X and Y."""

    def __init__(self, corners: Floats, shells: Integers, signs: Integers) -> None:
        self.indexes = [TriangleIndex(np.roll(corners, -turn, axis=2)) for turn in range(3)]
        self._shells, self._signs = shells, signs

    def cover(self, points: Floats) -> Integers:
        """How many shells, less cavities, hold each point, according to each of the six rays."""
        return np.hstack([self._along(turn, points) for turn in range(3)])

    def inside(self, points: Floats) -> Mask:
        votes = np.sum(np.hstack([self._along(0, points), self._along(1, points)]) > 0, axis=1)
        undecided = (votes == 2) | (votes == 3)
        votes[undecided] += np.sum(self._along(2, points[undecided]) > 0, axis=1)
        return np.asarray(votes > 3)

    def _along(self, turn: int, points: Floats) -> Integers:
        return self.indexes[turn].cover(np.roll(points, -turn, axis=1), self._shells, self._signs)


def _majority(cover: Integers) -> Mask:
    return np.asarray(np.sum(cover > 0, axis=1) > 3)


def _bounds(corners: Floats) -> Floats:
    return np.array([corners.min(axis=(0, 1)), corners.max(axis=(0, 1))])


def _facets(corners: Floats, count: int) -> tuple[Floats, Floats, Floats]:
    """Centroids, area vectors and probing steps of the triangles, cut into `count` or more."""
    largest = np.linalg.norm(area_vectors(corners), axis=1).sum() / count
    while (large := np.linalg.norm(area_vectors(corners), axis=1) > 2 * largest).any():
        cut = corners[large]
        middles = (cut + np.roll(cut, -1, axis=1)) / 2
        tips = [np.stack([cut[:, k], middles[:, k], middles[:, k - 1]], axis=1) for k in range(3)]
        corners = np.concatenate([corners[~large], middles, *tips])
    areas = area_vectors(corners)
    sizes = np.linalg.norm(areas, axis=1)
    real = sizes > 0
    return corners[real].mean(axis=1), areas[real], _PROBE * areas[real] / sizes[real, None]


def _shell_signs(corners: Floats, shells: Integers) -> Integers:
    """1 for a body, -1 for a cavity in it, 1 again for a body in the cavity, and so on."""
    parts = np.split(corners, np.flatnonzero(np.diff(shells)) + 1)
    boxes = np.array([_bounds(part) for part in parts])
    rays: dict[int, _Rays] = {}

    def alone(shell: int) -> _Rays:
        if shell not in rays:
            part = parts[shell]
            rays[shell] = _Rays(part, np.zeros(len(part), np.int64), np.ones(1, np.int64))
        return rays[shell]

    levels = np.zeros(len(parts), dtype=np.int64)
    # Largest first, so that a shell's level is known before those of the shells within it.
    order = np.argsort(-np.prod(boxes[:, 1] - boxes[:, 0], axis=1), kind="stable")
    for rank, inner in enumerate(order):
        larger = order[:rank]
        # A shell with the very same box is another copy or a neighbour, not a container.
        margins = (boxes[inner] - boxes[larger]) * [[1], [-1]]
        outers = larger[(margins >= 0).all(axis=(1, 2)) & margins.any(axis=(1, 2))]
        if len(outers):
            centroids, _, steps = _facets(parts[inner], 1_000)
            lining = np.concatenate([centroids - steps, centroids + steps])
            lining = lining[alone(inner).inside(lining)]
            for outer in outers:
                if len(lining) and alone(outer).inside(lining).all():
                    levels[inner] = max(levels[inner], levels[outer] + 1)
    return 1 - 2 * (levels % 2)
