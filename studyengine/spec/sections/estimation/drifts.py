"""Drifts: what the mean of a kriged variable follows."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from studyengine.faults import Fault
from studyengine.spec.base import DISTINCT, Model, one_or_many
from studyengine.spec.columns import GRID_COLUMNS
from studyengine.spec.expressions import Expression, columns_in, expression_faults

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

_AT_BLOCKS = (
    "The drift must be known at the blocks: in 'blocks', write it from x, y and z, an imported "
    "column or an estimator above this one."
)


class PolynomialDrift(Model):
    along: Annotated[
        list[Literal["x", "y", "z"]], Field(min_length=1), DISTINCT, one_or_many(str | list[str])
    ]
    """The coordinates with which the mean changes: any of x, y and z."""
    degree: int = Field(default=1, ge=1, le=2)
    """1 is linear; 2 adds their squares and products."""

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        if spec.data.dimensions == 2 and "z" in self.along:
            yield Fault("a 2-D study has no z", "Write x, y or both.", path=("along",))


class ExternalDrift(Model):
    samples: Expression
    """Its value at the samples: an expression on their variables, and x, y and z."""
    blocks: Expression | None = None
    """Its value at the blocks, from x, y, z, imported columns and earlier estimators. If left
    out, the same expression."""

    @property
    def at_blocks(self) -> str:
        return self.blocks or self.samples

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from expression_faults(self.samples, spec.sample_columns, "DOUBLE", ("samples",))
        columns = {**GRID_COLUMNS, **(spec.block_model.columns if spec.block_model else {})}
        for name, estimator in spec.estimators.items():
            if any(drift is self for drift in estimator.external_drifts):
                (variable,) = (it.variable for it in estimator.estimates(name).values())
                if variable.lower() in columns_in(self.samples):
                    message = f"the drift reads '{variable}', which is being estimated"
                    yield Fault(message, "Use another variable.", path=("samples",))
                break
            columns |= estimator.columns(name)
        if spec.block_model:
            path = ("blocks" if self.blocks else "samples",)
            for fault in expression_faults(self.at_blocks, columns, "DOUBLE", path):
                yield replace(fault, message=f"on the blocks, {fault.message}", remedy=_AT_BLOCKS)
