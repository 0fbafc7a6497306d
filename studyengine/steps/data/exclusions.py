"""The rows that the spec's exclusions leave out of the tables."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from studyengine.faults import Fault, suggestion
from studyengine.formats.tables.grid import as_mask
from studyengine.geostat.arrays import Mask
from studyengine.geostat.sampling.downhole import SAME_DEPTH
from studyengine.spec.sections.samples.data import Data
from studyengine.spec.sections.samples.screening import Exclusion
from studyengine.steps.data.drilling.matching import lacks_collar
from studyengine.steps.data.drilling.names import Spellings
from studyengine.steps.data.source import Source
from studyengine.steps.tables import positions_in

Named = Mapping[str, list[str]]  # for a hole in the spec, its spellings in the tables


class Excluded(NamedTuple):
    name: str
    reason: str
    file: str
    rows: int
    holes: int


def apply_exclusions(data: Data, sources: Sequence[Source]) -> Iterator[Excluded]:
    """Before any check, so that an exclusion also settles the faults of its rows."""
    if not data.exclusions:
        return
    drilled = [source for source in sources if source.name not in data.points]  # collars first
    known = {hole for source in sources for hole in source.holes.unique().drop_null().to_pylist()}
    spellings = Spellings(
        sorted(known), data.drillholes.hole_names if data.drillholes else "any_spelling"
    )
    for name, exclusion in data.exclusions.items():
        meant = {hole: spellings.meant_by(hole) for hole in exclusion.holes}
        named = {hole: found for hole, found in meant.items() if spellings.is_one_hole(found)}
        matches = {
            source: _matching(exclusion, source, named)
            for source in sources
            if exclusion.table in (None, source.name)
            and (source.name in data.intervals or not exclusion.has_depths)
        }
        if exclusion.without_collar:
            for source, rows in matches.items():
                rows &= source in drilled and lacks_collar(source, drilled[0])
        sources[0].log.faults += _unmatched(name, exclusion, matches, named)
        if drilled and drilled[0] in matches:
            _follow_collars(drilled, matches)
        for source, rows in matches.items():
            if (rows := rows & source.kept).any():
                holes = len(source.holes.filter(rows).unique().drop_null())
                yield Excluded(name, exclusion.reason, source.table.file, rows.sum(), holes)
                source.flag(
                    rows,
                    "note",
                    "excluded_by_the_author",
                    "{count:# row was|# rows were} left out: {reason}",
                    per=_listed_per(exclusion, source),
                    reason=exclusion.reason,
                )
                source.kept &= ~rows
                source.withheld |= rows


def _follow_collars(drilled: Sequence[Source], matches: dict[Source, Mask]) -> None:
    """A hole that is left with no collar takes its surveys and intervals with it."""
    collars, *tables = drilled
    remaining = collars.holes.filter(collars.kept & ~matches[collars])
    gone = collars.holes.filter(matches[collars] & (positions_in(collars.holes, remaining) < 0))
    for source in tables:
        matches[source] = matches.get(source, False) | (positions_in(source.holes, gone) >= 0)


def _listed_per(exclusion: Exclusion, source: Source) -> str:
    if exclusion.rows or exclusion.has_depths:
        return "row" if exclusion.table in (None, source.name) else "hole"
    return "hole" if exclusion.holes or exclusion.without_collar else "table"


def has_code(source: Source, column: str, codes: Sequence[str]) -> Mask:
    if source.table.find(column) is None:
        return np.zeros(len(source.kept), dtype=np.bool_)
    wanted = pc.utf8_lower(pa.array(codes, pa.string()))
    return as_mask(pc.is_in(pc.utf8_lower(source.table.text(column)), wanted))


def _matching(exclusion: Exclusion, source: Source, named: Named) -> Mask:
    rows = np.ones(len(source.kept), dtype=np.bool_)
    if exclusion.holes:
        holes = pa.array([hole for found in named.values() for hole in found], pa.string())
        rows &= positions_in(source.holes, holes) >= 0
    if exclusion.rows:
        rows &= np.isin(source.table.rows, exclusion.rows)
    if exclusion.column:
        rows &= has_code(source, exclusion.column, exclusion.codes)
    if exclusion.depth_from is not None:
        rows &= source.unchecked("to") > exclusion.depth_from + SAME_DEPTH
    if exclusion.depth_to is not None:
        rows &= source.unchecked("from") < exclusion.depth_to - SAME_DEPTH
    return rows


def _unmatched(
    name: str, exclusion: Exclusion, matches: Mapping[Source, Mask], named: Named
) -> Iterator[Fault]:
    """A misspelt hole would otherwise stay in the estimate while the spec says it is out."""
    path = ("data", "exclusions", name)
    if (column := exclusion.column) and (faults := list(_absent_codes(column, exclusion, matches))):
        yield from (Fault(text, remedy, path=(*path, key)) for key, text, remedy in faults)
        return
    lines = {int(line) for source, rows in matches.items() for line in source.table.rows[rows]}
    if absent := [row for row in exclusion.rows if row not in lines]:
        remedy = "Has the file changed? Count rows as an editor does, with the header."
        yield Fault(
            f"row {absent[0]} is not a row that this describes", remedy, path=(*path, "rows")
        )
        return
    found = {
        hole
        for source, rows in matches.items()
        for hole in source.holes.filter(rows).unique().to_pylist()
    }
    for hole in (hole for hole in exclusion.holes if found.isdisjoint(named.get(hole, ()))):
        known = {h for source in matches for h in source.holes.unique().drop_null().to_pylist()}
        remedy = (
            "Check its other keys."
            if known & {*named.get(hole, ())}
            else suggestion(hole, sorted(known))
        )
        yield Fault(f"no row of the hole '{hole}' matches", remedy, path=(*path, "holes"))


def _absent_codes(
    column: str, exclusion: Exclusion, matches: Mapping[Source, Mask]
) -> Iterator[tuple[str, str, str]]:
    """The key at fault, the cause and the remedy."""
    holders = [source for source in matches if source.table.find(column)]
    if not holders:
        headers = [header for source in matches for header in source.table.headers]
        yield "column", f"there is no column '{column}'", suggestion(column, headers)
        return
    for code in exclusion.codes:
        if not any((has_code(it, column, [code]) & matches[it]).any() for it in holders):
            known = {c for it in holders for c in it.table.text(column).drop_null().to_pylist()}
            is_there = code.lower() in map(str.lower, known)
            remedy = "Check its other keys." if is_there else suggestion(code, sorted(known))
            yield "codes", f"no row with the code '{code}' matches", remedy
