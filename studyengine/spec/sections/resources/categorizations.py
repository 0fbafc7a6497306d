"""Categorizations: how blocks become Measured, Indicated or Inferred."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from studyengine.faults import Fault, SpecPath, suggestion
from studyengine.spec.base import EstimatorName, Model
from studyengine.spec.expressions import Columns, Expression, codes_compared, expression_faults
from studyengine.spec.sections.estimation.estimators import needs_blocks

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

CATEGORIES = ("measured", "indicated", "inferred")


def unknown_codes(spec: "Spec", condition: str, path: SpecPath) -> Iterator[Fault]:
    """A misspelt domain or category is never equal to anything, and would go unnoticed."""
    known = {"domain": spec.domain_names} | {
        name: list(CATEGORIES) for name in spec.categorizations
    }
    for column, codes in known.items():
        for code in codes_compared(condition, column):
            if code not in codes:
                yield Fault(f"'{column}' is never '{code}'", suggestion(code, codes), path=path)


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

    def columns(self, name: str) -> Columns:
        """What the categorization adds to `blocks`."""
        return {name: "VARCHAR"}

    @property
    def rules(self) -> dict[str, str]:
        return {name: rule for name in CATEGORIES if (rule := getattr(self, name)) is not None}

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        columns = spec.block_columns(before=self)
        for category, rule in self.rules.items():
            yield from expression_faults(rule, columns, "BOOLEAN", (category,))
            yield from unknown_codes(spec, rule, (category,))
        yield from needs_blocks(spec, "a categorization")


Categorization = Rules
