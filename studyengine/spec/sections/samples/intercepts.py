"""Intercepts: where drillholes and channels cross a vein."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal, Self

from pydantic import Field, model_validator

from studyengine.faults import Fault
from studyengine.spec.base import Model, NonNegative, VariableName, exactly_one, invalid
from studyengine.spec.expressions import Expression, expression_faults
from studyengine.spec.files import MeshSource
from studyengine.spec.sections.samples.variables import must_be_number

if TYPE_CHECKING:
    from studyengine.spec.root import Spec


class DrilledIntercepts(Model):
    where: Expression | None = None
    """A condition on the samples that are vein, such as rock = 'VN'."""
    solid: MeshSource | None = None
    """Instead of 'where': a closed mesh of the vein."""
    without_vein: Literal["zero_thickness", "exclude"]
    """What becomes of a logged hole that crosses the plane and meets no vein. Leaving such holes
    out carries the vein across the ground where it pinches out."""
    max_internal_waste: NonNegative = 0
    """Stretches of vein no farther apart than this along a hole are one intercept, together with
    the waste between them."""
    several: Literal["stop", "add", "thickest", "nearest"] = "stop"
    """What to do with several intercepts in one hole: add them up without the waste between them,
    or keep only the thickest, or only the nearest to the plane."""
    incomplete: Literal["keep", "exclude"] = "keep"
    """What to do with a hole that starts or ends in the vein, and so gives too small a thickness.
    A statement needs it written where over 10% of the intercepts are such. One that is vein from
    end to end is a channel, and is always kept."""
    min_assayed: float = Field(default=0.5, gt=0, le=1)
    """The share of an intercept that must be assayed for it to have a grade. The rest is taken to
    have that grade too, unless the variable's 'unsampled' gives it another."""

    @model_validator(mode="after")
    def _one_definition(self) -> Self:
        exactly_one(self, "where", "solid")
        return self

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        if spec.data.drillholes is None:
            yield Fault("the study has no drillholes", "Remove this, or add data.drillholes.")
        if self.where is not None:
            yield from expression_faults(self.where, spec.sample_columns, "BOOLEAN", ("where",))


class Channels(Model):
    """Each row is a sample across the vein. Rows with one name in `hole` are added up."""

    width: VariableName
    """The variable with each sample's measured width."""
    measured: Literal["perpendicular", "horizontal", "vertical", "along_direction"]
    """How the width was measured: perpendicular to the vein, horizontal and square to its strike,
    vertical, or along the direction that 'azimuth' and 'plunge' give."""
    azimuth: VariableName | None = None
    """The variable with each sample's azimuth."""
    plunge: VariableName | None = None
    """The variable with each sample's plunge, positive downward. Level if left out."""
    where: Expression | None = None
    """A condition on the rows that are vein, where the table has wall rock too."""

    @model_validator(mode="after")
    def _direction_agrees(self) -> Self:
        if self.measured == "along_direction" and self.azimuth is None:
            raise invalid("nothing gives the direction", "Name its variable in 'azimuth'.")
        if self.measured != "along_direction" and (self.azimuth or self.plunge):
            raise invalid("the direction would not be used", "Write measured: along_direction.")
        return self

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        for key in ("width", "azimuth", "plunge"):
            if name := getattr(self, key):
                yield from must_be_number(spec, name, (key,))
        unit, wanted = spec.variables[self.width].unit, spec.study.length_unit
        if wanted and unit != wanted:
            message = f"'{self.width}' is in '{unit}', and the study's lengths in '{wanted}'"
            yield Fault(message, "Convert it with a formula.", path=("width",))
        if self.where is not None:
            yield from expression_faults(self.where, spec.sample_columns, "BOOLEAN", ("where",))
