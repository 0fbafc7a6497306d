"""The core of the holes, cut where it passes from one domain into another."""

import numpy as np

from studyengine.geostat.arrays import Integers
from studyengine.geostat.geometry.desurvey import Traces
from studyengine.geostat.sampling.downhole import Spans, with_breaks
from studyengine.steps.domains.regions import Regions, Shapes
from studyengine.steps.domains.spaces import Known, at


class Core:
    """`conditions` are known for each of the intervals, which leave no gap in a hole."""

    def __init__(
        self, intervals: Spans, traces: Traces, regions: Regions, shapes: Shapes, conditions: Known
    ) -> None:
        self.intervals, self._traces = intervals, traces
        self._regions, self._shapes, self._conditions = regions, shapes, conditions

    def domains_of(self, spans: Spans) -> Integers:
        """By their middles."""
        met = at(self._conditions, self.intervals.holding(spans.holes, spans.middles))
        middles = self._traces.positions(spans.holes, spans.middles)
        return self._regions.assign(middles, self._shapes, met)

    def cut_at_domains(self) -> tuple[Spans, Integers]:
        """Pieces of the intervals, and the one domain of each."""
        pieces, ends = self.intervals, np.zeros(len(self._traces.collars))
        np.maximum.at(ends, pieces.holes, pieces.bottoms)
        for space in self._shapes.values():
            pieces = with_breaks(pieces, *space.crossings(self._traces, ends))
        return pieces, self.domains_of(pieces)
