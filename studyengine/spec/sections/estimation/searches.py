"""Searches: which composites inform a block."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from studyengine.faults import Fault
from studyengine.spec.base import Count, Model, Positive, invalid, one_or_many
from studyengine.spec.sections.space import Rotation, ellipsoid_faults
from studyengine.spec.sections.volumes.block_model import bench_faults

if TYPE_CHECKING:
    from studyengine.spec.root import Spec


class Search(Model):
    radii: Annotated[list[Positive], one_or_many(float | list[float])]
    """One number, or [major, semi-major, minor]."""
    rotation: Rotation | None = None
    """The direction of the axes. Required unless the major and semi-major radii are equal."""
    within_bench: bool = False
    """Take only the samples of the block's bench, wherever in it they are. The search is then in
    plan: radii are one number, or [major, semi-major]."""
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
        if self.within_bench:
            yield from self._bench_faults(spec)
        else:
            yield from ellipsoid_faults(spec, self.radii, self.rotation, "radii")
        if self.max_nodes and not self._is_sequential(spec):
            message = "only sequential_gaussian searches for nodes, and none uses this search"
            yield Fault(message, "Remove it.", path=("max_nodes",))
        is_flat = spec.data.dimensions == 2 or self.within_bench
        sectors, name = (4, "quadrants") if is_flat else (8, "octants")
        if self.min_octants > sectors:
            remedy = "A 2-D study or a bench has 4 quadrants: ask for 4 at most."
            yield Fault("no block could meet this", remedy, path=("min_octants",))
        for key in ("min_samples", "min_holes"):
            if self.max_per_octant and getattr(self, key) > (most := sectors * self.max_per_octant):
                message = f"{sectors} {name} give {most} samples at most, so no block could meet it"
                yield Fault(message, "Lower it, or raise max_per_octant.", path=(key,))

    def _bench_faults(self, spec: "Spec") -> Iterator[Fault]:
        path = ("within_bench",)
        yield from bench_faults(spec, path)
        if spec.data.dimensions == 2:
            yield Fault("a 2-D study has no benches", "Remove it.", path=path)
        elif len(self.radii) > 2 or (self.rotation and abs(self.rotation.axes[2, 2]) < 1 - 1e-12):
            remedy = "Give one radius, or [major, semi-major] with rotation: {azimuth: ...}."
            yield Fault("a search within the bench is in plan", remedy, path=("radii",))
        elif self.radii[0] != self.radii[-1] and self.rotation is None:
            remedy = "Add rotation: {azimuth: ...}."
            yield Fault("the two radii differ, so they need a direction", remedy, path=("radii",))
        own = {name for name, search in spec.searches.items() if search is self}
        others = spec.model_dump(exclude={"estimators", "cross_validations"})
        for section in (key for key, value in others.items() if own & {*_passes(value)}):
            message = f"only estimators keep to a bench, and '{section}' uses this search"
            yield Fault(message, "Give that a search of its own.", path=path)
        for estimate in spec.estimates.values():
            for it in estimate.by_domain(spec.domain_names).values():
                if it.follow_surface and own & {*(it.passes or ())}:
                    message = "a search cannot both keep to a bench and follow a surface"
                    yield Fault(message, "Remove within_bench or follow_surface.", path=path)

    def _is_sequential(self, spec: "Spec") -> bool:
        return any(
            spec.searches[name] is self
            for simulation in spec.simulations.values()
            if simulation.is_sequential
            for own in simulation.by_domain(spec.domain_names).values()
            for name in own.passes or ()
        )


def _passes(node: object) -> Iterator[str]:
    """The searches that a part of the spec names, at any depth."""
    for key, value in node.items() if isinstance(node, dict) else ():
        yield from value if key == "passes" and isinstance(value, list) else _passes(value)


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
