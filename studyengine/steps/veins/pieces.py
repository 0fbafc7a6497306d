"""The samples that are vein, from drillholes and from channels, before there is a plane.

A piece is a sample or a part of one. A cut is the pieces of one unbroken passage through the vein.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, StudyError
from studyengine.findings import Finding, Severity
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.desurvey import Traces
from studyengine.geostat.geometry.plane import Plane
from studyengine.geostat.sampling.downhole import SAME_DEPTH, Spans, with_breaks
from studyengine.spec.expressions import enclosed
from studyengine.spec.sections.samples.intercepts import Channels, DrilledIntercepts
from studyengine.steps.data.drilling.drillholes import place_columns
from studyengine.steps.data.located import (
    FILE,
    HOLE_NUMBER,
    ROW,
    intervals_of,
    is_any_withheld,
    is_sample,
    is_tail,
    numbered_holes,
)
from studyengine.steps.domains.spaces import Shape
from studyengine.steps.evaluation import holds
from studyengine.steps.tables import (
    axes_of,
    coordinates,
    floats,
    is_in,
    is_known,
    picked,
    positions_in,
    with_columns,
)

# Columns beside those of the located rows. Spaces keep them apart from any variable.
LOCATED_ROW, STARTS_CUT, LENGTH = "located row", "starts cut", "piece length"
IS_WASTE, IS_INCOMPLETE = "is waste", "is incomplete"
_MEASURED, _DIRECTION = "measured as", ("towards east", "towards north", "towards up")


@dataclass(frozen=True)
class Drilling:
    """Every hole from its collar to its end, cut wherever the vein begins or ends."""

    traces: Traces
    names: pa.Array
    ends: Floats
    spans: Spans
    rows: Integers  # of the located rows
    is_vein: Mask
    is_judged: Mask  # whether anything tells if it is vein


def drilling_of(
    located: pa.Table, holes: pa.Table, traces: Traces, definition: str | Shape
) -> Drilling:
    drilled = located.filter(is_known(located, HOLE_NUMBER))  # these come first
    spans = intervals = intervals_of(drilled)
    ends = floats(holes, "depth")
    if not isinstance(definition, str):
        spans = with_breaks(spans, *definition.crossings(traces, ends))
    rows = intervals.holding(spans.holes, spans.middles)
    if isinstance(definition, str):
        path, sampled = ("vein", "drillholes", "where"), is_sample(drilled)
        is_vein, is_judged = (
            holds(condition, drilled, path) & sampled
            for condition in (definition, f"{enclosed(definition)} IS NOT NULL")
        )
        # Where the rows end, nobody saw a vein. A gap among them may be one that was lost.
        withheld = is_any_withheld(drilled)
        is_judged |= is_tail(drilled, is_known(drilled, FILE) | withheld)
    else:
        is_vein = definition.contains(traces.positions(spans.holes, spans.middles))
        is_judged = np.ones(len(spans), np.bool_)
    return Drilling(traces, holes["hole"], ends, spans, rows, is_vein, is_judged)


def drilled_pieces(located: pa.Table, drilling: Drilling, settings: DrilledIntercepts) -> pa.Table:
    every, vein = drilling.spans, np.flatnonzero(drilling.is_vein)
    starts = np.ones(len(vein), np.bool_)
    starts[1:] = (np.diff(every.holes[vein]) != 0) | (
        every.tops[vein[1:]] - every.bottoms[vein[:-1]] > settings.max_internal_waste + SAME_DEPTH
    )
    first, last = vein[starts], vein[np.roll(starts, -1)]
    cuts = np.repeat(np.arange(len(first)), last - first + 1)
    chosen = first[cuts] + np.arange(len(cuts)) - np.searchsorted(cuts, cuts)
    spans = Spans(every.holes[chosen], every.tops[chosen], every.bottoms[chosen])
    at_collar = every.tops[first] <= SAME_DEPTH
    at_end = every.bottoms[last] >= drilling.ends[every.holes[last]] - SAME_DEPTH
    tails, heads = (
        drilling.traces.positions(spans.holes, at) for at in (spans.tops, spans.bottoms)
    )
    rows = drilling.rows[chosen]
    return with_columns(
        located.take(rows),
        place_columns(spans, drilling.names, drilling.traces)
        | {HOLE_NUMBER: spans.holes, LOCATED_ROW: rows, STARTS_CUT: chosen == first[cuts]}
        | {IS_WASTE: ~drilling.is_vein[chosen], IS_INCOMPLETE: (at_collar != at_end)[cuts]}
        | _measures("along_direction", spans.lengths, (heads - tails) / spans.lengths[:, None]),
    )


def channel_pieces(
    located: pa.Table, name: str, settings: Channels, findings: list[Finding]
) -> pa.Table:
    rows = np.flatnonzero(is_in(located, "source", [name]))
    if settings.where is not None:
        is_vein = holds(settings.where, located.take(rows), ("vein", "channels", name, "where"))
        if count := int(np.sum(~is_vein)):
            wording = "{count:# row|# rows} of {table} did not meet the condition for vein."
            findings.append(Finding("note", "wall_samples", wording, {"table": name}, count=count))
        rows = rows[is_vein]
    channels = numbered_holes(located["hole"].take(rows))
    order = np.argsort(channels, kind="stable")
    rows, channels, table = rows[order], channels[order], located.take(rows[order])
    widths, nothing = floats(table, settings.width), np.zeros(len(rows))
    azimuths, plunges = (
        np.radians(floats(table, it)) if it else nothing
        for it in (settings.azimuth, settings.plunge)
    )
    level = np.cos(plunges)
    along = np.column_stack([level * np.sin(azimuths), level * np.cos(azimuths), -np.sin(plunges)])
    if settings.measured == "vertical":
        along[:] = 0, 0, 1
    unmeasured = ~(widths >= 0) | np.isnan(along).any(axis=1)
    wording = "The sample has no usable width or direction, so its channel was left out."
    findings += flagged(table.filter(unmeasured), "warning", "channel_without_width", wording)
    starts, no = np.diff(channels, prepend=-1) != 0, np.zeros(len(rows), np.bool_)
    pieces = with_columns(
        table,
        {LOCATED_ROW: rows, STARTS_CUT: starts, IS_WASTE: no, IS_INCOMPLETE: no}
        | _measures(settings.measured, widths, along),
    ).filter(~np.isin(channels, channels[unmeasured]))
    _refuse_scattered(pieces, name)
    return pieces


def _refuse_scattered(pieces: pa.Table, name: str) -> None:
    """A name that is the drift's, and not the channel's, would add up a whole level."""
    cuts, points = cut_numbers(pieces), coordinates(pieces)
    apart = np.linalg.norm(points - points[np.searchsorted(cuts, cuts)], axis=1)
    widths = np.bincount(cuts, floats(pieces, LENGTH))[cuts]
    for row in np.flatnonzero(apart > 1.5 * widths + SAME_DEPTH)[:1]:
        raise StudyError(
            Fault(
                f"the samples of the channel '{pieces['hole'][row]}' lie {apart[row]:.1f} apart, "
                f"but are only {widths[row]:.2f} wide in all",
                "Rows with one name are added up across the vein. Give each channel its own "
                "name, or remove 'hole' if each row crosses the whole vein.",
                path=("data", "points", name, "hole"),
            )
        )


def _measures(measured: str, lengths: Floats, directions: Floats) -> dict[str, Any]:
    columns = dict(zip(_DIRECTION, axes_of(directions).values(), strict=True))
    return {_MEASURED: measured, LENGTH: lengths, **columns}


def cut_numbers(pieces: pa.Table) -> Integers:
    return np.cumsum(pieces[STARTS_CUT].to_numpy(), dtype=np.int64) - 1


def sines(pieces: pa.Table, plane: Plane) -> Floats:
    """Of each piece's angle to the plane. True width = length × sine = length × |u · normal|."""
    directions = np.column_stack([floats(pieces, name) for name in _DIRECTION])
    return np.select(
        [is_in(pieces, _MEASURED, [it]) for it in ("perpendicular", "horizontal")],
        [1.0, np.sin(np.radians(plane.dip))],
        np.minimum(np.abs(directions @ plane.normal), 1),
    )


def commonest(codes: pa.ChunkedArray, groups: Integers, weights: Floats, count: int) -> pa.Array:
    """The code of most weight in each group. Group -1 is none."""
    distinct = codes.unique().drop_null()
    numbers = positions_in(codes, distinct)
    known = (numbers >= 0) & (groups >= 0)
    pairs, pair_of = np.unique([groups[known], numbers[known]], axis=1, return_inverse=True)
    order = np.lexsort((-np.bincount(pair_of.ravel(), weights[known]), pairs[0]))
    found, first = np.unique(pairs[0, order], return_index=True)
    chosen = np.full(count, -1)
    chosen[found] = pairs[1, order[first]]
    return picked(distinct, chosen)


def flagged(
    rows: pa.Table, severity: Severity, kind: str, wording: str, **values: Any
) -> Iterator[Finding]:
    """A finding for each row. Each of the values is a sequence, with one entry to a row."""
    for number, row in enumerate(rows.select(["hole", FILE, ROW]).to_pylist()):
        own = {key: it[number] for key, it in values.items()}
        yield Finding(severity, kind, wording, own, row[FILE], row[ROW], row["hole"])
