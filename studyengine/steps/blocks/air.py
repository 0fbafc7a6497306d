"""Where no topography tells, how much of each block may be above the ground."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.grid import Grid
from studyengine.steps.blocks.ground import Ground
from studyengine.steps.blocks.layout import LayOutBlocks
from studyengine.steps.data.drilling.sites import UPWARD, Sites
from studyengine.steps.data.located import LOCATED
from studyengine.steps.data.reading import ReadData
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context
from studyengine.steps.tables import coordinates, floats, positions_in

# A top that was drawn may follow a rise between the holes, so it is held against the highest of
# so many collars.
_NEIGHBOURS = 4
_COLLAR_ERROR = 2  # metres by which a collar may be under a top that is the ground
_FEWEST_OUTCROPS, _MOST_BURIED = 3, 0.1


@dataclass(frozen=True)
class Ceiling:
    """The highest that the ground is known to be. Points are given as the blocks' are."""

    ground: Ground
    grid: Grid
    collars: Floats  # those at the surface
    highest_sample: float
    has_top: Mask  # for each domain, whether more than the grid and the logs may end it upward
    metres_per_unit: float

    @cached_property
    def block_height(self) -> float:
        plane = self.ground.plane
        rises = (
            abs((plane.real_grid(self.grid) if plane else self.grid).axes[:, 2]) * self.grid.size
        )
        return max(float(rises[: self.ground.dimensions].sum()), 1e-6)

    def shares(self, blocks: pa.Table) -> Floats:
        """Of each row's `volume`, which for a vein is its area."""
        centres, height = coordinates(blocks), self.block_height
        domains = positions_in(blocks["domain"], pa.array(self.ground.regions.names))
        above = np.clip(self.heights(centres, domains, height / 2) / height + 0.5, 0, 1)
        # In a block that the ceiling passes through, the domain may keep beneath it.
        rows = np.flatnonzero((above > 0) & (above < 1) & self.has_top[domains])
        tops = self._raised(centres[rows], height * (1 - above[rows]) / 2)
        whole = np.prod(
            self.grid.size[: 2 if self.ground.plane else 3] * np.array(self.metres_per_unit)
        )
        filled = np.maximum(floats(blocks, "volume")[rows] / whole, above[rows])
        above[rows] *= (self._domains(tops) == domains[rows]) / filled
        return above

    def heights(self, points: Floats, domains: Integers, within: float = 0) -> Floats:
        """Of points over the ceiling. Minus infinity may stand for more than `within` under it."""
        real = self.ground.plane.real(points) if self.ground.plane else points
        heights = np.full(len(points), -np.inf)
        rows = np.flatnonzero(real[:, 2] + within > self._lowest)
        if surface := self.ground.topography:
            rows = rows[np.isnan(surface.elevation(real[rows]))]
        rows = rows[~self._ends_at_the_ground[domains[rows]]]
        if len(rows):
            heights[rows] = real[rows, 2] - self._elevations(real[rows], domains[rows])
        return heights

    @cached_property
    def _lowest(self) -> float:
        surface = self.ground.topography
        known = [*self.collars[:, 2], *(surface.bounds[:, 2] if surface else ())]
        return float(min(known, default=self.highest_sample))

    def _elevations(self, real: Floats, domains: Integers) -> Floats | float:
        surface = self.ground.topography
        if not len(self.collars):  # Samples tell only that the ground reaches the highest.
            least = self.highest_sample + self.block_height
            return surface.elevation_of_edge(real) if surface else least
        # The blocks of a grid stand in columns, each of which is looked up once.
        places, place_of = np.unique(real[:, 0] + 1j * real[:, 1], return_inverse=True)
        ranks = [*range(1, min(_NEIGHBOURS, len(self.collars)) + 1)]
        near = self._tree.query(np.column_stack([places.real, places.imag]), ranks)[1]
        highest, nearest = self.collars[near, 2].max(axis=1)[place_of], near[place_of, 0]
        elevations = np.where(self.has_top[domains], highest, self.collars[nearest, 2])
        if surface:  # whose edge is nearer than any collar within it
            rows = np.flatnonzero(~np.isnan(surface.elevation(self.collars))[nearest])
            elevations[rows] = surface.elevation_of_edge(real[rows])
        return np.asarray(elevations)

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self.collars[:, :2])

    @cached_property
    def _ends_at_the_ground(self) -> Mask:
        """For each domain, whether its top is taken for the ground, as one through collars is."""
        regions = self.ground.regions
        if regions.domains and not len(self.collars) and not self.ground.topography:
            # Samples alone are no ground for doubting the rows of an imported model.
            return np.array([domain.blocks is not None for domain in regions.domains.values()])
        if self.ground.plane or not self.has_top.any():
            return np.zeros(len(self.has_top), np.bool_)
        error = _COLLAR_ERROR / self.metres_per_unit
        under, over = (self._domains(self._raised(self.collars, rise)) for rise in (-error, error))
        outcrops = np.bincount(under[under >= 0], minlength=len(self.has_top))
        buried = np.bincount(over[over >= 0], minlength=len(self.has_top))
        return self.has_top & (outcrops >= _FEWEST_OUTCROPS) & (buried <= _MOST_BURIED * outcrops)

    def _domains(self, points: Floats) -> Integers:
        return self.ground.regions.assign(points, self.ground.extended.shapes, {})

    def _raised(self, points: Floats, rises: Floats | float) -> Floats:
        plane = self.ground.plane
        up = np.array([0, 1 / max(abs(plane.axes[1, 2]), 1e-6), 0] if plane else [0, 0, 1])
        return np.asarray(points + np.multiply.outer(rises, up))


@dataclass(frozen=True)
class CeilingSource:
    """A step's field."""

    data: ReadData
    layout: LayOutBlocks

    def read(self, context: Context) -> Ceiling:
        layout, regions = self.layout, self.layout.regions
        collars = np.empty((0, 3))
        if self.data.data.drillholes:
            sites = Sites.read(context, self.data)
            # A hole that is level or goes up starts in a wall, with rock above it.
            collars = sites.collars[~sites.is_underground & (sites.first_dips < -UPWARD)]
        highest = floats(context.table(self.data, LOCATED, ["z"]), "z").max()
        has_top = [
            any(
                {"solid", "below", "blocks", "long_section"} & {*part.given}
                for _, part in it.parts()
            )
            for it in regions.domains.values()
        ]
        return Ceiling(
            layout.ground(context),
            layout.grid,
            collars,
            highest,
            np.array(has_top or [False]),
            layout.metres_per_unit,
        )


def ceiling_of(plan: Plan) -> CeilingSource | None:
    """None for a study without elevations."""
    if not plan.spec.data.has_elevations:
        return None
    return CeilingSource(plan.only(ReadData), plan.only(LayOutBlocks))
