"""How blocks get their domains where the geology is only logged."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from studyengine.faults import Fault
from studyengine.spec.base import Count, Model, Positive, one_or_many
from studyengine.spec.expressions import Expression, expression_faults
from studyengine.spec.sections.space import Rotation, ellipsoid_faults
from studyengine.spec.sections.volumes.block_model import bench_faults

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

_Lengths = Annotated[list[Positive], Field(min_length=1), one_or_many(float | list[float])]


class DomainSearch(Model):
    radii: _Lengths
    """One number, or [major, semi-major, minor]. Their ratios are the anisotropy of every
    distance in the model."""
    rotation: Rotation | None = None
    """The direction of the axes. Required unless the major and semi-major radii are equal."""
    max_samples: Annotated[Count, Field(le=500)] = 32
    """The most points that are kriged, nearest first."""
    max_per_hole: Count = 4
    """The most of them taken from one hole."""

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from ellipsoid_faults(spec, self.radii, self.rotation, "radii")


class DomainVariogram(Model):
    type: Literal["spherical", "exponential", "gaussian", "cubic"]
    """The shape of its one structure."""
    nugget: float = Field(ge=0, lt=1)
    """The nugget effect, as a share of the sill. Write 0 for none."""
    ranges: _Lengths
    """Practical ranges: one number, or [major, semi-major, minor]."""
    rotation: Rotation | None = None
    """The direction of the axes. Required unless the major and semi-major ranges are equal."""

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from ellipsoid_faults(spec, self.ranges, self.rotation, "ranges")


class DomainModel(Model):
    method: Literal["nearest_sample", "indicator_kriging", "signed_distance"]
    """A block goes with the nearest sample, with the greatest kriged probability, or with the
    least kriged signed distance to a contact."""
    max_distance: Positive
    """The farthest that a domain reaches from its own samples, along the search's longest axis."""
    within_bench: bool = False
    """For nearest_sample: only the samples of the block's bench count, by distance in plan."""
    search: DomainSearch | None = None
    """The points that inform a block. Required, except for nearest_sample."""
    variogram: DomainVariogram | None = None
    """One for all domains. Required for indicator_kriging; signed_distance is otherwise linear."""
    spacing: Positive | None = None
    """How far apart the logs are read along each hole. If left out, the composites' length, halved
    until every logged unit keeps its length."""
    ignore: Expression | None = None
    """A condition on the samples that say nothing of the geology, such as rock IS NULL. Such core
    takes the modelled domain. All other samples that are in no domain count as waste."""

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        if self.within_bench:
            yield from self._bench_faults(spec)
        if self.search is None and self.method != "nearest_sample":
            yield Fault(f"{self.method} needs a search", "Add search: {radii: ...}.")
        if self.search and self.max_distance > (radius := max(self.search.radii)):
            message = f"this is beyond the search, whose longest radius is {radius:g}"
            yield Fault(message, "Lower it, or widen the search.", path=("max_distance",))
        if self.variogram is None and self.method == "indicator_kriging":
            remedy = "Add variogram: {type: spherical, nugget: ..., ranges: ...}."
            yield Fault("indicator_kriging needs a variogram", remedy)
        if self.variogram and self.method == "nearest_sample":
            yield Fault("nearest_sample uses no variogram", "Remove it.", path=("variogram",))
        if spec.data.drillholes and not (self.spacing or spec.composites):
            yield Fault("nothing says how finely to read the logs", "Add spacing, or composites.")
        if self.ignore is not None:
            yield from expression_faults(self.ignore, spec.sample_columns, "BOOLEAN", ("ignore",))
        if not any(domain.logged for domain in spec.domains.values()):
            remedy = "It serves domains that have 'where' without 'blocks'. Add one, or remove it."
            yield Fault("there is no logged domain to model", remedy)
        if not spec.block_model:
            yield Fault("there are no blocks to give domains to", "Add a block_model.")

    def _bench_faults(self, spec: "Spec") -> Iterator[Fault]:
        path = ("within_bench",)
        if spec.data.dimensions == 2:
            yield Fault("a 2-D study has no benches", "Remove it.", path=path)
        elif self.method != "nearest_sample" or self.search:
            remedy = "Use method: nearest_sample without a search, or remove within_bench."
            yield Fault("only the nearest sample in plan keeps to a bench", remedy, path=path)
        elif spec.block_model:
            yield from bench_faults(spec, path)
