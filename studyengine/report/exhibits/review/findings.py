"""The run's findings, by kind, each with its file, row and hole."""

import json
import re
from collections.abc import Iterator
from itertools import compress

from studyengine.formats.input_file import file_name
from studyengine.report.document.model import Block, Column, Detail, Paragraph, Row, Table
from studyengine.report.exhibits.review.checks import title_of
from studyengine.report.language import catalogue
from studyengine.report.names import words
from studyengine.report.study import Record, Study, group_by
from studyengine.spec.sections.samples.composites import PercentileCap

_WARNINGS_LISTED, _NOTES_LISTED = 10, 3  # of each kind
# The placeholders that hold a variable, and those that hold another of the spec's names.
_VARIABLES = ("variable", "category", "compared")
_NAMES = (
    *("name", "categorization", "override", "statement"),
    *("simulation", "imputation", "destination"),
)
_IN_A_VEIN = {
    "a composite": "an intercept",
    "composite": "intercept",
    "Composite": "Intercept",
    "compósito": "intercepto",
    "Compósito": "Intercepto",
}
# Whole words, and not the name of a value in braces.
_COMPOSITE = re.compile(rf"(?<![\w{{])({'|'.join(_IN_A_VEIN)})(?=s?\b)")
# A placeholder that holds a length. It is in the study's unit, unless metres follow it.
_LENGTH = re.compile(
    r"(\{(depth|distance|end|height|lag|length|least|longest|offset|range|relief|shift"
    r"|spread|thickness):[,.\d]*[fg]\})( m\b)?"
)


def warning_titles(study: Study) -> list[str]:
    kinds = "SELECT DISTINCT kind FROM findings WHERE severity = 'warning' ORDER BY kind"
    return [_worded(study, words(row["kind"])) for row in study.query(kinds)]


def findings(study: Study) -> Iterator[Block]:
    """The warnings, with the notes in an appendix."""
    say = study.say
    listed = study.query(
        """SELECT *, count(*) OVER kinds AS entries,
            abs(try_cast(details ->> 'share' AS DOUBLE)) AS share
        FROM findings WINDOW kinds AS (PARTITION BY severity, kind)
        QUALIFY row_number() OVER (kinds ORDER BY count DESC, share DESC, file, row, hole, message)
            <= if(severity = 'warning', ?, ?)
        ORDER BY severity DESC, kind, file, row, hole, count DESC, share DESC, message""",
        _WARNINGS_LISTED,
        _NOTES_LISTED,
    )
    warnings = [it for it in listed if it["severity"] == "warning"]
    notes = [it for it in listed if it["severity"] != "warning"]
    if not warnings:
        yield Paragraph.of(say("The run raised no warnings."))
    yield _table(study, say("Warnings"), warnings)
    yield Detail([_table(study, say("Other findings"), notes)])


def _table(study: Study, caption: str, listed: list[Record]) -> Table:
    say, rows = study.say, []
    used = [any(cells) for cells in zip(*map(_place, listed), strict=True)]
    for kind, found in group_by(listed, "kind").items():
        title, entries = _worded(study, words(kind)), found[0]["entries"]
        if entries > len(found):
            title = say("{kind} ({shown} of {all})", kind=title, shown=len(found), all=entries)
        rows.append(Row([title], "group"))
        for finding in found:
            cells = [*compress(_place(finding), used), finding_message(study, finding)]
            rows.append(Row(cells, "attention" if finding["severity"] == "warning" else "plain"))
    places = (
        Column(say("File"), holds="text"),
        Column(say("Row")),
        Column(say("Hole"), holds="text"),
    )
    columns = [*compress(places, used), Column(say("Finding"), holds="text")]
    note = say("The database lists every entry, in its view of findings.")
    return Table(caption, columns, rows, [note])


def _place(finding: Record) -> list[str]:
    return [file_name(finding["file"] or ""), str(finding["row"] or ""), finding["hole"] or ""]


def finding_message(study: Study, finding: Record) -> str:
    """In the report's language, with the names and the rounding of the rest of the report."""
    stored = {"count": finding["count"], **json.loads(finding["details"])}
    values = {key: _shown(study, finding["wording"], key, stored) for key in stored}
    for _, key, is_metric in _LENGTH.findall(finding["wording"]):
        if is_metric and stored[key] is not None:
            values[key] = round(stored[key] / study.spec.study.metres_per_unit, 2)
    if finding["kind"] == "limit_out_of_reach":
        values["category"] = study.names.category(stored["category"].lower())
    if finding["kind"] == "checks_not_made":
        check, parts = stored["check"], stored["subject"].split(", ")
        values["check"] = study.say("“{name}”", name=title_of(study, check))
        values["subject"] = " · ".join(_part_of_subject(study, check, it) for it in parts)
    return _worded(study, finding["wording"], values)


def _part_of_subject(study: Study, check: str, name: str) -> str:
    spec, names = study.spec, study.names
    if check == "sill_against_variance" and name in spec.variograms:
        return names.variogram(name)
    if name in spec.estimates:
        return names.estimator(name)
    if name in spec.domain_names:
        return names.domain(name)
    return names.variable(name)


def _shown(study: Study, wording: str, key: str, values: Record) -> object:
    spec, names, value = study.spec, study.names, values[key]
    if not isinstance(value, str):
        if f"row {{{key}}}" in wording:
            return str(value)  # as the column of rows has it
        return float(f"{value:.3g}") if _is_computed(study, key, values) else value
    if key in _VARIABLES and value in spec.variables:
        return names.variable(value)
    if key == "domain" and value in spec.domain_names:
        return _domain(study, wording, value)
    if key in ("estimator", "direct") and value in {**spec.estimators, **spec.estimates}:
        return names.estimator(value)
    if key == "direction":
        return names.direction(value)
    if (key == "variogram" or f"variogram {{{key}}}" in wording) and value in spec.variograms:
        return study.say("“{name}”", name=names.variogram(value))
    if key in _NAMES or (key == "rule" and value in spec.data.rules):
        return study.say("“{name}”", name=words(value))
    return value


def _domain(study: Study, wording: str, name: str) -> str:
    """Without domains, "blocks in All data" would be no sentence."""
    if study.spec.domains or "domain {domain}" in wording:
        return study.names.domain(name)
    whole, translated = study.say("this study"), catalogue(study.say.code).get(wording, wording)
    return whole.capitalize() if translated.startswith("{domain}") else whole


def _is_computed(study: Study, key: str, values: Record) -> bool:
    if key == "cap":
        caps = study.spec.capping.get(values.get("variable", ""), {})
        return isinstance(caps.get(values.get("domain", "")), PercentileCap)
    return key in ("range", "volume", "area", "median")


def _worded(study: Study, wording: str, values: Record | None = None) -> str:
    """Steps speak of composites, which the report of a vein calls intercepts."""
    text = catalogue(study.say.code).get(wording, wording)
    if study.spec.vein:
        text = _COMPOSITE.sub(lambda it: _IN_A_VEIN[it[0]], text)
    if study.length_unit:
        text = _LENGTH.sub(lambda it: f"{it[1]}\u00a0{study.length_unit}", text)
    return study.say.stored(text, values)
