"""Statements: tonnes, grade and metal above a cut-off or inside a shape, by category."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from studyengine.faults import Fault, listed, suggestion
from studyengine.spec.base import (
    DISTINCT,
    CategorizationName,
    ColumnName,
    EconomicsName,
    GradeName,
    Model,
    ShellName,
    Text,
    exactly_one,
    invalid,
)
from studyengine.spec.columns import collisions
from studyengine.spec.expressions import Expression, expression_faults
from studyengine.spec.sections.by_domain import ByDomain, lacking_domains
from studyengine.spec.sections.derived.block_variables import is_block_quotient
from studyengine.spec.sections.resources.categorizations import unknown_codes
from studyengine.spec.sections.resources.grades import Grade, dilution_behind, grades_of
from studyengine.spec.sections.samples.ratios import NOT_ADDITIVE
from studyengine.spec.sections.volumes.vein import grade_column
from studyengine.units import mass_fraction

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

_OWN_COLUMNS = (
    *("statement", "cutoff", "is_base", "category", "domain", "grouping", "label"),
    *("blocks", "volume", "tonnes"),
)
MetalUnit = Literal["kg", "t", "kt", "Mt", "oz", "koz", "Moz", "lb", "klb", "Mlb"]


class BreakEven(Model):
    economics: EconomicsName
    """Whose prices, recoveries and costs to use."""
    costs: Annotated[list[Text], Field(min_length=1), DISTINCT]
    """The costs that a tonne must repay. Leave mining out for a marginal cut-off in a pit."""

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from spec.economics[self.economics].unknown_costs(self.costs, ("costs",))


class Cutoff(Model):
    grade: Text
    """Which of the statement's grades is tested."""
    at: ByDomain[float] | None = None
    """The cut-off, or one for each domain. A block at exactly this grade is included."""
    break_even: BreakEven | None = None
    """Instead of 'at': in each domain, the grade whose return equals the costs."""
    sensitivity: Annotated[list[float], Field(max_length=100), DISTINCT] = []
    """Further cut-offs to show beside it, each applied to all domains."""

    @model_validator(mode="after")
    def _one_basis(self) -> Self:
        exactly_one(self, "at", "break_even")
        return self

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from lacking_domains(spec, self.at, ("at",))


class Statement(Model):
    categorization: CategorizationName
    """The categorization to report."""
    grades: dict[ColumnName, GradeName] = Field(min_length=1)
    """Each grade to report, and what gives it: an estimate, an equivalent grade, an NSR, a
    recomputed or corrected grade, or a block variable. A ratio needs its parts here too."""
    cutoff: Cutoff | None = None
    """The cut-off. Required, unless there is a shape."""
    shell: ShellName | None = None
    """Report only what is above the cut-off inside this shell, as for an open pit."""
    shape: ShellName | None = None
    """Instead of a cut-off: report everything inside this shell, as for underground stopes."""
    waste_density: float | None = Field(default=None, gt=0.8, lt=8)
    """In t/m3, for the rock inside a shape that is in no domain, and is stated as dilution. If
    left out, block_model.density where that is one number."""
    uncategorized: Literal["dilution", "left_out"] | None = None
    """What becomes of the rock inside a shape that has no category, in domains that have some.
    Required where that is over 2% of the shape; less is left out."""
    excluding: ShellName | None = None
    """Leave out what is inside this shell, such as a reserve pit within the resource pit."""
    reserves: Literal["none", "included", "excluded"] | None = None
    """Whether reserves are declared and, if so, whether these figures include them."""
    diluted: bool | None = None
    """Whether a vein's tonnes are diluted to its minimum mining width; the grades must agree.
    Required where the vein has a 'dilution'."""
    group_by: dict[Text, Expression] = {}
    """Further breakdowns by name, each an expression on the blocks, such as floor(z / 60) * 60."""
    metal_units: dict[Text, MetalUnit] = {}
    """How the report shows the metal of a grade. By default, tonnes or troy ounces to suit."""
    significant_figures: int = Field(default=3, ge=2, le=6)
    """To how many figures the report rounds tonnes and metal."""

    @model_validator(mode="after")
    def _one_limit(self) -> Self:
        exactly_one(self, "cutoff", "shape")
        if self.shape and self.shell:
            raise invalid(
                "'shape' and 'shell' are both given", "Keep one; a shell takes a cut-off."
            )
        if (self.waste_density or self.uncategorized) and not self.shape:
            raise invalid("only a shape takes in waste", "Remove waste_density and uncategorized.")
        if self.reserves == "excluded" and self.excluding is None:
            raise invalid("nothing says where the reserves are", "Name their shell in 'excluding'.")
        return self

    @property
    def tested(self) -> str:
        """The grade of the cut-off, and of the grade-tonnage curves."""
        return self.cutoff.grade if self.cutoff else next(iter(self.grades))

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        for path, name in [
            (("cutoff", "grade"), self.tested),
            *((("metal_units", name), name) for name in self.metal_units),
        ]:
            if name not in self.grades:
                message = f"'{name}' is not one of this statement's grades"
                yield Fault(message, suggestion(name, self.grades), path=path)
        grades = grades_of(spec)
        yield from collisions(
            _OWN_COLUMNS,
            {("grades", name): (name, f"{name}_weight", f"{name}_metal") for name in self.grades},
        )
        if unknown := {name: it for name, it in self.grades.items() if it not in grades}:
            for name, column in unknown.items():
                message = f"there is no grade named '{column}'"
                yield Fault(message, suggestion(column, grades), path=("grades", name))
            return
        for name, column in self.grades.items():
            yield from self._grade_faults(spec, name, grades[column])
            yield from self._ratio_faults(spec, name, grades[column])
        yield from self._dilution_faults(spec)
        if self.cutoff and self.cutoff.break_even and self.tested in self.grades:
            yield from _unpriced(spec, self.cutoff.break_even, grades[self.grades[self.tested]])
        for name, expression in self.group_by.items():
            columns = spec.block_columns()
            yield from expression_faults(expression, columns, "VARCHAR", ("group_by", name))
            yield from unknown_codes(spec, expression, ("group_by", name))
        if self.reserves == "included" and spec.study.code == "sk_1300":
            remedy = "Name their shell in 'excluding', and write reserves: excluded."
            yield Fault("S-K 1300 states resources without reserves", remedy, path=("reserves",))

    def _dilution_faults(self, spec: "Spec") -> Iterator[Fault]:
        """Diluted tonnes at an undiluted grade would make metal out of nothing."""
        if not (spec.vein and spec.vein.dilution):
            if self.diluted:
                yield Fault("nothing says how to dilute", "Add vein.dilution.", path=("diluted",))
            return
        if self.diluted is None:
            yield Fault("the vein has diluted and undiluted tonnes", "Add diluted: true or false.")
            return
        own, other = ("diluted", "undiluted") if self.diluted else ("undiluted", "diluted")
        for name, column in self.grades.items():
            found = dilution_behind(spec, column)
            if wrong := [it for it, diluted in found.items() if diluted != self.diluted]:
                prefix = grade_column("", diluted=self.diluted)
                yield Fault(
                    f"the tonnes are {own}, but this rests on {other} grades: {listed(wrong)}",
                    f"Report and price the grades that start with {prefix}.",
                    path=("grades", name),
                )

    def _grade_faults(self, spec: "Spec", name: str, grade: Grade) -> Iterator[Fault]:
        path = ("grades", name)
        if name in spec.variables and name != grade.measures and spec.variables[name].column:
            yield Fault(
                f"'{grade.column}' is another grade, but would be reported as '{name}'",
                f"Name an estimator of '{name}', or give the grade another name.",
                path=path,
            )
        if name in self.metal_units and mass_fraction(grade.unit) is None:
            message = f"a grade in '{grade.unit}' has no metal"
            yield Fault(message, "Remove it.", path=("metal_units", name))
        if grade.economics:
            metals = spec.economics[grade.economics].metals.values()
            if absent := [it.grade for it in metals if it.grade not in self.grades.values()]:
                message = "the reporting codes ask for the grade of each metal in it"
                yield Fault(message, f"Add to the statement's grades: {listed(absent)}.", path=path)

    def _ratio_faults(self, spec: "Spec", name: str, grade: Grade) -> Iterator[Fault]:
        path = ("grades", name)
        if grade.ratio is None:
            if is_block_quotient(spec, grade.column):
                message = f"'{grade.column}' is a quotient of grades, and {NOT_ADDITIVE}"
                yield Fault(message, "Declare it by its parts: ratio: {of: a, to: b}.", path=path)
        elif name == self.tested or name in self.metal_units:
            message = f"'{name}' is a ratio, which has no metal and takes no cut-off"
            remedy = "Test a grade, and list it first. group_by can divide the tonnes by a ratio."
            yield Fault(message, remedy, path=path)
        elif absent := [part for _, part in grade.ratio if part not in self.grades.values()]:
            message = "a ratio is computed in each row from the grades of its parts"
            yield Fault(message, f"Add to the statement's grades: {listed(absent)}.", path=path)


def _unpriced(spec: "Spec", break_even: BreakEven, grade: Grade) -> Iterator[Fault]:
    path, economics = ("cutoff", "break_even"), spec.economics[break_even.economics]
    metals = [metal for metal in economics.metals.values() if metal.grade == grade.column]
    if grade.economics != break_even.economics and not metals:
        message = f"'{break_even.economics}' gives no value to '{grade.column}'"
        yield Fault(message, "Test one of its metals, its equivalents or its NSR.", path=path)
    for metal in metals:
        if domains := metal.worthless_in(spec):
            message = f"'{grade.column}' returns nothing in {listed(domains)}, at any grade"
            yield Fault(message, "Put the cut-off on the NSR instead.", path=path)
