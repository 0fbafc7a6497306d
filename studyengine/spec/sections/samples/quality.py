"""Quality control of the assays: duplicates, reference materials and blanks."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from studyengine.faults import Fault, SpecPath, suggestion
from studyengine.spec.base import (
    DISTINCT,
    Model,
    NonNegative,
    Positive,
    Text,
    VariableName,
    invalid,
    one_or_many,
)
from studyengine.spec.files import TableFile

if TYPE_CHECKING:
    from studyengine.spec.root import Spec


class ControlTable(TableFile):
    """A table that holds control samples, alone or among routine ones, in the order of assay."""

    sample: Text | None = None
    """The column of sample names."""
    hole: Text | None = None
    """The column of hole names."""
    batch: Text | None = None
    """The column of laboratory batches."""
    type: Text | None = None
    """The column of codes that tell controls from each other and from routine samples."""
    parent: Text | None = None
    """The column in which a duplicate names its original sample."""
    material: Text | None = None
    """The column that names each reference material. Without it, `type` names them."""


class Controls(Model):
    table: Text
    """The entry of `quality_control.tables` that holds these samples."""
    type: Annotated[list[Text], DISTINCT, one_or_many(str | float | list[str | float])] = []
    """Their code or codes in the table's `type` column."""
    columns: dict[VariableName, Text] = {}
    """The variables to assess, each with its column. By default, every numeric variable whose
    own column is in the table."""

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from _assayed(spec, self.columns, "columns")
        yield from _needs(spec, self.table, ("table",), *["type"] * bool(self.type))


class DuplicatePairs(Controls):
    original: Literal["same_row", "previous_row", "next_row", "parent"]
    """Where a duplicate's original is: beside it, in sequence, or named in the `parent` column."""
    original_table: Text | None = None
    """With `original: parent`, the entry of `tables` that holds the originals, if another."""
    original_columns: dict[VariableName, Text] = {}
    """The columns of the originals, where they are not the variables' own."""
    limit: Annotated[float, Field(gt=0, lt=2)]
    """The highest AMPRD that passes, as a share: 0.3 is 30%."""

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.original_table is not None and self.original != "parent":
            raise invalid("'original_table' needs original: parent", "Remove 'original_table'.")
        if self.original in ("previous_row", "next_row") and not self.type:
            raise invalid("nothing tells which rows are duplicates", "Give their code in 'type'.")
        if self.original == "same_row" and not self.columns:
            raise invalid(
                "nothing tells which columns hold the duplicates",
                "Name them, as in columns: {cu: CU_DUP}.",
            )
        return self

    @property
    def table_of_originals(self) -> str:
        return self.original_table or self.table

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from super().conflicts(spec)
        yield from _assayed(spec, self.original_columns, "original_columns")
        if self.original == "parent" and self.table in _tables(spec):
            yield from _needs(spec, self.table, ("original",), "parent")
            key = "original_table" if self.original_table else "original"
            yield from _needs(spec, self.table_of_originals, (key,), "sample")


class Certified(Model):
    value: Positive
    """The certified value, in the variable's unit."""
    standard_deviation: Positive | None = None
    """The certified standard deviation. Without it, control limits come from the results."""


class ReferenceMaterials(Controls):
    certified: dict[Text, dict[VariableName, Certified]] = {}
    """Certificates, by material and variable. Without one, only precision is assessed."""

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from super().conflicts(spec)
        if (table := _tables(spec).get(self.table)) and table.type is None:
            yield from _needs(spec, self.table, ("table",), "material")
        for material, values in self.certified.items():
            yield from _assayed(spec, values, "certified", material)


class Blanks(Controls):
    limits: dict[VariableName, Positive] = {}
    """The highest value that passes, by variable. By default, five times the detection limit."""
    in_sequence: bool = False
    """Whether the row above a blank is the sample prepared before it, to show carry-over."""

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from super().conflicts(spec)
        yield from _assayed(spec, self.limits, "limits")


class QualityControl(Model):
    tables: dict[Text, ControlTable] = Field(min_length=1)
    """The tables that hold control samples or their originals, by name."""
    duplicates: dict[Text, DuplicatePairs] = {}
    """Each kind of duplicate (field, coarse, pulp, umpire), by name."""
    reference_materials: dict[Text, ReferenceMaterials] = {}
    """Each series of reference materials, such as a laboratory's or a campaign's, by name."""
    blanks: dict[Text, Blanks] = {}
    """Each kind of blank, by name."""
    detection_limits: dict[VariableName, Positive] = {}
    """By variable. By default, the commonest limit among cells such as <0.01."""
    near_detection: NonNegative = 10
    """Pairs whose mean is under this many detection limits are set apart, not judged."""

    @model_validator(mode="after")
    def _has_controls(self) -> Self:
        if not self.controls:
            raise invalid(
                "there are no control samples",
                "Give 'duplicates', 'reference_materials' or 'blanks'.",
            )
        return self

    @property
    def controls(self) -> dict[tuple[str, str], Controls]:
        """By section and name."""
        return {
            (section, name): controls
            for section in ("duplicates", "reference_materials", "blanks")
            for name, controls in getattr(self, section).items()
        }

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from _assayed(spec, self.detection_limits, "detection_limits")


def _tables(spec: "Spec") -> dict[str, ControlTable]:
    return spec.quality_control.tables if spec.quality_control else {}


def _needs(spec: "Spec", name: str, path: SpecPath, *keys: str) -> Iterator[Fault]:
    """The table must exist, and name these columns."""
    if name not in (tables := _tables(spec)):
        message = f"there is no table named '{name}' under quality_control.tables"
        yield Fault(message, suggestion(name, tables), path=path)
        return
    for key in keys:
        if getattr(tables[name], key) is None:
            remedy = f"Name it with quality_control.tables.{name}.{key}."
            yield Fault(f"this needs the '{key}' column of the table '{name}'", remedy, path=path)


def _assayed(spec: "Spec", names: Iterable[str], *path: str) -> Iterator[Fault]:
    for name in names:
        if spec.variables[name].type != "number" or spec.variables[name].column is None:
            remedy = "Name a numeric variable that is read from a column."
            yield Fault(f"'{name}' is not assayed", remedy, path=(*path, name))
