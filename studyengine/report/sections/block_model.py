"""The grid, and the volume and density of its blocks."""

from collections.abc import Iterator

from studyengine.report.document.model import Block, Column, Heading, Row, Table
from studyengine.report.exhibits.imports import density_table, imports_table
from studyengine.report.study import Study


def section(study: Study) -> Iterator[Block]:
    say = study.say
    yield Heading(say("Block model"))
    yield from _grid(study)
    yield imports_table(study)
    yield density_table(study)


def _grid(study: Study) -> Iterator[Block]:
    say, model, unit = study.say, study.spec.block_model, study.length_unit
    if model is None:
        return
    axes = zip(
        (say("East"), say("North"), say("Up")), model.origin, model.size, model.count, strict=False
    )
    (total,) = study.query("SELECT count(*) AS blocks FROM blocks")
    notes = [
        say(
            "Limits are the outer faces of the blocks. {blocks} blocks lie in a domain.",
            blocks=total["blocks"],
        )
    ]
    if model.thickness:
        notes.append(
            say("Blocks are {thickness} thick.", thickness=study.names.lengths([model.thickness]))
        )
    if isinstance(model.density, float | int):
        notes.append(say("Dry bulk density is {density} t/m³.", density=say.exact(model.density)))
    yield Table(
        say("Grid of the block model"),
        [
            Column(say("Axis"), holds="text"),
            *(Column(title, unit) for title in (say("From"), say("To"), say("Block size"))),
            Column(say("Blocks")),
        ],
        [
            Row([title, *map(say.exact, (origin, origin + size * count, size, count))])
            for title, origin, size, count in axes
        ],
        [" ".join(notes)],
    )
