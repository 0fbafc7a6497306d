"""What changes categories after their method has given them: smoothing, then overrides."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from studyengine.spec.base import Count, Model, Text, exactly_one, invalid
from studyengine.spec.expressions import Expression
from studyengine.spec.sections.volumes.regions import Region


class Override(Model):
    """The competent person's judgement of some blocks, whatever the method says of them."""

    inside: Region | None = None
    """The blocks whose centres lie in this region, such as {solid: stopes.stl}."""
    where: Expression | None = None
    """The blocks that meet this condition. With `inside`, a block must meet both."""
    at_most: Literal["indicated", "inferred", "unclassified"] | None = None
    """Blocks of a higher category are lowered to this one."""
    at_least: Literal["measured", "indicated", "inferred"] | None = None
    """Estimated blocks of a lower category, or of none, are raised to this one."""
    reason: Text
    """Why. The report prints it beside the tonnes that moved."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        exactly_one(self, "at_most", "at_least")
        if self.inside is None and self.where is None:
            raise invalid("it does not say which blocks", "Give 'inside', 'where' or both.")
        if not self.reason.strip():
            raise invalid("the reason is empty", "Say why these blocks change their category.")
        return self


class Smoothing(Model):
    """A patch is a group of blocks of a category or better, joined by faces, edges or corners."""

    min_blocks: Annotated[Count, Field(ge=2)] | None = None
    """A Measured or Indicated patch of fewer blocks goes down a category."""
    min_holes: Annotated[Count, Field(ge=2)] | None = None
    """So does one whose blocks have fewer different holes as their nearest: 2 removes the
    bull's-eyes around single holes."""
    fill_gaps: Count | None = None
    """A gap of up to this many categorized blocks in a Measured or Indicated patch joins it."""

    @model_validator(mode="after")
    def _does_something(self) -> Self:
        if not (self.min_blocks or self.min_holes or self.fill_gaps):
            raise invalid("it is incomplete", "Give min_blocks, min_holes or fill_gaps.")
        return self
