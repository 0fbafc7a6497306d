"""Existing block models, whose columns are added to the blocks."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal, Self

from pydantic import Field, model_validator

from studyengine.faults import Fault
from studyengine.spec.base import ColumnName, Model, Text, Texts, invalid
from studyengine.spec.descriptions import descriptions
from studyengine.spec.files import TableFile
from studyengine.spec.sections.samples.variables import Variable

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

_PLACING = "Give x, y and z (centres), or i, j and k with first_index, or order: gslib."


class ImportedColumn(Model):
    column: Text
    """The column of the file that holds it."""
    type: Literal["number", "category"] = "number"
    """Whether it holds numbers or codes."""
    unit: Text | None = None
    """Required for a number: "%", g/t, t/m3 or any other. "" is a pure number."""
    missing: Texts = Field(default=[])
    """Codes that mean no value, besides a blank cell and the usual ones, such as -99 and 1e31."""
    genuine: Texts = Field(default=[])
    """Cells that look like a code or a slip and are real, or codes that differ only by case."""
    negative: Literal["keep", "missing"] | None = None
    """What a negative value means. If left out, a negative grade stops the run."""

    @model_validator(mode="after")
    def _has_its_unit(self) -> Self:
        if (self.type == "number") != (self.unit is not None):
            raise invalid(
                "a number needs its unit, and a category has none",
                'Give either unit: "%", t/m3 or the like ("" for none), or type: category.',
            )
        if self.negative and self.type == "category":
            raise invalid("'negative' does not apply to a category", "Remove 'negative'.")
        return self

    @property
    def variable(self) -> Variable:
        """Its cells are read as a variable's are."""
        return Variable(**self.model_dump())


class BlockTable(TableFile):
    x: Text | None = None
    """The column of the eastings of the blocks' centres."""
    y: Text | None = None
    """The column of the northings of the blocks' centres."""
    z: Text | None = None
    """The column of the elevations of the blocks' centres."""
    i: Text | None = None
    """The column of the blocks' indices along the grid's first axis: X, unless it is rotated."""
    j: Text | None = None
    """The column of the blocks' indices along its second axis, Y."""
    k: Text | None = None
    """The column of the blocks' indices along its third axis, Z, counted upward."""


class BlockImport(BlockTable):
    first_index: int | None = Field(default=None, ge=0, le=1)
    """Whether the file counts i, j and k from 0 or from 1. Required with them."""
    order: Literal["gslib"] | None = None
    """For a file without positions: one row per block, i fastest, then j, then k upward."""
    columns: dict[ColumnName, ImportedColumn] = Field(min_length=1)
    """The columns to add to the blocks, by name."""

    @property
    def layout(self) -> BlockTable:
        return BlockTable(**self.model_dump(include=set(BlockTable.model_fields)))

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        axes = spec.data.dimensions
        ways = ([*"xyz"[:axes]], [*"ijk"[:axes], "first_index"], ["order"])
        keys = (*"xyzijk", "first_index", "order")
        given = [key for key in keys if getattr(self, key) is not None]
        if not given:
            yield Fault("nothing says which block each row is", _PLACING)
            return
        way = max(ways, key=lambda way: len({*way} & {*given}))
        remedy = _PLACING + " A 2-D study has neither z nor k." * (axes == 2)
        for key in keys:
            if key in way and key not in given:
                description = descriptions(type(self))[key]
                yield Fault(f"the key '{key}' is missing", str(description))
            elif key in given and key not in way:
                yield Fault(f"'{key}' does not go with '{way[0]}' here", remedy, path=(key,))
