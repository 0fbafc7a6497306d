"""Change of support by the discrete Gaussian model."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from studyengine.faults import Fault, SpecPath, listed
from studyengine.limits import DISCRETIZATION_POINTS
from studyengine.spec.base import (
    DISTINCT,
    Count,
    DomainName,
    Model,
    Sources,
    Text,
    VariableName,
    VariogramName,
    exactly_one,
    invalid,
)
from studyengine.spec.sections.estimation.estimators import listed_domains, needs_blocks
from studyengine.spec.sections.samples.variables import must_be_additive, must_be_number
from studyengine.spec.sections.simulation.outcomes import outcomes, unknown_outcome
from studyengine.spec.sections.space import one_per_axis

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

Cutoffs = Annotated[list[float], Field(min_length=1, max_length=100), DISTINCT]
CutoffsByGrade = Annotated[dict[Text, Cutoffs], Field(min_length=1)]


class SupportSettings(Model):
    """The keys that a domain may override."""

    variogram: VariogramName | None = None
    """A variogram of the variables, or of their normal scores. Required."""
    sources: Sources | None = None
    """Use only these: drillholes, or the names of point tables."""


class ChangeOfSupport(SupportSettings):
    variable: VariableName | None = None
    """The variable."""
    variables: Annotated[list[VariableName], Field(min_length=2), DISTINCT] | None = None
    """Several variables, modelled jointly. A composite may lack some of them."""
    discretization: list[Count]
    """Points per block along each axis, between which the variogram is averaged."""
    cutoffs: Annotated[
        Annotated[Cutoffs, Tag("(list)")] | Annotated[CutoffsByGrade, Tag("(map)")],
        Discriminator(lambda it: "(map)" if isinstance(it, dict) else "(list)"),
    ]
    """A list, for one variable. For several, a list for each grade that is cut on: a variable, a
    formula, a vein's grade, an equivalent grade or an NSR, as in {ageq: [100, 200]}."""
    domains: Annotated[dict[DomainName, SupportSettings], BeforeValidator(listed_domains)] = {}
    """The domains to model, each with any keys that differ there. All of them if left out."""

    @model_validator(mode="after")
    def _says_what_is_cut(self) -> Self:
        exactly_one(self, "variable", "variables")
        if self.variables and isinstance(self.cutoffs, list):
            remedy = f"Name it, as in cutoffs: {{{self.variables[0]}: {self.cutoffs}}}."
            raise invalid("with several variables, the cut-offs need their grade", remedy)
        return self

    @property
    def names(self) -> list[str]:
        return self.variables or [str(self.variable)]

    @property
    def cutoffs_by_grade(self) -> dict[str, list[float]]:
        return self.cutoffs if isinstance(self.cutoffs, dict) else {self.names[0]: self.cutoffs}

    def by_domain(self, every_domain: list[str]) -> dict[str, SupportSettings]:
        return {
            name: SupportSettings(
                variogram=own.variogram or self.variogram, sources=own.sources or self.sources
            )
            for name, own in (self.domains or dict.fromkeys(every_domain, self)).items()
        }

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from needs_blocks(spec, "a change of support")
        for name in self.names:
            path: SpecPath = ("variables" if self.variables else "variable",)
            yield from must_be_number(spec, name, path)
            yield from must_be_additive(spec, name, path)
        points, path = math.prod(self.discretization), ("discretization",)
        yield from one_per_axis(spec, self.discretization, path)
        yield from DISCRETIZATION_POINTS.faults(points, path=path)
        if points == 1:
            yield Fault("one point is no block", "Use 6 to 10 points along each axis.", path=path)
        known = outcomes(spec, self.names)
        for name in self.cutoffs_by_grade:
            yield from unknown_outcome(name, known, ("cutoffs", name))
        places: dict[SpecPath, str | None] = {}
        for domain, own in (self.domains or {"": SupportSettings()}).items():
            is_own = self.domains and (own.variogram or not self.variogram)
            places[("domains", domain) if is_own else ()] = own.variogram or self.variogram
        for place, variogram in places.items():
            for fault in self._variogram_faults(spec, variogram):
                yield replace(fault, path=(*place, "variogram") if variogram else place)

    def _variogram_faults(self, spec: "Spec", name: str | None) -> Iterator[Fault]:
        if name is None:
            yield Fault("the key 'variogram' is missing", "Name a variogram that has a model.")
            return
        variogram, about = spec.variograms[name], f"the variogram '{name}'"
        if lacking := [it for it in self.names if it not in variogram.names]:
            remedy = f"Name a variogram of {listed(self.names)}."
            yield Fault(f"{about} does not describe {listed(lacking)}", remedy)
        if variogram.transform not in (None, "normal_scores"):
            remedy = "It describes one threshold. Model the grade itself, or its normal scores."
            yield Fault(f"{about} is of an indicator", remedy)
        if variogram.model is None:
            yield Fault(f"{about} has no model", "Give it a 'model'.")
        elif not variogram.model.bounded:
            remedy = "Block variance is a share of the sill: use structures that have one."
            yield Fault(f"{about} has a power structure", remedy)
