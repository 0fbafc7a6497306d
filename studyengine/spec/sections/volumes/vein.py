"""A narrow vein, studied in its own plane."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Self

from pydantic import Field, model_validator

from studyengine.faults import Fault, SpecPath, listed, suggestion
from studyengine.spec.base import (
    DISTINCT,
    Model,
    NonNegative,
    Positive,
    TestedName,
    Text,
    VariableName,
    invalid,
    one_or_many,
)
from studyengine.spec.sections.samples.intercepts import Channels, DrilledIntercepts
from studyengine.spec.sections.volumes.block_model import DENSEST_METAL

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

THICKNESS, DILUTED_THICKNESS = "vein_thickness", "diluted_thickness"
# The columns of `blocks` that a diluted statement reads in place of the usual ones.
DILUTED_SIZES = {
    name: f"diluted_{name}" for name in ("volume", "tonnes", "mined_volume", "mined_tonnes")
}


def grade_column(variable: str, *, diluted: bool = False) -> str:
    return f"{'diluted' if diluted else 'vein'}_{variable}"


class VeinPlane(Model):
    origin: list[float] = Field(min_length=3, max_length=3)
    """The easting, northing and elevation of the point from which x and y are measured. A given
    plane passes through it; a fitted one starts from its own point nearest to it."""
    dip_azimuth: float = Field(ge=0, le=360)
    """The direction in which the vein dips. x runs along strike, 90 degrees to the left of it,
    and y up the dip. For a fit a rough one will do: it keeps x from turning round."""
    dip: Annotated[float, Field(ge=0, le=120)] | None = None
    """Degrees from the horizontal; above 90 the vein is overturned."""
    fit: bool = False
    """Instead of 'dip': fit the plane to the intercepts."""

    @model_validator(mode="after")
    def _given_or_fitted(self) -> Self:
        if self.fit == (self.dip is not None):
            found = "'dip' and 'fit' are both given" if self.fit else "the plane has no dip"
            raise invalid(found, "Give either 'dip' or fit: true.")
        return self


class Dilution(Model):
    min_width: Positive
    """The least true width that can be mined. Wall rock makes a thinner block up to it."""
    density: float = Field(gt=0, lt=DENSEST_METAL)
    """Of the wall rock, in t/m3."""
    grades: dict[VariableName, NonNegative] = {}
    """Of the wall rock, by variable. One that is left out is zero."""


class Vein(Model):
    plane: VeinPlane
    """The plane on which intercepts and blocks are laid out."""
    drillholes: DrilledIntercepts | None = None
    """How the vein is found in the drillholes, and in channels that are given as drillholes."""
    channels: dict[Text, Channels] = {}
    """The point tables that are channels across the vein, by their name under data.points."""
    min_angle: float = Field(default=10, ge=1, lt=90)
    """An intercept that meets the plane at fewer degrees than this is left out, since its true
    thickness cannot be told."""
    max_offset: Positive | None = None
    """Vein farther than this from the plane is another structure, and is left out. A solid
    counts where it comes this near to the plane; without the key, as near as the intercepts."""
    merge_within: Positive | None = None
    """Intercepts closer than this in the plane become one, with their mean thickness and mean
    accumulations."""
    estimated_by: Annotated[list[TestedName], DISTINCT, one_or_many(str | list[str])] = []
    """The estimators that give the blocks their thickness and accumulations, and so the columns
    vein_thickness and vein_V for each grade V. Without them, blocks have no volume."""
    min_thickness: NonNegative = 0.01
    """A block estimated thinner than this, in the study's unit of length, holds no vein: it has
    no tonnes and no grades."""
    dilution: Dilution | None = None
    """Dilution to a minimum mining width. It adds diluted_thickness, diluted_tonnes and diluted_V
    for each grade V to the blocks."""

    @property
    def min_width(self) -> float | None:
        return self.dilution.min_width if self.dilution else None

    def thickness_variable(self, spec: "Spec") -> str:
        return next((name for name, it in spec.variables.items() if it.intercept), "")

    def accumulations(self, spec: "Spec") -> dict[str, str]:
        """The accumulation variable of each grade that has one."""
        return {it.accumulation: name for name, it in spec.variables.items() if it.accumulation}

    def estimates(self, spec: "Spec") -> list[tuple[str, str]]:
        """Each variable that `estimated_by` gives, and its column of the blocks."""
        return [
            (estimate.variable, column)
            for name, estimator in spec.estimators.items()
            for column, estimate in estimator.estimates(name).items()
            if name in self.estimated_by or column in self.estimated_by
        ]

    def thickness_estimate(self, spec: "Spec") -> str | None:
        return dict(self.estimates(spec)).get(self.thickness_variable(spec))

    def accumulation_estimates(self, spec: "Spec") -> dict[str, str]:
        """By grade, the column of the blocks that has its accumulation."""
        found = dict(self.estimates(spec))
        return {grade: found[it] for grade, it in self.accumulations(spec).items() if it in found}

    def columns(self, spec: "Spec", *, diluted: bool) -> list[str]:
        """What the blocks get from the estimates, before or after dilution."""
        if not self.estimated_by or (diluted and not self.dilution):
            return []
        grades = [grade_column(it, diluted=diluted) for it in self.accumulation_estimates(spec)]
        if diluted:
            return [DILUTED_THICKNESS, *grades, *DILUTED_SIZES.values()]
        return [THICKNESS, *grades]

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        if not spec.data.has_elevations:
            yield Fault("a vein needs samples with elevations", "Give the points their 'z'.")
        if spec.study.length_unit is None:
            yield Fault("a thickness needs its unit", "Add study.length_unit: m or ft.")
        if not self.thickness_variable(spec):
            remedy = "Add one such as thickness: {intercept: true_thickness}."
            yield Fault("no variable is the vein's thickness", remedy)
        if not self.drillholes and not self.channels:
            yield Fault("nothing gives intercepts", "Give 'drillholes', 'channels' or both.")
        for name in (name for name in self.channels if name not in spec.data.points):
            message = f"there is no point table named '{name}'"
            yield Fault(message, suggestion(name, spec.data.points), path=("channels", name))
        yield from self._estimate_faults(spec)
        for name in self.dilution.grades if self.dilution else ():
            if name not in (grades := self.accumulations(spec)):
                message = f"'{name}' is not a grade with an accumulation"
                yield Fault(message, suggestion(name, grades), path=("dilution", "grades", name))

    def _estimate_faults(self, spec: "Spec") -> Iterator[Fault]:
        path: SpecPath = ("estimated_by",)
        estimates, thickness = self.estimates(spec), self.thickness_variable(spec)
        if (self.estimated_by or spec.statements) and thickness not in dict(estimates):
            remedy = f"Under estimated_by, name the estimators of '{thickness}' and accumulations."
            yield Fault("nothing gives the blocks their thickness", remedy, path=path)
        for variable in dict(estimates):
            if len(columns := [column for it, column in estimates if it == variable]) > 1:
                message = f"'{variable}' is estimated more than once: {listed(columns)}"
                yield Fault(message, "Name one estimate of each variable.", path=path)


def vein_faults(spec: "Spec") -> Iterator[Fault]:
    """Of the parts of a spec that have no meaning in a vein's plane."""
    if spec.vein is None:
        return
    if spec.composites:
        message = "a vein's composites are its intercepts, from wall to wall"
        yield Fault(message, "Remove this section.", path=("composites",))
    if spec.block_model and spec.block_model.thickness is not None:
        message = "a vein's blocks are as thick as they are estimated"
        yield Fault(message, "Remove it.", path=("block_model", "thickness"))
    for name, variogram in spec.variograms.items():
        if variogram.experimental and variogram.experimental.downhole:
            path: SpecPath = ("variograms", name, "experimental", "downhole")
            yield Fault("a hole has only one intercept", "Remove it.", path=path)
    remedy = "Find the vein with vein.drillholes.where, and outline domains by 'long_section'."
    if spec.domain_model:
        yield Fault("a vein's domains are not modelled from logs", remedy, path=("domain_model",))
    for name, domain in spec.domains.items():
        for path, part in domain.parts(("domains", name)):
            if part.where is not None:
                message = "a vein's domains are parts of its plane, and take whole intercepts"
                yield Fault(message, remedy, path=(*path, "where"))
