"""What lies at each point: a domain, air above the topography, or a mined-out void."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.geometry.plane import Plane
from studyengine.geostat.geometry.shapes.crossings import NUDGE
from studyengine.geostat.geometry.shapes.surface import Surface
from studyengine.steps.blocks.boundaries import blocks_cut
from studyengine.steps.domains.regions import Regions, Shapes
from studyengine.steps.domains.spaces import Space


class Probe(NamedTuple):
    """For each point. Domains and mined-out regions are numbered in order, and -1 is none."""

    domain: Integers
    is_air: Mask
    is_uncovered: Mask  # by the topography
    mined: Integers


@dataclass(frozen=True)
class Ground:
    regions: Regions
    shapes: Shapes
    topography: Surface | None
    mined_out: dict[str, Space]
    plane: Plane | None = None  # a vein's, in which the points are given
    dimensions: int = 3

    @property
    def extended(self) -> "Ground":
        """For points that only measure a block, of which none may stop the run."""
        return replace(
            self,
            shapes={name: space.extended for name, space in self.shapes.items()},
            mined_out={name: space.extended for name, space in self.mined_out.items()},
        )

    @property
    def voids(self) -> list[Space | Surface]:
        """What bounds the air and the mined-out volumes."""
        return [*self.mined_out.values(), *([self.topography] if self.topography else [])]

    def probe(self, points: Floats) -> Probe:
        """Air and voids are sought only within the domains."""
        domain = self.regions.assign(points, self.shapes, {})
        return self.probe_rock(points, domain, np.flatnonzero(domain >= 0))

    def probe_rock(self, points: Floats, domain: Integers, rock: Integers) -> Probe:
        """For points whose domains are known. Air and voids are sought in the rows `rock`."""
        is_air, is_uncovered = np.zeros((2, len(points)), np.bool_)
        if self.topography:
            real = self.plane.real(points[rock]) if self.plane else points[rock]
            heights = real[:, 2] + NUDGE[2] - self.topography.elevation(real)
            is_air[rock], is_uncovered[rock] = heights >= 0, np.isnan(heights)
            rock = rock[~is_air[rock]]
        mined = np.full(len(points), -1)
        for number, shape in enumerate(self.mined_out.values()):
            inside = shape.contains(points[rock])
            mined[rock[inside]], rock = number, rock[~inside]
        return Probe(domain, is_air, is_uncovered, mined)

    def cut_blocks(self, grid: Grid) -> Mask:
        """For each block by number, whether its sub-cells can differ in their domain."""
        cut = np.full(grid.blocks, bool(self.plane and self.shapes))
        for shape in self.shapes.values():
            cut |= blocks_cut(shape, grid)
        return cut
