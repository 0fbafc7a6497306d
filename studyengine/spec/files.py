"""How the spec names a table or a mesh, and the keys that settle what a file leaves open."""

import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, field_validator

from studyengine.spec.base import Count, Model, Text, invalid
from studyengine.spec.yaml_document import PATH_REMEDY


def _without_escapes(path: str) -> str:
    """Windows copies a path in double quotes, where YAML takes its `\\n` for a line break."""
    if re.search(r"[\x00-\x1f\x85\u2028\u2029]", path):
        raise invalid("a backslash in double quotes has spoilt this path", PATH_REMEDY)
    return path


FilePath = Annotated[Text, AfterValidator(_without_escapes)]


class TableFile(Model):
    """A table in a file. The optional keys are needed only when a message asks for them."""

    file: FilePath
    """A CSV, text, GSLIB, Excel or Parquet file, relative to the spec."""
    sheet: Text | None = None
    """The sheet of a workbook, where more than one fits."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark, where a number such as 1,234 can be read in two ways."""
    delimiter: Literal[",", ";", "|", "tab", "space"] | None = None
    """What separates the columns of a text file. `space` is any run of spaces and tabs."""
    encoding: Text | None = None
    """The encoding of a text file that is not UTF-8, UTF-16 or Windows-1252, such as cp850."""
    header_row: Count | None = None
    """The row that holds the column names, as an editor or a spreadsheet numbers it."""
    units: dict[Text, Text] = {}
    """The unit in which a column is written, as in {CU: ppm, FROM: ft}. Its values are converted
    to the variable's unit, or to the study's unit of length."""

    @property
    def named_columns(self) -> dict[str, str]:
        """The columns that a kind of table names with keys of its own, by key."""
        return self.model_dump(exclude=set(TableFile.model_fields), exclude_none=True)

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, encoding: str | None) -> str | None:
        try:
            "a".encode("utf-8" if encoding is None else encoding)
        except (LookupError, ValueError):
            raise ValueError(
                f"'{encoding}' is not a known encoding, such as utf-8, cp1252 or cp850"
            ) from None
        return encoding


class MeshFile(Model):
    """A triangulated solid or surface in a file."""

    file: FilePath
    """An STL, OBJ, PLY, OFF, DXF or OMF file, relative to the spec."""
    part: Text | list[Text] | None = None
    """The DXF layer, OMF element, OBJ object or STL solid to take, where the file holds several.
    A list takes those parts together."""


def from_name(value: Any) -> Any:
    return {"file": value} if isinstance(value, str) else value


# `ore.stl` is short for `{file: ore.stl}`.
MeshSource = Annotated[MeshFile, BeforeValidator(from_name, json_schema_input_type=str | MeshFile)]
