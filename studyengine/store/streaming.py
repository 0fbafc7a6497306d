"""Reading a stored run a batch at a time, for views too large to hold."""

from collections.abc import Iterator, Sequence
from typing import Any

import pyarrow as pa

from studyengine.store.connection import driver
from studyengine.store.reading import StoredRun

BATCH_ROWS = 1 << 16


def batches(run: StoredRun, sql: str, parameters: Sequence[Any] = ()) -> Iterator[pa.RecordBatch]:
    """For the product's own SQL. Read to the end before the next query, which would cut it off."""
    yield from driver(run._session).execute(sql, parameters).to_arrow_reader(BATCH_ROWS)
