"""The values of an external drift."""

from collections.abc import Iterable, Sequence

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats
from studyengine.spec.expressions import columns_in
from studyengine.steps.evaluation import numbers_from


def covariates(expressions: Sequence[str], table: pa.Table) -> Floats | None:
    """A column for each expression. It is not finite where the expression has no value."""
    if not expressions:
        return None
    return np.column_stack([numbers_from(term, table, ("estimators",)) for term in expressions])


def columns_read(expressions: Iterable[str]) -> list[str]:
    return [name for expression in expressions for name in columns_in(expression)]
