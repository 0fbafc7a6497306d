"""The stops for a grid that leaves out ore: its data, or its shape."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, listed
from studyengine.geostat.arrays import Floats
from studyengine.spec.sections.assumptions import assuming
from studyengine.steps.blocks.beyond import enclosure
from studyengine.steps.blocks.extent import CUT_OFF, SIDES_CUTTING, CheckExtent
from studyengine.steps.blocks.ground import Ground
from studyengine.steps.blocks.layout import LayOutBlocks
from studyengine.steps.blocks.stakes import Ore, OreGuard, StatedBlocks
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context
from studyengine.steps.tables import coordinates, floats, positions_in
from studyengine.steps.widening import wider_grid
from studyengine.wording import counted

_CHECK = "data_outside_model"


class GuardData(OreGuard):
    extent: CheckExtent
    limit: float

    @property
    def title(self) -> str:
        return f"data beyond {self.ore.statement}"

    def stops(self, context: Context) -> Iterator[Fault]:
        sides = context.table(self.extent, SIDES_CUTTING)["side"].to_numpy()
        if (sides < 0).all():
            return
        weights = self.ore.weights(context, sides)
        if (share := weights.share(sides >= 0)) > self.limit:
            ground = self.layout.ground(context)
            left_out = (sides >= 0) & (weights.length > 0)
            names = [self.ore.names[number] for number in np.unique(weights.domains[left_out])]
            of = f" of {listed(names)}" if ground.regions.domains else ""
            yield self._fault(
                f"the grid leaves out {counted(int(left_out.sum()), 'composite')}{of}, or "
                f"{share:.1%} of the ore sampled for the statement {self.ore.statement}",
                ground,
                names,
                coordinates(self.ore.composites.read(context))[left_out],
            )

    def _fault(self, message: str, ground: Ground, names: list[str], points: Floats) -> Fault:
        """With a grid that takes in the points, and on their sides the shapes of these domains."""
        grid, axes = self.layout.grid, ground.dimensions
        places = grid.places(points)
        reach = np.array([places.min(axis=0), places.max(axis=0)])
        is_passed = np.array([reach[0] < 0, reach[1] > grid.count])
        for name in set(names) & ground.regions.sources.keys():
            box = enclosure(ground.regions.sources[name].space, grid, ground.plane)
            box = np.where(np.isfinite(box), box.round(6), reach)
            reach = np.array([np.minimum(reach[0], box[0]), np.maximum(reach[1], box[1])])
        remedy = wider_grid(grid, np.where(is_passed, reach, 0), axes)
        return Fault(message, f"{remedy}\n  {assuming(_CHECK)}", path=("block_model",))


class GuardShapes(GuardData):
    """What lies beyond a side of the grid is taken to be ore as often as the blocks along it."""

    checks_data = False

    stated: StatedBlocks
    after: GuardData  # whose stop gives a grid that takes in the shapes too

    @property
    def title(self) -> str:
        return f"shapes beyond {self.ore.statement}"

    def stops(self, context: Context) -> Iterator[Fault]:
        cells = context.table(self.extent, CUT_OFF)
        if not len(cells):
            return
        tally, points = self.stated.tally(context), coordinates(cells)
        domains = positions_in(cells["domain"], pa.array(self.ore.names))
        rock = floats(cells, "rock") * self.stated.may_hold(points)
        lost, stated = rock * tally.shares[domains, cells["side"].to_numpy()], tally.stated[:, -1]
        if lost.sum() > self.limit * (stated.sum() + lost.sum()):
            names = [self.ore.names[number] for number in np.unique(domains[lost > 0])]
            unit = "m²" if self.layout.regions.vein else "m³"
            yield self._fault(
                f"the grid cuts off {rock[lost > 0].sum():,.0f} {unit} of {listed(names)}. If that "
                f"is like the blocks beside it, it adds {lost.sum() / stated.sum():.1%} to the "
                f"statement {self.ore.statement}",
                self.layout.ground(context),
                names,
                points[lost > 0],
            )


def plan_reach(plan: Plan, ore: Ore, stated: StatedBlocks) -> None:
    extent = plan.only(CheckExtent)
    layout, limit = plan.only(LayOutBlocks), plan.spec.review.data_outside_model
    of_data = GuardData(ore, layout, extent, limit)
    plan.guard_statements(of_data, unless=_CHECK)
    if plan.spec.domains:
        guard = GuardShapes(ore, layout, extent, limit, stated, of_data)
        plan.guard_statements(guard, unless=_CHECK)
