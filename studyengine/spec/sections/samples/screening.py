"""What the author leaves out of the data, and what the data are held to."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from studyengine.faults import Fault, suggestion
from studyengine.spec.base import (
    Count,
    Model,
    NonNegative,
    Positive,
    Text,
    Texts,
    invalid,
    one_or_many,
)
from studyengine.spec.expressions import Expression, expression_faults

if TYPE_CHECKING:
    from studyengine.spec.root import Spec


class Exclusion(Model):
    """A row is left out when it meets every key that is given."""

    reason: Annotated[Text, Field(min_length=1)]
    """Why. The report prints it."""
    holes: Texts = []
    """The holes to leave out. A collar that is left out takes its surveys and intervals with it."""
    without_collar: bool = False
    """The surveys and intervals of every hole that the collar table lacks."""
    table: Text | None = None
    """Only from this table: collars, surveys, or the name of an interval or point table."""
    rows: Annotated[list[Count], one_or_many(int | list[int])] = []
    """Rows of that table, as an editor or a spreadsheet numbers them."""
    column: Text | None = None
    """The column in which to look for `codes`, such as a sample type."""
    codes: Texts = []
    """The rows with one of these in `column`, in any letter case."""
    depth_from: NonNegative | None = Field(default=None, alias="from")
    """Only the intervals that reach below this depth."""
    depth_to: Positive | None = Field(default=None, alias="to")
    """Only the intervals that start above this depth."""

    @model_validator(mode="after")
    def _names_something(self) -> Self:
        if (self.column is None) != (not self.codes):
            raise invalid("codes and their column go together", "Give both 'column' and 'codes'.")
        if not (self.holes or self.rows or self.codes or self.without_collar):
            remedy = "Give 'holes', or 'table' and 'rows', or 'column' and 'codes'."
            raise invalid("nothing is named", remedy)
        if self.rows and self.table is None:
            raise invalid("rows need their table", "Add 'table'.")
        return self

    @property
    def has_depths(self) -> bool:
        return self.depth_from is not None or self.depth_to is not None

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        if self.table is not None and self.table not in spec.data.table_names:
            remedy = suggestion(self.table, spec.data.table_names)
            yield Fault(f"there is no table named '{self.table}'", remedy, path=("table",))


class DataRule(Model):
    holds: Expression
    """A condition on the samples, such as cus <= cut. A sample that lacks a value passes."""
    otherwise: Literal["stop", "exclude", "warn"]
    """What becomes of the rows that break it."""

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from expression_faults(self.holds, spec.sample_columns, "BOOLEAN", ("holds",))


class Checks(Model):
    dogleg: Positive = 10
    """The sharpest turn of a hole, in degrees per 30 m."""
    collar_to_topography_metres: Positive = 5
    """How far a collar may lie above or below the topography, in metres."""
    twin_distance_metres: NonNegative = 3
    """Holes that run within this many metres of each other are twins."""
    confirmed: Texts = []
    """Holes whose places and directions are right although they look like mistakes, or whole
    tables (collars, or one of points) whose coordinates are. `*` stands for any text."""
