"""The data: where it came from, where it lies, and what was found in it."""

import json
from collections.abc import Iterator
from pathlib import PureWindowsPath

from studyengine.report.document.model import Block, Column, Facts, Heading, Paragraph, Row, Table
from studyengine.report.exhibits.plans import data_plan
from studyengine.report.names import words
from studyengine.report.study import Record, Study


def section(study: Study) -> Iterator[Block]:
    say = study.say
    yield Heading(say("Data"), 1)
    yield Heading(say("Sources"))
    yield _tables(study)
    yield _files(study)
    yield _variables(study)
    yield Heading(say("Drilling and sampling"))
    yield Facts([*_drilling(study), *_extents(study)])
    if study.spec.block_model and study.spec.estimators:  # or else the summary has this plan
        yield from data_plan(study)
    yield Heading(say("Findings"))
    yield _findings(study)


def overview(study: Study) -> Iterator[str]:
    say, parts = study.say, []
    if holes := study.rows("holes"):
        length = study.names.lengths([round(sum(hole["depth"] or 0 for hole in holes))])
        parts.append(say("{holes} drillholes totalling {length}", holes=len(holes), length=length))
    if points := study.rows("input_tables", kind="points"):
        parts.append(say("{count} point samples", count=sum(row["rows_used"] for row in points)))
    yield say("The study rests on {data}.", data=say.listed(parts))


def _tables(study: Study) -> Table:
    say = study.say
    kinds = {"collars": say("Collars"), "surveys": say("Surveys")}
    counts = ("rows_read", "rows_excluded", "rows_used")
    return Table(
        say("Rows read, excluded and used"),
        [
            Column(say("Table"), holds="text"),
            Column(say("File"), holds="text"),
            *map(Column, (say("Read"), say("Excluded"), say("Used"))),
        ],
        [
            Row(
                [
                    kinds.get(row["kind"], words(row["name"])),
                    _file_name(row["file"]),
                    *(say.fixed(row[count]) for count in counts),
                ]
            )
            for row in study.rows("input_tables")
        ],
    )


def _file_name(path: str) -> str:
    return PureWindowsPath(path).name  # which takes either kind of slash


def _files(study: Study) -> Table:
    say = study.say
    return Table(
        say("Input files, as kept in the database"),
        [
            Column(say("File"), holds="text"),
            Column(say("Size"), "kB"),
            Column("SHA-256", holds="code"),
        ],
        [Row([it.name, say.number(it.size / 1000, 2), it.sha256]) for it in study.run.inputs],
    )


def _variables(study: Study) -> Table:
    say, rows = study.say, []
    below = {
        "half": say("Below detection: half the limit."),
        "zero": say("Below detection: zero."),
        "limit": say("Below detection: the limit."),
        "missing": say("Below detection: missing."),
    }
    for name, variable in study.spec.variables.items():
        rules = [below[variable.below_detection]] if variable.below_detection else []
        if variable.missing:
            rules.append(say("Missing: {codes}.", codes=", ".join(variable.missing)))
        if variable.unsampled is not None:
            rules.append(say("Unsampled core: {value}.", value=say.exact(variable.unsampled)))
        unit = say("Code") if variable.type == "category" else variable.unit or "–"
        source = variable.column or f"= {variable.formula}"
        rows.append(Row([study.names.variable(name), unit, source, " ".join(rules) or "–"]))
    titles = say("Variable"), say("Unit"), say("Column or formula"), say("Treatment")
    return Table(say("Variables"), [Column(title, holds="text") for title in titles], rows)


def _drilling(study: Study) -> Iterator[tuple[str, str]]:
    say, drillholes, holes = study.say, study.spec.data.drillholes, study.rows("holes")
    if drillholes and holes:
        depths = [hole["depth"] or 0 for hole in holes]
        sampled = sum(hole["sampled_length"] or 0 for hole in holes)
        yield say("Drillholes"), say.fixed(len(holes))
        yield say("Length drilled"), study.names.lengths([round(sum(depths))])
        yield say("Length sampled"), study.names.lengths([round(sampled)])
        yield say("Hole length"), _range(study, min(depths), max(depths))
        methods = {"minimum_curvature": say("Minimum curvature"), "tangent": say("Tangent")}
        yield say("Desurvey"), methods[drillholes.desurvey]
    if points := study.rows("input_tables", kind="points"):
        yield say("Point samples"), say.fixed(sum(row["rows_used"] for row in points))


def _extents(study: Study) -> Iterator[tuple[str, str]]:
    say = study.say
    labels = {
        "x": say("Sample eastings"),
        "y": say("Sample northings"),
        "z": say("Sample elevations"),
    }
    for axis in "xyz"[: study.spec.data.dimensions]:
        (found,) = study.query(f"SELECT min({axis}) AS low, max({axis}) AS high FROM samples")
        if found["low"] is not None:
            yield labels[axis], _range(study, found["low"], found["high"])


def _range(study: Study, low: float, high: float) -> str:
    return study.say("{low} to {high}", low=round(low), high=study.names.lengths([round(high)]))


def findings(study: Study) -> list[Record]:
    """One record to a kind, warnings first, with the largest finding of that kind."""
    if not study.run.has("findings"):
        return []
    return study.query(
        """SELECT *, count(*) OVER kinds AS entries
        FROM findings WINDOW kinds AS (PARTITION BY severity, kind)
        QUALIFY row_number() OVER (kinds ORDER BY count DESC, file, row, hole, message) = 1
        ORDER BY severity DESC, kind"""
    )


def finding_title(study: Study, finding: Record) -> str:
    return study.say.stored(words(finding["kind"]))


def _message(study: Study, finding: Record) -> str:
    """In the report's language, and with the names that the rest of the report uses."""
    spec, names = study.spec, study.names
    values = {"count": finding["count"], **json.loads(finding["details"])}
    for key, known, name_of in (
        ("variable", spec.variables, names.variable),
        ("domain", spec.domain_names, names.domain),
        ("estimator", spec.estimators, names.estimator),
    ):
        if values.get(key) in known:
            values[key] = name_of(values[key])
    return study.say.stored(finding["wording"], values)


def _findings(study: Study) -> Block:
    say, rows = study.say, []
    for finding in findings(study):
        message = _message(study, finding)
        place = [_file_name(finding["file"])] if finding["file"] else []
        if finding["row"] is not None:
            place.append(say("row {row:d}", row=finding["row"]))
        if finding["hole"] is not None:
            place.append(say("hole {hole}", hole=finding["hole"]))
        if place:
            message = f"{', '.join(place)}: {message}"
        warning = finding["severity"] == "warning"
        cells = [
            finding_title(study, finding),
            say("Warning") if warning else say("Note"),
            say.fixed(finding["entries"]),
            message,
        ]
        rows.append(Row(cells, "attention" if warning else "plain"))
    if not rows:
        return Paragraph.of(say("The run recorded no findings."))
    columns = [
        Column(say("Finding"), holds="text"),
        Column(say("Severity"), holds="text"),
        Column(say("Entries")),
        Column(say("Largest entry"), holds="text"),
    ]
    note = say("The database lists every entry, in its view of findings.")
    return Table(say("Findings by kind"), columns, rows, [note])
