"""The run's findings, by kind, each with its file, row and hole."""

import json
import re

from studyengine.formats.input_file import file_name
from studyengine.report.document.model import Block, Column, Paragraph, Row, Table
from studyengine.report.language import catalogue
from studyengine.report.names import words
from studyengine.report.study import Record, Study, group_by

_WARNINGS_LISTED, _NOTES_LISTED = 10, 3  # of each kind
_IN_A_VEIN = {
    "a composite": "an intercept",
    "composite": "intercept",
    "Composite": "Intercept",
    "compósito": "intercepto",
    "Compósito": "Intercepto",
}
# Whole words, and not the name of a value in braces.
_COMPOSITE = re.compile(rf"(?<![\w{{])({'|'.join(_IN_A_VEIN)})(?=s?\b)")


def warning_titles(study: Study) -> list[str]:
    kinds = "SELECT DISTINCT kind FROM findings WHERE severity = 'warning' ORDER BY kind"
    return [_worded(study, words(row["kind"])) for row in study.query(kinds)]


def findings_table(study: Study) -> Block:
    say, rows = study.say, []
    listed = study.query(
        """SELECT *, count(*) OVER kinds AS entries
        FROM findings WINDOW kinds AS (PARTITION BY severity, kind)
        QUALIFY row_number() OVER (kinds ORDER BY count DESC, file, row, hole, message)
            <= if(severity = 'warning', ?, ?)
        ORDER BY severity DESC, kind, file, row, hole, message""",
        _WARNINGS_LISTED,
        _NOTES_LISTED,
    )
    for (severity, kind), found in group_by(listed, "severity", "kind").items():
        title, entries = _worded(study, words(kind)), found[0]["entries"]
        heading = say("Warning: {kind}", kind=title) if severity == "warning" else title
        if entries > len(found):
            heading = say("{kind} ({shown} of {all})", kind=heading, shown=len(found), all=entries)
        rows.append(Row([heading], "group"))
        for finding in found:
            cells = [*_place(finding), finding_message(study, finding)]
            rows.append(Row(cells, "attention" if severity == "warning" else "plain"))
    if not rows:
        return Paragraph.of(say("The run recorded no findings."))
    columns = [
        Column(say("File"), holds="text"),
        Column(say("Row")),
        Column(say("Hole"), holds="text"),
        Column(say("Finding"), holds="text"),
    ]
    note = say("The database lists every entry, in its view of findings.")
    return Table(say("Findings, warnings first"), columns, rows, [note])


def _place(finding: Record) -> list[str]:
    return [file_name(finding["file"] or ""), str(finding["row"] or ""), finding["hole"] or ""]


def finding_message(study: Study, finding: Record) -> str:
    """In the report's language, and with the names that the rest of the report uses."""
    spec, names = study.spec, study.names
    values = {"count": finding["count"], **json.loads(finding["details"])}
    for key, known, name_of in (
        ("variable", spec.variables, names.variable),
        ("domain", spec.domain_names, names.domain),
        ("estimator", {**spec.estimators, **spec.estimates}, names.estimator),
    ):
        if values.get(key) in known:
            values[key] = name_of(values[key])
    if finding["kind"] == "limit_out_of_reach":
        values["category"] = names.category(values["category"].lower())
    if "direction" in values:
        values["direction"] = names.direction(values["direction"])
    return _worded(study, finding["wording"], values)


def _worded(study: Study, wording: str, values: Record | None = None) -> str:
    """Steps speak of composites, which the report of a vein calls intercepts."""
    if study.spec.vein:
        translated = catalogue(study.say.code).get(wording, wording)
        wording = _COMPOSITE.sub(lambda it: _IN_A_VEIN[it[0]], translated)
    return study.say.stored(wording, values)
