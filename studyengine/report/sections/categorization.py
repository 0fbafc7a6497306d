"""How blocks became Measured, Indicated or Inferred, and how well each category is informed."""

import re
from collections.abc import Iterator

from studyengine.report import units
from studyengine.report.document.model import Block, Column, Heading, Paragraph, Row, Table
from studyengine.report.drawing.style import CATEGORY_COLOURS
from studyengine.report.exhibits.block_maps import class_maps
from studyengine.report.names import with_unit, words
from studyengine.report.study import Study
from studyengine.spec.sections.resources.categorizations import CATEGORIES


def section(study: Study) -> Iterator[Block]:
    say, categorizations = study.say, study.spec.categorizations
    yield Heading(say("Categorization"), 1)
    for name in categorizations:
        if len(categorizations) > 1:
            yield Heading(words(name))
        yield _overview(study, name)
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
                study, name, classes, say("Categories of the blocks. White points are data.")
            )


def _overview(study: Study, name: str) -> Paragraph:
    say, estimator = study.say, study.spec.categorizations[name].estimator
    rows = study.rows("category_summaries", categorization=name)
    farthest = max((row["max_nearest"] or 0 for row in rows if row["category"]), default=None)
    method = say(
        "Blocks with an estimate of {estimator} take the first category whose criterion they meet.",
        estimator=study.names.estimator(estimator),
    )
    if farthest is None:
        return Paragraph.of(method, say("No block has a category."))
    distance = f"{say.number(farthest)}\u00a0{study.length_unit}".strip()
    return Paragraph.of(
        method,
        say(
            "The farthest categorized block is {distance} from the nearest sample used.",
            distance=distance,
        ),
    )


def _criteria(study: Study, name: str) -> Table:
    say, categorization = study.say, study.spec.categorizations[name]
    rows = [
        Row(
            [study.names.category(category), _in_words(study, rule, categorization.estimator), rule]
        )
        for category, rule in categorization.rules.items()
    ]
    if "inferred" not in categorization.rules:
        rows.append(Row([study.names.category("inferred"), say("every other estimated block"), ""]))
    columns = [
        Column(say("Category"), holds="text"),
        Column(say("Criterion"), holds="text"),
        Column(say("As specified"), holds="code"),
    ]
    return Table(say("Criteria for each category"), columns, rows)


def _in_words(study: Study, rule: str, estimator: str) -> str:
    """The rule with its estimator's diagnostics spelt out, and everything else as written."""
    say, unit = study.say, study.length_unit
    terms = {
        "samples": say("samples used"),
        "holes": say("holes used"),
        "nearest": with_unit(say("distance to the nearest sample"), unit),
        "mean_distance": with_unit(say("mean distance to the samples"), unit),
        "pass": say("search pass"),
        "variance": say("kriging variance"),
        "slope": say("slope of regression"),
        "efficiency": say("kriging efficiency"),
    }
    spelt = {f"{estimator}_{key}".lower(): term for key, term in terms.items()}
    spelt |= {"<=": "≤", ">=": "≥", "and": say("and"), "or": say("or")}
    return re.sub(r"'[^']*'|[<>]=|\w+", lambda found: spelt.get(found[0].lower(), found[0]), rule)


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
        Column(say("Mean"), unit, band=say("Distance")),
        Column(say("Greatest"), unit, band=say("Distance")),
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
            "Distances are to the nearest sample used. Shares are of volume. "
            "Beyond the data is outside the convex hull of the domain's data."
        ),
    ]
    return Table(say("Data support of each category"), columns, rows, notes)
