"""What compositing, capping and declustering did to the grades."""

from collections.abc import Iterator

from studyengine.report.document.model import Block, Column, Heading, Paragraph, Row, Table
from studyengine.report.exhibits.distributions import box_plots, histograms
from studyengine.report.language import decimals_for
from studyengine.report.sections.compositing import compositing
from studyengine.report.study import Record, Study


def section(study: Study) -> Iterator[Block]:
    say = study.say
    yield Heading(say("Statistics"), 1)
    yield Heading(say("Compositing"))
    yield from compositing(study)
    yield Heading(say("Capping"))
    yield _caps(study)
    yield Heading(say("Distributions"))
    yield from _distributions(study)


def _caps(study: Study) -> Table:
    say, names = study.say, study.names
    return Table(
        say("Caps, and the metal that they remove"),
        [
            Column(say("Variable"), holds="text"),
            Column(say("Domain"), holds="text"),
            *map(Column, (say("Cap"), names.samples, say("Capped"))),
            *map(Column, (say("Mean before"), say("Mean after"))),
            Column(say("Metal removed"), "%"),
        ],
        [
            Row(
                [
                    "" if index else names.grade(variable),
                    names.domain(row["domain"]),
                    say.exact(row["cap"]),
                    *(say.fixed(row[key]) for key in ("composites", "capped")),
                    *(say.number(row[key]) for key in ("mean_before", "mean_after")),
                    say.percent(row["metal_removed"]),
                ]
            )
            for variable in study.variables
            for index, row in enumerate(study.rows("caps", variable=variable))
        ],
    )


def _distributions(study: Study) -> Iterator[Block]:
    say, names, declustering = study.say, study.names, study.spec.declustering
    if declustering:
        yield Paragraph.of(
            say(
                "Declustering weights come from cells of {size}, averaged over {offsets} placings. "
                "They apply to statistics and validation, not to the estimates.",
                size=names.lengths(declustering.size),
                offsets=declustering.offsets,
            )
        )
    titles = (
        *(say("Count"), say("Mean"), say("SD"), say("CV"), say("Min.")),
        *(say("Q1"), say("Median"), say("Q3"), say("Max.")),
    )
    rows, final = [], dict[str, list[Record]]()
    for variable in study.variables:
        for domain in study.spec.domain_names:
            if stages := _stages(study, variable, domain):
                if variable not in final:
                    rows.append(Row([names.grade(variable)], "group"))
                rows += _rows(study, domain, stages)
                final.setdefault(variable, []).append([*stages.values()][-1])
    note = say("SD: standard deviation. CV: coefficient of variation. Q1 and Q3: quartiles.")
    if study.spec.data.drillholes:
        note += " " + say("Samples are weighted by length.")
    labels = [Column(title, holds="text") for title in (say("Domain"), say("Stage"))]
    yield Table(say("Statistics at each stage"), [*labels, *map(Column, titles)], rows, [note])
    yield from histograms(study)
    yield from box_plots(study, final)


def _stages(study: Study, variable: str, domain: str) -> dict[str, Record]:
    """The stages that the spec has for this variable and domain, by title."""
    say, spec = study.say, study.spec
    stages = (
        ("samples", say("Samples"), True),
        ("composites", say("Composites"), spec.composites),
        ("capped", say("Capped"), domain in spec.capping.get(variable, {})),
        ("declustered", say("Declustered"), spec.declustering),
    )
    rows = study.rows("statistics", variable=variable, domain=domain)
    found = {row["stage"]: row for row in rows if row["mean"] is not None}
    return {title: found[stage] for stage, title, applies in stages if applies and stage in found}


def _rows(study: Study, domain: str, stages: dict[str, Record]) -> Iterator[Row]:
    """The stages share their decimals, so that they can be compared down the column."""
    decimals = max(0, decimals_for(max(abs(row["mean"]) for row in stages.values())))
    places = {"count": 0, "cv": 2}
    keys = ("count", "mean", "std", "cv", "min", "p25", "median", "p75", "max")
    for index, (title, row) in enumerate(stages.items()):
        cells = (study.say.fixed(row[key], places.get(key, decimals)) for key in keys)
        yield Row(["" if index else study.names.domain(domain), title, *cells])
