"""The spec's own exclusions and rules, applied to the rows of the tables."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from studyengine.faults import Fault, suggestion
from studyengine.geostat.arrays import Integers, Mask
from studyengine.geostat.sampling.downhole import SAME_DEPTH
from studyengine.spec.expressions import columns_in, enclosed
from studyengine.spec.sections.samples.data import Data
from studyengine.spec.sections.samples.screening import DataRule, Exclusion
from studyengine.spec.sections.samples.variables import Variable
from studyengine.steps.data.source import Source
from studyengine.steps.data.values import tables_of
from studyengine.steps.evaluation import holds
from studyengine.steps.tables import positions_in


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
                    per="row" if exclusion.rows or exclusion.has_depths else "hole",
                    reason=exclusion.reason,
                )
                source.kept &= ~rows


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


def apply_rule(
    name: str,
    rule: DataRule,
    located: pa.Table,
    origins: Mapping[Source, Integers],
    variables: Mapping[str, Variable],
) -> RuleOutcome:
    """A sample that fails is laid to the rows that gave the variables of the rule."""
    path = ("data", "rules", name, "holds")
    fails = holds(f"NOT {enclosed(rule.holds)}", located, path)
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
            source.exclude(rows, "broken_rule", wording, **about)
        else:
            wording = "The row breaks the rule {rule} ({condition}), and was kept."
            source.flag(rows, "warning", "broken_rule", wording, **about)
    return RuleOutcome(name, rule.holds, rule.otherwise, tested, failed)


def _givers(
    expression: str, variables: Mapping[str, Variable], sources: Sequence[Source]
) -> list[Source]:
    found: set[Source] = set()
    for name, variable in variables.items():
        if name.lower() in columns_in(expression):
            found.update(
                _givers(variable.formula, variables, sources)
                if variable.formula
                else tables_of(variable, sources)
            )
    return [source for source in sources if source in found]
