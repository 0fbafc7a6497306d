"""What a mining shape's statement must be told of the rock inside that is not ore."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from studyengine.faults import Fault
from studyengine.spec.sections.assumptions import assuming
from studyengine.spec.sections.resources.terms import Terms
from studyengine.steps.blocks.air import CeilingSource, ceiling_of
from studyengine.steps.blocks.air_stops import doubt_about
from studyengine.steps.guard import Guard
from studyengine.steps.plan import Plan
from studyengine.steps.resources.dilution import FindDilution
from studyengine.steps.step import Context
from studyengine.steps.tables import coordinates, floats

_NEGLIGIBLE = 0.02  # of a shape's volume


class GuardWaste(Guard):
    checks_data = False

    dilution: FindDilution
    settles_uncategorized: bool

    @property
    def title(self) -> str:
        return f"check the waste of {self.dilution.statement}"

    def stops(self, context: Context) -> Iterator[Fault]:
        stated, unweighed, left_out = (
            floats(self.dilution.parts(context, where), "volume").sum()
            for where in ("is_stated", "is_stated AND is_waste AND is_unweighed", "NOT is_stated")
        )
        shape, path = self.dilution.terms.inside, ("statements", self.dilution.statement, "shape")
        if unweighed > _NEGLIGIBLE * stated:
            yield Fault(
                f"{unweighed:,.0f} m³, or {unweighed / stated:.0%} of what the shape '{shape}' "
                "takes, are waste in no domain or without a density, and are stated as dilution",
                "Give the statement that rock's density in t/m3, as in  waste_density: 2.7",
                path=path,
            )
        if stated and left_out > _NEGLIGIBLE * stated and not self.settles_uncategorized:
            yield Fault(
                f"{left_out:,.0f} m³, or {left_out / (left_out + stated):.0%} of the shape "
                f"'{shape}', have no category, though other rock of their domain has",
                "If that is mined with the rest, give the statement  uncategorized: dilution\n"
                "  If it is a part that is not stated, as separate stopes are:  "
                "uncategorized: left_out",
                path=path,
            )


class GuardWasteInAir(Guard):
    checks_data = False

    dilution: FindDilution
    ceiling: CeilingSource
    limit: float

    @property
    def title(self) -> str:
        return f"air in the waste of {self.dilution.statement}"

    def stops(self, context: Context) -> Iterator[Fault]:
        if not len(waste := self.dilution.parts(context, "is_stated AND is_waste")):
            return
        ceiling = self.ceiling.read(context)
        # No domain's own top vouches for the rock outside it.
        bare, height = replace(ceiling, has_top=ceiling.has_top & False), ceiling.block_height
        heights = bare.heights(coordinates(waste), np.zeros(len(waste), np.int64), height / 2)
        air = np.nansum(floats(waste, "tonnes") * np.clip(heights / height + 0.5, 0, 1))
        whole = np.nansum(floats(self.dilution.parts(context, "is_stated"), "tonnes"))
        if air > self.limit * whole:
            place, remedy = doubt_about(ceiling)
            yield Fault(
                f"{air:,.0f} t or {air / whole:.1%} of the statement {self.dilution.statement} are "
                f"dilution that may be air: they lie {place}",
                f"{remedy}\n  {assuming('possible_air')}",
                path=("data",),
            )


def plan_dilution(plan: Plan, name: str, terms: Terms) -> FindDilution | None:
    """A vein has its own dilution, to a least mining width."""
    model, statement = plan.spec.block_model, plan.spec.statements[name]
    if not terms.is_of_a_shape or plan.spec.vein or model is None:
        return None
    density = statement.waste_density
    if density is None and isinstance(model.density, int | float):
        density = model.density
    limits = filter(None, (terms.inside, terms.outside, terms.between))
    blocks = plan.columns(
        "blocks", *"ijkxyz", "domain", "volume", "density", terms.categorization, *limits
    )
    (shape,) = plan.columns("blocks", str(terms.between or terms.inside)).steps.values()
    takes_all = statement.uncategorized == "dilution"
    plan.add(dilution := FindDilution(name, terms, shape, density, takes_all, blocks))
    plan.add(GuardWaste(dilution, statement.uncategorized is not None))
    if ceiling := ceiling_of(plan):
        guard = GuardWasteInAir(dilution, ceiling, plan.spec.review.possible_air)
        plan.guard_statements(guard, unless="possible_air")
    return dilution
