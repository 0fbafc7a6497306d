"""Domains: the volumes that are estimated apart."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Self

from pydantic import model_validator

from studyengine.faults import Fault
from studyengine.spec.base import Model, invalid
from studyengine.spec.columns import POSITION_COLUMNS
from studyengine.spec.expressions import Expression, columns_in, expression_faults
from studyengine.spec.files import MeshSource

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

ALL = "all"  # the one domain of a study that defines none


class Domain(Model):
    solid: MeshSource | None = None
    """A closed mesh: the domain is what lies inside."""
    where: Expression | None = None
    """A condition on the samples, such as zone = 'oxide'."""
    blocks: Expression | None = None
    """A condition on imported columns, such as rock = 'MV'. Samples take the domain of the block
    that holds them, unless 'where' is given too."""

    @model_validator(mode="after")
    def _one_definition(self) -> Self:
        conditions = [key for key in ("where", "blocks") if getattr(self, key) is not None]
        remedy = "Give a 'solid', or else 'where' for the samples and 'blocks' for the blocks."
        if self.solid and conditions:
            raise invalid(f"'solid' and '{conditions[0]}' are both given", remedy)
        if not self.solid and not conditions:
            raise invalid("it is incomplete", remedy)
        return self

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        if self.solid and spec.data.dimensions == 2:
            message = "a solid cannot hold samples that have no elevation"
            yield Fault(message, "Give the points a 'z', or use 'where'.", path=("solid",))
        if self.where is not None:
            yield from expression_faults(self.where, spec.sample_columns, "BOOLEAN", ("where",))
            if spec.block_model and self.blocks is None:
                yield Fault(
                    "a condition on samples cannot tell which blocks are in the domain",
                    "Define the domain by a 'solid', add a condition on imported 'blocks', or "
                    "leave out the block model.",
                    path=("where",),
                )
        if self.blocks is not None:
            imported = spec.block_model.columns if spec.block_model else {}
            columns = {**imported, **POSITION_COLUMNS}
            faults = list(expression_faults(self.blocks, columns, "BOOLEAN", ("blocks",)))
            if imported and faults:
                yield from faults
            elif not {name.lower() for name in imported} & {*columns_in(self.blocks)}:
                remedy = "Import one under block_model.imports, and test it: rock = 'MV'."
                yield Fault("this reads no imported column", remedy, path=("blocks",))
