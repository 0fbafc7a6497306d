"""The grid, and the volume and density of its blocks."""

from collections.abc import Iterator

from studyengine.formats.input_file import file_name
from studyengine.geostat.ellipsoid import trend_and_plunge
from studyengine.report import units
from studyengine.report.document.model import Block, Column, Heading, Row, Table
from studyengine.report.exhibits.ellipsoids import axis_note
from studyengine.report.exhibits.veins.blocks import areas
from studyengine.report.exhibits.volumes.block_groups import groups_table
from studyengine.report.exhibits.volumes.imports import density_table, imports_table
from studyengine.report.names import words
from studyengine.report.study import Study, group_by
from studyengine.spec.sections.samples.topography import FromCollars
from studyengine.spec.sections.volumes.block_model import BlockModel


def section(study: Study) -> Iterator[Block]:
    yield Heading(study.say("Block model"))
    if model := study.spec.block_model:
        yield _turned_grid(study, model) if model.grid.rotation else _grid(study, model)
        yield _volumes(study)
        yield _mined(study)
        yield groups_table(study)
        yield areas(study)
    yield imports_table(study)
    yield density_table(study)


def _grid(study: Study, model: BlockModel) -> Table:
    say, unit = study.say, study.length_unit
    titles = [say("East"), say("North"), say("Up")]
    if study.spec.vein:
        titles = [say("Along strike"), say("Up dip")]
    axes = zip(titles, model.origin, model.size, model.count, strict=False)
    return Table(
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
        [" ".join([say("Limits are the outer faces of the blocks."), *_remarks(study, model)])],
    )


def _turned_grid(study: Study, model: BlockModel) -> Table:
    """Each axis has its direction, so that an angle of the wrong sign can be seen."""
    say, unit, rows = study.say, study.length_unit, []
    sides = zip("ijk", model.grid.axes, model.size, model.count, strict=False)
    for name, vector, size, count in sides:
        trend, plunge = trend_and_plunge(vector)
        azimuth = round(trend, 1) % 360 if round(abs(plunge), 7) < 90 else None
        angles = (say.fixed(it, 1) for it in (azimuth, plunge))
        rows.append(Row([name, *angles, *map(say.exact, (size * count, size, count))]))
    columns = [
        Column(say("Axis"), holds="text"),
        *(Column(title, "°") for title in (say("Azimuth"), say("Plunge"))),
        *(Column(title, unit) for title in (say("Length"), say("Block size"))),
        Column(say("Blocks")),
    ]
    titles = [say("easting"), say("northing"), say("elevation")]
    place = zip(["x", "y"] if study.spec.vein else titles, model.origin, strict=False)
    origin = say(
        "The grid is turned about the outer corner of its first block, at {place}. Plunge is "
        "positive downward.",
        place=say.listed(f"{name} {study.names.lengths([value])}" for name, value in place),
    )
    notes = [" ".join([origin, *_remarks(study, model)])]
    notes += [axis_note(study)] * bool(study.spec.vein)
    return Table(say("Grid of the block model"), columns, rows, notes)


def _remarks(study: Study, model: BlockModel) -> Iterator[str]:
    say = study.say
    yield say("{blocks} blocks lie in a domain.", blocks=study.block_count)
    if model.subdivide:
        yield say(
            "Partial blocks are measured by {cells} sub-cells.",
            cells="\u00a0×\u00a0".join(map(say.fixed, model.subdivide)),
        )
    yield from _topography(study)
    if model.thickness:
        yield say("Blocks are {thickness} thick.", thickness=study.names.lengths([model.thickness]))
    if isinstance(model.density, float | int):
        yield say("Dry bulk density is {density} t/m³.", density=say.exact(model.density))


def _topography(study: Study) -> Iterator[str]:
    say, ground = study.say, study.spec.data.topography
    if ground is None:
        return
    if isinstance(ground, FromCollars):
        yield say(
            "What lies above the topography is left out. It was not surveyed, but made from "
            "the collars at the surface."
        )
    else:
        yield say(
            "What lies above the topography, {file}, is left out.", file=file_name(ground.file)
        )
    if study.run.has("topography_vertices"):
        (measured,) = study.query(
            "SELECT count(*) AS count, min(z) AS low, max(z) AS high "
            "FROM topography_vertices WHERE is_measured"
        )
        yield say(
            "It is triangulated through {count:# point|# points}, at elevations of {low} to "
            "{high}, and levels off beyond the outermost.",
            count=measured["count"],
            low=say.fixed(measured["low"]),
            high=study.names.lengths([round(measured["high"])]),
        )


def _volumes(study: Study) -> Table:
    """Only the columns that hold anything; empty where the blocks are all there is to tell."""
    say, found = study.say, study.rows("domain_volumes")
    parts = {
        "outside_volume": say("Outside the grid"),
        "earlier_volume": say("In an earlier domain"),
        "air_volume": say("Above the topography"),
        "mined_volume": say("Mined out"),
    }
    measures = {"solid_volume": say("Solid"), **parts, "block_volume": say("In the model")}
    measures = {key: it for key, it in measures.items() if any(row.get(key) for row in found)}
    is_checked = any(row.get("difference") is not None for row in found)
    multiple = units.volume(row[key] for row in found for key in measures)
    limit, rows = study.spec.review.solid_volume, []
    for row in found if is_checked or measures.keys() & parts else ():
        cells = [multiple.show(say, row[key]) for key in measures]
        cells += [say.percent(row["difference"], signed=True)] * is_checked
        is_off = abs(row["difference"] or 0) > limit * (1 + 1e-9)
        rows.append(
            Row([study.names.domain(row["domain"]), *cells], "attention" if is_off else "plain")
        )
    columns = [
        Column(say("Domain"), holds="text"),
        *(Column(title, multiple.unit) for title in measures.values()),
        *[Column(say("Difference"), "%")] * is_checked,
    ]
    notes = [
        say(
            "Each cubic metre counts in the first column after the solid's that applies to it. "
            "The difference sets the volume in the model against the true volume of that part: it "
            "is the error of representing it by blocks."
        )
    ] * is_checked
    if uncovered := sum(row.get("uncovered_volume") or 0 for row in found):
        notes.append(
            say(
                "{volume} m³ lie beyond the edge of the topography, and were kept as rock.",
                volume=uncovered,
            )
        )
    return Table(say("Where the volume of each domain goes"), columns, rows, notes)


def _mined(study: Study) -> Table:
    say, found, rows = study.say, study.rows("mined_volumes"), []
    multiple = units.volume(row["volume"] for row in found)
    for name, parts in group_by(found, "name").items():
        mined = [row for row in parts if row["volume"]]
        for index, row in enumerate(mined):
            cells = [study.names.domain(row["domain"]), multiple.show(say, row["volume"])]
            rows.append(Row(["" if index else words(name), *cells]))
        rows += [Row([words(name), "–", say.fixed(0)], "attention")] * (not mined)
    columns = [
        *(Column(title, holds="text") for title in (say("Working"), say("Domain"))),
        Column(say("Volume"), multiple.unit),
    ]
    notes = [say("Where workings overlap, the first one listed counts.")] * (
        len({row["name"] for row in found}) > 1
    )
    return Table(say("Mined-out volumes"), columns, rows, notes)
