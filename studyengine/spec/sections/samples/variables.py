"""Variables: columns of the tables, and formulas on them."""

from collections.abc import Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from studyengine.faults import Fault, SpecPath
from studyengine.spec.base import (
    DISTINCT,
    Model,
    TableName,
    Text,
    exactly_one,
    invalid,
    one_or_many,
)
from studyengine.spec.expressions import Expression, SqlType, columns_in, expression_faults

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

_FOR_ASSAYS = ("unsampled", "below_detection", "above_detection", "negative")
_FOR_COLUMNS = ("table", "missing", *_FOR_ASSAYS)
_FOR_NUMBERS = ("unit", *_FOR_ASSAYS)


class Variable(Model):
    column: Text | None = None
    """The column that holds it."""
    formula: Expression | None = None
    """An expression on other variables. Composites get it again from their capped parts."""
    table: Annotated[list[TableName], DISTINCT, one_or_many(str | list[str])] = []
    """The table or tables to read. Required where several have the column."""
    type: Literal["number", "category"] = "number"
    """Numbers are averaged; categories are codes."""
    unit: Text | None = None
    """Required for a number: "%", g/t, ppm, ppb, oz/t (per metric tonne), oz/st (per short ton)
    or any other. "" is a pure number."""
    missing: Annotated[list[Text], one_or_many(str | float | list[str | float])] = Field(default=[])
    """Codes that mean no value, besides a blank cell."""
    unsampled: float | None = None
    """The value of missing assays and of gaps, from the collar to the hole's last interval."""
    below_detection: Literal["half", "zero", "limit", "missing"] | None = None
    """What a value such as <0.01 becomes."""
    above_detection: Literal["limit", "missing"] | None = None
    """What a value such as >10 becomes."""
    negative: Literal["keep", "below_detection", "missing"] | None = None
    """What a negative value means. If left out, it is kept and is a warning."""

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        exactly_one(self, "column", "formula")
        if self.type == "number" and self.unit is None:
            raise invalid(
                "a number needs its unit",
                'Add unit: "%", g/t or the like ("" for a pure number), or else type: category.',
            )
        for applies, keys, what in (
            (self.column is not None, _FOR_COLUMNS, "a formula"),
            (self.type == "number", _FOR_NUMBERS, "a category"),
        ):
            for key in keys:
                if not applies and getattr(self, key) not in (None, []):
                    raise invalid(f"'{key}' does not apply to {what}", f"Remove '{key}'.")
        if self.negative == "below_detection" and self.below_detection is None:
            raise invalid(
                "negative values are below detection, but nothing says what those become",
                "Add below_detection: half, zero, limit or missing.",
            )
        return self

    @property
    def sql_type(self) -> SqlType:
        return "DOUBLE" if self.type == "number" else "VARCHAR"

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        if self.formula is not None:
            yield from expression_faults(
                self.formula, spec.sample_columns, self.sql_type, ("formula",)
            )


def in_formula_order(variables: Mapping[str, Variable]) -> list[str]:
    """Names, each after those that its formula reads."""
    by_lower = {name.lower(): name for name in variables}
    reads = {
        name: [by_lower[column] for column in columns_in(formula) if column in by_lower]
        if (formula := variable.formula)
        else []
        for name, variable in variables.items()
    }
    return list(TopologicalSorter(reads).static_order())


def circular_formulas(variables: Mapping[str, Variable]) -> Iterator[Fault]:
    try:
        in_formula_order(variables)
    except CycleError as error:
        cycle = error.args[1]
        yield Fault(
            f"the formula depends on itself: {' → '.join(cycle)}",
            "Read the column into one variable, and give the formula another name.",
            path=("variables", cycle[0], "formula"),
        )


def must_be_number(spec: "Spec", name: str, path: SpecPath) -> Iterator[Fault]:
    if spec.variables[name].type != "number":
        yield Fault(f"'{name}' is a category", "Name a numeric variable.", path=path)
