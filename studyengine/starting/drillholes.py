"""The `data` section: the chosen tables, the sign of their dips, and the keys that faults need."""

from collections.abc import Iterator, Sequence

import numpy as np

from studyengine.faults import listed
from studyengine.findings import Finding
from studyengine.starting.inventory import Table
from studyengine.starting.lines import Entry
from studyengine.starting.tables import Chosen
from studyengine.steps.data.drilling.names import Spellings
from studyengine.wording import counted

# With these the trial run goes on past faults and counts them.
LENIENT = {"bad_intervals": "exclude", "missing_surveys": "vertical"}
WITHOUT_COLLAR = {"without collar": {"without_collar": True, "reason": "A trial."}}
_BAD_INTERVALS = {
    "overlapping_interval": "in overlaps",
    "reversed_interval": "reversed or of no length",
    "interval_without_depths": "without depths",
    "overlong_interval": "far past the end of the hole",
    "impossible_depth": "impossibly deep",
}


def table_entry(key: str, table: Table) -> Entry:
    return Entry(key, table.layout, table.notes)


def drillholes_entry(chosen: Chosen) -> Entry:
    assert chosen.collars
    entries = [_dip(chosen.collars, chosen.surveys)]
    entries.append(table_entry("collars", chosen.collars))
    if chosen.surveys:
        entries.append(table_entry("surveys", chosen.surveys))
    intervals = [table_entry(table.name, table) for table in chosen.intervals]
    return Entry("drillholes", entries=[*entries, Entry("intervals", entries=intervals)])


def _signs(table: Table | None) -> tuple[int, int]:
    """How many dips are negative, and how many positive."""
    dips = table.values("dip") if table and "dip" in table.columns else np.empty(0)
    return int((dips < 0).sum()), int((dips > 0).sum())


def _dip(collars: Table, surveys: Table | None) -> Entry:
    """Most holes are drilled downward."""
    table = surveys or collars
    (negative, positive), on_collars = _signs(table), _signs(collars)
    if (negative - positive) * (on_collars[0] - on_collars[1]) < 0:
        del collars.columns["azimuth"], collars.columns["dip"]
        collars.notes.append("CHECK: its angles are not used: its dips oppose the surveys' sign.")
    if "dip" not in table.columns:
        return Entry("dip", "negative_down", ["No table has dips, so their sign has no effect."])
    notes = [
        f"GUESS: most holes go down. Dips in {table.label}: {negative:,} negative, "
        f"{positive:,} positive."
    ]
    if min(negative, positive):
        notes.append(
            "CHECK: the rarer sign is taken to point upward. If no hole does, write always_down."
        )
    if (abs(table.values("dip")) < 20).mean() > 0.5:
        notes.append("CHECK: most are nearly flat. Dips are from the horizontal, not the vertical.")
    return Entry("dip", "positive_down" if positive > negative else "negative_down", notes)


def needed_keys(findings: Sequence[Finding]) -> Iterator[Entry]:
    """Those of the lenient keys without which the run would stop."""

    def count(kind: str) -> int:
        return sum(finding.count for finding in findings if finding.kind == kind)

    if bad := [f"{count(kind):,} {what}" for kind, what in _BAD_INTERVALS.items() if count(kind)]:
        note = f"CHECK: rows are left out, and listed in the report: {', '.join(bad)}."
        yield Entry("bad_intervals", "exclude", [note])
    if holes := [str(f.hole) for f in findings if f.kind == "hole_without_surveys"]:
        note = f"GUESS: vertical, for {counted(len(holes), 'hole')} with no surveys: "
        yield Entry("missing_surveys", "vertical", [f"{note}{listed(holes, 4)}."])


def note_holes_without_collars(chosen: Chosen) -> None:
    assert chosen.collars
    collars = Spellings(chosen.collars.codes(chosen.collars.columns["hole"]), "any_spelling")
    for table in filter(None, (chosen.surveys, *chosen.intervals)):
        if lost := sorted(
            name for name in table.codes(table.columns["hole"]) if not collars.meant_by(name)
        ):
            table.notes.append(
                f"CHECK: no collar, and so no use, for {counted(len(lost), 'hole')}: "
                f"{listed(lost, 4)}. If many rows are lost, the run stops for your reason."
            )
