"""Categorizations: how blocks become Measured, Indicated or Inferred."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from studyengine.faults import Fault
from studyengine.spec.base import EstimatorName, Model
from studyengine.spec.expressions import Expression, expression_faults
from studyengine.spec.sections.estimation.estimators import needs_blocks

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

CATEGORIES = ("measured", "indicated", "inferred")


class Rules(Model):
    method: Literal["rules"]
    """Each category has a condition on the columns of `blocks`."""
    estimator: EstimatorName
    """Only the blocks that this estimator estimated get a category."""
    measured: Expression | None = None
    """The condition for Measured. No block is Measured if left out."""
    indicated: Expression | None = None
    """The condition for Indicated. No block is Indicated if left out."""
    inferred: Expression | None = None
    """The condition for Inferred. If left out, all other estimated blocks are Inferred."""

    @property
    def rules(self) -> dict[str, str]:
        return {name: rule for name in CATEGORIES if (rule := getattr(self, name)) is not None}

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        columns = spec.block_columns(before=self)
        for category, rule in self.rules.items():
            yield from expression_faults(rule, columns, "BOOLEAN", (category,))
        yield from needs_blocks(spec, "a categorization")


Categorization = Rules
