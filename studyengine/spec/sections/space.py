"""Vectors, rotations and ellipsoids, as variograms and searches write them."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from studyengine.faults import Fault, SpecPath
from studyengine.geostat.arrays import Floats
from studyengine.geostat.ellipsoid import (
    Ellipsoid,
    datamine_axes,
    gslib_angles,
    gslib_axes,
    leapfrog_axes,
)
from studyengine.spec.base import Model, exactly_one

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

Angle = Annotated[float, Field(ge=-360, le=360)]
ThreeAngles = Annotated[list[Angle], Field(min_length=3, max_length=3)]


class LeapfrogAngles(Model):
    dip: Angle
    """The dip of the plane of the major and semi-major axes."""
    dip_azimuth: Angle
    """The direction in which that plane dips."""
    pitch: Angle
    """The angle of the major axis within the plane."""


class DatamineAngles(Model):
    angles: ThreeAngles
    """The three rotations, in order."""
    axes: list[Literal[1, 2, 3]] = Field(min_length=3, max_length=3)
    """The axis of each rotation: 1 is X, 2 is Y, 3 is Z."""


class Rotation(Model):
    azimuth: Angle | None = None
    """The azimuth of a horizontal major axis; the minor axis is vertical."""
    gslib: ThreeAngles | None = None
    """GSLIB's three angles. The second is negative downward."""
    leapfrog: LeapfrogAngles | None = None
    """Leapfrog's dip, dip azimuth and pitch."""
    datamine: DatamineAngles | None = None
    """Datamine's angles and axes."""

    @model_validator(mode="after")
    def _one_convention(self) -> Self:
        exactly_one(self, "azimuth", "gslib", "leapfrog", "datamine")
        return self

    @property
    def axes(self) -> Floats:
        if self.leapfrog:
            return leapfrog_axes(self.leapfrog.dip, self.leapfrog.dip_azimuth, self.leapfrog.pitch)
        if self.datamine:
            return datamine_axes(self.datamine.angles, self.datamine.axes)
        return gslib_axes(*(self.gslib or (self.azimuth or 0, 0, 0)))

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        if spec.data.dimensions == 2 and abs(self.axes[2, 2]) < 1 - 1e-12:
            yield Fault("a 2-D study cannot tilt its axes", "Write rotation: {azimuth: ...}.")


def rotation_of(axes: Floats) -> Rotation:
    """To a tenth of a degree, and as an azimuth alone if that says it all."""
    trend, dip, roll = (round(angle, 1) + 0.0 for angle in gslib_angles(axes))
    return (
        Rotation(gslib=[trend, dip, roll])
        if dip or roll
        else Rotation(azimuth=round(trend % 180, 1))
    )


def ellipsoid_of(lengths: Sequence[float], rotation: Rotation | None) -> Ellipsoid:
    major, semi_major, minor = [*lengths, lengths[-1], lengths[-1]][:3]
    return Ellipsoid((major, semi_major, minor), (rotation or Rotation(azimuth=0)).axes)


def ellipsoid_faults(
    spec: "Spec", lengths: Sequence[float], rotation: Rotation | None, key: str
) -> Iterator[Fault]:
    if len(lengths) > 1 and lengths[0] != lengths[1] and rotation is None:
        yield Fault(
            "the major and semi-major axes differ, so they need a direction",
            "Add rotation: {azimuth: ...}, or its gslib, leapfrog or datamine angles.",
            path=(key,),
        )
    if len(lengths) != 1:
        yield from one_per_axis(spec, lengths, (key,))


def one_per_axis(spec: "Spec", vector: Sequence[object], path: SpecPath) -> Iterator[Fault]:
    dimensions = spec.data.dimensions
    if len(vector) != dimensions:
        why = "have elevations" if dimensions == 3 else "have no 'z'"
        why = "are laid out in the vein's plane" if spec.vein else why
        yield Fault(
            f"this needs {dimensions} entries, not {len(vector)}",
            f"The study is {dimensions}-D, since its samples {why}. Decimals take a point.",
            path=path,
        )
