"""The units in which columns are written, against those of their variables and of the study.

A header that disagrees with the spec may be the stale one of the two, so only `units` converts.
"""

import json
from collections import Counter
from collections.abc import Mapping, Sequence

from studyengine.faults import Fault, listed
from studyengine.findings import Finding
from studyengine.formats.tables.unit_names import (
    LENGTH_WORDS,
    grade_unit_in,
    length_unit_in,
    size_unit_in,
)
from studyengine.spec.sections.study import METRES_PER_UNIT
from studyengine.steps.data.cells import Cells
from studyengine.steps.data.source import Source
from studyengine.units import DENSITY_UNITS, GRADE_UNITS, LENGTH_UNITS, converter, mass_fraction

# The lengths of one kind share a unit, unless the files or the spec say otherwise.
_KINDS_OF_LENGTH = (("x", "y", "z"), ("depth", "from", "to"))
_UNKNOWN_UNIT = "UNIT"


def declaring(source: Source, units: Mapping[str, str]) -> str:
    """The end of a remedy: the line to paste, with what the table already declares."""
    line = json.dumps({**source.units, **units}, ensure_ascii=False)
    return f"add to {'.'.join(map(str, source.path))}:  units: {line}"


def settle_unit(cells: Cells) -> bool:
    """Whether the column's unit is known, without which its values cannot be judged."""
    source, wanted = cells.source, cells.wanted_unit
    if declared := source.declared_unit(cells.header):
        if converter(declared, wanted) is None:
            units = (*GRADE_UNITS, *DENSITY_UNITS, *LENGTH_UNITS)
            choices = [unit for unit in units if converter(unit, wanted)]
            message = f"{declared} cannot be converted to '{wanted}', the unit of {cells.name}"
            remedy = f"Choose from: {listed(choices or [wanted], 12)}."
            source.log.faults.append(Fault(message, remedy, path=(*source.path, "units")))
            return False
        if declared != wanted:
            _note_conversion(source, cells.header, declared, wanted)
        return True
    if mass_fraction(wanted):
        kind, unit_in = "grades", grade_unit_in
    elif wanted in LENGTH_UNITS:
        kind, unit_in = "lengths", size_unit_in
    else:
        return True
    for stated in filter(None, map(unit_in, source.table.labels(cells.header))):
        # Files write oz/t for either ton.
        is_ounces = (stated, wanted.lower()) == ("oz/t", "oz/st")
        if (convert := converter(stated, wanted)) and convert(1) != 1 and not is_ounces:
            ratio = max(convert(1), 1 / convert(1))
            message = (
                f"the file says {stated} for the column '{cells.header}', and the spec {wanted} "
                f"for {cells.name}: the {kind} differ {ratio:,.6g}-fold"
            )
            remedy = (
                f"To convert them, {declaring(source, {cells.header: stated})}\n"
                f"  If the file's label is wrong, write {wanted} there instead."
            )
            place = source.table.file, source.table.header_row
            source.log.faults.append(Fault(message, remedy, *place))
            return False
    return True


def settle_length_units(sources: Sequence[Source], study_unit: str | None) -> None:
    """Against the study's unit or, if it has none, the one that most columns name."""
    said = {
        (source, key): _length_unit(source, column)
        for source in sources
        for key, column in source.length_columns.items()
    }
    named = Counter(filter(None, said.values()))
    if not named:
        return
    wanted = study_unit or named.most_common(1)[0][0]
    for source in sources:
        unsettled = {}
        for key, column in source.length_columns.items():
            (kind,) = (kind for kind in _KINDS_OF_LENGTH if key in kind)
            foreign = {unit for (_, other), unit in said.items() if other in kind} - {None, wanted}
            unit = said[source, key] or next(iter(foreign), None) or wanted
            if source.declared_unit(column):
                source.scales[key] = METRES_PER_UNIT[unit] / METRES_PER_UNIT[wanted]
                if unit != wanted:
                    _note_conversion(source, column, unit, wanted)
            elif unit != wanted:
                unsettled[column] = unit
        if unsettled:
            source.log.faults.append(_other_lengths(source, unsettled, wanted, len(named) == 1))


def _length_unit(source: Source, column: str) -> str | None:
    if declared := source.declared_unit(column):
        if declared.lower() not in LENGTH_WORDS:
            message = f"{declared} is no unit of length"
            source.log.faults.append(Fault(message, "Write m or ft.", path=(*source.path, "units")))
        return LENGTH_WORDS.get(declared.lower())
    return next(filter(None, map(length_unit_in, source.table.labels(column))), None)


def _other_lengths(source: Source, units: Mapping[str, str], wanted: str, all_agree: bool) -> Fault:
    """The line guesses no unit: elevations in feet may go with eastings in metres."""
    unit = next(iter(units.values()))
    labelled = [column for column in units if _length_unit(source, column)]
    unknown = [column for column in units if column not in labelled]
    line = declaring(source, {**units, **dict.fromkeys(unknown, _UNKNOWN_UNIT)})
    evidence, remedy = [], f"To convert them, {line}"
    if labelled:
        evidence.append(f"the file says {unit} for {listed(map(repr, labelled))}")
        remedy += f"\n  If the file's label is wrong, write {wanted} there instead."
    if unknown:
        others = "too" if labelled else "as other such columns are"
        evidence.append(f"{listed(map(repr, unknown))} may be in {unit} {others}")
        remedy += f"\n  Write m or ft in place of each {_UNKNOWN_UNIT}."
    if all_agree:
        remedy += f" If every length is in {unit}, set study.length_unit: {unit} instead."
    message = f"{', and '.join(evidence)}, but the study is in {wanted}: lengths differ 3.28-fold"
    return Fault(message, remedy, source.table.file, source.table.header_row)


def _note_conversion(source: Source, column: str, written: str, wanted: str) -> None:
    wording = "The column '{column}' was converted from {written} to {unit}."
    about = {"column": column, "written": written, "unit": wanted}
    place = source.table.file, source.table.header_row
    source.log.findings.append(Finding("note", "converted_unit", wording, about, *place))
