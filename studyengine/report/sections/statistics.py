"""Domains, and what compositing, capping and declustering did to the grades in them."""

from collections.abc import Iterator
from pathlib import PureWindowsPath

from studyengine.report import units
from studyengine.report.document.model import Block, Column, Heading, Paragraph, Row, Table
from studyengine.report.drawing.style import domain_colour
from studyengine.report.exhibits.block_maps import class_maps
from studyengine.report.exhibits.distributions import box_plots, histograms
from studyengine.report.exhibits.imports import with_origin
from studyengine.report.language import decimals_for
from studyengine.report.study import Record, Study, ratio
from studyengine.spec.sections.domains import Domain


def section(study: Study) -> Iterator[Block]:
    say = study.say
    yield Heading(say("Domains and statistics") if study.spec.domains else say("Statistics"), 1)
    yield Heading(say("Domains"))
    yield from _domains(study)
    yield Heading(say("Compositing"))
    yield from _compositing(study)
    yield Heading(say("Capping"))
    yield _caps(study)
    yield Heading(say("Distributions"))
    yield from _distributions(study)


def _domains(study: Study) -> Iterator[Block]:
    say, names = study.say, study.names
    volumes = {row["domain"]: row for row in study.rows("domain_volumes")}
    multiple = units.volume(row["block_volume"] for row in volumes.values())
    counted = study.query("SELECT domain, count(*) AS count FROM composites GROUP BY domain")
    counts = {row["domain"]: row["count"] for row in counted}
    columns = [
        Column(say("Domain"), holds="text"),
        Column(say("Defined by"), holds="text"),
        Column(names.samples),
    ]
    measures = {"block_volume": say("Block volume")}
    if any(domain.solid for domain in study.spec.domains.values()):
        measures["solid_volume"] = say("Solid volume")
    if volumes:
        columns += [Column(say("Blocks")), *(Column(it, multiple.unit) for it in measures.values())]
    rows = []
    for name, domain in study.spec.domains.items():
        cells = [names.domain(name), _definition(study, domain), say.fixed(counts.get(name, 0))]
        if volumes:
            found = volumes.get(name, {})
            cells.append(say.fixed(found.get("blocks", 0)))
            cells += [multiple.show(say, found.get(key)) for key in measures]
        rows.append(Row(cells))
    if rows and None in counts:
        rows.append(
            Row([names.domain(None), "", say.fixed(counts[None]), "", "", ""][: len(columns)])
        )
    notes = [say("Where domains overlap, the first one listed applies.")] * (
        len(study.spec.domains) > 1
    )
    if any(it.blocks and not it.where for it in study.spec.domains.values()):
        notes.append(say("Samples take an imported domain from the block that holds them."))
    yield Table(say("Domains"), columns, rows, notes)
    if sum(bool(row["blocks"]) for row in volumes.values()) > 1:
        classes: dict[str | None, tuple[str, str]] = {
            name: (names.domain(name), domain_colour(index))
            for index, name in enumerate(study.spec.domains)
        }
        yield class_maps(
            study, "domain", classes, say("Domains of the blocks. White points are data.")
        )


def _definition(study: Study, domain: Domain) -> str:
    if domain.solid:
        return PureWindowsPath(domain.solid.file).name
    if domain.blocks is None:
        return str(domain.where)
    blocks = with_origin(study, domain.blocks)
    if domain.where is None:
        return blocks
    return study.say("Blocks: {blocks}. Samples: {where}", blocks=blocks, where=domain.where)


def _compositing(study: Study) -> Iterator[Block]:
    say, names, settings = study.say, study.names, study.spec.composites
    if settings is None:
        return
    yield Paragraph.of(
        say(
            "Drillholes are composited to {length}, weighted by length. A value needs at least "
            "{least} of sampled core.",
            length=names.lengths([settings.length]),
            least=names.lengths([settings.least_length]),
        ),
        say("Shorter ends join the composite before them.") if settings.residual == "merge" else "",
        ""
        if not study.spec.domains
        else say("Composites restart at each domain boundary.")
        if settings.break_at_domains
        else say("Composites run across domain boundaries and take the domain of their midpoint."),
    )
    yield Table(
        say("Length and metal dropped in compositing"),
        [
            Column(say("Variable"), holds="text"),
            Column(say("Domain"), holds="text"),
            Column(say("Length with a value"), study.length_unit),
            Column(say("Length dropped"), study.length_unit),
            Column(say("Length dropped"), "%"),
            Column(say("Metal dropped"), "%"),
        ],
        [
            Row(
                [
                    "" if index else names.variable(variable),
                    names.domain(row["domain"]),
                    say.fixed(row["sampled_length"]),
                    say.fixed(row["dropped_length"], 1),
                    say.percent(ratio(row["dropped_length"], row["sampled_length"])),
                    say.percent(ratio(row["dropped_metal"], row["sampled_metal"])),
                ]
            )
            for variable in study.variables
            for index, row in enumerate(study.rows("compositing_balance", variable=variable))
        ],
    )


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
