"""The domains: how each is defined, and its volume."""

from collections.abc import Iterator

from studyengine.report import units
from studyengine.report.document.model import Block, Column, Heading, Row, Table
from studyengine.report.drawing.style import domain_colour
from studyengine.report.exhibits.block_maps import class_maps
from studyengine.report.exhibits.volumes.domain_model import domain_model
from studyengine.report.exhibits.volumes.regions import described
from studyengine.report.study import Study


def section(study: Study) -> Iterator[Block]:
    yield Heading(study.say("Domains"), 1)
    yield from _domains(study)
    yield from domain_model(study)


def _domains(study: Study) -> Iterator[Block]:
    say, names = study.say, study.names
    view = "domain_areas" if study.spec.vein else "domain_volumes"
    volumes = {row["domain"]: row for row in study.rows(view)}
    multiple = units.volume(row.get("block_volume") for row in volumes.values())
    counted = study.query("SELECT domain, count(*) AS count FROM composites GROUP BY domain")
    counts = {row["domain"]: row["count"] for row in counted}
    columns = [
        Column(say("Domain"), holds="text"),
        Column(say("Defined by"), holds="text"),
        Column(names.samples),
    ]
    measures = {"block_volume": say("Block volume")}
    if study.spec.vein:
        measures, multiple = {"block_area": say("Area")}, units.Multiple("m²", 1)
    elif any(domain.is_one_solid for domain in study.spec.domains.values()):
        measures["solid_volume"] = say("Solid volume")
    if volumes:
        columns += [Column(say("Blocks")), *(Column(it, multiple.unit) for it in measures.values())]
    rows = []
    for name, domain in study.spec.domains.items():
        cells = [names.domain(name), described(study, domain), say.fixed(counts.get(name, 0))]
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
    parts = (part for domain in study.spec.domains.values() for _, part in domain.parts())
    if any(it.blocks and not it.where for it in parts):
        notes.append(say("Samples take an imported domain from the block that holds them."))
    if study.rows("findings", kind="domains_from_other_holes"):
        notes.append(
            say(
                "Where a domain is drawn on grade, a sample takes the domain that the other holes "
                "predict at its place. Sorted by its own assay, it would overstate a rich domain. "
                "Logged codes and shapes apply as they are."
            )
        )
    yield Table(say("Domains"), columns, rows, notes)
    if sum(bool(row["blocks"]) for row in volumes.values()) > 1:
        classes: dict[str | None, tuple[str, str]] = {
            name: (names.domain(name), domain_colour(index))
            for index, name in enumerate(study.spec.domains)
        }
        yield class_maps(
            study, "domain", classes, say("Domains of the blocks. White points are data.")
        )
