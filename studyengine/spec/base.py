"""What every part of the spec shares: strictness, and the types of names and numbers."""

from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field


class Model(BaseModel):
    """A part of the spec. The docstring under each field is its description in the schema."""

    model_config = ConfigDict(
        extra="forbid",
        strict=True,
        frozen=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        serialize_by_alias=True,
        defer_build=True,
    )


def _as_written(value: Any) -> Any:
    return getattr(value, "written", value)


# Text that YAML may have taken for a number: hole 007 stays "007".
Text = Annotated[str, BeforeValidator(_as_written)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Count = Annotated[int, Field(ge=1)]
