"""Cokriging: one estimator that gives an estimate of each of its variables."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, Generic, Literal, TypeVar

from pydantic import Field, PlainValidator

from studyengine.faults import Fault, listed
from studyengine.spec.base import DISTINCT, VariableName, invalid
from studyengine.spec.expressions import Columns
from studyengine.spec.sections.estimation.estimators import (
    Cokriged,
    InDomains,
    ModelSettings,
    OfOneVariable,
    SimpleKrigingSettings,
)
from studyengine.spec.sections.estimation.searches import HighGrades
from studyengine.spec.sections.samples.variables import must_be_number

if TYPE_CHECKING:
    from studyengine.spec.root import Spec


def _factor(value: Any) -> float | str:
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    if value != "regression" and not (is_number and 0 < abs(value) < float("inf")):
        remedy = "Give a number other than 0, or the word regression to take it from the data."
        raise invalid("this is no factor between two means", remedy)
    return float(value) if is_number else "regression"


_Factor = float | Literal["regression"]
Factors = Annotated[
    dict[VariableName, Annotated[_Factor, PlainValidator(_factor, _Factor)]], Field(min_length=1)
]


class CokrigingSettings(ModelSettings):
    high_grades: dict[VariableName, HighGrades] | None = None
    """By variable, a restricted radius for its highest samples."""


class SimpleCokrigingSettings(CokrigingSettings):
    means: dict[VariableName, float] | None = None
    """The known mean of each variable. Required."""


class OrdinaryCokrigingSettings(CokrigingSettings):
    related_means: dict[VariableName, Factors] | None = None
    """Means that follow others: {b: {a: 0.89}} says mean(b) = 0.89 · mean(a). With regression in
    place of a number, it is fitted through the origin to each domain's composites."""


Overrides = TypeVar("Overrides", bound=CokrigingSettings)


class BaseCokriging(InDomains[Overrides], CokrigingSettings, Generic[Overrides]):
    method: str
    variables: Annotated[list[VariableName], Field(min_length=1), DISTINCT]
    """The variables to estimate together. The estimator E gives each variable V as E_V."""

    def estimates(self, name: str) -> dict[str, Cokriged]:
        def keys(settings: CokrigingSettings, variable: str) -> dict[str, Any]:
            shared = {key: getattr(settings, key) for key in ModelSettings.model_fields}
            return shared | {
                "high_grades": (settings.high_grades or {}).get(variable),
                "mean": (getattr(settings, "means", None) or {}).get(variable),
            }

        # A domain's map replaces the estimator's whole, so the keys are settled domain by domain.
        return {
            f"{name}_{variable}": Cokriged.model_construct(
                method=self.method,
                variable=variable,
                cokriging=name,
                domains={
                    domain: SimpleKrigingSettings.model_construct(**keys(settings, variable))
                    for domain, settings in self.by_domain([]).items()
                },
                **({} if self.domains else keys(self, variable)),
            )
            for variable in self.variables
        }

    def columns(self, name: str) -> Columns:
        """Those of each variable, and the diagnostics of the one that is least informed."""
        columns = {f"{name}_{key}": kind for key, kind in self.diagnostics.items()}
        for own, estimate in self.estimates(name).items():
            columns |= estimate.columns(own)
        return columns

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from super().conflicts(spec)
        taken = {*self.diagnostics}
        taken |= {f"{it}_{key}" for it in self.variables for key in Cokriged.diagnostics}
        for variable in self.variables:
            yield from must_be_number(spec, variable, ("variables",))
            if variable in taken:
                message = f"the estimate of '{variable}' would have the name of a diagnostic"
                yield Fault(message, "Give the variable another name.", path=("variables",))

    def _settings_faults(self, spec: "Spec") -> Iterator[Fault]:
        yield from self._strangers("high_grades", self.high_grades or {})
        if self.variogram is None:
            return
        variogram = spec.variograms[self.variogram]
        if lacking := [it for it in self.variables if it not in variogram.names]:
            message = f"the variogram '{self.variogram}' does not describe {listed(lacking)}"
            yield Fault(message, "Name one whose 'variables' include all that are cokriged.")
        if variogram.model and not variogram.model.bounded:
            message = f"cokriging needs sills, and '{self.variogram}' has a power structure"
            yield Fault(message, "Use a model with sills.")

    def _strangers(self, key: str, names: Any) -> Iterator[Fault]:
        for name in dict.fromkeys(names):
            if name not in self.variables:
                message = f"{key} names '{name}', which is not cokriged here"
                yield Fault(message, "Add it to 'variables', or remove it.")


class SimpleCokriging(BaseCokriging[SimpleCokrigingSettings], SimpleCokrigingSettings):
    required = ("variogram", "discretization", "means")

    method: Literal["simple_cokriging"]
    """Several variables together, about known means."""

    def _settings_faults(self, spec: "Spec") -> Iterator[Fault]:
        yield from super()._settings_faults(spec)
        if self.means is not None:
            yield from self._strangers("means", self.means)
            if lacking := [it for it in self.variables if it not in self.means]:
                yield Fault(f"means has none for {listed(lacking)}", "Give each variable's mean.")


class OrdinaryCokriging(BaseCokriging[OrdinaryCokrigingSettings], OrdinaryCokrigingSettings):
    required = ("variogram", "discretization")

    method: Literal["ordinary_cokriging"]
    """Several variables together, with unknown local means."""

    def _settings_faults(self, spec: "Spec") -> Iterator[Fault]:
        yield from super()._settings_faults(spec)
        related = self.related_means or {}
        followed = [other for factors in related.values() for other in factors]
        yield from self._strangers("related_means", [*related, *followed])
        for name in (name for name in related if name in followed):
            message = f"the mean of '{name}' both follows and is followed"
            yield Fault(message, "Relate each mean to variables whose own means are free.")


Cokriging = OrdinaryCokriging | SimpleCokriging
Estimator = Annotated[OfOneVariable | Cokriging, Field(discriminator="method")]
