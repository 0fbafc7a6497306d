"""The spec's own exclusions and rules, applied to the rows of the tables."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from studyengine.faults import Fault, suggestion
from studyengine.formats.tables.grid import as_mask
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.sampling.downhole import SAME_DEPTH
from studyengine.spec.expressions import columns_in, enclosed
from studyengine.spec.sections.samples.data import Data
from studyengine.spec.sections.samples.screening import DataRule, Exclusion
from studyengine.spec.sections.samples.variables import Variable
from studyengine.sql import quoted
from studyengine.steps.data.source import Source
from studyengine.steps.data.values import detection_limits, tables_of
from studyengine.steps.evaluation import holds
from studyengine.steps.tables import floats, positions_in, with_columns

_MOST_VARIED = 5  # variables of one rule that are tried at both ends of their detection limits


class Excluded(NamedTuple):
    name: str
    reason: str
    file: str
    rows: int
    holes: int


class RuleOutcome(NamedTuple):
    name: str
    holds: str
    otherwise: str
    tested: int
    failed: int


def apply_exclusions(data: Data, sources: Sequence[Source]) -> Iterator[Excluded]:
    """Before any check, so that an exclusion also settles the faults of its rows."""
    fold = bool(data.drillholes and data.drillholes.hole_names == "ignore_case")
    for name, exclusion in data.exclusions.items():
        matches = {
            source: _matching(exclusion, source, fold)
            for source in sources
            if exclusion.table in (None, source.name)
            and (source.name in data.intervals or not exclusion.has_depths)
        }
        sources[0].log.faults += _unmatched(name, exclusion, matches, fold)
        for source, rows in matches.items():
            if (rows := rows & source.kept).any():
                holes = len(source.holes.filter(rows).unique().drop_null())
                yield Excluded(name, exclusion.reason, source.table.file, rows.sum(), holes)
                source.flag(
                    rows,
                    "note",
                    "excluded_by_the_author",
                    "{count:# row was|# rows were} left out: {reason}",
                    per=_listed_per(exclusion),
                    reason=exclusion.reason,
                )
                source.kept &= ~rows
                source.withheld |= rows


def _listed_per(exclusion: Exclusion) -> str:
    if exclusion.rows or exclusion.has_depths:
        return "row"
    return "hole" if exclusion.holes else "table"


def _coded(source: Source, column: str, codes: Sequence[str]) -> Mask:
    if source.table.find(column) is None:
        return np.zeros(len(source.kept), dtype=np.bool_)
    wanted = pc.utf8_lower(pa.array(codes, pa.string()))
    return as_mask(pc.is_in(pc.utf8_lower(source.table.text(column)), wanted))


def _named_holes(exclusion: Exclusion, source: Source, fold: bool) -> Integers:
    """For each row, the place of its hole in the exclusion's list, or -1."""
    own, named = source.holes, pa.array(exclusion.holes, pa.string())
    return positions_in(*((pc.utf8_lower(own), pc.utf8_lower(named)) if fold else (own, named)))


def _matching(exclusion: Exclusion, source: Source, fold: bool) -> Mask:
    rows = np.ones(len(source.kept), dtype=np.bool_)
    if exclusion.holes:
        rows &= _named_holes(exclusion, source, fold) >= 0
    if exclusion.rows:
        rows &= np.isin(source.table.rows, exclusion.rows)
    if exclusion.column:
        rows &= _coded(source, exclusion.column, exclusion.codes)
    if exclusion.depth_from is not None:
        rows &= source.unchecked("to") > exclusion.depth_from + SAME_DEPTH
    if exclusion.depth_to is not None:
        rows &= source.unchecked("from") < exclusion.depth_to - SAME_DEPTH
    return rows


def _unmatched(
    name: str, exclusion: Exclusion, matches: Mapping[Source, Mask], fold: bool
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
        exclusion.holes[number]
        for source, rows in matches.items()
        for number in np.unique(_named_holes(exclusion, source, fold)[rows])
        if number >= 0
    }
    for hole in (hole for hole in exclusion.holes if hole not in found):
        known = {h for source in matches for h in source.holes.unique().drop_null().to_pylist()}
        remedy = "Check its other keys." if hole in known else suggestion(hole, sorted(known))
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
        if not any((_coded(it, column, [code]) & matches[it]).any() for it in holders):
            known = {c for it in holders for c in it.table.text(column).drop_null().to_pylist()}
            is_there = code.lower() in map(str.lower, known)
            remedy = "Check its other keys." if is_there else suggestion(code, sorted(known))
            yield "codes", f"no row with the code '{code}' matches", remedy


def apply_rule(
    name: str,
    rule: DataRule,
    located: pa.Table,
    origins: Mapping[Source, Integers],
    variables: Mapping[str, Variable],
) -> RuleOutcome:
    """A sample that fails is laid to the rows that gave the rule's numbers, or else its codes."""
    path = ("data", "rules", name, "holds")
    fails = holds(f"NOT {enclosed(rule.holds)}", located, path)
    if fails.any():
        for trial in _within_detection(rule.holds, located, origins, variables):
            fails = fails & ~holds(rule.holds, trial, path)
    decided = holds(f"{enclosed(rule.holds)} IS NOT NULL", located, path)
    tested = failed = 0
    for source in _givers(rule.holds, variables, list(origins)) or origins:
        numbers = np.arange(len(source.kept))
        tested += int(np.isin(numbers, origins[source][decided]).sum())
        rows = np.isin(numbers, origins[source][fails])
        failed += int(rows.sum())
        about: dict[str, Any] = {"rule": name, "condition": rule.holds}
        if rule.otherwise == "stop":
            remedy = "Correct the row, or set the rule's 'otherwise' to exclude or warn."
            source.stop(rows, "the row breaks the rule {rule}: {condition}", remedy, **about)
        elif rule.otherwise == "exclude":
            wording = "The row breaks the rule {rule} ({condition}), and was left out."
            source.withheld |= rows
            source.exclude(rows, "broken_rule", wording, **about)
        else:
            wording = "The row breaks the rule {rule} ({condition}), and was kept."
            source.flag(rows, "warning", "broken_rule", wording, **about)
    return RuleOutcome(name, rule.holds, rule.otherwise, tested, failed)


def _within_detection(
    expression: str,
    located: pa.Table,
    origins: Mapping[Source, Integers],
    variables: Mapping[str, Variable],
) -> Iterator[pa.Table]:
    """The samples with each <0.01 at 0 and at 0.01, where a rule compares variables.

    Half of <0.02 is more than half of <0.01, but the assays do not say that.
    """
    read = {
        name: variable
        for name, variable in variables.items()
        if name.lower() in columns_in(expression) and variable.type == "number"
    }
    if len(read) < 2:
        return
    ends: dict[str, list[Floats]] = {}
    for name in [name for name in read if read[name].below_detection][:_MOST_VARIED]:
        values, limits = floats(located, name), np.full(len(located), np.nan)
        for source in tables_of(read[name], list(origins)):
            own = np.append(detection_limits(read[name], source), np.nan)
            limits = np.fmax(limits, own[origins[source]])
        if (below := ~np.isnan(limits + values)).any():
            ends[name] = [np.where(below, end, values) for end in (0, limits)]
    for values_tried in product(*ends.values()) if ends else ():
        yield with_columns(located, dict(zip(ends, values_tried, strict=True)))


def _givers(
    expression: str, variables: Mapping[str, Variable], sources: Sequence[Source]
) -> list[Source]:
    """A code only says where a rule applies: one bad assay must not cost a whole rock unit."""
    read = list(_columns_behind(expression, variables))
    numbers = [variable for variable in read if variable.type == "number"]
    found = {source for variable in numbers or read for source in tables_of(variable, sources)}
    return [source for source in sources if source in found]


def _columns_behind(expression: str, variables: Mapping[str, Variable]) -> Iterator[Variable]:
    for name, variable in variables.items():
        if name.lower() in columns_in(expression):
            if variable.formula:
                yield from _columns_behind(variable.formula, variables)
            elif variable.mineral:
                for assay in variable.mineral.assays:
                    yield from _columns_behind(quoted(assay), variables)
            else:
                yield variable
