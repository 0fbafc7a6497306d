"""The variables that the columns of the tables suggest."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from studyengine.faults import StudyError
from studyengine.formats.tables.grid import folded
from studyengine.formats.tables.unit_names import grade_unit_in
from studyengine.spec.columns import SAMPLE_COLUMNS
from studyengine.spec.yaml_writing import flow
from studyengine.starting.cells import cell_rules, guessed_unit, suspect_rules
from studyengine.starting.inventory import Table, unreadable
from studyengine.starting.lines import Entry
from studyengine.starting.vocabulary import (
    grade_family,
    headers_for,
    mentions,
    subject_and_unit,
    terms,
    unused_identifier,
)
from studyengine.steps.data.consistency import SCALES_APART, typical
from studyengine.steps.data.missing_codes import likely_codes
from studyengine.units import mass_fraction
from studyengine.wording import counted

_MOST_CODES = 100  # more are names or remarks
_MOST_GRADES = 8  # of one table, so that a multi-element suite does not swamp the first report
_PLACING = ("hole", "x", "y", "z", "from", "to", "azimuth", "dip")


def measured_headers(table: Table) -> list[str]:
    """The columns that have values, and neither place a sample nor keep its books."""
    is_located = bool(headers_for("x", table.headers))  # else Y is yttrium
    placing = [role for role in _PLACING if is_located or role != "y"]
    taken = {*table.columns.values(), *(h for r in placing for h in headers_for(r, table.headers))}
    return [
        header
        for header in table.headers
        if header not in taken
        and header != table.sample_type
        and (_family(header) or _is_density(header) or not mentions(header, "kinds", "bookkeeping"))
        and table.cells.text(header).null_count < len(table)
    ]


def subjects(table: Table) -> set[str]:
    """The grades that a table measures, whatever their units, and whether or not as repeats."""
    repeats = terms("kinds")["repeat"]
    return {
        " ".join(word for word in subject_and_unit(header)[0] if word not in repeats)
        for header in measured_headers(table)
        if _family(header)
    }


def variable_entries(tables: Sequence[Table]) -> list[Entry]:
    entries: list[Entry] = []
    taken = [*SAMPLE_COLUMNS, "domain", "weight"]
    done: set[tuple[Table, str]] = set()
    for table in tables:
        for header, why_not in _ranked(table):
            if (table, header) in done:
                continue
            holders = [t for t in tables if folded(header) in map(folded, t.cells.headers)]
            free = [t for t in holders if (t, _spelling(t, header)) not in done]
            doubts = {t: doubt for t in holders if (doubt := _other_unit(header, table, t))}
            pooled = _campaigns(table, [t for t in free if t not in doubts])
            done |= {(t, h) for t in pooled[1:] for h in t.headers if folded(h) == folded(header)}
            entry = _variable(header, pooled)
            subject = ["density"] if _is_density(header) else subject_and_unit(header)[0]
            if (plain := "_".join(subject)) in taken:
                subject.append(table.name)
                if len(holders) == 1 and _family(header) and any(e.key == plain for e in entries):
                    entry.notes.append(f"CHECK: kept apart from {plain}. A formula can join them.")
            entry.key = unused_identifier(subject, taken, "value")
            taken += [entry.key, f"{entry.key}_uncapped", f"{entry.key}_weight"]
            if why_not and entry.active and "unit" in entry.value:
                entry.notes, entry.active = [why_not, *entry.notes], False
            if len(holders) > 1:
                names = [other.name for other in pooled]
                entry.value["table"] = names if len(names) > 1 else names[0]
                entry.notes.append(
                    "GUESS: these tables are pooled, since they have no hole in common."
                    if len(names) > 1
                    else "Other tables have this column too, and are not pooled with this one."
                )
            entry.notes += doubts.values()
            if entry.key == "as":
                entry.notes.append('In a formula or a query, write "as" with its double quotes.')
            entries.append(entry)
    return entries


def _family(header: str) -> str | None:
    is_code = mentions(header, "kinds", "category") and not subject_and_unit(header)[1]
    return None if is_code or _is_density(header) else grade_family(subject_and_unit(header)[0])


def _is_density(header: str) -> bool:
    subject = "".join(subject_and_unit(header)[0])
    is_named = mentions(header, "kinds", "density") or subject in terms("kinds")["density"]
    return is_named or bool(re.fullmatch("pe(gr?cm3|gr?cc|tm3)?", subject))  # peso específico


def _ranked(table: Table) -> Iterator[tuple[str, str | None]]:
    """Each header, and the reason if its numbers are not among the few with which to start."""
    headers = measured_headers(table)
    families = list(terms("grades"))
    grades = [h for h in headers if _family(h)]
    kept = sorted(grades, key=lambda h: families.index(str(_family(h))))[:_MOST_GRADES]
    for header in headers:
        if header in grades:
            yield header, None if header in kept else "Left out, to keep the first report short."
        elif len(kept) == _MOST_GRADES and not _is_density(header):
            yield header, "Left out: not known as a grade."
        else:
            yield header, None


def _spelling(table: Table, header: str) -> str:
    return next(own for own in table.cells.headers if folded(own) == folded(header))


def _stated_unit(table: Table, header: str) -> str | None:
    """In the header, or else in the row of units."""
    return subject_and_unit(header)[1] or grade_unit_in(table.cells.units.get(header, ""))


def _other_unit(header: str, table: Table, other: Table) -> str | None:
    """A note, if a grade seems to be in one unit here and in another there."""
    if other is table or (theirs := _spelling(other, header)) not in other.headers:
        return None
    units = _stated_unit(table, header), _stated_unit(other, theirs)
    if not (any(units) or _family(header) or _is_density(header)):
        return None
    remedy = "so they are not pooled. If the units differ, convert one and join them by a formula."
    if all(units) and mass_fraction(units[0]) != mass_fraction(units[1]):
        return f"CHECK: this is in {units[0]}, and {other.label} in {units[1]}, {remedy}"
    try:
        columns = table.numbers(header).values, other.numbers(theirs).values
    except StudyError:
        return None
    here, there = (typical(values[~likely_codes(values)]) for values in columns)
    if here >= SCALES_APART * there or there >= SCALES_APART * here:
        return f"CHECK: the median is {here:g} here and {there:g} in {other.label}, {remedy}"
    return None


def _campaigns(table: Table, holders: Sequence[Table]) -> list[Table]:
    """The table, and the later interval tables of wholly different holes."""
    pooled, holes = [table], table.holes
    for other in holders[holders.index(table) + 1 :]:
        if "from" in table.columns and "from" in other.columns and holes.isdisjoint(other.holes):
            pooled.append(other)
            holes |= other.holes
    return pooled


def _variable(header: str, tables: Sequence[Table]) -> Entry:
    value: dict[str, Any] = {"column": header}
    stated = (_stated_unit(table, _spelling(table, header)) for table in tables)
    unit, family = next(filter(None, stated), None), _family(header)
    try:
        columns = [table.numbers(header) for table in tables]
    except StudyError as error:
        note = f"{flow(header)} is LEFT OUT: it {unreadable(error)}"
        return Entry("", value | {"unit": unit or ""}, [note], active=False)
    values = np.concatenate([numbers.values for numbers in columns])
    known = values[~np.isnan(values)]
    texts = sum(int(numbers.unreadable.sum()) for numbers in columns)
    is_measured = bool(unit or family or _is_density(header))
    is_coded = mentions(header, "kinds", "category") and bool((known % 1 == 0).all())
    if not len(known) or (not is_measured and (is_coded or texts > len(known))):
        return _category(header, tables)

    cells = [table.cells.text(header) for table in tables]
    kind = "density" if _is_density(header) else "grade" if is_measured else "other"
    rules, notes, real = cell_rules(columns, cells, kind)
    if unit is None:
        unit, note = guessed_unit(family or kind, real, _has_fractions(tables[0]))
        notes.insert(0, note)
    elif unit == "oz/t":
        notes.insert(0, "GUESS: ounces per metric tonne. Per short ton is oz/st.")
    elif unit == "%" and len(real) and real.max() > 100:
        notes.insert(0, f"CHECK: the header says %, but values reach {real.max():g}.")
    blanks = sum(text.null_count for text in cells)
    if kind == "grade" and blanks and "from" in tables[0].columns:
        notes.append(
            f"CHECK: blank in {counted(blanks, 'row')}, and so unknown. If that core was not "
            "assayed because it is barren, add unsampled: 0."
        )
    suspects = None if rules is None else suspect_rules(rules, real, unit)
    if rules is not None and suspects is None:
        notes.append(f"LEFT OUT until its unit is corrected: many values cannot be in {unit}.")
    notes += suspects or []
    if rules is None or suspects is None:
        return Entry("", value | {"unit": unit}, notes, active=False)
    return Entry("", value | {"unit": unit} | rules, notes)


def _has_fractions(table: Table) -> bool:
    """Iron or silica that never passes 1 is not in percent."""
    for header in table.headers:
        if subject_and_unit(header) in ((["fe"], None), (["sio2"], None)):
            try:
                values = table.numbers(header).values
            except StudyError:
                continue
            return bool((values > 0.2).any() and not (values > 1).any())
    return False


def _category(header: str, tables: Sequence[Table]) -> Entry:
    entry = Entry("", {"column": header, "type": "category"})
    codes = set().union(*(table.codes(header) for table in tables))
    if missing := sorted(codes & {"-", "-9", "-99", "-999", "-9999"}):
        entry.value["missing"] = missing
        entry.notes.append(f"GUESS: {', '.join(missing)} means no code.")
    if len(codes) > _MOST_CODES:
        entry.notes.append(f"Left out: {counted(len(codes), 'different text')} are hardly codes.")
        entry.active = False
    return entry
