"""Searches: which composites inform a block."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Self

from pydantic import model_validator

from studyengine.faults import Fault
from studyengine.spec.base import Count, Model, Positive, invalid, one_or_many
from studyengine.spec.sections.space import Rotation, ellipsoid_faults

if TYPE_CHECKING:
    from studyengine.spec.root import Spec


class Search(Model):
    radii: Annotated[list[Positive], one_or_many(float | list[float])]
    """One number, or [major, semi-major, minor]."""
    rotation: Rotation | None = None
    """The direction of the axes. Required unless the major and semi-major radii are equal."""
    min_samples: Count = 1
    """The fewest samples with which a block is estimated."""
    max_samples: Count | None = None
    """The most samples used, nearest first. No limit if left out."""
    max_per_hole: Count | None = None
    """The most samples taken from one hole. No limit if left out."""
    min_holes: Count = 1
    """The fewest holes with which a block is estimated."""

    @model_validator(mode="after")
    def _can_be_met(self) -> Self:
        for key in ("min_samples", "min_holes"):
            if self.max_samples is not None and getattr(self, key) > self.max_samples:
                raise invalid(f"{key} is above max_samples", "No block could meet it: lower it.")
        return self

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from ellipsoid_faults(spec, self.radii, self.rotation, "radii")
