"""A mining shape is mined whole, so the grid must hold it."""

from collections.abc import Iterator

import numpy as np

from studyengine.faults import Fault
from studyengine.geostat.geometry.grid import Grid
from studyengine.spec.sections.assumptions import assuming
from studyengine.steps.blocks.beyond import enclosure, slabs_beyond
from studyengine.steps.blocks.layout import LayOutBlocks
from studyengine.steps.blocks.shares import BlockShares
from studyengine.steps.domains.sources import RegionSource
from studyengine.steps.guard import Guard
from studyengine.steps.step import Context
from studyengine.steps.widening import wider_grid

_TOP = 5  # of the grid's sides


class GuardOverhang(Guard):
    checks_data = False

    name: str
    region: RegionSource
    layout: LayOutBlocks
    limit: float

    @property
    def title(self) -> str:
        return f"check that the grid holds the shape {self.name}"

    def stops(self, context: Context) -> Iterator[Fault]:
        grid, space, ground = self.layout.grid, self.region.space, self.layout.ground(context)

        def rock(within: Grid) -> float:
            shares = BlockShares(space.extended, ground, within, None)
            indices = within.indices(np.arange(within.blocks))
            inside = shares.of_rock(indices[shares.of_blocks(indices) > 0]).inside
            return float(inside.sum() * within.block_volume * self.layout.metres_per_unit**3)

        box = enclosure(space, grid, None)
        box[:, ground.dimensions :] = [[0], [1]]
        # Without a topography, what is over the grid may well be air.
        slabs = [it for side, it in slabs_beyond(grid, box) if side != _TOP or ground.topography]
        beyond = {slab: volume for slab in slabs if (volume := rock(slab))}
        if not beyond:
            return
        outside = sum(beyond.values())
        share = outside / (outside + rock(grid.around(space.bounds)[1]))
        if share > self.limit:
            corners = grid.places(np.vstack([slab.corners for slab in beyond])).round(6)
            yield Fault(
                f"{outside:,.0f} m³, or {share:.1%} of the rock in the shape '{self.name}', are "
                "outside the grid, and would be missing from the statement",
                f"{wider_grid(grid, corners, ground.dimensions)}\n"
                f"  {assuming('data_outside_model')}",
                path=("block_model",),
            )
