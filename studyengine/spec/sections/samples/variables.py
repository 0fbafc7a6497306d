"""Variables: columns of the tables, and the formulas, ratios and minerals that come from them."""

import math
import re
from collections.abc import Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, model_validator

from studyengine.faults import Fault, SpecPath
from studyengine.spec.base import (
    DISTINCT,
    Model,
    TableName,
    Text,
    Texts,
    VariableName,
    invalid,
    one_or_many,
)
from studyengine.spec.expressions import Expression, SqlType, columns_in, expression_faults
from studyengine.spec.sections.samples.minerals import Mineral, mineralogies
from studyengine.spec.sections.samples.ratios import NOT_ADDITIVE, Ratio, is_quotient
from studyengine.units import mass_fraction

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

_FOR_DETECTION = ("below_detection", "below_detection_codes", "above_detection")
_FOR_ASSAYS = ("unsampled", "negative", *_FOR_DETECTION)
_FOR_COLUMNS = ("table", "missing", "genuine", *_FOR_ASSAYS)
_FOR_NUMBERS = ("unit", "weights_grades", *_FOR_ASSAYS)
_DENSITY_UNIT = re.compile(
    r"(s?t|ton(ne)?s?|k?gr?|mg|lbs?)/(cc|ml|l|([cd]?m|ft)\^?[3³])|ft[3³]/s?t|m[3³]/t"
)
_DENSITY_NAME = re.compile(
    r"(dry|bulk)*(sg|d?bd|dens(ity|idade?)?|specificgravity|(peso|gravedad)especific[oa])"
    r"(dry|bulk|seca|calc|meas|final)*"
)
_DIVIDE_LATER = "A 'ratio' under block_variables then divides their estimates."


_Unsampled = float | Literal["unknown"]


def _unsampled(value: Any) -> _Unsampled:
    if value == "unknown":
        return "unknown"
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        remedy = "Give a number, such as 0 for barren core, or the word unknown."
        raise invalid("this is no value for unsampled core", remedy)
    return float(value)


class Variable(Model):
    column: Text | None = None
    """The column that holds it."""
    written_formula: Expression | None = Field(default=None, alias="formula")
    """An expression on other variables. Composites get it again from their capped parts."""
    ratio: Ratio | None = None
    """One variable over another, in "%" or "". It is never averaged, capped or estimated."""
    mineral: Mineral | None = None
    """A mineral's content, solved from the assays. Composites get it from their capped assays."""
    intercept: Literal["true_thickness"] | None = None
    """A vein's thickness, square to its plane. Only intercepts have it; it needs no unit."""
    accumulation: VariableName | None = None
    """This grade times a vein's true thickness. Only intercepts have it; it needs no unit."""
    table: Annotated[list[TableName], DISTINCT, one_or_many(str | list[str])] = []
    """The table or tables to read. Required where several have the column."""
    type: Literal["number", "category"] = "number"
    """Numbers are averaged; categories are codes."""
    unit: Text | None = None
    """Required for a number: "%", g/t, ppm, ppb, oz/t or oz/tonne (metric), oz/st (short ton)
    or any other. "" is a pure number."""
    missing: Texts = Field(default=[])
    """Codes that mean no value, besides a blank cell and the usual ones, such as -99 and 1e31."""
    genuine: Texts = Field(default=[])
    """Cells that look like a code or a slip and are real, such as 99 or "<10". For a category,
    codes that differ only by case and are not one."""
    unsampled: Annotated[_Unsampled, PlainValidator(_unsampled, _Unsampled)] | None = None
    """The value of missing assays and of gaps, from the collar to the end of the hole; or unknown,
    to leave them out. A statement needs it where over 10% of a domain's core has no value."""
    below_detection: Literal["half", "zero", "limit", "missing"] | None = None
    """What a value such as <0.01 becomes."""
    below_detection_codes: dict[Text, Annotated[float, Field(ge=0)]] = {}
    """Words or codes that mean below detection, each with its limit: {BDL: 0.01, TR: 0.05}."""
    above_detection: Literal["limit", "missing"] | None = None
    """What a value such as >10 becomes."""
    negative: Literal["keep", "below_detection", "missing"] | None = None
    """What a negative value means. If left out, a negative grade stops the run."""

    weights_grades: bool | None = None
    """For a density: whether composites and estimates of grades are weighted by it. If left out,
    they are in each domain where 90% of the samples have a variable in t/m3, g/cm3 or the like."""

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        origins = {"column": self.column, "formula": self.written_formula}
        keys = ("ratio", "mineral", "intercept", "accumulation")
        others = {key: getattr(self, key) for key in keys}
        given = [key for key, value in (origins | others).items() if value is not None]
        if len(given) != 1:
            found = f"'{given[0]}' and '{given[1]}' are both given" if given else "it is incomplete"
            raise invalid(found, f"Give exactly one of: {', '.join(origins | others)}.")
        kind = f"{'an' if self.is_of_intercepts else 'a'} {given[0]}"
        if given[0] in others and self.type != "number":
            raise invalid(f"{kind} is a number", "Remove 'type'.")
        if self.type == "number" and self.unit is None and not self.is_of_intercepts:
            raise invalid(
                "a number needs its unit",
                'Add unit: "%", g/t or the like ("" for a pure number), or else type: category.',
            )
        for applies, own, what in (
            (self.column is not None, _FOR_COLUMNS, kind),
            (self.type == "number", _FOR_NUMBERS, "a category"),
        ):
            for key in own:
                if not applies and getattr(self, key) not in (None, [], {}):
                    raise invalid(f"'{key}' does not apply to {what}", f"Remove '{key}'.")
        are_below = self.negative == "below_detection" or self.below_detection_codes
        if are_below and self.below_detection is None:
            cells = "these codes" if self.below_detection_codes else "negative values"
            raise invalid(
                f"{cells} are below detection, but nothing says what those become",
                "Add below_detection: half, zero, limit or missing.",
            )
        return self

    @property
    def formula(self) -> str | None:
        """As it was written, or that of a ratio."""
        return self.ratio.formula(self.unit) if self.ratio else self.written_formula

    @property
    def unsampled_value(self) -> float | None:
        """The number that fills its gaps, if they are filled."""
        return None if self.unsampled == "unknown" else self.unsampled

    @property
    def is_of_intercepts(self) -> bool:
        return bool(self.intercept or self.accumulation)

    def unit_in_vein(self, spec: "Spec") -> str:
        length = spec.study.length_unit or "m"
        grade = spec.variables.get(self.accumulation or "")
        return f"{grade.unit}·{length}" if grade and grade.unit else length

    @property
    def sql_type(self) -> SqlType:
        return "DOUBLE" if self.type == "number" else "VARCHAR"

    @property
    def is_grade(self) -> bool:
        """Whether it has a contained metal, as a density or a ratio has not."""
        return not self.ratio and mass_fraction(self.unit) is not None

    @property
    def is_density(self) -> bool:
        """By the spec's word, by its unit or, for a pure number, by the name of its column."""
        column = re.sub(r"[\W_]", "", (self.column or "").lower())
        return bool(
            self.weights_grades
            or _DENSITY_UNIT.fullmatch((self.unit or "").lower().replace(" ", ""))
            or (self.unit == "" and _DENSITY_NAME.fullmatch(column))
        )

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        if self.weights_grades:
            yield from self._weighting_faults(spec)
        if self.is_of_intercepts:
            yield from self._intercept_faults(spec)
        elif self.ratio:
            units = {name: spec.variables[name].unit for name in spec.numeric_variables}
            yield from self.ratio.faults(self.unit, units)
        elif self.formula is not None:
            yield from expression_faults(
                self.formula, spec.sample_columns, self.sql_type, ("formula",)
            )

    def _weighting_faults(self, spec: "Spec") -> Iterator[Fault]:
        name, first = next(it for it in spec.variables.items() if it[1].weights_grades)
        path = ("weights_grades",)
        if self.is_grade or self.is_of_intercepts:
            yield Fault("only a density weights grades", "Remove it.", path=path)
        elif first is not self:
            yield Fault(f"'{name}' already weights the grades", "Keep one of them.", path=path)

    def _intercept_faults(self, spec: "Spec") -> Iterator[Fault]:
        if spec.vein is None:
            yield Fault("only a vein has intercepts", "Add a 'vein' section.")
        if self.unit != (unit := self.unit_in_vein(spec)):
            yield Fault(f"its unit is '{unit}'", "Remove 'unit'.", path=("unit",))
        name, first = next(
            (name, it)
            for name, it in spec.variables.items()
            if (it.intercept, it.accumulation) == (self.intercept, self.accumulation)
        )
        if first is not self:
            yield Fault(f"this is the same as '{name}'", "Keep one of them.")
        if grade := self.accumulation:
            path = ("accumulation",)
            yield from must_be_number(spec, grade, path)
            yield from must_be_additive(spec, grade, path)
            if spec.variables[grade].is_of_intercepts:
                yield Fault(f"'{grade}' is no grade", "Name an assay, or a formula.", path=path)


def in_formula_order(variables: Mapping[str, Variable]) -> list[str]:
    """Names, each after those that it is computed from."""
    by_lower = {name.lower(): name for name in variables}
    reads = {
        name: [by_lower[column] for column in columns_in(formula) if column in by_lower]
        if (formula := variable.formula)
        else []
        for name, variable in variables.items()
    }
    for mineralogy in mineralogies(variables).values():
        reads |= dict.fromkeys(mineralogy.minerals, mineralogy.assays)
    # A cap on an accumulation lowers its grade, so what reads the grade waits for both.
    accumulations = {it.accumulation: name for name, it in variables.items() if it.accumulation}
    for name, parts in reads.items():
        reads[name] = [*parts, *(accumulations[it] for it in parts if it in accumulations)]
    for grade, name in accumulations.items():
        reads[name] = [grade]
    thickness = [name for name, it in variables.items() if it.intercept]
    for name in (name for name in reads if name not in thickness):
        reads[name] = [*reads[name], *thickness]
    return list(TopologicalSorter(reads).static_order())


def read_by(name: str, variables: Mapping[str, Variable]) -> list[str]:
    """The numeric variables that this one is computed from, a vein's thickness aside."""
    variable = variables[name]
    if variable.mineral:
        return list(mineralogies(variables)[variable.mineral.total].assays)
    if variable.accumulation:
        return [variable.accumulation]
    read = columns_in(variable.formula) if variable.formula else ()
    return [key for key, it in variables.items() if key.lower() in read and it.type == "number"]


def assays_behind(name: str, variables: Mapping[str, Variable]) -> list[str]:
    """The numbers read from files that this variable is, or is computed from."""
    if variables[name].column:
        return [name]
    found = (it for part in read_by(name, variables) for it in assays_behind(part, variables))
    return list(dict.fromkeys(found))


def needs_intercepts(name: str, variables: Mapping[str, Variable]) -> bool:
    """Whether it is a vein's thickness or accumulation, or is computed from one."""
    read = columns_in(formula) if (formula := variables[name].formula) else ()
    return variables[name].is_of_intercepts or any(
        needs_intercepts(it, variables) for it in variables if it.lower() in read
    )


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
    elif ratio := spec.variables[name].ratio:
        remedy = f"Use '{ratio.of}' and '{ratio.to}' here. {_DIVIDE_LATER}"
        yield Fault(f"'{name}' is a ratio, and {NOT_ADDITIVE}", remedy, path=path)


def must_be_additive(spec: "Spec", name: str, path: SpecPath) -> Iterator[Fault]:
    """Of a formula; a declared ratio is refused wherever a number is asked for."""
    formulas = {key: it.formula for key, it in spec.variables.items() if it.type == "number"}
    if spec.variables[name].written_formula and is_quotient(name, formulas):
        message = f"'{name}' is a quotient of variables, and {NOT_ADDITIVE}"
        yield Fault(message, f"Estimate its parts. {_DIVIDE_LATER}", path=path)
