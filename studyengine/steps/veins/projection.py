"""Regions as they apply in a vein's plane."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.desurvey import Traces
from studyengine.geostat.geometry.plane import Plane
from studyengine.geostat.geometry.shapes.sides import everywhere
from studyengine.geostat.geometry.shapes.solid import Solid
from studyengine.geostat.geometry.shapes.triangle_index import TriangleIndex
from studyengine.steps.domains.sources import LongSection
from studyengine.steps.domains.spaces import Shape, Space
from studyengine.steps.imports.domains import BlockSet

_NOTABLE_SHARE = 0.01
# From a centre, which on a solid's very edge would face it and yet be outside it.
_ASIDE = np.array([0.0017, 0.0011, 0])


@dataclass(frozen=True)
class Slab:
    """The plane, and the offsets from it between which the vein lies."""

    plane: Plane
    low: float
    high: float

    def project(self, space: Space) -> Space:
        """The same space, for points that are given in the plane's own coordinates."""
        return Space("all_of", [_OnPlane(self._adapted(space), self.plane)])

    def _adapted(self, shape: Shape) -> Shape:
        if isinstance(shape, Space):
            return Space(shape.join, [self._adapted(part) for part in shape.parts])
        if isinstance(shape, Solid):
            return _Shadow(shape, self)
        return _Extruded(shape, self.plane) if isinstance(shape, LongSection | BlockSet) else shape

    def findings(self, name: str, space: Space, centres: Floats) -> Iterator[Finding]:
        """On solids that face some of these blocks from too far away to hold them."""
        centres = centres + _ASIDE
        for solid in (it for it in space.shapes if isinstance(it, Solid)):
            shadow = _Shadow(solid, self)
            facing = centres[~np.isnan(shadow.index.highest(centres))]
            missed = np.sum(~shadow.contains(self.plane.real(facing)))
            if missed > _NOTABLE_SHARE * len(facing):
                yield Finding(
                    "warning",
                    "solid_beside_the_vein",
                    "On the long section, {share:.0%} of a solid of {name} lies wholly to one side "
                    "of the vein, and does not count. If it is the vein's own, set "
                    "vein.max_offset to reach it.",
                    {"name": name, "share": float(missed / len(facing))},
                )


class _Endless:
    @property
    def bounds(self) -> Floats:
        return everywhere()

    def crossings(self, traces: Traces, ends: Floats) -> tuple[Integers, Floats]:
        raise TypeError("A vein's regions take whole intercepts, and cut no hole.")


@dataclass(frozen=True, eq=False)
class _OnPlane(_Endless):
    real: Shape
    plane: Plane

    def contains(self, points: Floats) -> Mask:
        return self.real.contains(self.plane.real(points))


@dataclass(frozen=True, eq=False)
class _Extruded(_Endless):
    flat: Shape
    plane: Plane

    def contains(self, points: Floats) -> Mask:
        # Rounded, so that a centre on an edge is still on it after the turn there and back.
        return self.flat.contains(self.plane.projected(points).round(7))


class _Shadow(_Endless):
    """Where a solid meets the slab. A stope follows the vein, and may never touch the plane."""

    def __init__(self, solid: Solid, slab: Slab) -> None:
        self._solid, self._slab = solid, slab
        self.index = TriangleIndex(slab.plane.local(solid.corners))

    def contains(self, points: Floats) -> Mask:
        slab, inside = self._slab, self._solid.contains(points)
        feet = slab.plane.projected(points)
        tails, heads = (feet + np.array([0, 0, offset]) for offset in (slab.low, slab.high))
        inside[self.index.touches(tails, heads)[0]] = True
        return inside
