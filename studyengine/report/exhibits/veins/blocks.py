"""A vein's blocks: their area, their grades against the intercepts, and their dilution."""

from collections.abc import Iterator

from studyengine.report import units
from studyengine.report.document.model import Block, Column, Paragraph, Row, Table
from studyengine.report.exhibits.veins.intercepts import MOST_GRADES
from studyengine.report.names import words
from studyengine.report.study import Study, ratio
from studyengine.spec.columns import weight_column
from studyengine.spec.sections.resources.terms import terms_of
from studyengine.spec.sections.volumes.vein import (
    DILUTED_THICKNESS,
    THICKNESS,
    Vein,
    grade_column,
)
from studyengine.sql import quoted


def areas(study: Study) -> Table:
    """Empty where the blocks are all there is to tell."""
    say, rows = study.say, []
    for row in study.rows("domain_areas"):
        mined = study.rows("mined_areas", domain=row["domain"])
        parts = [(say("Above the topography"), row["air_area"])]
        parts += [(say("Mined out: {name}", name=words(it["name"])), it["area"]) for it in mined]
        if lost := [(title, area) for title, area in parts if area]:
            for index, (title, area) in enumerate(
                [*lost, (say("In the model"), row["block_area"])]
            ):
                domain = "" if index else study.names.domain(row["domain"])
                rows.append(Row([domain, title, say.fixed(area)]))
    columns = [Column(it, holds="text") for it in (say("Domain"), say("Outcome"))]
    return Table(
        say("Where the area of each domain goes"), [*columns, Column(say("Area"), "m²")], rows
    )


def against_intercepts(study: Study, vein: Vein) -> Iterator[Block]:
    say, spec, names = study.say, study.spec, study.names
    yield Paragraph.of(
        say(
            "A block's volume is its area times its estimated thickness, and each grade is its "
            "estimated accumulation over that thickness. A block thinner than {least} holds no "
            "vein.",
            least=names.lengths([vein.min_thickness]),
        )
    )
    thickness, rows = vein.thickness_variable(spec), []
    means = {thickness: (THICKNESS, "area + mined_area", quoted(weight_column(thickness)))}
    for grade in vein.accumulation_estimates(spec):
        weight = f"{quoted(weight_column(vein.accumulations(spec)[grade]))} * {quoted(thickness)}"
        means[grade] = grade_column(grade), "volume + mined_volume", weight
    for domain in spec.domain_names:
        rows += [Row([names.domain(domain)], "group")] * (len(spec.domain_names) > 1)
        for name, (column, size, weight) in means.items():
            data, model = (
                study.query(
                    f"SELECT {_mean(value, by)} AS it FROM {view} WHERE domain = ?", domain
                )[0]["it"]
                for view, value, by in (("composites", name, weight), ("blocks", column, size))
            )
            difference = None if model is None else ratio(model - (data or 0), data)
            cells = [say.number(data), say.number(model), say.percent(difference, signed=True)]
            rows.append(Row([names.grade(name), *cells]))
    columns = [
        Column(say("Variable"), holds="text"),
        Column(say("Intercepts")),
        Column(say("Blocks")),
    ]
    note = say(
        "Grades are weighted by thickness, and intercepts by any declustering too. Blocks are "
        "undiluted, and include what has been mined."
    )
    caption = say("Mean thickness and grades")
    yield Table(caption, [*columns, Column(say("Difference"), "%")], rows, [note])


def _mean(column: str, weight: str) -> str:
    total = f"fsum({weight}) FILTER ({quoted(column)} NOTNULL)"
    return f"fsum({quoted(column)} * ({weight})) / nullif({total}, 0)"


def dilution(study: Study, vein: Vein) -> Iterator[Block]:
    say, spec, names = study.say, study.spec, study.names
    if vein.dilution is None:
        return
    yield Paragraph.of(_dilution_rule(study, vein))
    grades = list(vein.accumulation_estimates(spec))[:MOST_GRADES]
    groups = {say("All estimated blocks"): "1"}
    for name in spec.statements:
        groups[say("Blocks of the statement {name}", name=words(name))] = terms_of(
            spec, name
        ).stated_share
    cases = (
        (say("Undiluted"), False, THICKNESS, "tonnes"),
        (say("Diluted"), True, DILUTED_THICKNESS, "diluted_tonnes"),
    )
    found = {}
    for group, share in groups.items():
        for title, diluted, width, tonnes in cases:
            means = [_mean(width, f"area * {share}")]
            means += [
                _mean(grade_column(it, diluted=diluted), f"{tonnes} * {share}") for it in grades
            ]
            (found[group, title],) = study.query(
                f"SELECT fsum({tonnes} * {share}) AS tonnes, [{', '.join(means)}] AS means "
                "FROM blocks WHERE volume > 0"
            )
    multiple, rows = units.tonnage(it["tonnes"] for it in found.values()), []
    for group in groups:
        rows.append(Row([group], "group"))
        before, after = (found[group, title] for title, *_ in cases)
        for title, row in zip((cases[0][0], cases[1][0]), (before, after), strict=True):
            added = ratio((row["tonnes"] or 0) - (before["tonnes"] or 0), before["tonnes"])
            cells = [multiple.show(say, row["tonnes"]), say.percent(added) if row is after else ""]
            width, *rest = row["means"]
            rows.append(Row([title, *cells, say.fixed(width, 2), *map(say.number, rest)]))
    columns = [
        Column(say("Basis"), holds="text"),
        Column(say("Tonnes"), multiple.unit),
        Column(say("Dilution"), "%"),
        Column(say("Mean width"), study.length_unit),
        *(Column(names.variable(it), names.unit(it)) for it in grades),
    ]
    note = say(
        "Dilution is tonnes of wall rock over tonnes of vein. Each pair has the same blocks."
    )
    yield Table(say("The vein before and after dilution"), columns, rows, [note])


def _dilution_rule(study: Study, vein: Vein) -> str:
    say, names, settings = study.say, study.names, vein.dilution
    assert settings
    width, density = names.lengths([settings.min_width]), say.exact(settings.density)
    if grades := [names.amount(value, name) for name, value in settings.grades.items() if value]:
        return say(
            "Blocks thinner than {width} are made up to it with wall rock of {density} t/m³ that "
            "holds only {grades}.",
            width=width,
            density=density,
            grades=say.listed(grades),
        )
    return say(
        "Blocks thinner than {width} are made up to it with barren rock of {density} t/m³.",
        width=width,
        density=density,
    )


def statement_notes(study: Study, name: str) -> Iterator[str]:
    """Which tonnes a statement of a vein reports, and at what width."""
    say, vein, diluted = study.say, study.spec.vein, study.spec.statements[name].diluted
    if vein is None:
        return
    share = terms_of(study.spec, name).stated_share
    mean = _mean(DILUTED_THICKNESS if diluted else THICKNESS, f"area * {share}")
    (found,) = study.query(f"SELECT {mean} AS width FROM blocks WHERE volume > 0")
    width = study.names.lengths([round(found["width"] or 0, 2)])
    if diluted:
        basis = say("Tonnes and grades are diluted, to a mean true width of {width}.", width=width)
        yield f"{basis} {_dilution_rule(study, vein)}"
    else:
        yield say(
            "Tonnes and grades are of the undiluted vein, with a mean true thickness of {width}.",
            width=width,
        )
