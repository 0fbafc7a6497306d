"""The drillhole tables as one table of located intervals, and the holes' own views."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault
from studyengine.geostat.arrays import Floats
from studyengine.geostat.geometry.desurvey import Traces
from studyengine.geostat.sampling.downhole import Spans
from studyengine.spec.sections.data import DRILLHOLES, Drillholes
from studyengine.steps.data.holes import Collars, read_collars, read_traces
from studyengine.steps.data.intervals import Merged, read_intervals
from studyengine.steps.data.located import FILE, HOLE_NUMBER, ROW
from studyengine.steps.data.source import Source
from studyengine.steps.tables import axes_of, picked, table_of

_DRAWN_WITHIN = 0.1  # of the true trace


class Holes:
    def __init__(
        self, spec: Drillholes, collars: Source, surveys: Source | None, intervals: Sequence[Source]
    ) -> None:
        log = collars.log
        self.collars: Collars = read_collars(collars)
        log.stop_on_faults()
        self.tables = [read_intervals(source, self.collars, spec) for source in intervals]
        self.merged = Merged(self.tables)
        sampled = np.isin(np.arange(len(self.collars.names)), self.merged.spans.holes)
        if not sampled.any() and not log.faults:
            remedy = "Check that 'hole', 'from' and 'to' name the right columns in each table."
            message = "no interval is both sound and in a hole of the collar table"
            log.faults.append(Fault(message, remedy, path=("data", "drillholes", "intervals")))
        self.traces: Traces = read_traces(spec, self.collars, surveys, sampled)

    def located(self, variables: Mapping[str, pa.Array]) -> pa.Table:
        """The merged spans, gaps included, each with the first file and row that covers it."""
        spans = self.merged.spans
        table, row = np.full((2, len(spans)), -1)
        for number, (source, rows) in reversed(list(enumerate(self.merged.rows.items()))):
            covered = rows >= 0
            table[covered], row[covered] = number, source.table.rows[rows[covered]]
        files = [source.table.file for source in self.merged.rows]
        return table_of(
            place_columns(spans, self.collars.names, self.traces)
            | dict(variables)
            | {
                HOLE_NUMBER: spans.holes,
                FILE: picked(files, table),
                ROW: pa.array(row, mask=row < 0),
            }
        )

    def views(self, sampled_lengths: Floats) -> dict[str, pa.Table]:
        names, traces, spans = self.collars.names, self.traces, self.merged.spans
        ends = np.zeros(len(names))
        np.maximum.at(ends, spans.holes, spans.bottoms)
        ends = np.fmax(ends, self.collars.depths)
        holes, depths = traces.polylines(ends, _DRAWN_WITHIN)
        return {
            "holes": table_of(
                {"hole": names, **axes_of(self.collars.positions), "depth": ends}
                | {"sampled_length": np.bincount(spans.holes, sampled_lengths, len(names))}
            ),
            "surveys": table_of(
                {"hole": names.take(traces.holes), "depth": traces.depths}
                | {"azimuth": traces.azimuths, "dip": traces.inclinations}
            ),
            "traces": table_of(
                {"hole": names.take(holes), "depth": depths}
                | axes_of(traces.positions(holes, depths))
            ),
        }


def place_columns(spans: Spans, names: pa.Array, traces: Traces) -> dict[str, object]:
    """Intervals are located at the point of the trace at their middle depth."""
    return {
        "source": DRILLHOLES,
        "hole": names.take(spans.holes),
        "depth_from": spans.tops,
        "depth_to": spans.bottoms,
        **axes_of(traces.positions(spans.holes, spans.middles)),
    }
