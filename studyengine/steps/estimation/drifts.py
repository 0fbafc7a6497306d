"""The values of an external drift."""

from collections.abc import Iterable, Sequence

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats
from studyengine.spec.expressions import columns_in, enclosed
from studyengine.steps.tables import floats, query


def covariates(expressions: Sequence[str], table: pa.Table) -> Floats | None:
    """A column for each expression. It is not finite where the expression has no value."""
    if not expressions:
        return None
    terms = (f'try({enclosed(it)}::DOUBLE) AS "{number}"' for number, it in enumerate(expressions))
    answer = query(f'SELECT {", ".join(terms)} FROM "the rows"', **{"the rows": table})
    return np.column_stack([floats(answer, name) for name in answer.column_names])


def columns_read(expressions: Iterable[str]) -> list[str]:
    return [name for expression in expressions for name in columns_in(expression)]
