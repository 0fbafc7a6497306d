"""Domains: the volumes that are estimated apart."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Self

from pydantic import model_validator

from studyengine.faults import Fault
from studyengine.spec.base import Model, exactly_one
from studyengine.spec.expressions import Expression, expression_faults
from studyengine.spec.files import MeshSource

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

ALL = "all"  # the one domain of a study that defines none


class Domain(Model):
    solid: MeshSource | None = None
    """A closed mesh: the domain is what lies inside."""
    where: Expression | None = None
    """A condition on the samples, such as zone = 'oxide'."""

    @model_validator(mode="after")
    def _one_definition(self) -> Self:
        exactly_one(self, "solid", "where")
        return self

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        if self.solid and spec.data.dimensions == 2:
            message = "a solid cannot hold samples that have no elevation"
            yield Fault(message, "Give the points a 'z', or use 'where'.", path=("solid",))
        if self.where is not None:
            yield from expression_faults(self.where, spec.sample_columns, "BOOLEAN", ("where",))
            if spec.block_model:
                yield Fault(
                    "a condition on samples cannot tell which blocks are in the domain",
                    "Define the domain by a 'solid', or leave out the block model.",
                    path=("where",),
                )
