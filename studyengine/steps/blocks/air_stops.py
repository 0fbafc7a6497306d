"""The stops for a statement whose tonnes may be air."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, listed
from studyengine.spec.sections.assumptions import assuming
from studyengine.steps.blocks.air import Ceiling
from studyengine.steps.blocks.extent import CheckExtent
from studyengine.steps.blocks.layout import LayOutBlocks
from studyengine.steps.blocks.stakes import STATED, Ore, OreGuard, StatedBlocks
from studyengine.steps.guard import Guard
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context
from studyengine.steps.tables import floats

_PLAINLY = 0.1  # of a solid that may be air, and of the ore that it holds
_ROUNDING = 1 + 1e-9


class GuardSolidsInAir(OreGuard):
    """A solid of ore that stands well above the ground needs no estimate to show it."""

    extent: CheckExtent
    solids: list[str]
    limit: float

    @property
    def title(self) -> str:
        return f"solids in the air of {self.ore.statement}"

    def stops(self, context: Context) -> Iterator[Fault]:
        shares = floats(context.table(self.extent, "domain_extents"), "volume_above")
        for name in self.solids:
            number = self.ore.names.index(name)
            if not (self.extent.ceiling and shares[number] > max(self.limit, _PLAINLY)):
                continue
            weights = self.ore.weights(context)
            if weights.share(weights.domains == number) > _PLAINLY:
                place, remedy = doubt_about(self.extent.ceiling.read(context))
                yield Fault(
                    f"{shares[number]:.1%} of the blocks of {name} may be air: they lie {place}",
                    f"{remedy}\n  {assuming('possible_air')}",
                    path=("data",),
                )


class GuardAir(Guard):
    checks_data = False

    statement: str
    stated: StatedBlocks
    extent: CheckExtent
    after: GuardSolidsInAir  # whose stop, if there is one, says enough
    limit: float

    @property
    def title(self) -> str:
        return f"air in {self.statement}"

    def stops(self, context: Context) -> Iterator[Fault]:
        shares = floats(context.table(self.extent, "domain_extents"), "volume_above")
        if self.extent.ceiling is None or not (shares > 0).any():
            return
        ceiling, air, whole, domains = self.extent.ceiling.read(context), 0.0, 0.0, set()
        for blocks in self.stated.chunks(context):
            blocks = blocks.filter(floats(blocks, STATED) > 0)
            tonnes = np.nan_to_num(floats(blocks, "tonnes")) * floats(blocks, STATED)
            doubted = tonnes * ceiling.shares(blocks)
            air, whole = air + doubted.sum(), whole + tonnes.sum()
            domains.update(blocks["domain"].filter(pa.array(doubted > 0)).unique().to_pylist())
        if air > self.limit * _ROUNDING * whole:
            place, remedy = doubt_about(ceiling)
            of = f", in {listed(sorted(domains))}," if ceiling.ground.regions.domains else ""
            yield Fault(
                f"{air:,.0f} t or {air / whole:.1%} of the statement {self.statement}{of} may be "
                f"air: they lie {place}",
                f"{remedy}\n  {assuming('possible_air')}",
                path=("data",),
            )


def doubt_about(ceiling: Ceiling) -> tuple[str, str]:
    """Where the possible air is, and what would settle it."""
    from_collars = "under data write:  topography: {from: collars}"
    if ceiling.ground.topography:
        remedy = "Extend the topography over the grid"
        remedy += f", or {from_collars}" if len(ceiling.collars) else "."
        return (
            "beyond the edge of the topography, and higher than the ground known near them",
            remedy,
        )
    if len(ceiling.collars):
        return (
            "higher than the collars near them, and there is no topography",
            f"Give a surveyed surface as data.topography, or {from_collars}\n"
            "  Declare any collars that are underground in data.drillholes.underground.",
        )
    return (
        f"over a block's height above the highest sample, at {ceiling.highest_sample:,.0f}, and "
        "there is no topography",
        "Give a surveyed surface or a table of its points as data.topography, or end the grid or "
        "the domains lower.",
    )


def plan_air(plan: Plan, ore: Ore, stated: StatedBlocks) -> None:
    spec = plan.spec
    if not spec.data.has_elevations:
        return
    extent, limit = plan.only(CheckExtent), spec.review.possible_air
    # With a shell or a computed cut-off, only the estimates tell where the ore is.
    solids = [name for name, domain in spec.domains.items() if domain.solid and not ore.stated]
    early = GuardSolidsInAir(ore, plan.only(LayOutBlocks), extent, solids, limit)
    plan.guard_statements(early, unless="possible_air")
    late = GuardAir(ore.statement, stated, extent, early, limit)
    plan.guard_statements(late, unless="possible_air")
