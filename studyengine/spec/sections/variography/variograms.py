"""Variograms: what to compute from the composites, and the model to estimate with."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from studyengine.faults import Fault
from studyengine.spec.base import (
    DISTINCT,
    DomainName,
    Model,
    NonNegative,
    Positive,
    Sources,
    VariableName,
    exactly_one,
    invalid,
    one_or_many,
)
from studyengine.spec.sections.samples.variables import must_be_number
from studyengine.spec.sections.space import Rotation, ellipsoid_faults
from studyengine.spec.sections.variography.experimental import Experimental

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

Range = Annotated[float, Field(gt=0, allow_inf_nan=True)]


class Structure(Model):
    type: Literal["spherical", "exponential", "gaussian", "cubic"]
    """The shape of the structure."""
    sill: Positive
    """The structure's own contribution to the total sill."""
    ranges: Annotated[list[Range], one_or_many(float | list[float])]
    """Practical ranges: one number, or [major, semi-major, minor]. .inf makes it zonal."""
    rotation: Rotation | None = None
    """The direction of the axes. Required unless the major and semi-major ranges are equal."""

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from ellipsoid_faults(spec, self.ranges, self.rotation, "ranges")
        if min(self.ranges, default=0) == float("inf"):
            yield Fault("every range is infinite", "Give one a finite length.", path=("ranges",))


class VariogramModel(Model):
    nugget: NonNegative
    """The nugget effect, in the variable's units squared. Write 0 for none."""
    structures: list[Structure] = Field(min_length=1)
    """The nested structures."""


class Variogram(Model):
    variable: VariableName | None = None
    """The variable."""
    variables: Annotated[list[VariableName], Field(min_length=1), DISTINCT] | None = None
    """Several variables, for their direct and cross variograms."""
    domain: DomainName | None = None
    """The domain whose composites are used. All domains are pooled if left out."""
    sources: Sources | None = None
    """Use only these: drillholes, or the names of point tables."""
    experimental: Experimental | None = None
    """The experimental variogram to compute."""
    model: VariogramModel | None = None
    """The model for kriging."""

    @model_validator(mode="after")
    def _has_a_subject(self) -> Self:
        exactly_one(self, "variable", "variables")
        if self.experimental is None and self.model is None:
            raise invalid("there is nothing to compute", "Give 'experimental', 'model' or both.")
        if self.model and len(self.names) > 1:
            raise invalid("a model describes one variable", "Give each variable a variogram.")
        return self

    @property
    def names(self) -> list[str]:
        return self.variables or [str(self.variable)]

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        for name in self.names:
            yield from must_be_number(spec, name, ("variables" if self.variables else "variable",))
