"""Where each block is sent."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from studyengine.faults import Fault, suggestion
from studyengine.spec.base import ColumnName, GradeName, Model, NonNegative, Positive, Text
from studyengine.spec.columns import collisions
from studyengine.spec.expressions import Columns
from studyengine.spec.sections.by_domain import ByDomain, in_domain, lacking_domains
from studyengine.spec.sections.control.metal import SimulatedMetal
from studyengine.spec.sections.resources.economics import Share
from studyengine.units import MASSES

if TYPE_CHECKING:
    from studyengine.spec.root import Spec


class Destination(Model):
    cost: ByDomain[NonNegative]
    """The cost of sending a tonne of rock here and treating it. One, or one for each domain."""
    recovery: ByDomain[Share]
    """The share of the metal that is recovered, from 0 to 1: 0 for a dump. One, or one for each
    domain."""
    selling_cost: ByDomain[NonNegative] = 0.0
    """Treatment, refining and freight of its product, for the same mass of metal as the price."""

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        for key in ("cost", "recovery", "selling_cost"):
            yield from lacking_domains(spec, getattr(self, key), (key,))


class PlainCutoff(Model):
    estimator: GradeName
    """The mine's own estimate."""
    cutoff: ByDomain[Positive]
    """The mine's cut-off, or one for each domain. A block at exactly this grade is ore."""
    ore: ByDomain[Text]
    """Where the mine sends its ore: one destination, or one for each domain."""
    waste: Text
    """Where the mine sends the rest."""

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        for key in ("cutoff", "ore"):
            yield from lacking_domains(spec, getattr(self, key), (key,))


class Destinations(SimulatedMetal):
    currency: Text
    """The currency of the price and the costs, such as USD."""
    price: Positive
    """The price of the metal, for the mass that 'per' names."""
    per: Literal["t", "kg", "g", "lb", "oz"]
    """The mass that the price is for. oz is the troy ounce."""
    options: dict[ColumnName, Destination] = Field(min_length=2, max_length=12)
    """The destinations by name, the dump among them. Of two that earn the same, the first wins."""
    against: PlainCutoff | None = None
    """The mine's plain cut-off, to measure the value gained over it."""

    def revenue(self, option: str, domain: str) -> float:
        """What a tonne of contained metal returns."""
        it = self.options[option]
        net_price = self.price - in_domain(it.selling_cost, domain)
        return in_domain(it.recovery, domain) * net_price / MASSES[self.per]

    def columns(self, name: str, spec: "Spec") -> Columns:
        """What it adds to `blocks`."""
        own = [f"{option}_{it}" for option in self.options for it in ("profit", "probability")]
        numbers = ["profit", "margin", *own, *["gain"] * bool(self.against)]
        texts = [name, *[f"{name}_by_cutoff"] * bool(self.against)]
        return {**dict.fromkeys(texts, "VARCHAR"), **{f"{name}_{it}": "DOUBLE" for it in numbers}}

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        mine = self.against
        estimator = mine.estimator if mine else None
        yield from self.metal_faults(spec, estimator, ("against", "estimator"))
        yield from collisions([], {("options", name): [name] for name in self.options})
        for name, option in self.options.items():
            costs = option.selling_cost
            if max(costs.values() if isinstance(costs, dict) else [costs], default=0) >= self.price:
                remedy, path = f"Both are per {self.per} of metal.", ("options", name)
                yield Fault("selling costs as much as the price", remedy, path=path)
        for key, named in (("ore", mine.ore), ("waste", mine.waste)) if mine else ():
            for name in dict.fromkeys(named.values()) if isinstance(named, dict) else [named]:
                if name not in self.options:
                    message = f"there is no destination named '{name}'"
                    yield Fault(message, suggestion(name, self.options), path=("against", key))
