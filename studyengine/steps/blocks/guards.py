"""The stops for a statement whose tonnes rest on the grid: its limits, its coarseness, or air."""

from collections.abc import Iterator

import numpy as np

from studyengine.faults import Fault, listed
from studyengine.geostat.arrays import Floats
from studyengine.spec.sections.assumptions import assuming
from studyengine.steps.blocks.account import SIZES
from studyengine.steps.blocks.air_stops import plan_air
from studyengine.steps.blocks.layout import LayOutBlocks
from studyengine.steps.blocks.meshes import plan_meshes
from studyengine.steps.blocks.reach import plan_reach
from studyengine.steps.blocks.sampled import volume_samples
from studyengine.steps.blocks.stakes import Ore, OreGuard, stakes_of
from studyengine.steps.blocks.subdividing import SMALLER_BLOCKS, finer_remedy
from studyengine.steps.blocks.survey import Survey
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context
from studyengine.steps.tables import floats

# Of the limit for one domain, how much of the whole statement those beyond it may misstate.
_NEGLIGIBLE = 0.25
_ROUNDING = 1 + 1e-9


class GuardVolume(OreGuard):
    limit: float
    may_subdivide: bool

    @property
    def title(self) -> str:
        return f"volumes behind {self.ore.statement}"

    def stops(self, context: Context) -> Iterator[Fault]:
        layout, sizes = self.layout, context.table(self.layout, SIZES)
        errors, true = floats(sizes, "error").copy(), floats(sizes, "true").copy()
        if not (self._is_off(errors).any() or layout.regions.logs):
            return
        ground, shares = layout.ground(context), self._shares_of_the_ore(context)
        samples = volume_samples(ground, layout.grid, layout.subdivide, shares)
        unsure = {number for number in samples if not self._is_off(errors)[number]}
        for number in unsure:
            if (sample := samples[number]).is_off(self.limit):
                size = sample.blocks * layout.grid.block_volume * layout.metres_per_unit**3
                errors[number], true[number] = sample.overstatement.share, float(f"{size:.3g}")

        def at_stake(errors: Floats) -> Floats:
            return np.asarray(abs(errors) * self._is_off(errors) * shares)

        def suffices(errors: Floats) -> bool:
            return bool(at_stake(errors).sum() <= _NEGLIGIBLE * self.limit)

        if suffices(errors):
            return
        remedy = SMALLER_BLOCKS
        if self.may_subdivide:
            remedy = finer_remedy(Survey(ground, layout.grid, layout.subdivide), samples, suffices)
        unit, stakes = "m²" if layout.regions.vein else "m³", at_stake(errors)
        modelled = floats(sizes, "modelled")
        found = (
            f"{self.ore.names[number]} {modelled[number]:,.0f} {unit} where it has "
            + (
                f"about {true[number]:,.0f} ({errors[number]:+.0%})"
                if number in unsure
                else f"{true[number]:,.0f} ({errors[number]:+.1%})"
            )
            for number in np.argsort(-stakes, kind="stable")[: np.count_nonzero(stakes)]
        )
        yield Fault(
            f"the blocks are too coarse for the domains: they give {listed(found, 4)}",
            f"{remedy}\n  {assuming('solid_volume')}",
            path=("block_model",),
        )

    def _is_off(self, errors: Floats) -> Floats:
        return np.asarray(abs(errors) > self.limit * _ROUNDING)

    def _shares_of_the_ore(self, context: Context) -> Floats:
        weights = self.ore.weights(context)
        shares = np.array(
            [weights.share(weights.domains == it) for it in range(len(self.ore.names))]
        )
        if self.ore.stated:
            stated = self.ore.stated.tally(context).stated[:, -1]
            shares = np.maximum(shares, stated / (stated.sum() or 1))
        return shares


def plan(plan: Plan) -> None:
    """After the shells, which the stated tonnes depend on."""
    spec = plan.spec
    for name in spec.statements:
        ore, stated = stakes_of(plan, name)
        plan_reach(plan, ore, stated)
        _plan_volume(plan, ore)
        plan_air(plan, ore, stated)
    plan_meshes(plan)


def _plan_volume(plan: Plan, ore: Ore) -> None:
    spec, layout = plan.spec, plan.only(LayOutBlocks)
    keys = {key for it in spec.domains.values() for _, part in it.parts() for key in part.given}
    if layout.regions.logs or keys & {"solid", "above", "below", "polygon", "long_section"}:
        moves_contacts = any(it.contact_simulation for it in spec.simulations.values())
        guard = GuardVolume(ore, layout, spec.review.solid_volume, not moves_contacts)
        plan.guard_statements(guard, unless="solid_volume")
