"""How blocks became Measured, Indicated or Inferred, and how well each category is informed."""

from collections.abc import Iterator

from studyengine.report import units
from studyengine.report.document.model import Block, Column, Heading, Row, Table
from studyengine.report.drawing.style import CATEGORY_COLOURS
from studyengine.report.exhibits.block_maps import class_maps
from studyengine.report.names import words
from studyengine.report.study import Study
from studyengine.spec.sections.categorizations import CATEGORIES


def section(study: Study) -> Iterator[Block]:
    say, categorizations = study.say, study.spec.categorizations
    yield Heading(say("Categorization"), 1)
    for name in categorizations:
        if len(categorizations) > 1:
            yield Heading(words(name))
        yield _criteria(study, name)
        yield _support(study, name)
        if present := {
            row["category"] for row in study.rows("category_summaries", categorization=name)
        }:
            classes = {
                category: (study.names.category(category), CATEGORY_COLOURS[category])
                for category in (*CATEGORIES, None)
                if category in present
            }
            yield class_maps(
                study, name, classes, say("Categories of the blocks. Black points are data.")
            )


def _criteria(study: Study, name: str) -> Table:
    say, categorization = study.say, study.spec.categorizations[name]
    rules = {"inferred": say("every other estimated block")} | categorization.rules
    note = say(
        "Criteria are tested in this order, on the blocks with an estimate of {estimator}. They "
        "are given as in the spec, on the columns of the block model.",
        estimator=study.names.estimator(categorization.estimator),
    )
    return Table(
        say("Criteria for each category"),
        [Column(say("Category"), holds="text"), Column(say("Criterion"), holds="text")],
        [Row([study.names.category(it), rules[it]]) for it in CATEGORIES if it in rules],
        [note],
    )


def _support(study: Study, name: str) -> Table:
    say, unit = study.say, study.length_unit
    found = {row["category"]: row for row in study.rows("category_summaries", categorization=name)}
    assert study.spec.block_model
    amount = "tonnes" if study.spec.block_model.density else "volume"
    multiple = (units.tonnage if amount == "tonnes" else units.volume)(
        row[amount] for row in found.values()
    )
    columns = [
        Column(say("Category"), holds="text"),
        Column(say("Blocks")),
        Column(say("Tonnes") if amount == "tonnes" else say("Volume"), multiple.unit),
        Column(say("Mean distance"), unit),
        Column(say("Greatest distance"), unit),
        Column(say("Mean holes")),
        Column(say("On one hole"), "%"),
        Column(say("Beyond the data"), "%"),
    ]
    rows = [
        Row(
            [
                study.names.category(category),
                say.fixed(row["blocks"]),
                multiple.show(say, row[amount]),
                *(say.number(row[key]) for key in ("mean_nearest", "max_nearest")),
                say.fixed(row["mean_holes"], 1),
                *(say.percent(row[key]) for key in ("one_hole", "extrapolated")),
            ]
        )
        for category in (*CATEGORIES, None)
        if (row := found.get(category))
    ]
    notes = [
        say("No cut-off is applied, so this table is not a statement of Mineral Resources."),
        say(
            "Distances are to the nearest sample used; the greatest is the limit of extrapolation. "
            "Shares are of volume. Beyond the data is outside the convex hull of the domain's data."
        ),
    ]
    return Table(say("Data support of each category"), columns, rows, notes)
