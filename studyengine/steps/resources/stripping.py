"""The stripping that a pit needs and the optimizer cannot see: beyond the grid, or its top."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from studyengine.faults import Fault
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.mining.pit import above, slope_pattern
from studyengine.spec.sections.assumptions import assuming
from studyengine.steps.data.reading import ReadData
from studyengine.steps.guard import Guard
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context, Step
from studyengine.steps.tables import coordinates
from studyengine.steps.topography import ground_collars
from studyengine.steps.widening import wider_grid

BEYOND = "blocks_beyond"
_MOST_BENCHES = 100  # that are looked at over the top of the grid


class Stripping(NamedTuple):
    volume: float
    blocks: Integers  # the (i, j, k) that it would have


def unpaid_stripping(
    grid: Grid, dug: Mask, slope: float, ground: Callable[[Floats], Floats]
) -> Stripping:
    """`dug` is indexed [i, j, k], and `ground` gives the elevation of the surface over points."""
    height, run = grid.size[2], grid.size[2] / math.tan(math.radians(slope))

    def benches(within: Grid) -> Floats:
        """The depth of rock over the grid's floor, for each column."""
        columns = within.centres(within.indices(np.arange(within.count[0] * within.count[1])))
        return np.reshape((ground(columns) - grid.origin[2]) / height, within.count[:2], order="F")

    higher = np.clip(math.ceil(benches(grid).max()) - grid.count[2], 0, _MOST_BENCHES)
    if not (dug[[0, -1]].any() or dug[:, [0, -1]].any() or (higher and dug.any())):
        return Stripping(0.0, np.zeros((0, 3), np.int64))
    reach = (grid.count[2] + higher) * run
    before = np.array([math.ceil(reach / grid.size[0]), math.ceil(reach / grid.size[1]), 0])
    after = before + np.array([0, 0, higher])
    count = tuple((before + grid.count + after).tolist())
    wide = replace(grid, origin=tuple(grid.points(-before).tolist()), count=count)
    walls = above(
        np.pad(dug, list(zip(before, after, strict=True))),
        slope_pattern(grid.size, slope, wide.count),
    )
    walls[tuple(map(slice, before, before + grid.count))] = False
    beyond = np.argwhere(walls)
    rock = np.clip(benches(wide)[beyond[:, 0], beyond[:, 1]] - beyond[:, 2], 0, 1)
    return Stripping(rock.sum() * grid.block_volume, beyond[rock > 0] - before)


class GuardPit(Guard):
    checks_data = False

    name: str
    pit: Step
    grid: Grid
    limit: float
    after: Guard | None  # that of the top, since a wrong top misleads this one

    @property
    def title(self) -> str:
        return f"check that the grid holds the pit {self.name}"

    def stops(self, context: Context) -> Iterator[Fault]:
        (pit,) = context.table(self.pit, "pits").to_pylist()
        if pit["unpaid_tonnes"] <= self.limit * pit["tonnes"]:
            return
        centres = np.column_stack(context.table(self.pit, BEYOND).columns) + 0.5
        yield Fault(
            f"the grid holds up the walls of the pit '{self.name}': they need "
            f"{pit['unpaid_tonnes']:,.0f} t of stripping beyond its side or top, which is "
            f"{pit['unpaid_tonnes'] / pit['tonnes']:.0%} more rock than was paid for",
            f"{wider_grid(self.grid, centres)}\n  {assuming('pit_at_grid_side')}",
            path=("block_model", "count"),
        )


class GuardPitTop(Guard):
    """Without a topography a pit starts at the top of the grid, which the collars may deny."""

    checks_data = False

    name: str
    pit: Step
    data: ReadData
    grid: Grid
    limit: float

    @property
    def title(self) -> str:
        return f"check the top of the pit {self.name}"

    def stops(self, context: Context) -> Iterator[Fault]:
        from scipy.spatial import KDTree

        floors = coordinates(context.table(self.pit, "pit_floors"))
        collars = ground_collars(context, self.data)
        if not (len(floors) and len(collars)):
            return
        top, bench = self.grid.bounds[1, 2], self.grid.size[2]
        ground = collars[KDTree(collars[:, :2]).query(floors[:, :2])[1], 2]
        heights = abs(np.maximum(ground, floors[:, 2]) - top)
        # Within half a bench, the top block's centre is still on the right side of the ground.
        share = heights[heights > bench / 2].sum() / (top - floors[:, 2]).sum()
        if share > self.limit:
            yield Fault(
                f"without a topography the pit '{self.name}' starts at the top of the grid, at "
                f"{top:,g}, but the collars over it lie from {ground.min():,g} to "
                f"{ground.max():,g}. That misstates the rock to be mined by about {share:.0%}",
                f"Under 'data', give a surface, or  topography: {{from: collars}}\n"
                f"  {assuming('possible_air')}",
                path=("shells", self.name),
            )


def guard_pit(plan: Plan, name: str, pit: Step, grid: Grid) -> None:
    data, review, top = plan.spec.data, plan.spec.review, None
    if data.drillholes and data.topography is None and not plan.spec.assumptions.possible_air:
        plan.add(top := GuardPitTop(name, pit, plan.only(ReadData), grid, review.possible_air))
    guard = GuardPit(name, pit, grid, review.pit_at_grid_side, top)
    plan.guard_statements(guard, unless="pit_at_grid_side")
