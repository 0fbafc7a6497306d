"""The data: where it came from, where it lies, and what was found in it."""

from collections.abc import Iterator

from studyengine.faults import listed
from studyengine.formats.input_file import file_name
from studyengine.report.document.model import Block, Column, Detail, Facts, Heading, Row, Table
from studyengine.report.exhibits.plans import data_plan
from studyengine.report.exhibits.review.findings import findings
from studyengine.report.names import words
from studyengine.report.sections.samples import coverage
from studyengine.report.study import Study, group_by


def section(study: Study) -> Iterator[Block]:
    say = study.say
    yield Heading(say("Data"), 1)
    yield Heading(say("Sources"))
    yield _tables(study)
    yield _variables(study)
    yield Detail([_files(study)])
    yield Heading(say("Drilling and sampling"))
    yield Facts([*_drilling(study), *_extents(study)])
    yield from coverage.unassayed(study)
    if study.spec.block_model and study.spec.estimates:  # or else the summary has this plan
        yield from data_plan(study)
    yield Heading(say("Exclusions and rules"))
    yield _exclusions(study)
    yield _rules(study)
    yield Heading(say("Findings"))
    yield from findings(study)


def overview(study: Study) -> Iterator[str]:
    say, parts = study.say, []
    if holes := study.rows("holes"):
        length = study.names.lengths([round(sum(hole["depth"] or 0 for hole in holes))])
        parts.append(say("{holes} drillholes totalling {length}", holes=len(holes), length=length))
    channels, points = _point_counts(study)
    if channels:
        parts.append(say("{count:# channel sample|# channel samples}", count=channels))
    if points or not parts:
        parts.append(say("{count} point samples", count=points))
    yield say("The study rests on {data}.", data=say.listed(parts))
    yield from coverage.lengths(study)


def _point_counts(study: Study) -> tuple[int, int]:
    """The rows used of a vein's channels, and of the other tables of points."""
    channels = study.spec.vein.channels if study.spec.vein else {}
    tables = study.rows("input_tables", kind="points")
    across = sum(row["rows_used"] for row in tables if row["name"] in channels)
    return across, sum(row["rows_used"] for row in tables) - across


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
                    file_name(row["file"]),
                    *(say.fixed(row[count]) for count in counts),
                ]
            )
            for row in study.rows("input_tables")
        ],
    )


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
    above = {
        "limit": say("Above detection: the limit."),
        "missing": say("Above detection: missing."),
    }
    negative = {
        "keep": say("Negative values: kept."),
        "below_detection": say("Negative values: below detection."),
        "missing": say("Negative values: missing."),
    }
    for name, variable in study.spec.variables.items():
        rules = [below[variable.below_detection]] if variable.below_detection else []
        if variable.above_detection:
            rules.append(above[variable.above_detection])
        if variable.negative:
            rules.append(negative[variable.negative])
        if limits := variable.below_detection_codes:
            codes = ", ".join(f"{code} (<{say.exact(limit)})" for code, limit in limits.items())
            rules.append(say("Below detection is also written {codes}.", codes=codes))
        if variable.genuine:
            rules.append(say("Confirmed as genuine: {codes}.", codes=", ".join(variable.genuine)))
        if variable.missing:
            rules.append(say("Missing: {codes}.", codes=", ".join(variable.missing)))
        if variable.unsampled == "unknown":
            rules.append(say("Unsampled core is unknown."))
        elif variable.unsampled is not None:
            value = say.exact(variable.unsampled)
            rules.append(say("Unsampled core is set to {value}.", value=value))
        unit = say("Code") if variable.type == "category" else variable.unit or "–"
        source = variable.column or f"= {variable.formula}"
        if ratio := variable.ratio:
            quotient = " / ".join(map(study.names.variable, (ratio.of, ratio.to)))
            source = f"= {ratio.scale(variable.unit)} × {quotient}".replace("= 1 × ", "= ")
        if variable.intercept:
            source = say("True thickness")
        if variable.accumulation:
            source = say(
                "{grade} × true thickness", grade=study.names.variable(variable.accumulation)
            )
        if variable.mineral:
            source = say(
                "Computed from {assays}",
                assays=say.listed(map(study.names.variable, variable.mineral.assays)),
            )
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
        if (used := coverage.used_length(study)) is not None:
            yield say("Length used"), study.names.lengths([round(used)])
        yield say("Hole length"), _range(study, min(depths), max(depths))
        methods = {"minimum_curvature": say("Minimum curvature"), "tangent": say("Tangent")}
        yield say("Desurvey"), methods[drillholes.desurvey]
    titles = say("Channel samples"), say("Point samples")
    for title, count in zip(titles, _point_counts(study), strict=True):
        if count:
            yield title, say.fixed(count)


def _extents(study: Study) -> Iterator[tuple[str, str]]:
    say = study.say
    labels = {
        "x": say("Sample eastings"),
        "y": say("Sample northings"),
        "z": say("Sample elevations"),
    }
    for axis in "xyz"[: 2 + study.spec.data.has_elevations]:
        (found,) = study.query(f"SELECT min({axis}) AS low, max({axis}) AS high FROM samples")
        if found["low"] is not None:
            yield labels[axis], _range(study, found["low"], found["high"])


def _range(study: Study, low: float, high: float) -> str:
    return study.say("{low} to {high}", low=round(low), high=study.names.lengths([round(high)]))


def _exclusions(study: Study) -> Table:
    say, rows = study.say, []
    for name, parts in group_by(study.rows("exclusions"), "name").items():
        exclusion, what = study.spec.data.exclusions[name], []
        if exclusion.holes:
            what.append(say("Holes: {holes}.", holes=listed(exclusion.holes, 20)))
        if exclusion.without_collar:
            what.append(say("Holes without a collar."))
        if exclusion.depth_from is not None:
            what.append(say("From {depth}.", depth=study.names.lengths([exclusion.depth_from])))
        if exclusion.depth_to is not None:
            what.append(say("To {depth}.", depth=study.names.lengths([exclusion.depth_to])))
        if exclusion.column:
            codes = listed(exclusion.codes, 20)
            what.append(say("{column} is {codes}.", column=exclusion.column, codes=codes))
        if exclusion.rows:
            what.append(say("Rows: {rows}.", rows=listed(exclusion.rows, 20)))
        counts = ", ".join(f"{file_name(it['file'])} {say.fixed(it['rows'])}" for it in parts)
        rows.append(Row([words(name), " ".join(what), exclusion.reason, counts]))
    titles = say("Exclusion"), say("What"), say("Reason"), say("Rows left out")
    return Table(
        say("Data left out by the author"), [Column(t, holds="text") for t in titles], rows
    )


def _rules(study: Study) -> Table:
    say = study.say
    actions = {"stop": say("Stop the run"), "exclude": say("Leave out"), "warn": say("Warn")}
    return Table(
        say("Rules that the data must meet"),
        [
            Column(say("Rule"), holds="text"),
            Column(say("Condition"), holds="code"),
            Column(say("On failure"), holds="text"),
            *map(Column, (say("Rows tested"), say("Failed"))),
        ],
        [
            Row(
                [
                    *(words(rule["name"]), rule["holds"], actions[rule["otherwise"]]),
                    *(say.fixed(rule[count]) for count in ("tested", "failed")),
                ],
                "attention" if rule["failed"] else "plain",
            )
            for rule in study.rows("data_rules")
        ],
    )
