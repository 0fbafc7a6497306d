"""Intervals that cover the same core, where that leaves nothing in doubt."""

from collections.abc import Sequence

import numpy as np
import pyarrow.compute as pc

from studyengine.formats.tables.grid import as_mask
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.sampling.downhole import SAME_DEPTH, Spans
from studyengine.steps.data.source import Source
from studyengine.steps.tables import positions_in

ROUNDING = 0.05 + 1e-9  # the most that a depth moves when it is written with one decimal
_MOST_TRIMMED = 0.1  # of the shorter interval


def drop_repeats(source: Source, columns: Sequence[str]) -> None:
    """Rows that repeat another's hole, depths and cells in `columns`, which the study reads."""
    tops, bottoms = source.unchecked("from"), source.unchecked("to")
    holes = positions_in(source.holes, source.holes)
    kept = np.flatnonzero(source.kept & (holes >= 0))
    order = kept[np.lexsort((bottoms[kept], tops[kept], holes[kept]))]
    same = np.diff(holes[order]) == 0
    for depths in (tops, bottoms):
        same &= abs(np.diff(depths[order])) <= SAME_DEPTH
    first, again = order[:-1][same], order[1:][same]
    repeated = np.zeros(len(holes), dtype=np.bool_)
    repeated[again] = are_alike(source, columns, first, again)
    source.flag(
        repeated,
        "note",
        "repeated_interval",
        "{count:# row repeats|# rows repeat} the depths and values of another. Each interval was "
        "counted once.",
        per="table",
    )
    source.kept &= ~repeated


def are_alike(source: Source, columns: Sequence[str], rows: Integers, others: Integers) -> Mask:
    """Whether each row has the other's text or number, in those of the columns that exist."""
    alike = np.ones(len(rows), dtype=np.bool_)
    for column in filter(source.table.find, columns):
        cells = source.table.text(column)
        # 1.50 is 1.5, but the code 010 is not 10, nor is 1,200 known to be 1,2.
        ours, theirs = (
            pc.replace_substring_regex(
                cells.take(side).fill_null(""), r"^(-?\d+)(?:\.0{1,2}|(\.\d)0)$", r"\1\2"
            )
            for side in (rows, others)
        )
        alike &= as_mask(pc.equal(ours, theirs))
    return alike


def trimmed_tops(source: Source, spans: Spans, rows: Integers) -> Floats:
    """Where a span overlaps the one above only by rounding, it starts at the end of that one."""
    overlaps = np.append(0, spans.bottoms[:-1] - spans.tops[1:])[: len(spans)]
    shorter = np.minimum(spans.lengths, np.roll(spans.lengths, 1))
    is_slight = (np.diff(spans.holes, prepend=-1) == 0) & (overlaps > SAME_DEPTH)
    is_slight &= overlaps <= np.minimum(ROUNDING, _MOST_TRIMMED * shorter + 1e-9)
    flagged = np.zeros(len(source.kept), dtype=np.bool_)
    flagged[rows] = is_slight
    source.flag(
        flagged,
        "note",
        "rounded_overlap",
        "{count:# interval overlaps|# intervals overlap} the one above by up to {overlap:.3g}, as "
        "rounding does. Each was made to start where that one ends.",
        per="table",
        overlap=float(overlaps[is_slight].max(initial=0)),
    )
    return np.where(is_slight, np.roll(spans.bottoms, 1), spans.tops)
