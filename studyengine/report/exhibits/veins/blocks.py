"""A vein's blocks: their area, their grades against the intercepts, and their stated width."""

from collections.abc import Iterator

from studyengine.report.document.model import Block, Column, Paragraph, Row, Table
from studyengine.report.exhibits.veins.dilution import dilution_rule, mean_of
from studyengine.report.names import words
from studyengine.report.study import Study, ratio
from studyengine.spec.columns import weight_column
from studyengine.spec.sections.resources.terms import terms_of
from studyengine.spec.sections.samples.densities import (
    WEIGHTING_DENSITY,
    is_weighted,
    weighting_column,
)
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
    by_mass = study.rows("density_weighting", is_weighted=True)
    for grade in vein.accumulation_estimates(spec):
        weight = f"{quoted(weight_column(vein.accumulations(spec)[grade]))} * {quoted(thickness)}"
        size = "volume + mined_volume"
        if by_mass and is_weighted(grade, spec.variables):
            estimate = vein.accumulation_estimates(spec)[grade]
            if spec.estimates[estimate].method != "imported":
                size = f"({size}) * {quoted(weighting_column(estimate))}"
                weight += f" * {WEIGHTING_DENSITY}"
        means[grade] = grade_column(grade), size, weight
    for domain in spec.domain_names:
        rows += [Row([names.domain(domain)], "group")] * (len(spec.domain_names) > 1)
        for name, (column, size, weight) in means.items():
            data, model = (
                study.query(
                    f"SELECT {mean_of(value, by)} AS it FROM {view} WHERE domain = ?", domain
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


def statement_notes(study: Study, name: str) -> Iterator[str]:
    """Which tonnes a statement of a vein reports, and at what width."""
    say, vein, diluted = study.say, study.spec.vein, study.spec.statements[name].diluted
    if vein is None:
        return
    share = terms_of(study.spec, name).stated_share
    mean = mean_of(DILUTED_THICKNESS if diluted else THICKNESS, f"area * {share}")
    (found,) = study.query(f"SELECT {mean} AS width FROM blocks WHERE volume > 0")
    width = study.names.lengths([round(found["width"] or 0, 2)])
    if diluted:
        basis = say("Tonnes and grades are diluted, to a mean true width of {width}.", width=width)
        yield f"{basis} {dilution_rule(study, vein)}"
    else:
        yield say(
            "Tonnes and grades are of the undiluted vein, with a mean true thickness of {width}.",
            width=width,
        )
