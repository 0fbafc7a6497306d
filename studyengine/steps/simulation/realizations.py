"""A simulation's realizations, as later steps read them: a few blocks at a time.

Each batch of realizations is a step of its own. So memory does not grow with their number, an
interrupted run resumes, and asking for more reuses those that are stored.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.steps.step import Columns, Context, Step
from studyengine.steps.tables import floats, is_in, positions_in

_VALUES_AT_ONCE = 1 << 22


@dataclass(frozen=True)
class Batch:
    """The step gives `realizations`, ordered by variable, then block, then realization."""

    step: Step
    count: int


@dataclass(frozen=True)
class Outcomes:
    """Some blocks. A block with too few realizations has none here."""

    rows: Integers  # of `blocks`
    values: dict[str, Floats]  # by variable, as [block, realization], NaN out of reach
    zones: Integers  # [block, realization]: places in `Realizations.domains`, -1 out of reach
    counts: Integers  # the realizations that each block had, even if too few
    has_enough: Mask

    def completed(self) -> "Outcomes":
        """For totals, where a gap would count as barren rock: a block that has enough
        realizations fills its gaps with those that it has, in turn."""
        lacking = self.zones < 0
        if not lacking[self.has_enough].any():
            return self
        turns = (np.cumsum(lacking, axis=1) - 1) % np.maximum(self.counts, 1)[:, None]
        lent = np.take_along_axis(np.argsort(lacking, axis=1, kind="stable"), turns, axis=1)
        places = np.where(lacking, lent, np.arange(lacking.shape[1]))
        values = {name: np.take_along_axis(it, places, axis=1) for name, it in self.values.items()}
        return replace(self, values=values, zones=np.take_along_axis(self.zones, places, axis=1))


@dataclass(frozen=True)
class Realizations:
    name: str
    variables: list[str]
    domains: list[str]  # All their blocks have rows, with NULL where they were out of reach.
    blocks: Columns  # with `domain`
    batches: list[Batch]
    is_cascade: bool = False  # Then the rows have a `zone`, which is NULL out of reach.
    min_realizations: int | None = None  # all of them, if None

    @property
    def count(self) -> int:
        return sum(batch.count for batch in self.batches)

    def rows(self, context: Context) -> Integers:
        """The rows of `blocks` that are simulated."""
        return np.flatnonzero(is_in(self.blocks.read(context), "domain", self.domains))

    def chunks(
        self, context: Context, variables: Sequence[str] = ()
    ) -> Iterator[tuple[Integers, dict[str, Floats]]]:
        """Rows of `blocks`, and by variable their completed values as [block, realization]."""
        for some in self.outcomes(context, variables):
            yield some.rows, some.completed().values

    def outcomes(self, context: Context, variables: Sequence[str] = ()) -> Iterator[Outcomes]:
        """With each block's zone: its commonest in a cascade, or else its domain."""
        rows, wanted = self.rows(context), variables or self.variables
        own = positions_in(self.blocks.read(context)["domain"], pa.array(self.domains))
        size = max(1, _VALUES_AT_ONCE // (self.count * len(wanted)))
        for start in range(0, len(rows), size):
            some = rows[start : start + size]
            firsts = {it: self.variables.index(it) * len(rows) + start for it in wanted}
            values = {it: self._read(context, first, len(some)) for it, first in firsts.items()}
            if self.is_cascade:
                zones = self._read(context, start, len(some), "zone").astype(np.int64)
            else:
                zones = np.where(np.isnan([*values.values()]).any(axis=0), -1, own[some, None])
            counts = np.sum(zones >= 0, axis=1)
            has_enough = counts >= (self.min_realizations or self.count)
            zones[~has_enough] = -1
            for each in values.values() if self.is_cascade else ():
                each[~has_enough] = np.nan
            yield Outcomes(some, values, zones, counts, has_enough)

    def _read(self, context: Context, first: int, blocks: int, column: str = "value") -> Floats:
        parts, names = [], pa.array(self.domains)
        for batch in self.batches:
            rows = range(first * batch.count, (first + blocks) * batch.count)
            table = context.table(batch.step, "realizations", [column], rows)
            found = (
                positions_in(table[column], names) if column == "zone" else floats(table, column)
            )
            parts.append(found.reshape(blocks, batch.count))
        return np.hstack(parts)
