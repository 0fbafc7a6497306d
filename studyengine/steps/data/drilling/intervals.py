"""Interval tables: checked, then merged at all their breaks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from studyengine.faults import Fault
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.sampling.downhole import SAME_DEPTH, Spans, cut_at
from studyengine.spec.sections.samples.data import Drillholes
from studyengine.spec.sections.study import METRES_PER_UNIT
from studyengine.steps.data.drilling.collars import (
    DEEPEST,
    Collars,
    flag_past_the_end,
    hole_numbers,
)
from studyengine.steps.data.drilling.repeats import trimmed_tops
from studyengine.steps.data.source import Source
from studyengine.steps.tables import picked

_FAR_PAST = 1.5  # times the hole's depth
_OVERLONG = 10  # times the table's median length
_REMEDY = "Correct the table, or set data.drillholes.bad_intervals: exclude to leave such rows out."


@dataclass(frozen=True)
class IntervalTable:
    source: Source
    spans: Spans
    rows: Integers  # of the source, for each span
    holes: Integers  # for each row of the source, or -1
    rejected: Mask  # the rows of the source that were left out as bad intervals

    def still_kept(self) -> "IntervalTable":
        kept, spans = self.source.kept[self.rows], self.spans
        spans = Spans(spans.holes[kept], spans.tops[kept], spans.bottoms[kept])
        return replace(self, spans=spans, rows=self.rows[kept])


def read_intervals(source: Source, collars: Collars, spec: Drillholes) -> IntervalTable:
    holes = hole_numbers(source, collars)
    tops, bottoms = source.numbers("from"), source.numbers("to")
    rejected = np.zeros(len(holes), dtype=np.bool_)

    def reject(rows: Mask, kind: str, wording: str, **values: Any) -> None:
        if spec.bad_intervals == "exclude":
            rejected[rows & source.kept] = True
            source.exclude(rows, kind, wording, **values)
        else:
            cause = wording.split(", and was left out")[0]
            source.stop(rows, cause[0].lower() + cause[1:], _REMEDY, **values)

    depths = {"top": tops, "bottom": bottoms}
    reject(
        np.isnan(tops + bottoms) | (tops < -SAME_DEPTH),
        "interval_without_depths",
        "The interval has a blank or negative depth, and was left out.",
    )
    reject(
        np.maximum(tops, bottoms) > DEEPEST,
        "impossible_depth",
        "The interval from {top:,.10g} to {bottom:,.10g} is impossibly deep, and was left out.",
        **depths,
    )
    reject(
        bottoms - tops <= SAME_DEPTH,
        "reversed_interval",
        "The interval from {top:g} to {bottom:g} is reversed or has no length, and was left out.",
        **depths,
    )
    ends = np.append(collars.depths, np.nan)[holes]
    reject(
        _is_mistyped(tops, bottoms, ends, source.kept),
        "overlong_interval",
        "The interval from {top:,g} to {bottom:,g} runs far past the end of the hole, at {end:,g}, "
        "and was left out.",
        end=ends,
        **depths,
    )
    _refuse_other_unit(source, holes, bottoms, collars.depths)
    tops = np.maximum(tops, 0)
    kept = np.flatnonzero(source.kept)
    rows = kept[np.lexsort((bottoms[kept], tops[kept], holes[kept]))]
    spans = Spans(holes[rows], tops[rows], bottoms[rows])
    spans = replace(spans, tops=trimmed_tops(source, spans, rows))
    table = IntervalTable(source, spans, rows, holes, rejected)
    earlier, later = table.spans.overlapping()
    overlaps = np.zeros(len(tops), dtype=np.bool_)
    overlaps[table.rows] = earlier | later if spec.bad_intervals == "exclude" else earlier
    reject(
        overlaps,
        "overlapping_interval",
        "The interval from {top:g} to {bottom:g} overlaps that on row {other}, and was left out.",
        other=_overlapped_rows(table, earlier),
        **depths,
    )
    flag_past_the_end(source, collars, holes, bottoms)
    table = table.still_kept()
    _flag_gaps(table)
    return table


def _is_mistyped(tops: Floats, bottoms: Floats, ends: Floats, kept: Mask) -> Mask:
    """Ordinary intervals past the end show a hole that was deepened. One huge one shows a slip."""
    if not (kept & (bottoms > ends)).any():
        return np.zeros_like(kept)
    lengths = bottoms - tops
    return np.asarray(
        (bottoms > _FAR_PAST * ends) & (lengths > _OVERLONG * np.median(lengths[kept]))
    )


def _refuse_other_unit(source: Source, holes: Integers, bottoms: Floats, ends: Floats) -> None:
    """Feet beside a collar table in metres would put every sample three times too deep."""
    deepest = np.zeros(len(ends))
    np.maximum.at(deepest, holes[source.kept], bottoms[source.kept])
    ratios = (deepest / ends)[(deepest > 0) & (ends > 0)]
    is_off = (ratios > _FAR_PAST) | np.isclose(ratios, METRES_PER_UNIT["ft"], rtol=0.002)
    if (count := is_off.sum()) > max(len(ratios) / 2, 1):
        message = (
            f"{count:,} of the {len(ratios):,} holes end far from their collar's depth, at about "
            f"{np.median(ratios):.3g} times it"
        )
        remedy = (
            "Give every length in the study's unit: a metre is 3.3 feet. If it is the collars' "
            "column that is wrong, remove 'depth' from data.drillholes.collars."
        )
        source.log.faults.append(Fault(message, remedy, source.table.file))


def _flag_gaps(table: IntervalTable) -> None:
    spans, above = table.spans, np.full(len(table.source.kept), np.nan)
    follows = spans.holes[1:] == spans.holes[:-1]
    above[table.rows[1:][follows]] = spans.bottoms[:-1][follows]
    tops = table.source.unchecked("from")
    wording = "No interval covers the depths from {top:,g} to {bottom:,g}."
    table.source.flag(tops > above + SAME_DEPTH, "note", "gap", wording, top=above, bottom=tops)


def _overlapped_rows(table: IntervalTable, overlaps_earlier: Mask) -> Integers:
    """For each row, the line of one that it would overlap: the deepest before it, or the next."""
    spans, order = table.spans, np.arange(len(table.rows))
    ends = spans.holes + 1j * spans.bottoms
    deepest = np.maximum.accumulate(np.where(ends == np.maximum.accumulate(ends), order, 0))
    other = np.where(overlaps_earlier, np.roll(deepest, 1), np.roll(order, -1))
    lines = table.source.table.rows
    found = lines.copy()
    found[table.rows] = lines[table.rows[other]]
    return found


class Merged:
    """Every hole from its collar to its last interval, cut wherever any table has a break."""

    def __init__(self, tables: Sequence[IntervalTable], cuts: Sequence[Spans] = ()) -> None:
        self.spans = cut_at(
            np.concatenate([it.breaks for it in (*(t.spans for t in tables), *cuts)])
        )
        # For each table, the row of its source that covers each span, or -1.
        self.rows: dict[Source, Integers] = {}
        for table in tables:
            found = table.spans.holding(self.spans.holes, self.spans.middles)
            self.rows[table.source] = np.append(table.rows, -1)[found]

    def spread(self, name: str, values: Mapping[Source, pa.Array], kind: pa.DataType) -> pa.Array:
        """A variable on the merged spans. Pooled tables must agree where they meet."""
        merged = pa.nulls(len(self.spans), kind)
        for source, rows in self.rows.items():
            if source in values:
                own = picked(values[source], rows)
                differs = pc.not_equal(own, merged).fill_null(False).to_numpy(zero_copy_only=False)
                source.stop(
                    np.isin(np.arange(len(source.kept)), rows[differs]),
                    "another table gives a different {variable} at this depth",
                    "Read each table into a variable, and choose with formula: coalesce(a, b).",
                    variable=name,
                )
                merged = pc.coalesce(merged, own)
        return merged
