"""A simulation's realizations, as later steps read them: a few blocks at a time.

Each batch of realizations is a step of its own. So memory does not grow with their number, an
interrupted run resumes, and asking for more reuses those that are stored.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.steps.step import Columns, Context, Step
from studyengine.steps.tables import floats, is_in

_VALUES_AT_ONCE = 1 << 22


@dataclass(frozen=True)
class Batch:
    """The step gives `realizations`, ordered by variable, then block, then realization."""

    step: Step
    count: int


@dataclass(frozen=True)
class Realizations:
    name: str
    variables: list[str]
    domains: list[str]  # All their blocks have rows, with NULL where they were out of reach.
    blocks: Columns  # with `domain`
    batches: list[Batch]

    @property
    def count(self) -> int:
        return sum(batch.count for batch in self.batches)

    def rows(self, context: Context) -> Integers:
        """The rows of `blocks` that are simulated."""
        return np.flatnonzero(is_in(self.blocks.read(context), "domain", self.domains))

    def chunks(
        self, context: Context, variables: Sequence[str] = ()
    ) -> Iterator[tuple[Integers, dict[str, Floats]]]:
        """Rows of `blocks`, and by variable their values as [block, realization]."""
        rows, wanted = self.rows(context), variables or self.variables
        size = max(1, _VALUES_AT_ONCE // (self.count * len(wanted)))
        for start in range(0, len(rows), size):
            some = rows[start : start + size]
            firsts = {it: self.variables.index(it) * len(rows) + start for it in wanted}
            yield some, {it: self._read(context, first, len(some)) for it, first in firsts.items()}

    def _read(self, context: Context, first: int, blocks: int) -> Floats:
        parts = []
        for batch in self.batches:
            rows = range(first * batch.count, (first + blocks) * batch.count)
            table = context.table(batch.step, "realizations", ["value"], rows)
            parts.append(floats(table, "value").reshape(blocks, batch.count))
        return np.hstack(parts)
