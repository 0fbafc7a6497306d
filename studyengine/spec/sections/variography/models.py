"""The model of a variogram: its numbers, or the structures to fit."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from studyengine.faults import Fault
from studyengine.spec.base import Model, exactly_one, invalid, one_or_many
from studyengine.spec.sections.space import Rotation, ellipsoid_faults, one_per_axis
from studyengine.spec.sections.variography.sills import Matrix, Nugget, Sill

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

Shape = Literal["spherical", "exponential", "gaussian", "cubic", "power"]
Exponent = Annotated[float, Field(gt=0, lt=2)]
Range = Annotated[float, Field(gt=0, allow_inf_nan=True)]
RangeOrFit = Annotated[Range | None, BeforeValidator(lambda it: None if it == "fit" else it)]


class Structure(Model):
    type: Shape
    """The shape of the structure."""
    sill: Sill
    """Its own part of the total sill; a matrix with `variables`. A power has it at its ranges."""
    ranges: Annotated[list[Range], one_or_many(float | list[float])]
    """Practical ranges: one number, or [major, semi-major, minor]. .inf makes it zonal."""
    rotation: Rotation | None = None
    """The direction of the axes. Required unless the major and semi-major ranges are equal."""
    exponent: Exponent | None = None
    """For a power: it is sill × (distance / range) ^ exponent. Between 0 and 2; 1 is linear."""

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from ellipsoid_faults(spec, self.ranges, self.rotation, "ranges")
        yield from _structure_faults(self)
        if self.type == "power" and self.exponent is None:
            yield Fault("a power needs an exponent", "Add 'exponent', between 0 and 2.")


class StructureToFit(Model):
    type: Shape
    """The shape of the structure."""
    sill: Sill | None = None
    """Holds the sill."""
    ranges: (
        Annotated[
            list[RangeOrFit], one_or_many(float | Literal["fit"] | list[float | Literal["fit"]])
        ]
        | None
    ) = None
    """Holds ranges, but for those written fit, as in [fit, fit, .inf]. A lone fit is a sphere."""
    rotation: Rotation | None = None
    """Holds the axes of this structure alone."""
    exponent: Exponent | None = None
    """Holds the exponent of a power."""

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        if self.ranges is not None and len(self.ranges) != 1:
            yield from one_per_axis(spec, self.ranges, ("ranges",))
        yield from _structure_faults(self)


def _structure_faults(structure: Structure | StructureToFit) -> Iterator[Fault]:
    if set(structure.ranges or ()) == {math.inf}:
        yield Fault("every range is infinite", "Give one a finite length.", path=("ranges",))
    if structure.type != "power" and structure.exponent is not None:
        yield Fault("only a power has an exponent", "Remove it.", path=("exponent",))


ShapeOrStructure = Annotated[
    StructureToFit,
    BeforeValidator(
        lambda it: {"type": it} if isinstance(it, str) else it,
        json_schema_input_type=Shape | StructureToFit,
    ),
]


class VariogramModel(Model):
    standardized: bool | None = None
    """If true, the nugget and sills are shares of the variance of the variogram's composites."""
    nugget: Nugget | None = None
    """In the variable's units squared; a matrix with `variables`. Required, unless it is fitted."""
    structures: list[Structure] | None = None
    """The nested structures."""
    fit: Annotated[list[ShapeOrStructure], Field(min_length=1, max_length=4)] | None = None
    """The structures to fit to the experimental variogram: types, or the keys to hold."""
    rotation: Rotation | None = None
    """With fit: holds the axes that the structures share."""

    @model_validator(mode="after")
    def _is_given_or_fitted(self) -> Self:
        exactly_one(self, "structures", "fit")
        if self.fit:
            return self
        if self.nugget is None:
            raise invalid("the key 'nugget' is missing", "Add it. Write 0 for none.")
        if not (self.nugget or self.structures):
            raise invalid("the model has neither nugget nor structure", "Add a structure.")
        if self.rotation:
            raise invalid("only 'fit' shares a rotation", "Write it in each structure.")
        return self

    @property
    def sills(self) -> dict[tuple[str | int, ...], float | Matrix]:
        """The nugget and the sills that are written, by their paths."""
        key = "fit" if self.fit else "structures"
        entries: Sequence[Structure | StructureToFit] = self.fit or self.structures or []
        found: dict[tuple[str | int, ...], float | Matrix | None] = {("nugget",): self.nugget}
        found |= {(key, number, "sill"): it.sill for number, it in enumerate(entries)}
        return {path: sill for path, sill in found.items() if sill is not None}

    @property
    def bounded(self) -> bool:
        return all(it.type != "power" for it in (*(self.structures or ()), *(self.fit or ())))
