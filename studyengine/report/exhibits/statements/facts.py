"""What the run can answer of a code's checklist. A fact that it lacks yields nothing."""

from collections.abc import Callable, Iterable, Iterator

from studyengine.report.exhibits.categories.common import farthest
from studyengine.report.exhibits.categories.criteria import criteria_table, criterion
from studyengine.report.exhibits.statements import notes
from studyengine.report.exhibits.statements.economics import price_note
from studyengine.report.exhibits.statements.shells import pit_doubts, shell_in_words
from studyengine.report.exhibits.veins.blocks import statement_notes
from studyengine.report.exhibits.volumes.imports import density_note
from studyengine.report.study import Study
from studyengine.spec.sections.resources.terms import terms_of
from studyengine.spec.sections.samples.composites import PercentileCap
from studyengine.spec.sections.samples.data import DRILLHOLES

_MOST_CAPS = 4
_MOST_UNTOLD = 0.1  # of a domain's core without an assay


def _competent_person(study: Study, _: str) -> Iterator[str]:
    if person := study.spec.study.competent_person:
        yield ", ".join(filter(None, (person.name, person.qualification, person.company))) + "."


def _registration(study: Study, _: str) -> Iterator[str]:
    if (person := study.spec.study.competent_person) and person.registration:
        yield person.registration


def _effective_date(study: Study, _: str) -> Iterator[str]:
    if date := study.spec.study.effective_date:
        yield study.say("Effective {date}.", date=study.say.date(date))


def _database(study: Study, _: str) -> Iterator[str]:
    tables = [row for row in study.rows("input_tables") if row["kind"] != "quality_control"]
    yield study.say(
        "Rows read: {read}, of which {excluded} were left out. Warnings: {warnings}.",
        read=sum(row["rows_read"] for row in tables),
        excluded=sum(row["rows_excluded"] for row in tables),
        warnings=study.query("SELECT count(*) AS n FROM findings WHERE severity = 'warning'")[0][
            "n"
        ],
    )


def _domains(study: Study, _: str) -> Iterator[str]:
    say, domains = study.say, study.spec.domains
    named = say.listed(map(study.names.domain, domains))
    yield say("Domains: {domains}.", domains=named) if domains else say("No domains are defined.")


def _dimensions(study: Study, name: str) -> Iterator[str]:
    say, terms, axes = study.say, terms_of(study.spec, name), "xyz"[: study.spec.data.dimensions]
    (spans,) = study.query(
        f"SELECT {', '.join(f'max({axis}) - min({axis}) AS {axis}' for axis in axes)} FROM blocks "
        f"WHERE volume * {terms.stated_share} > 0"
    )
    if spans["x"] is not None:
        x, y, z = (study.names.lengths([round(spans.get(axis, 0))]) for axis in "xyz")
        parts = (
            [say("{length} along strike", length=x), say("{length} down the dip", length=y)]
            if study.spec.vein
            else [say("{length} east-west", length=x), say("{length} north-south", length=y)]
        )
        parts += [say("{length} vertically", length=z)] * ("z" in axes)
        yield say("The centres of the stated blocks span {size}.", size=say.listed(parts))
    yield from statement_notes(study, name)


def _preparation(study: Study, _: str) -> Iterator[str]:
    say, composites = study.say, study.spec.composites
    if study.spec.vein:
        yield say("Each intercept of the vein is one composite, from wall to wall.")
    if composites:
        yield say("Composites are of {length}.", length=study.names.lengths([composites.length]))
    yield from _assumed(study)
    capped = say.listed(_caps(study))
    yield say("Caps: {caps}.", caps=capped) if study.spec.capping else say("No caps.")


def _assumed(study: Study) -> Iterator[str]:
    for name in study.variables:
        rows = [it for it in study.rows("compositing_balance", variable=name) if it["domain"]]
        assumed = sum(it.get("assumed_length") or 0 for it in rows)
        if assumed and (value := study.spec.variables[name].unsampled_value) is not None:
            yield study.say(
                "{share}% of the length that informs the estimate has no assay, and is taken as "
                "{value}.",
                share=study.say.rough_percent(assumed / sum(it["sampled_length"] for it in rows)),
                value=study.names.amount(value, name),
            )
        yield from _unassayed(study, name, is_told=bool(assumed))


def _unassayed(study: Study, name: str, *, is_told: bool) -> Iterator[str]:
    """Where a statement rests on a variable that much of the core lacks."""
    say, names, variable = study.say, study.names, study.spec.variables[name]
    rows = study.rows("assay_coverage", variable=name, source=DRILLHOLES, is_stated=True)
    lacking = [row for row in rows if row["unassayed"] > _MOST_UNTOLD * row["total"]]
    if is_told or not lacking or variable.unsampled is None:
        return
    unassayed, total = (sum(row[key] for row in rows) for key in ("unassayed", "total"))
    share = say.rough_percent(unassayed / total)
    if variable.unsampled_value is not None:
        yield say(
            "{share}% of the length that informs the estimate has no assay, and is taken as "
            "{value}.",
            share=share,
            value=names.amount(variable.unsampled_value, name),
        )
        return
    yield say(
        "{share}% of the core in the stated domains has no {variable} assay, and is taken to be "
        "like the assayed rock around it.",
        share=share,
        variable=names.variable(name),
    )
    if any(row["is_selective"] for row in lacking):
        yield say(
            "{variable} was assayed mostly in the richer rock, so its estimate may be too high.",
            variable=names.variable(name),
        )


def _caps(study: Study) -> Iterator[str]:
    """The caps themselves where they are few, or else their variables."""
    names, rows = study.names, study.rows("caps")
    if not 0 < len(rows) <= _MOST_CAPS or any(row["cap"] is None for row in rows):
        yield from map(names.variable, study.spec.capping)
        return
    for row in rows:
        variable, domain, cap = row["variable"], row["domain"], row["cap"]
        is_computed = isinstance(study.spec.capping[variable][domain], PercentileCap)
        text = names.amount(float(f"{cap:.3g}") if is_computed else cap, variable)
        if len(study.spec.domains) > 1:
            text = study.say("{value} in {domain}", value=text, domain=names.domain(domain))
        yield text


def _extrapolation(study: Study, name: str) -> Iterator[str]:
    return farthest(study, study.spec.statements[name].categorization)


def _validation(study: Study, _: str) -> Iterator[str]:
    checks = study.rows("review_checks")
    failed = sum(not check["passed"] for check in checks)
    yield study.say(
        "Attention is needed on {failed} of the {all} review checks.",
        failed=failed,
        all=len(checks),
    )


def _categorization(study: Study, name: str) -> Iterator[str]:
    chosen = study.spec.statements[name].categorization
    yield f"{criterion(study, chosen)}."
    for row in criteria_table(study, chosen).rows:
        yield ": ".join(filter(None, row.cells[:2])) + (":" if row.style == "group" else ".")
    if count := len(study.spec.categorizations[chosen].overrides):
        yield study.say("{count:# override applies|# overrides apply}.", count=count)
    yield from notes.raised_categories(study, name)


def _prospects(study: Study, name: str) -> Iterator[str]:
    if shell := terms_of(study.spec, name).inside:
        yield study.say("The blocks lie inside {shell}.", shell=shell_in_words(study, shell))
        yield from pit_doubts(study, shell)


def _reserves(study: Study, name: str) -> Iterator[str]:
    if study.spec.statements[name].reserves:
        yield from notes.reserves(study, name)


# Each is given the study and the name of its statement.
FACTS: dict[str, Callable[[Study, str], Iterable[str]]] = {
    "competent_person": _competent_person,
    "registration": _registration,
    "effective_date": _effective_date,
    "database": _database,
    "domains": _domains,
    "dimensions": _dimensions,
    "preparation": _preparation,
    "estimates": notes.estimates,
    "extrapolation": _extrapolation,
    "validation": _validation,
    "categorization": _categorization,
    "cutoff": notes.cutoff_basis,
    "prices": lambda study, name: (price_note(study, it) for it in notes.economics_of(study, name)),
    "prospects": _prospects,
    "depletion": lambda study, _: [notes.depletion(study)],
    "density": lambda study, _: [density_note(study)],
    "reserves": _reserves,
}
