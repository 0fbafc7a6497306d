"""The statements: by category and domain, against the cut-off, and what they leave out."""

from collections.abc import Iterator

from matplotlib.artist import Artist

from studyengine.report import units
from studyengine.report.document.model import Block, Column, Figure, Heading, Row, Table
from studyengine.report.drawing import style
from studyengine.report.drawing.sheet import Sheet
from studyengine.report.exhibits.resources import Resources
from studyengine.report.names import with_unit, words
from studyengine.report.study import Study, group_by


def section(study: Study) -> Iterator[Block]:
    say, statements = study.say, study.spec.statements
    yield Heading(say("Mineral Resource statement"), 1)
    for name in statements:
        resources = Resources(study, name)
        yield Heading(words(name) if len(statements) > 1 else say("Statement"))
        yield resources.headline()
        yield _by_domain(study, resources)
        yield _remainder(study, resources)
        if len(statements) == 1:
            yield Heading(say("Sensitivity to the cut-off"))
        yield _sensitivity(study, resources)
        yield from _curves(study, resources)


def _by_domain(study: Study, resources: Resources) -> Table:
    base_case = {"statement": resources.name, "cutoff": resources.statement.cutoff.at}
    rows: list[Row] = []
    for domain in study.spec.domains if len(study.spec.domains) > 1 else ():
        if records := study.rows("statement_domains", domain=domain, **base_case):
            rows += [Row([study.names.domain(domain)], "group"), *resources.rows(records)]
    caption = study.say("Mineral Resource by domain, at {cutoff}", cutoff=resources.cutoff())
    return Table(caption, resources.columns, rows)


def _remainder(study: Study, resources: Resources) -> Table:
    say = study.say
    reasons = {
        "below_cutoff": say("Categorized, but below the cut-off"),
        "unclassified": say("Estimated, but not categorized"),
        "unestimated": say("Not estimated"),
    }
    records = [
        row for row in study.rows("statement_remainders", statement=resources.name) if row["blocks"]
    ]
    multiple = units.tonnage(row["tonnes"] for row in records)
    return Table(
        say("Blocks outside the statement"),
        [
            Column(say("Reason"), holds="text"),
            Column(say("Blocks")),
            Column(say("Tonnes"), multiple.unit),
        ],
        [
            Row(
                [
                    reasons[row["reason"]],
                    say.fixed(row["blocks"]),
                    multiple.show(say, row["tonnes"]),
                ]
            )
            for row in records
        ],
        [say("This material is not a Mineral Resource.")],
    )


def _sensitivity(study: Study, resources: Resources) -> Table:
    say, cutoff, rows = study.say, resources.statement.cutoff, []
    for value in cutoff.values if len(cutoff.values) > 1 else ():
        base = value == cutoff.at
        title = say("Cut-off {cutoff}", cutoff=resources.cutoff(value))
        records = study.rows("statements", statement=resources.name, cutoff=value)
        nothing = Row([say("No blocks"), *["–"] * (len(resources.columns) - 1)])
        rows.append(Row([say("{title} (base case)", title=title) if base else title], "group"))
        rows += [*resources.rows(records, marked=base)] or [nothing]
    note = say(
        "Only the base case is the Mineral Resource. The other cut-offs show its sensitivity."
    )
    return Table(say("Tonnes and grade at other cut-offs"), resources.columns, rows, [note])


def _curves(study: Study, resources: Resources) -> Iterator[Figure]:
    say, names, cutoff = study.say, study.names, resources.statement.cutoff
    records = [
        row for row in study.rows("grade_tonnage", statement=resources.name) if row["tonnes"]
    ]
    curves = group_by(sorted(records, key=lambda row: row["cutoff"]), "category")
    if not curves:
        return
    if not ("measured" in curves and "indicated" in curves):
        curves.pop("measured_indicated", None)
    multiple = units.tonnage(row["tonnes"] for row in records)
    sheet = Sheet(say, 2, 2, 2.0)
    tonnes, grades = sheet.panels
    legend: dict[str, Artist] = {}
    for category, colour in style.CATEGORY_COLOURS.items():
        if rows := curves.get(category):
            cutoffs = [row["cutoff"] for row in rows]
            line = "--" if category == "measured_indicated" else "-"
            tonnes.plot(
                cutoffs, [row["tonnes"] / multiple.size for row in rows], line, color=colour
            )
            (legend[names.category(category)],) = grades.plot(
                cutoffs, [row[cutoff.grade] for row in rows], line, color=colour
            )
    grade = names.grade(resources.variables[cutoff.grade])
    for axes, title, label in (
        (tonnes, say("Tonnes above the cut-off"), with_unit(say("Tonnes"), multiple.unit)),
        (grades, say("Grade above the cut-off"), grade),
    ):
        legend[say("Base case")] = axes.axvline(cutoff.at, color=style.INK, ls=":", lw=0.8)
        axes.set_ylim(bottom=min(0, axes.dataLim.ymin))
        sheet.label(axes, title, say("Cut-off, {grade}", grade=grade), label)
    sheet.legend(legend)
    yield sheet.finish(say("Grade-tonnage curves"))
