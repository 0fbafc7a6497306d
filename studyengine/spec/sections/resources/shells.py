"""Shells: the pits and mining shapes that show reasonable prospects of extraction."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from studyengine.faults import Fault
from studyengine.limits import PIT_BLOCKS
from studyengine.spec.base import DISTINCT, CategorizationName, EconomicsName, Model, Text, invalid
from studyengine.spec.sections.estimation.estimators import needs_blocks
from studyengine.spec.sections.volumes.block_model import DENSEST_METAL
from studyengine.spec.sections.volumes.regions import Region

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

Category = Literal["measured", "indicated", "inferred"]


class OptimalPit(Model):
    economics: EconomicsName
    """Whose prices, recoveries and costs to use."""
    categorization: CategorizationName
    """Only blocks that have one of its categories earn anything."""
    categories: Annotated[list[Category], Field(min_length=1), DISTINCT] = [
        "measured",
        "indicated",
        "inferred",
    ]
    """The categories that earn."""
    slope: float = Field(ge=15, le=85)
    """The overall angle of the walls, in degrees from the horizontal."""
    mining_cost: Text
    """The name of the cost that every tonne in the pit bears."""
    processing_costs: Annotated[list[Text], Field(min_length=1), DISTINCT]
    """The names of the costs that only processed tonnes bear."""
    waste_density: float = Field(gt=0, lt=DENSEST_METAL)
    """In t/m3, for the rock that is in no domain or has no density."""
    revenue_factor: float = Field(default=1, gt=0, le=5)
    """Multiplies the net smelter return, as for a pit at a higher price."""

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        economics, model = spec.economics[self.economics], spec.block_model
        yield from economics.unknown_costs([self.mining_cost], ("mining_cost",))
        yield from economics.unknown_costs(self.processing_costs, ("processing_costs",))
        if isinstance(economics.costs.get(self.mining_cost), dict):
            remedy = "Give it one number, since rock in no domain is mined too."
            yield Fault("this cost is given by domain", remedy, path=("mining_cost",))
        if self.mining_cost in self.processing_costs:
            remedy = "Remove it here, or it would be paid twice."
            yield Fault("mining is among the processing costs", remedy, path=("processing_costs",))
        if model is None:
            return
        yield from PIT_BLOCKS.faults(math.prod(model.count))
        if model.density is None:
            yield Fault("a pit needs tonnes", "Give the block model a density.")
        if spec.data.dimensions == 2 or (model.rotation and model.rotation.axes[2, 2] < 1 - 1e-9):
            yield Fault("a pit needs level benches", "Use a 3-D grid, turned only in plan.")


class Shell(Region):
    """A region, as for a domain, or else a pit for the engine to find."""

    optimal_pit: OptimalPit | None = None
    """The pit of greatest undiscounted value, in whole blocks. It takes no other key beside it."""

    @model_validator(mode="after")
    def _pit_stands_alone(self) -> Self:
        nested = any(part.optimal_pit for path, part in self.parts() if path)
        if nested or (self.optimal_pit and len(self.given) > 1):
            raise invalid("an optimal pit cannot be combined", "Give it a shell of its own.")
        return self

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from super().conflicts(spec)
        yield from needs_blocks(spec, "a shell")
