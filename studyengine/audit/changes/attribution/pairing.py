"""Which statement of each side is compared, and in which metals."""

from dataclasses import dataclass, field

from studyengine.audit.changes.sides import Side
from studyengine.faults import Fault, StudyError, suggestion
from studyengine.findings import Finding
from studyengine.spec.sections.resources.terms import terms_of
from studyengine.units import mass_fraction


@dataclass(frozen=True)
class Pairing:
    before: str | None  # None where the side has no such statement
    after: str | None
    grades: list[str] = field(default_factory=list)  # those that have metal on both sides
    notes: list[Finding] = field(default_factory=list)


def pair_statements(before: Side, after: Side, statement: str | None) -> Pairing:
    old, new = list(before.spec.statements), list(after.spec.statements)
    if statement is not None and statement not in (*old, *new):
        message = f"there is no statement named '{statement}'"
        raise StudyError(Fault(message, suggestion(statement, [*new, *old])))
    if not old and not new:
        wording = "The study has no statement, so there are no tonnes to attribute."
        return Pairing(None, None, notes=[Finding("note", "nothing_to_attribute", wording)])
    first = second = statement or (new or old)[0]
    gone, added = [it for it in old if it not in new], [it for it in new if it not in old]
    notes = []
    if len(gone) == len(added) == 1 and first in (*gone, *added):
        first, second = gone[0], added[0]
        wording = "The statement {new} is compared with {old}, whose place it has taken."
        notes.append(Finding("note", "renamed_statement", wording, {"old": first, "new": second}))
    elif first in (*gone, *added):
        wording = "Only {side} has the statement {statement}, so its change cannot be attributed."
        side = before if first in gone else after
        note = Finding(
            "note", "nothing_to_attribute", wording, {"side": side.name, "statement": first}
        )
        return Pairing(first if first in old else None, first if first in new else None, [], [note])
    was, now = _metal_units(before, first), _metal_units(after, second)
    for grade in now | was:
        if grade not in was or grade not in now:
            wording = "Only {side} states the metal of {variable}, so it is not attributed."
            about = {"side": (before if grade in was else after).name, "variable": grade}
            notes.append(Finding("note", "metal_not_attributed", wording, about))
        elif was[grade] != now[grade]:
            wording = (
                "The unit of {variable} changed from {old} to {new}. Metal is compared by mass."
            )
            about = {"variable": grade, "old": was[grade], "new": now[grade]}
            notes.append(Finding("warning", "changed_unit", wording, about))
    return Pairing(first, second, [grade for grade in now if grade in was], notes)


def _metal_units(side: Side, statement: str) -> dict[str, str]:
    grades = terms_of(side.spec, statement).grades
    return {name: it.unit for name, it in grades.items() if mass_fraction(it.unit) is not None}
