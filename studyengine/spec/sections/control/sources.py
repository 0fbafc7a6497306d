"""The sources of a cascade's uncertainty."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

from studyengine.faults import Fault, listed
from studyengine.spec.base import (
    DISTINCT,
    BlockGroupsName,
    Model,
    SimulationName,
    VariableName,
    one_or_many,
)

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

# In the order in which the nested cascades add them.
SOURCES = ("grade", "contacts", "assays", "logging")
_FEWEST_REALIZATIONS = 10


class SourceAnalysis(Model):
    simulation: SimulationName
    """The cascade whose variance is shared out."""
    variable: VariableName | None = None
    """Which of its variables. Required if it has several."""
    groups: Annotated[list[BlockGroupsName], DISTINCT, one_or_many(str | list[str])] = []
    """Block groups, such as blasts. The variance of each one's mean grade is shared out too."""

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        simulation = spec.simulations[self.simulation]
        remedy = f"Give 'variable', naming one of: {listed(simulation.names)}."
        if self.variable is None and simulation.variables:
            yield Fault(f"'{self.simulation}' simulates several variables", remedy)
        elif self.variable is not None and self.variable not in simulation.names:
            message = f"'{self.simulation}' does not simulate '{self.variable}'"
            yield Fault(message, remedy, path=("variable",))
        if simulation.realizations < _FEWEST_REALIZATIONS:
            yield Fault(
                f"'{self.simulation}' has too few realizations to compare variances",
                f"Give it at least {_FEWEST_REALIZATIONS}, and better 100.",
                path=("simulation",),
            )
