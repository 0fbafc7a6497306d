"""Regions: parts of space, bounded by solids, surfaces, elevations and polygons."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, model_validator

from studyengine.faults import Fault, SpecPath
from studyengine.spec.base import Model, Text, invalid, one_or_many
from studyengine.spec.files import MeshFile, TableFile, from_name

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

JOINS = ("all_of", "any_of", "none_of")


class SurfaceFile(MeshFile):
    beyond_edge: Literal["outside", "inside", "extend"] | None = None
    """What holds where the surface does not reach: such places are `outside` or `inside` this
    side of it, or it is to `extend` at the elevation of its nearest edge. Without this key, the
    run stops if the answer matters."""


class SolidFile(MeshFile):
    inner_shells: Literal["voids", "united"] | None = None
    """What a shell is that lies wholly within another of the same part: one of its `voids`, such
    as a pillar, or `united` with it, such as a drive in a stope. Without this key it is a void,
    but a statement stops unless the file winds it as one."""


def _as_solid(value: Any) -> Any:
    return dict(value) if isinstance(value, MeshFile) else from_name(value)


SolidSource = Annotated[
    SolidFile, BeforeValidator(_as_solid, json_schema_input_type=str | SolidFile)
]


class PolygonFile(TableFile):
    file: Text
    """A DXF file of closed polylines, or a table of vertices in order, relative to the spec."""
    x: Text | None = None
    """The table's column of eastings."""
    y: Text | None = None
    """The table's column of northings."""
    name: Text | None = None
    """The table's column that tells one polygon from another, if it holds several."""
    part: Annotated[list[Text], Field(min_length=1), one_or_many(str | list[str])] | None = None
    """The DXF layer, or the polygon in the column `name`, to take. A list takes them together."""


def _form(value: Any) -> str:
    return "(file)" if isinstance(value, str | dict | Model) else "(typed)"


_Vertices = Annotated[
    list[Annotated[list[float], Field(min_length=2, max_length=2)]], Field(min_length=3)
]
# Told apart by their form, so that a mistake gives one fault and not one for each alternative.
Boundary = Annotated[
    Annotated[float, Tag("(typed)")]
    | Annotated[
        SurfaceFile,
        BeforeValidator(from_name, json_schema_input_type=str | SurfaceFile),
        Tag("(file)"),
    ],
    Discriminator(_form),
]
Outline = Annotated[
    Annotated[_Vertices, Tag("(typed)")]
    | Annotated[
        PolygonFile,
        BeforeValidator(from_name, json_schema_input_type=str | PolygonFile),
        Tag("(file)"),
    ],
    Discriminator(_form),
]


class Region(Model):
    """The places that meet every key given."""

    solid: SolidSource | None = None
    """A closed mesh: what lies inside it. In a vein study, where it meets the vein."""
    above: Boundary | None = None
    """An elevation, or a surface in a mesh file: what lies on or above it."""
    below: Boundary | None = None
    """An elevation, or a surface in a mesh file: what lies below it."""
    polygon: Outline | None = None
    """Vertices as [[x, y], ...], or a file of them: what lies inside, seen from above."""
    long_section: Outline | None = None
    """Like 'polygon', but drawn in a vein's plane: x along strike and y up the dip."""
    all_of: Annotated[list[Self], Field(min_length=1)] | None = None
    """What lies in every one of these."""
    any_of: Annotated[list[Self], Field(min_length=1)] | None = None
    """What lies in at least one of these."""
    none_of: Annotated[list[Self], Field(min_length=1)] | None = None
    """What lies in none of these."""

    @model_validator(mode="after")
    def _encloses_something(self) -> Self:
        if not self.given:
            keys = ", ".join(type(self).model_fields)
            raise invalid("it is incomplete", f"Give one or more of: {keys}.")
        low, high = self.above, self.below
        if isinstance(low, float) and isinstance(high, float) and low >= high:
            message = f"nothing is both above {low:g} and below {high:g}"
            raise invalid(message, "'above' takes the lower elevation, and 'below' the higher.")
        return self

    @property
    def given(self) -> list[str]:
        return [key for key, value in self if value is not None]

    def parts(self, path: SpecPath = ()) -> Iterator[tuple[SpecPath, Self]]:
        """Itself and every region within it, with their paths."""
        yield path, self
        for join in JOINS:
            for number, member in enumerate(getattr(self, join) or ()):
                yield from member.parts((*path, join, number))

    @property
    def files(self) -> list[str]:
        values = (value for _, region in self.parts() for _, value in region)
        return [value.file for value in values if isinstance(value, MeshFile | PolygonFile)]

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        if self.long_section is not None and spec.vein is None:
            message = "only a vein has a long section"
            yield Fault(message, "Add a 'vein' section, or use 'polygon'.", path=("long_section",))
        for key in ("solid", "above", "below"):
            if key in self.given and not spec.data.has_elevations:
                message = f"'{key}' cannot place samples that have no elevation"
                yield Fault(message, "Give the points a 'z', or use a 'polygon'.", path=(key,))
