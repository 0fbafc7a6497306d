"""Searches: which composites inform a block."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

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
    max_nodes: Count | None = None
    """For sequential simulation, the most simulated nodes used. max_samples then counts the data
    alone; without this key it counts both together."""
    max_per_hole: Count | None = None
    """The most samples taken from one hole. No limit if left out."""
    min_holes: Count = 1
    """The fewest holes with which a block is estimated."""
    max_per_octant: Count | None = None
    """The most samples taken from one octant of the ellipsoid; in 2-D, from one quadrant."""
    min_octants: int = Field(default=1, ge=1, le=8)
    """The fewest octants, or quadrants, that must hold a sample."""

    @model_validator(mode="after")
    def _can_be_met(self) -> Self:
        for key in ("min_samples", "min_holes", "min_octants"):
            if self.max_samples is not None and getattr(self, key) > self.max_samples:
                raise invalid(f"{key} is above max_samples", "No block could meet it: lower it.")
        return self

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from ellipsoid_faults(spec, self.radii, self.rotation, "radii")
        if self.max_nodes and not self._is_sequential(spec):
            message = "only sequential_gaussian searches for nodes, and none uses this search"
            yield Fault(message, "Remove it.", path=("max_nodes",))
        sectors, name = (4, "quadrants") if spec.data.dimensions == 2 else (8, "octants")
        if self.min_octants > sectors:
            remedy = "A 2-D study has 4 quadrants: ask for 4 at most."
            yield Fault("no block could meet this", remedy, path=("min_octants",))
        for key in ("min_samples", "min_holes"):
            if self.max_per_octant and getattr(self, key) > (most := sectors * self.max_per_octant):
                message = f"{sectors} {name} give {most} samples at most, so no block could meet it"
                yield Fault(message, "Lower it, or raise max_per_octant.", path=(key,))

    def _is_sequential(self, spec: "Spec") -> bool:
        return any(
            spec.searches[name] is self
            for simulation in spec.simulations.values()
            if simulation.is_sequential
            for own in simulation.by_domain(spec.domain_names).values()
            for name in own.passes or ()
        )


class HighGrades(Model):
    above: float
    """Samples above this value, after any capping, are restricted."""
    radii: Annotated[list[Positive], one_or_many(float | list[float])]
    """They count in full within these: one number, or [major, semi-major, minor]."""
    rotation: Rotation | None = None
    """The direction of the axes. Required unless the major and semi-major radii are equal."""
    beyond: Literal["exclude", "cap"]
    """Farther from the block's centre: exclude skips them, and cap uses the value of 'above'."""

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from ellipsoid_faults(spec, self.radii, self.rotation, "radii")
