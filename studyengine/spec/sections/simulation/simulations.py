"""Conditional simulations."""

from typing import Annotated, Literal

from pydantic import Field

from studyengine.spec.base import DISTINCT, Count, Model, SearchName, VariableName, VariogramName

STATISTICS = ("mean", "std", "p10", "p50", "p90")


class Simulation(Model):
    method: Literal["sequential_gaussian", "turning_bands"]
    """Sequential Gaussian simulation, or turning bands conditioned by kriging."""
    variable: VariableName | None = None
    """The variable."""
    variables: Annotated[list[VariableName], Field(min_length=2), DISTINCT] | None = None
    """Several variables, to cosimulate by turning bands."""
    variogram: VariogramName | None = None
    """The variogram of the normal scores. Required."""
    realizations: Count
    """How many realizations."""
    seed: int = Field(ge=0)
    """The same seed gives the same realizations."""
    nodes: list[Count]
    """Simulated points per block along each axis."""
    passes: Annotated[list[SearchName], Field(min_length=1), DISTINCT] | None = None
    """The searches to try, in order."""

    @property
    def names(self) -> list[str]:
        return self.variables or [str(self.variable)]

    def column(self, name: str, variable: str, statistic: str) -> str:
        return f"{name}_{variable}_{statistic}" if self.variables else f"{name}_{statistic}"

    def columns(self, name: str) -> list[str]:
        """What it adds to `blocks`."""
        return [self.column(name, it, statistic) for it in self.names for statistic in STATISTICS]
