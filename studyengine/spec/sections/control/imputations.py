"""Imputation of duplicates."""

from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING, Annotated

from pydantic import Field

from studyengine.faults import Fault, SpecPath, listed
from studyengine.limits import REALIZATIONS
from studyengine.spec.base import (
    DISTINCT,
    Count,
    Model,
    Sources,
    Text,
    VariableName,
    VariogramName,
    one_or_many,
)

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

MOST_COMPONENTS = 12


class Inequality(Model):
    parts: Annotated[
        list[VariableName], Field(min_length=1), DISTINCT, one_or_many(str | list[str])
    ]
    """An assay, or several whose sum is meant."""
    total: VariableName
    """The assay that they may not exceed."""


class Imputation(Model):
    duplicates: dict[VariableName, VariableName] = Field(min_length=1)
    """The assays to impute together, each with the variable that holds its real duplicates."""
    variogram: VariogramName
    """Weighs the samples around each sample. Only the shape of its model counts, so one of normal
    scores serves, and an assay that it does not describe takes that of its first variable."""
    realizations: Count
    """How many realizations. Asking for more leaves the first ones as they are."""
    seed: int = Field(ge=0)
    """The same seed, under the same name, gives the same realizations."""
    inequalities: dict[Text, Inequality] = {}
    """What the imputed assays of a sample must satisfy, by name."""
    components: Annotated[int, Field(ge=1, le=MOST_COMPONENTS)] | None = None
    """How many Gaussians the mixture has. Chosen by the Bayesian information criterion if left
    out."""
    sources: Sources | None = None
    """Impute only these: drillholes, or the names of point tables. Those that have duplicates, if
    left out. The other samples keep their assays."""

    @property
    def ordered_inequalities(self) -> dict[str, Inequality]:
        """Each before those that have one of its parts as their total."""
        own = self.inequalities
        earlier = {
            name: [other for other in own if it.total in own[other].parts]
            for name, it in own.items()
        }
        return {name: own[name] for name in TopologicalSorter(earlier).static_order()}

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        if spec.vein:
            remedy = "Impute in a study of the samples themselves, without 'vein'."
            yield Fault("a vein's intercepts have no duplicates", remedy)
        yield from REALIZATIONS.faults(self.realizations, path=("realizations",))
        for name in self.duplicates:
            yield from self._pair_faults(spec, name, ("duplicates", name))
        if spec.variograms[self.variogram].model is None:
            message = f"the variogram '{self.variogram}' has no model"
            yield Fault(message, "Give it a 'model'.", path=("variogram",))
        yield from self._inequality_faults(spec)

    def _pair_faults(self, spec: "Spec", name: str, path: SpecPath) -> Iterator[Fault]:
        twin = self.duplicates[name]
        original, duplicate = spec.variables[name], spec.variables[twin]
        if original.type != "number" or original.column is None:
            remedy = "Name numbers that are read from columns. Formulas of them follow."
            yield Fault(f"'{name}' is not assayed", remedy, path=path)
        elif duplicate.type != "number":
            yield Fault(f"'{twin}' is a category", "Name a numeric variable.", path=path)
        elif twin in self.duplicates or [*self.duplicates.values()].count(twin) > 1:
            remedy = "Give each assay a variable of its own for its duplicates."
            yield Fault(f"'{twin}' is named twice here", remedy, path=path)
        elif duplicate.unit != original.unit:
            message = f"'{name}' is in '{original.unit}', and '{twin}' in '{duplicate.unit}'"
            yield Fault(message, "Convert the duplicates with a formula.", path=path)
        elif duplicate.unsampled_value is not None:
            message = f"'{twin}' has 'unsampled', so every sample would seem to have a duplicate"
            yield Fault(message, f"Remove 'unsampled' from '{twin}'.", path=path)

    def _inequality_faults(self, spec: "Spec") -> Iterator[Fault]:
        for key, inequality in self.inequalities.items():
            names, path = [inequality.total, *inequality.parts], ("inequalities", key)
            if others := [it for it in names if it not in self.duplicates]:
                remedy = f"Name assays among: {listed(list(self.duplicates))}."
                yield Fault(f"'{others[0]}' is not imputed here", remedy, path=path)
            elif len({spec.variables[it].unit for it in names}) > 1:
                yield Fault("these assays differ in unit", "Read them in one unit.", path=path)
        try:
            _ = self.ordered_inequalities
        except CycleError as error:
            remedy = "Check which is the total and which the part."
            path = ("inequalities", error.args[1][0])
            yield Fault("this makes an assay a part of itself", remedy, path=path)
