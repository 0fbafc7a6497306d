"""An open mesh seen from above, such as topography."""

from functools import cached_property
from typing import Any

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.geometry.shapes.crossings import wall_touches
from studyengine.geostat.geometry.shapes.cut_blocks import outline
from studyengine.geostat.geometry.shapes.shells import area_vectors
from studyengine.geostat.geometry.shapes.triangle_index import TriangleIndex

_RIM_POINTS = 4096
_SAME_ELEVATION = 0.01


class Surface:
    def __init__(self, vertices: Floats, triangles: Integers) -> None:
        if not len(triangles):
            raise ValueError("A surface needs at least one triangle.")
        self._vertices, self._triangles = vertices, triangles
        self.index = TriangleIndex(vertices[triangles])
        self.bounds: Floats = np.array([vertices.min(axis=0), vertices.max(axis=0)])

    def elevation(self, points: Floats) -> Floats:
        """Z of the surface at each point's X and Y: the highest where it folds, NaN off it."""
        return self.index.highest(points)

    def elevation_of_edge(self, points: Floats) -> Floats:
        """Z at the point of the surface's edge that is nearest in plan."""
        tree, owners = self._rim_tree
        # The points of a grid stand in columns, each of which is looked up once.
        places, place_of = np.unique(points[:, 0] + 1j * points[:, 1], return_inverse=True)
        plan = np.column_stack([places.real, places.imag])
        edges = self._rim[owners[tree.query(plan, k=2)[1]]]
        tails, along = edges[:, :, 0], edges[:, :, 1] - edges[:, :, 0]
        offsets, flat = plan[:, None] - tails[..., :2], along[..., :2]
        shares = np.clip((offsets * flat).sum(axis=2) / (flat**2).sum(axis=2), 0, 1)[..., None]
        nearer = ((offsets - shares * flat) ** 2).sum(axis=2).argmin(axis=1)
        feet = (tails + shares * along)[np.arange(len(plan)), nearer]
        # Where the edge is the foot of a vertical skirt, the surface is at the top of it.
        return np.asarray(np.fmax(feet[:, 2], self.elevation(feet))[place_of])

    def touches(self, tails: Floats, heads: Floats) -> tuple[Integers, Floats]:
        """Which segments meet the surface or pass its edge, and at what share of their length."""
        found = self.index.touches(tails, heads), wall_touches(self._rim[..., :2], tails, heads)
        return np.concatenate([it[0] for it in found]), np.concatenate([it[1] for it in found])

    @cached_property
    def outline(self) -> Floats:
        """The edges at which it ends or folds back when seen from above."""
        return outline(self.index.corners)

    @cached_property
    def hidden_share(self) -> float:
        """The share of its area in plan that lies under another part of it."""
        centroids, areas = self.index.corners.mean(axis=1), area_vectors(self.index.corners)
        hidden = self.elevation(centroids) > centroids[:, 2] + _SAME_ELEVATION
        return float(abs(areas[hidden, 2]).sum() / (abs(areas[:, 2]).sum() or 1))

    @cached_property
    def is_closed(self) -> bool:
        return not (self._edges[1] == 1).any()

    @cached_property
    def _edges(self) -> tuple[Floats, Integers]:
        """Their two ends, and how many triangles each has."""
        pairs = np.sort([self._triangles, np.roll(self._triangles, 1, axis=1)], axis=0)
        keys, counts = np.unique(pairs[0] * len(self._vertices) + pairs[1], return_counts=True)
        return self._vertices[np.column_stack(np.divmod(keys, len(self._vertices)))], counts

    @cached_property
    def _rim(self) -> Floats:
        """The edges that have one triangle, or every edge of a closed mesh, except upright ones."""
        edges, counts = self._edges
        slanting = (edges[:, 0, :2] != edges[:, 1, :2]).any(axis=1)
        free = slanting & (counts == 1)
        return np.asarray(edges[free if free.any() else slanting])

    @cached_property
    def _rim_tree(self) -> tuple[Any, Integers]:
        """Close points along the rim, and the edge that each is on."""
        from scipy.spatial import KDTree

        tails, along = self._rim[:, 0, :2], self._rim[:, 1, :2] - self._rim[:, 0, :2]
        lengths = np.linalg.norm(along, axis=1)
        counts = np.ceil(_RIM_POINTS * lengths / lengths.sum()).astype(np.int64)
        owners = np.repeat(np.arange(len(counts)), counts)
        shares = (np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners] + 0.5) / counts[
            owners
        ]
        return KDTree(tails[owners] + shares[:, None] * along[owners]), owners
