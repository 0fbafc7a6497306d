"""The space inside a mesh.

A point is inside a shell when a ray from it leaves the shell more or less often than it enters, so
a part that the shell encloses twice is still inside. The file's own winding does not matter. Six
rays vote, both ways along each axis, which outvotes a ray that leaves through a hole. A shell
wholly within another of the same named part is a cavity; all others are united.
"""

from functools import cached_property

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.desurvey import Traces
from studyengine.geostat.geometry.shapes.crossings import NUDGE, crossings
from studyengine.geostat.geometry.shapes.shells import (
    Shells,
    area_vectors,
    find_shells,
    shells_of_parts,
)
from studyengine.geostat.geometry.shapes.triangle_index import TriangleIndex

# How far to either side of a face the solid is probed; beyond the nudge.
_PROBE = 1e-5
_BATCH = 1 << 18


class Solid:
    def __init__(
        self,
        vertices: Floats,
        triangles: Integers,
        parts: Integers | None = None,
        *,
        has_cavities: bool = True,
    ) -> None:
        """`parts` has for each triangle the named part of the file that it is in."""
        if parts is None or not parts.any():
            shells = find_shells(vertices, triangles)
        else:
            shells = shells_of_parts(vertices, triangles, parts)
        self.corners, self._shells = shells.corners, shells
        # Edges with an odd number of triangles, once equal vertices are welded.
        self.open_edges = shells.open_edges
        self.repeated_triangles = shells.repeated_triangles
        # The least and the greatest coordinates, as two rows.
        self.bounds: Floats = _bounds(self.corners)
        self._signs, around = np.ones(len(shells.parts), np.int64), np.full(len(shells.parts), -1)
        if has_cavities:
            self._signs, around = _nesting(shells)
        self._rays = _Rays(self.corners, shells.numbers, self._signs, shells.is_oriented)
        self.cavities = int(np.sum(self._signs < 0))
        # A true cavity is wound the other way round from the shell about it.
        is_in_doubt = (self._signs < 0) & (shells.windings * shells.windings[around] >= 0)
        self.doubtful_cavities: Floats = shells.volumes[is_in_doubt]

    def contains(self, points: Floats) -> Mask:
        inside = np.zeros(len(points), dtype=np.bool_)
        for start in range(0, len(points), _BATCH):
            nudged = points[start : start + _BATCH] + NUDGE
            x, y, z = ((nudged >= self.bounds[0]) & (nudged <= self.bounds[1])).T
            near = np.flatnonzero(x & y & z)  # several times faster than all(axis=1)
            inside[start + near] = self._rays.inside(nudged.take(near, axis=0))
        return inside

    @cached_property
    def volume(self) -> float:
        """The volume that `contains` accepts, by the divergence theorem: Σ centroid · area / 3.

        Each face's outward side is found by probing, and a face with solid on both sides adds
        nothing. Where shells overlap, faces are cut finely and the result is good to about 1%.
        """
        centroids, areas, behind, ahead, _ = self._probes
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
        _, areas, behind, ahead, _ = self._probes
        doubtful = ((behind > 0).sum(axis=1) % 6 > 0) | ((ahead > 0).sum(axis=1) % 6 > 0)
        sizes = np.linalg.norm(areas, axis=1)
        return float(sizes[doubtful].sum() / sizes.sum()) if len(sizes) else 1.0

    @cached_property
    def inverted(self) -> tuple[float, Floats]:
        """The share of its area that is inside out, as where walls cross, and a place on that."""
        centroids, areas, behind, ahead, shells = self._probes
        outward = _majority(behind).astype(np.int64) - _majority(ahead)
        sizes = np.linalg.norm(areas, axis=1)
        wrong = sizes * ((outward * self._signs[shells] < 0) & self._shells.is_oriented[shells])
        return float(wrong.sum() / sizes.sum()), centroids[wrong.argmax()]

    @cached_property
    def shells_overlap(self) -> bool:
        """Whether any place is enclosed twice, by two shells or by one."""
        _, _, behind, ahead, _ = self._probes
        return bool(_majority(behind - 1).any() or _majority(ahead - 1).any())

    def crossings(self, traces: Traces, ends: Floats) -> tuple[Integers, Floats]:
        """Holes and depths, sorted, at which the traces enter or leave the solid."""
        return crossings(self.contains, self._rays.indexes[0].touches, traces, ends)

    @cached_property
    def _probes(self) -> tuple[Floats, Floats, Integers, Integers, Integers]:
        """Small facets: centroids, area vectors, the cover behind and ahead, and their shells."""
        facets = 100_000 if len(self._signs) > 1 else 5_000
        centroids, areas, steps, triangles = _facets(self.corners, facets)
        cover, shells = self._rays.cover, self._shells.numbers[triangles]
        return centroids, areas, cover(centroids - steps), cover(centroids + steps), shells


class _Rays:
    """Rays both ways along Z, X and Y."""

    def __init__(
        self, corners: Floats, shells: Integers, signs: Integers, is_oriented: Mask
    ) -> None:
        self.indexes = [TriangleIndex(np.roll(corners, -turn, axis=2)) for turn in range(3)]
        self._shells = shells, signs, is_oriented

    def cover(self, points: Floats) -> Integers:
        """How many shells, less cavities, hold each point, according to each of the six rays."""
        return np.hstack([self._along(turn, points) for turn in range(3)])

    def inside(self, points: Floats) -> Mask:
        votes = np.sum(np.hstack([self._along(0, points), self._along(1, points)]) > 0, axis=1)
        undecided = (votes == 2) | (votes == 3)
        votes[undecided] += np.sum(self._along(2, points[undecided]) > 0, axis=1)
        return np.asarray(votes > 3)

    def _along(self, turn: int, points: Floats) -> Integers:
        return self.indexes[turn].cover(np.roll(points, -turn, axis=1), *self._shells)


def _majority(cover: Integers) -> Mask:
    return np.asarray(np.sum(cover > 0, axis=1) > 3)


def _bounds(corners: Floats) -> Floats:
    return np.array([corners.min(axis=(0, 1)), corners.max(axis=(0, 1))])


def _facets(corners: Floats, count: int) -> tuple[Floats, Floats, Floats, Integers]:
    """The triangles cut into `count` or more: centroids, area vectors, probing steps, sources."""
    sources = np.arange(len(corners))
    largest = np.linalg.norm(area_vectors(corners), axis=1).sum() / count
    while (large := np.linalg.norm(area_vectors(corners), axis=1) > 2 * largest).any():
        cut = corners[large]
        middles = (cut + np.roll(cut, -1, axis=1)) / 2
        tips = [np.stack([cut[:, k], middles[:, k], middles[:, k - 1]], axis=1) for k in range(3)]
        corners = np.concatenate([corners[~large], middles, *tips])
        sources = np.concatenate([sources[~large], *[sources[large]] * 4])
    areas = area_vectors(corners)
    sizes = np.linalg.norm(areas, axis=1)
    real = sizes > 0
    steps = _PROBE * areas[real] / sizes[real, None]
    return corners[real].mean(axis=1), areas[real], steps, sources[real]


def _nesting(shells: Shells) -> tuple[Integers, Integers]:
    """Each shell's sign, and the shell next around it or -1.

    The sign is 1 for a body, -1 for a cavity in it, 1 again for a body in the cavity, and so on.
    """
    parts = np.split(shells.corners, np.flatnonzero(np.diff(shells.numbers)) + 1)
    boxes = np.array([_bounds(part) for part in parts])
    rays: dict[int, _Rays] = {}

    def alone(shell: int) -> _Rays:
        if shell not in rays:
            numbers, sign = np.zeros(len(parts[shell]), np.int64), np.ones(1, np.int64)
            rays[shell] = _Rays(parts[shell], numbers, sign, shells.is_oriented[[shell]])
        return rays[shell]

    levels, around = np.zeros(len(parts), dtype=np.int64), np.full(len(parts), -1)
    # Largest first, so that a shell's level is known before those of the shells within it.
    order = np.argsort(-np.prod(boxes[:, 1] - boxes[:, 0], axis=1), kind="stable")
    for rank, inner in enumerate(order):
        larger = order[:rank][shells.parts[order[:rank]] == shells.parts[inner]]
        # A shell with the very same box is another copy or a neighbour, not a container.
        margins = (boxes[inner] - boxes[larger]) * [[1], [-1]]
        outers = larger[(margins >= 0).all(axis=(1, 2)) & margins.any(axis=(1, 2))]
        if len(outers):
            centroids, _, steps, _ = _facets(parts[inner], 1_000)
            lining = np.concatenate([centroids - steps, centroids + steps])
            lining = lining[alone(inner).inside(lining)]
            for outer in outers:
                if len(lining) and alone(outer).inside(lining).all():
                    levels[inner] = max(levels[inner], levels[outer] + 1)
                    around[inner] = outer
    return 1 - 2 * (levels % 2), around
