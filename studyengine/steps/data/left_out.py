"""Where rows were left out of an interval table, which `unsampled` must not take for barren."""

from collections.abc import Iterable, Iterator
from dataclasses import astuple

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Mask
from studyengine.geostat.sampling.downhole import Spans, places
from studyengine.spec.sections.samples.screening import Exclusion
from studyengine.steps.data.drilling.drillholes import Holes
from studyengine.steps.data.drilling.intervals import IntervalTable, Merged


def withheld_depths(
    table: IntervalTable, holes: Holes, exclusions: Iterable[Exclusion], ends: Floats
) -> Spans:
    """Those of withheld rows, and those that an exclusion names, whether or not they have rows."""
    parts = [placed(table, table.source.withheld)]
    for exclusion in exclusions:
        is_by_depth = exclusion.has_depths and not (exclusion.rows or exclusion.column)
        if is_by_depth and exclusion.table in (None, table.source.name):
            numbers = holes.numbers_of(exclusion.holes) if exclusion.holes else np.arange(len(ends))
            bottoms = np.fmin(ends[numbers], exclusion.depth_to or np.nan)
            parts.append(Spans(numbers, np.minimum(exclusion.depth_from or 0, bottoms), bottoms))
    return Spans(*map(np.concatenate, zip(*map(astuple, parts), strict=True)))


def edges(table: IntervalTable, gone: Spans, ends: Floats) -> Spans:
    """Where runs of such spans begin and end, as spans of no length. They split no kept row."""
    outer = np.setxor1d(places(gone.holes, gone.tops), places(gone.holes, gone.bottoms))
    holes, depths = outer.real.astype(np.int64), outer.imag
    cuts = (depths > 0) & (depths < ends[holes]) & (table.spans.holding(holes, depths) < 0)
    return Spans(holes[cuts], depths[cuts], depths[cuts])


def withheld(table: IntervalTable, gone: Spans, merged: Merged) -> Mask:
    """The spans that the author or a rule left out, and whole holes that lost every row."""
    rows, spans = table.source.withheld, merged.spans
    if not (rows.any() or len(gone)):
        return np.zeros(len(spans), dtype=np.bool_)
    emptied = np.setdiff1d(table.holes[rows], table.spans.holes)
    inside = _covered(gone, spans) | np.isin(spans.holes, emptied)
    return np.asarray(inside & (merged.rows[table.source] < 0))


def filled_bad_intervals(
    name: str, value: float, table: IntervalTable, merged: Merged, filled: Mask, holes: pa.Array
) -> Iterator[Finding]:
    source, spans, rejected = table.source, merged.spans, table.rejected
    if not rejected.any():
        return
    # A row without sound depths may have belonged in any gap of its hole.
    adrift = table.holes[rejected & ~(source.unchecked("to") > source.unchecked("from"))]
    inside = _covered(placed(table, rejected), spans) | np.isin(spans.holes, adrift)
    inside &= filled & (merged.rows[source] < 0)
    lengths = np.bincount(spans.holes, spans.lengths * inside, len(holes))
    numbers, firsts = np.unique(table.holes[rejected], return_index=True)
    for hole, row in zip(numbers, source.table.rows[rejected][firsts], strict=True):
        if lengths[hole]:
            yield Finding(
                "warning",
                "bad_intervals_filled",
                "{variable} was given the value {value:g} over a length of {length:,g}, in gaps "
                "where bad intervals were left out.",
                {"variable": name, "value": value, "length": float(lengths[hole])},
                *(source.table.file, int(row), holes[hole].as_py()),
            )


def placed(table: IntervalTable, rows: Mask) -> Spans:
    """These rows were never checked: they may overlap, and are in no order."""
    depths = np.sort([table.source.unchecked(key) for key in ("from", "to")], axis=0)
    rows = rows & (table.holes >= 0) & (depths[1] > depths[0])
    return Spans(table.holes[rows], depths[0, rows], depths[1, rows])


def _covered(by: Spans, spans: Spans) -> Mask:
    """More have begun than have ended. Complex numbers sort by hole and then by depth."""
    begun, ended = (
        np.searchsorted(np.sort(by.holes + 1j * depths), spans.holes + 1j * spans.middles)
        for depths in (by.tops, by.bottoms)
    )
    return np.asarray(begun > ended)
