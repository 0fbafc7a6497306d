"""Core that says nothing of its domain. It lies in whichever the blocks about it would."""

from collections.abc import Iterator
from dataclasses import dataclass

import pyarrow as pa

from studyengine.geostat.arrays import Floats, Mask
from studyengine.geostat.sampling.downhole import Spans, with_breaks
from studyengine.spec.sections.volumes.domains import is_negated, opposite
from studyengine.steps.data.located import HOLE_NUMBER, LOCATED, has_an_assay, intervals_of
from studyengine.steps.domains.geology import Logged
from studyengine.steps.domains.imported_shells import ReadShellLogs
from studyengine.steps.domains.logs import STATIONS, ReadLogs, is_control, spans_of
from studyengine.steps.domains.predicting import PredictDomains
from studyengine.steps.domains.spaces import Known, at
from studyengine.steps.imports.domains import blocks_meeting
from studyengine.steps.step import Context
from studyengine.steps.tables import coordinates, is_known


@dataclass(frozen=True)
class SilentCore:
    """It meets no condition, since `ignore` names it or a domain on grade finds no assay in it."""

    logs: ReadLogs
    predicted: PredictDomains | None

    def of_rows(self, context: Context, rows: pa.Table, known: Known) -> Known:
        """What is `known` of these located rows, with the answers for the silent ones."""
        silent = self._among(rows)
        return self._answered(context, known, silent, coordinates(rows)[silent])

    def along(
        self, context: Context, drilled: pa.Table, pieces: Spans, known: Known
    ) -> tuple[Spans, Known]:
        """The same for pieces of the drillholes' rows, of which the silent are cut at stations."""
        if not (silent := self._among(drilled)).any():
            return pieces, known
        stations = spans_of(context.table(self.logs, STATIONS))
        cut = with_breaks(pieces, stations.holes, stations.tops)
        silent = silent[intervals_of(drilled).holding(cut.holes, cut.middles)]
        points = self.logs.data.traces(context).positions(cut.holes[silent], cut.middles[silent])
        known = at(known, pieces.holding(cut.holes, cut.middles))
        return cut, self._answered(context, known, silent, points)

    def _among(self, rows: pa.Table) -> Mask:
        logs = self.logs
        blank = logs.undecided(rows, logs.assays) & ~has_an_assay(rows, logs.data.variables)
        named = logs.named_by_ignore(rows) & ~logs.met(rows).any(axis=1)
        return (blank | named) & is_known(rows, HOLE_NUMBER)

    def _answered(self, context: Context, known: Known, silent: Mask, points: Floats) -> Known:
        if not silent.any():
            return known
        answered = {shape: met.copy() for shape, met in known.items()}
        for condition, met in self._answers(context, points):
            answered[Logged(condition)][silent] = met
        return answered

    def _answers(self, context: Context, points: Floats) -> Iterator[tuple[str, Mask]]:
        logs, modelled = self.logs, None
        for name, domain in logs.domains.items():
            for path, part in domain.parts(("domains", name)):
                if part.where and part.blocks and isinstance(logs, ReadShellLogs):
                    blocks = blocks_meeting(context, (*path, "blocks"), part.blocks, logs.imports)
                    yield part.where, blocks.contains(points)
                elif part.where and not part.blocks:
                    modelled = modelled or self._modelled(context, points)
                    if is_negated(path[2:]):
                        yield part.where, ~modelled[Logged(opposite(part.where))]
                    else:
                        yield part.where, modelled[Logged(part.where)]

    def _modelled(self, context: Context, points: Floats) -> Known:
        """Without the silent core itself, which as waste would keep every domain away."""
        geology = (self.predicted or self.logs).geology(context)
        stations = context.table(self.logs, STATIONS)
        rows = stations["row"].to_numpy()[is_control(stations)]
        silent = self._among(context.table(self.logs.data, LOCATED))
        return geology.known_of(geology.from_only(~silent[rows]).classify(points))


def silent_core(logs: ReadLogs | None, predicted: PredictDomains | None) -> SilentCore | None:
    """None where all core speaks for itself, so that the samples do not depend on a model."""
    if predicted:
        return SilentCore(predicted.logs, predicted)
    return SilentCore(logs, None) if logs and logs.settings.ignore else None
