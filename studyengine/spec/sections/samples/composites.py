"""From samples to composites: their length and their weights."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal, Self

from pydantic import Field, model_validator

from studyengine.faults import Fault
from studyengine.spec.base import Model, NonNegative, Positive, invalid
from studyengine.spec.sections.space import one_per_axis

if TYPE_CHECKING:
    from studyengine.spec.root import Spec


class Composites(Model):
    length: float = Field(ge=0.01)
    """The length of a composite."""
    min_length: NonNegative | None = None
    """The sampled length that a value needs. Half the length if left out."""
    break_at_domains: bool = True
    """Whether composites restart at each domain boundary, or run on across it."""
    residual: Literal["drop", "merge"] = "drop"
    """Whether an end shorter than min_length is dropped, or joined to the composite before it."""

    @model_validator(mode="after")
    def _reachable(self) -> Self:
        if self.least_length > self.length:
            raise invalid("no composite can reach min_length", "Keep it within 'length'.")
        return self

    @property
    def least_length(self) -> float:
        return self.length / 2 if self.min_length is None else self.min_length

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        if spec.data.drillholes is None:
            yield Fault("only drillholes are composited", "Remove this section.")


Cap = Positive


class Declustering(Model):
    method: Literal["cell"]
    """Each occupied cell gets the same weight, shared among its composites."""
    size: list[Positive]
    """The size of a cell along each axis; about the spacing of the sparse drilling."""
    offsets: int = Field(default=8, ge=1, le=1000)
    """How many placings of the cells are averaged."""

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from one_per_axis(spec, self.size, ("size",))
