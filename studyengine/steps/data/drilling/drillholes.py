"""The drillhole tables as one table of located intervals, and the holes' own views."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.desurvey import Traces
from studyengine.geostat.sampling.downhole import SAME_DEPTH, Spans
from studyengine.spec.sections.samples.data import DRILLHOLES, Drillholes
from studyengine.steps.data.drilling.collars import Collars, read_collars
from studyengine.steps.data.drilling.intervals import IntervalTable, Merged, read_intervals
from studyengine.steps.data.drilling.names import Spellings
from studyengine.steps.data.drilling.surveys import read_traces
from studyengine.steps.data.located import FILE, HOLE_NUMBER, ROW
from studyengine.steps.data.source import Source
from studyengine.steps.tables import axes_of, picked, positions_in, table_of

_DRAWN_WITHIN = 0.1  # of the true trace
# A survey at 999 or 90000, far below every interval of the study, only stands for "to the end".
_LEAST_STAND_IN, _BEYOND_DEEPEST = 999, 1.25


class Holes:
    def __init__(
        self,
        spec: Drillholes,
        collars: Source,
        surveys: Source | None,
        intervals: Sequence[Source],
        pools: Sequence[Collection[str]],
    ) -> None:
        """`pools` are the names of tables that share a variable."""
        log = collars.log
        self.collars: Collars = read_collars(collars, spec)
        if not len(self.collars.names):
            log.stop_on_faults()
        self.tables = [read_intervals(source, self.collars, spec) for source in intervals]
        numbers = np.arange(len(self.collars.names))
        present = {table.source: np.isin(numbers, table.spans.holes) for table in self.tables}
        sampled = np.any(list(present.values()), axis=0)
        if not sampled.any() and not log.faults:
            remedy = "Check that 'hole', 'from' and 'to' name the right columns in each table."
            message = "no interval is both sound and in a hole of the collar table"
            log.faults.append(Fault(message, remedy, path=("data", "drillholes", "intervals")))
        self._flag_absent(present, sampled, pools)
        self.traces, self._lines = read_traces(spec, self.collars, surveys, sampled)
        self._spec = spec
        self._files = [source.table.file for source in (collars, surveys or collars)]

    def _flag_absent(
        self, present: Mapping[Source, Mask], sampled: Mask, pools: Sequence[Collection[str]]
    ) -> None:
        collars, kind = self.collars, "hole_without_intervals"
        wording = "The hole has no interval in any table."
        collars.source.flag(collars.of_rows(~sampled), "warning", kind, wording)
        wording = "The hole has no interval in {table}."
        for source in present:
            pooled = {source.name}.union(*(pool for pool in pools if source.name in pool))
            holes = np.any([own for it, own in present.items() if it.name in pooled], axis=0)
            rows = collars.of_rows(sampled & ~holes)
            collars.source.flag(rows, "note", kind, wording, table=source.table.file)

    def numbers_of(self, names: Sequence[str]) -> Integers:
        """Of the holes that the spec means by these names."""
        spellings = Spellings(self.collars.names.to_pylist(), self._spec.hole_names)
        meant = [hole for name in names for hole in spellings.meant_by(name)]
        return positions_in(pa.array(meant, pa.string()), self.collars.names)

    def ends(self, tables: Sequence[IntervalTable]) -> Floats:
        """The collar's depth, or else the deepest survey; and never above the last interval."""
        deepest, traces = _last_intervals(tables, len(self.collars.names)), self.traces
        surveyed = np.zeros(len(deepest))
        is_real = traces.depths < max(_LEAST_STAND_IN, _BEYOND_DEEPEST * deepest.max())
        np.maximum.at(surveyed, traces.holes[is_real], traces.depths[is_real])
        depths = self.collars.depths
        return np.maximum(deepest, np.where(np.isnan(depths), surveyed, depths))

    def tails(self, tables: Sequence[IntervalTable], ends: Floats) -> Spans:
        """The core below the last interval of each hole, and the holes that have no rows.

        Nothing is known of a hole that lost all its rows, nor of one without rows or direction.
        """
        deepest, numbers = _last_intervals(tables, len(ends)), np.arange(len(ends))
        had_rows = np.isin(numbers, np.concatenate([table.holes for table in tables]))
        is_placed = np.isin(numbers, self.traces.holes[self._lines != 0])
        is_placed |= self._spec.missing_surveys == "vertical"
        holes = np.flatnonzero(
            (ends > deepest + SAME_DEPTH) & ((deepest > 0) | (is_placed & ~had_rows))
        )
        return Spans(holes, deepest[holes], ends[holes])

    def located(self, merged: Merged, variables: Mapping[str, pa.Array]) -> pa.Table:
        """The merged spans, gaps included, each with the first file and row that covers it."""
        spans = merged.spans
        table, row = np.full((2, len(spans)), -1)
        for number, (source, rows) in reversed(list(enumerate(merged.rows.items()))):
            covered = rows >= 0
            table[covered], row[covered] = number, source.table.rows[rows[covered]]
        files = [source.table.file for source in merged.rows]
        return table_of(
            place_columns(spans, self.collars.names, self.traces)
            | dict(variables)
            | {
                HOLE_NUMBER: spans.holes,
                FILE: picked(files, table),
                ROW: pa.array(row, mask=row < 0),
            }
        )

    def views(self, spans: Spans, ends: Floats, assayed: Mask) -> dict[str, pa.Table]:
        collars, traces, lines = self.collars, self.traces, self._lines
        names = collars.names
        sampled = np.bincount(spans.holes, spans.lengths * assayed, len(names))
        holes, depths = traces.polylines(ends, _DRAWN_WITHIN)
        return {
            "holes": table_of(
                {"hole": names, **axes_of(collars.positions), "depth": ends}
                | {"sampled_length": sampled.astype(np.float64)}
                | {"file": self._files[0], "row": collars.source.table.rows[collars.rows]}
            ),
            "surveys": table_of(
                {"hole": names.take(traces.holes), "depth": traces.depths}
                | {"azimuth": traces.azimuths, "dip": traces.inclinations}
                | {"file": picked(self._files, np.where(lines == 0, -1, lines > 0))}
                | {"row": pa.array(abs(lines), mask=lines == 0)}
            ),
            "traces": table_of(
                {"hole": names.take(holes), "depth": depths}
                | axes_of(traces.positions(holes, depths))
            ),
        }


def _last_intervals(tables: Sequence[IntervalTable], count: int) -> Floats:
    deepest = np.zeros(count)
    for table in tables:
        np.maximum.at(deepest, table.spans.holes, table.spans.bottoms)
    return deepest


def place_columns(spans: Spans, names: pa.Array, traces: Traces) -> dict[str, object]:
    """Intervals are located at the point of the trace at their middle depth."""
    return {
        "source": DRILLHOLES,
        "hole": names.take(spans.holes),
        "depth_from": spans.tops,
        "depth_to": spans.bottoms,
        **axes_of(traces.positions(spans.holes, spans.middles)),
    }
