"""Variograms: what to compute from the composites, and the model to estimate with."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Self

from pydantic import Field, model_validator

from studyengine.faults import Fault
from studyengine.spec.base import (
    DISTINCT,
    DomainName,
    Model,
    Sources,
    VariableName,
    exactly_one,
    invalid,
)
from studyengine.spec.sections.samples.variables import must_be_number
from studyengine.spec.sections.variography.experimental import Experimental, Transform
from studyengine.spec.sections.variography.models import VariogramModel
from studyengine.spec.sections.variography.sills import sill_faults

if TYPE_CHECKING:
    from studyengine.spec.root import Spec


class Variogram(Model):
    variable: VariableName | None = None
    """The variable."""
    variables: Annotated[list[VariableName], Field(min_length=1), DISTINCT] | None = None
    """Several variables, for their direct and cross variograms. The model's sills are matrices."""
    domain: DomainName | None = None
    """The domain whose composites are used. All domains are pooled if left out."""
    within_domains: bool | None = None
    """If true, pairs are taken within each domain and then pooled, each domain with its own mean,
    variance and normal scores. In a domain, the model is scaled to that domain's variance."""
    sources: Sources | None = None
    """Use only these: drillholes, or the names of point tables."""
    transform: Transform | None = None
    """Describe the normal scores of the variable, or its indicator at a threshold, instead."""
    experimental: Experimental | None = None
    """The experimental variogram to compute."""
    model: VariogramModel | None = None
    """The model for kriging."""

    @model_validator(mode="after")
    def _has_a_subject(self) -> Self:
        exactly_one(self, "variable", "variables")
        if self.within_domains and self.domain:
            raise invalid("within_domains pools several domains", "Remove it, or 'domain'.")
        if self.experimental is None and self.model is None:
            raise invalid("there is nothing to compute", "Give 'experimental', 'model' or both.")
        if (
            self.model
            and self.model.fit
            and not (self.experimental and self.experimental.directions)
        ):
            raise invalid(
                "there is nothing to fit the model to", "Add 'experimental', with its 'directions'."
            )
        return self

    @property
    def names(self) -> list[str]:
        return self.variables or [str(self.variable)]

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        for name in self.names:
            yield from must_be_number(spec, name, ("variables" if self.variables else "variable",))
        if self.model:
            for fault in sill_faults(self.model.sills, self.names, complete=not self.model.fit):
                yield replace(fault, path=("model", *fault.path))
