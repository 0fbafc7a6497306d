"""The three ways to give the surface of the ground."""

from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag

from studyengine.spec.base import Model, Text
from studyengine.spec.files import MeshSource, TableFile


class FromCollars(Model):
    source: Literal["collars"] = Field(alias="from")
    """Make the ground from the collars, without those that are underground."""


class GroundPoints(TableFile):
    x: Text
    """The column of eastings, in a table of points on the ground."""
    y: Text
    """The column of northings."""
    z: Text
    """The column of elevations."""


def _form(value: Any) -> str:
    keys = value.model_dump() if isinstance(value, Model) else value
    if keys == "collars" or (isinstance(keys, dict) and "from" in keys):
        return "(collars)"
    return "(points)" if isinstance(keys, dict) and keys.keys() & {*"xyz"} else "(mesh)"


Ground = Annotated[
    Annotated[MeshSource, Tag("(mesh)")]
    | Annotated[FromCollars, Tag("(collars)")]
    | Annotated[GroundPoints, Tag("(points)")],
    Discriminator(_form),
]
