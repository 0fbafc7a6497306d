"""Selectivity by several methods, side by side."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from studyengine.faults import Fault, listed, suggestion
from studyengine.spec.base import (
    DISTINCT,
    DomainName,
    Model,
    SimulationName,
    Sources,
    SupportName,
    TestedName,
    Text,
    VariableName,
    exactly_one,
    invalid,
    one_or_many,
)
from studyengine.spec.sections.estimation.estimators import needs_blocks
from studyengine.spec.sections.samples.variables import must_be_number
from studyengine.spec.sections.simulation.outcomes import outcomes
from studyengine.spec.sections.simulation.support import CutoffsByGrade

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

_Estimators = Annotated[
    list[TestedName], Field(min_length=1), DISTINCT, one_or_many(str | list[str])
]


class SelectivityMethod(Model):
    samples: Literal["declustered"] | None = None
    """The composites with their declustering weights, as if they could be mined one by one."""
    sources: Sources | None = None
    """With samples, use only these: drillholes, or the names of point tables."""
    estimators: _Estimators | None = None
    """Estimated blocks: a cokriging, or one estimator for each variable."""
    change_of_support: SupportName | None = None
    """The blocks of a discrete Gaussian model."""
    simulation: SimulationName | None = None
    """The blocks of all the realizations of a simulation, taken together."""
    columns: Annotated[dict[VariableName, Text], Field(min_length=1)] | None = None
    """Imported blocks, such as a known truth: each variable, and its imported column."""

    @model_validator(mode="after")
    def _is_one_method(self) -> Self:
        exactly_one(self, "samples", "estimators", "change_of_support", "simulation", "columns")
        if self.sources and not self.samples:
            raise invalid("only samples have sources", "Remove 'sources'.")
        return self

    def _estimates(self, spec: "Spec") -> list[tuple[str, str]]:
        return [
            (estimate.variable, column)
            for name in self.estimators or ()
            for column, estimate in (spec.estimates.get(name) or spec.estimators[name])
            .estimates(name)
            .items()
        ]

    def block_columns(self, spec: "Spec") -> dict[str, str]:
        """By variable, the column of `blocks` that has a value wherever this method does."""
        if name := self.simulation:
            simulation = spec.simulations[name]
            return {it: simulation.column(name, it, "mean") for it in simulation.names}
        return self.columns or dict(self._estimates(spec))

    def variables(self, spec: "Spec") -> list[str]:
        """None for samples, which have them all."""
        if self.change_of_support:
            return spec.change_of_support[self.change_of_support].names
        return list(self.block_columns(spec))

    def domains(self, spec: "Spec") -> list[str]:
        every = spec.domain_names
        limits = [spec.estimates[column].domains for _, column in self._estimates(spec)]
        if self.change_of_support:
            return list(spec.change_of_support[self.change_of_support].by_domain(every))
        if self.simulation:
            return list(spec.simulations[self.simulation].by_domain(every))
        return [domain for domain in every if all(domain in (it or every) for it in limits)]

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        estimated = [variable for variable, _ in self._estimates(spec)]
        if twice := [it for it in dict.fromkeys(estimated) if estimated.count(it) > 1]:
            remedy = "Give each estimate of it a method of its own."
            yield Fault(f"{listed(twice)} is estimated twice", remedy, path=("estimators",))
        imported = spec.block_model.imported if spec.block_model else {}
        for variable, name in (self.columns or {}).items():
            path, unit = ("columns", variable), spec.variables[variable].unit
            yield from must_be_number(spec, variable, path)
            if (column := imported.get(name)) is None:
                message = f"block_model.imports has no column named '{name}'"
                yield Fault(message, suggestion(name, imported), path=path)
            elif column.type != "number":
                yield Fault(f"'{name}' is a category", "Name a numeric column.", path=path)
            elif unit is not None and column.unit != unit:
                message = f"'{name}' is in '{column.unit}', and '{variable}' in '{unit}'"
                yield Fault(message, "Import it in the variable's unit.", path=path)


class SelectivityComparison(Model):
    methods: dict[Text, SelectivityMethod] = Field(min_length=2)
    """What is compared, by name, in the order in which it is shown."""
    reference: Text
    """The method from which the others' differences are measured."""
    cutoffs: CutoffsByGrade
    """A list for each grade that is cut on: a variable, a formula, a vein's grade, an equivalent
    grade or an NSR, as in {ageq: [100, 200]}."""
    grades: Annotated[list[Text], DISTINCT] = []
    """Further grades to give above each cut-off."""
    domains: Annotated[list[DomainName], Field(min_length=1), DISTINCT] | None = None
    """The domains to compare. All of them if left out."""

    def variables_of(self, spec: "Spec", method: str) -> list[str]:
        """Samples take those of the first method that has its own."""
        candidates = (it.variables(spec) for it in (self.methods[method], *self.methods.values()))
        return next(filter(None, candidates), [])

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from needs_blocks(spec, "a comparison of selectivity")
        if self.reference not in self.methods:
            message = f"'{self.reference}' is not one of these methods"
            yield Fault(message, suggestion(self.reference, self.methods), path=("reference",))
        if all(it.samples for it in self.methods.values()):
            remedy = "Add estimators, a change of support or a simulation."
            yield Fault("there are only samples to compare", remedy, path=("methods",))
        for name, method in self.methods.items():
            if method.samples:
                continue
            path, known = ("methods", name), outcomes(spec, method.variables(spec))
            if lacking := [it for it in (*self.cutoffs, *self.grades) if it not in known]:
                remedy = (
                    f"It gives {listed(known)}. A formula, a vein's grade, an equivalent grade or "
                    "an NSR needs all its parts."
                )
                yield Fault(f"'{name}' does not give {listed(lacking)}", remedy, path=path)
            if spec.vein and (thickness := spec.vein.thickness_variable(spec)) not in known:
                message = f"'{name}' does not give {thickness}, which a vein's tonnes vary with"
                yield Fault(message, "Add it beside the accumulations.", path=path)
            covered = method.domains(spec)
            if lacking := [it for it in self.domains or spec.domain_names if it not in covered]:
                remedy = "List under 'domains' those that every method has."
                yield Fault(f"'{name}' does not cover {listed(lacking)}", remedy, path=path)
