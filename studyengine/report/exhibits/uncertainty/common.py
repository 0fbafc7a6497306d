"""What the exhibits of uncertainty share."""

from collections.abc import Mapping
from typing import NamedTuple

from studyengine.report import units
from studyengine.report.names import words
from studyengine.report.study import Record, Study
from studyengine.spec.sections.simulation.outcomes import Outcome, outcomes
from studyengine.units import mass_fraction


class Measure(NamedTuple):
    """A column of the totals. A grade has no multiple."""

    column: str
    title: str
    unit: str
    multiple: units.Multiple | None = None

    def show(self, study: Study, value: float | None) -> str:
        return self.multiple.show(study.say, value) if self.multiple else study.say.number(value)

    def values(self, rows: list[Record]) -> list[float]:
        size = self.multiple.size if self.multiple else 1
        return [float("nan") if it[self.column] is None else it[self.column] / size for it in rows]


def outcome_of(study: Study, simulation: str, grade: str) -> Outcome:
    return outcomes(study.spec, study.spec.simulations[simulation].names)[grade]


def grade_name(study: Study, outcome: Outcome) -> str:
    return study.say("NSR") if outcome.kind == "return" else study.names.variable(outcome.name)


def measures(study: Study, name: str, rows: list[Record], *, all_grades: bool) -> list[Measure]:
    """The amount of rock, then the grade and any metal of the tested grade and of the others."""
    say, settings = study.say, study.spec.uncertainties[name]
    is_weighed = any(row["tonnes"] is not None for row in rows)
    key, title = ("tonnes", say("Tonnes")) if is_weighed else ("volume", say("Volume"))
    multiple = (units.tonnage if is_weighed else units.volume)(row[key] for row in rows)
    found = [Measure(key, title, multiple.unit, multiple)]
    for grade in dict.fromkeys([settings.tested, *settings.grades * all_grades]):
        outcome = outcome_of(study, settings.simulation, grade)
        found.append(Measure(grade, grade_name(study, outcome), outcome.unit))
        if is_weighed and mass_fraction(outcome.unit) and not outcome.is_areal:
            multiple = units.metal((row[f"{grade}_metal"] for row in rows), outcome.unit)
            title = say("{variable} metal", variable=grade_name(study, outcome))
            found.append(Measure(f"{grade}_metal", title, multiple.unit, multiple))
    return found


def level_name(study: Study, level: float) -> str:
    return f"P{study.say.exact(100 * level)}"


def amount(study: Study, value: float, outcome: Outcome) -> str:
    """A grade that the author chose: "0.3% Cu"."""
    unit = outcome.unit if outcome.unit in ("%", "") else f"\u00a0{outcome.unit}"
    return f"{study.say.exact(value)}{unit}\u00a0{grade_name(study, outcome)}"


def cutoffs_in_words(
    study: Study, at: float | Mapping[str, float], simulation: str, grade: str
) -> str:
    say, outcome = study.say, outcome_of(study, simulation, grade)
    if isinstance(at, Mapping):
        cutoff = say.listed(
            f"{amount(study, it, outcome)} ({words(key)})" for key, it in at.items()
        )
    else:
        cutoff = amount(study, at, outcome)
    return say("Each realization counts its own blocks at or above {cutoff}.", cutoff=cutoff)


def dilution_in_words(study: Study, *, diluted: bool | None) -> str:
    say, vein = study.say, study.spec.vein
    if vein is None:
        return ""
    if not (diluted and vein.dilution):
        return say("Each realization has its own thickness and tonnes, of the vein undiluted.")
    return say(
        "Each realization has its own thickness and tonnes, and is diluted to a minimum width of "
        "{width} before any cut-off.",
        width=study.names.lengths([vein.dilution.min_width]),
    )
