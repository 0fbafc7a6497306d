"""The statements: by category and domain, against the cut-off, and what they leave out."""

from collections.abc import Iterator

from matplotlib.artist import Artist

from studyengine.report import units
from studyengine.report.document.model import Block, Column, Figure, Heading, Row, Table
from studyengine.report.drawing import style
from studyengine.report.drawing.sheet import Sheet
from studyengine.report.exhibits.statements.economics import economics_tables
from studyengine.report.exhibits.statements.resources import Resources
from studyengine.report.exhibits.statements.shells import shell_exhibits
from studyengine.report.names import with_unit, words
from studyengine.report.study import Study, group_by


def section(study: Study) -> Iterator[Block]:
    say, statements = study.say, study.spec.statements
    if not statements:
        return
    yield Heading(say("Mineral Resource statement"), 1)
    for name in statements:
        resources = Resources(study, name)
        yield Heading(words(name) if len(statements) > 1 else say("Statement"))
        yield resources.headline()
        yield from resources.breakdowns()
        yield resources.depletion()
        yield _remainder(study, resources)
        if len(statements) == 1 and resources.statement.cutoff:
            yield Heading(say("Sensitivity to the cut-off"))
        yield resources.sensitivity()
        yield from _curves(study, resources)


def assumptions(study: Study) -> Iterator[Block]:
    yield Heading(study.say("Prospects of extraction"), 1)
    yield Heading(study.say("Prices and costs"))
    for name in study.spec.economics:
        yield from economics_tables(study, name)
    for name in study.spec.shells:
        yield Heading(study.say("Shell: {name}", name=words(name)))
        yield from shell_exhibits(study, name)


def _remainder(study: Study, resources: Resources) -> Table:
    say = study.say
    reasons = {
        "below_cutoff": say("Categorized, but below the cut-off"),
        "unclassified": say("Estimated, but not categorized"),
        "unestimated": say("Not estimated"),
        "waste": say("Waste in the shape, beside blocks without a category"),
        "excluded": say("Inside the shell that is left out"),
        "outside_shell": say("Outside the shell"),
    }
    records = [
        row
        for row in study.rows("statement_remainders", statement=resources.name)
        if row["blocks"] and (row["tonnes"] or 0) >= 0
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
                    f"{reasons[row['reason']]}: {study.names.category(row['category'])}"
                    if row["category"]
                    else reasons[row["reason"]],
                    say.fixed(row["blocks"]),
                    multiple.show(say, row["tonnes"]),
                ]
            )
            for row in records
        ],
        [say("This material is not a Mineral Resource.")],
    )


def _curves(study: Study, resources: Resources) -> Iterator[Figure]:
    say, names, terms = study.say, study.names, resources.terms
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
                cutoffs, [row[terms.tested] for row in rows], line, color=colour
            )
    grade = with_unit(resources.label(terms.tested), terms.grades[terms.tested].unit)
    for axes, title, label in (
        (tonnes, say("Tonnes above the cut-off"), with_unit(say("Tonnes"), multiple.unit)),
        (grades, say("Grade above the cut-off"), grade),
    ):
        for cutoff in set(terms.cutoffs.values()):
            legend[say("Base case")] = axes.axvline(cutoff, color=style.INK, ls=":", lw=0.8)
        axes.set_ylim(bottom=min(0, axes.dataLim.ymin))
        sheet.label(axes, title, say("Cut-off, {grade}", grade=grade), label)
    sheet.legend(legend)
    yield sheet.finish(say("Grade-tonnage curves"))
