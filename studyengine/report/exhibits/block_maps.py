"""Plans and sections through the block model."""

from dataclasses import dataclass

from matplotlib.cm import ScalarMappable
from matplotlib.patches import Patch

from studyengine.report.document.model import Figure
from studyengine.report.drawing import maps
from studyengine.report.drawing.style import INK
from studyengine.report.study import Study
from studyengine.sql import quoted

# For each axis that is cut: the block index along it, and the axes across and up the page.
_CUTS = {"z": ("k", "x", "y"), "y": ("j", "x", "z"), "x": ("i", "y", "z")}


@dataclass(frozen=True)
class Cut:
    """One layer of blocks, centred at `position` along `axis`."""

    axis: str
    index: int
    position: float


def block_size(study: Study, axis: str) -> float:
    assert study.spec.block_model
    return float(study.spec.block_model.grid.size["xyz".index(axis)])


def cuts(study: Study) -> list[Cut]:
    """The layers that the most composites fall in, so that every figure shows the same ones."""
    assert study.spec.block_model
    found = []
    for axis in "zyx" if study.spec.data.dimensions == 3 else "z":
        index = _CUTS[axis][0]
        origin = study.spec.block_model.grid.origin["xyz".index(axis)]
        best = study.query(
            f"""SELECT layer, position
            FROM (SELECT {index} AS layer, min({axis}) AS position, count(*) AS blocks
                  FROM blocks GROUP BY 1)
            LEFT JOIN (SELECT floor(({axis} - ?) / ?) AS layer, count(*) AS composites
                       FROM composites WHERE domain IS NOT NULL GROUP BY 1) USING (layer)
            ORDER BY composites * blocks DESC NULLS LAST, blocks DESC, layer LIMIT 1""",
            origin,
            block_size(study, axis),
        )
        found += [Cut(axis, int(row["layer"]), row["position"]) for row in best]
    return found


def grade_maps(study: Study, estimator: str, layers: list[Cut], tallest: float) -> Figure:
    say, variable = study.say, study.spec.estimators[estimator].variable
    scale = maps.grade_scale(study.arrays(f"SELECT {quoted(estimator)} FROM blocks")[0])
    sheet = _sheet(study, layers, tallest, scale, quoted(estimator))
    for axes, cut in zip(sheet.panels, layers, strict=True):
        _, across, up = _CUTS[cut.axis]
        x, y, grades = study.arrays(
            f"""SELECT {across}, {up}, {quoted(variable)} FROM composites
            WHERE domain IS NOT NULL AND {quoted(variable)} IS NOT NULL
            AND abs({cut.axis} - ?) <= ? ORDER BY 3, 1, 2""",
            cut.position,
            block_size(study, cut.axis) / 2,
        )
        maps.draw_points(
            axes, x, y, scale.to_rgba(grades), 5 if cut.axis == "z" else 3, (INK, "white")
        )
    sheet.colour_bar(scale, study.names.grade(variable))
    return sheet.finish(
        say(
            "Block estimates of {estimator}. Points are the data within the blocks shown, on the "
            "same colour scale. Any grey block has no estimate.",
            estimator=study.names.estimator(estimator),
        )
    )


def class_maps(
    study: Study, column: str, classes: dict[str | None, tuple[str, str]], caption: str
) -> Figure:
    """`classes` gives each value of the column its label and colour."""
    layers = cuts(study)[:2]
    scale = maps.class_scale([colour for _, colour in classes.values()])
    position = f"list_position(?::VARCHAR[], {quoted(column)}) - 1"
    sheet = _sheet(study, layers, 2.4, scale, position, list(classes))
    for axes, cut in zip(sheet.panels, layers, strict=True):
        _, across, up = _CUTS[cut.axis]
        x, y = study.arrays(
            f"SELECT DISTINCT {across}, {up} FROM composites "
            f"WHERE abs({cut.axis} - ?) <= ? ORDER BY ALL",
            cut.position,
            block_size(study, cut.axis) / 2,
        )
        maps.draw_points(axes, x, y, "white", 2 if cut.axis == "z" else 0.6, [INK])
    sheet.legend({label: Patch(color=colour) for label, colour in classes.values()})
    return sheet.finish(caption)


def _sheet(
    study: Study,
    layers: list[Cut],
    tallest: float,
    scale: ScalarMappable,
    value: str,
    *parameters: object,
) -> maps.MapSheet:
    frames, cells = [], []
    for cut in layers:
        index, across, up = _CUTS[cut.axis]
        x, y, values = study.arrays(
            f"SELECT {across}, {up}, ({value})::DOUBLE FROM blocks WHERE {index} = ? "
            "ORDER BY volume, domain",
            *parameters,
            cut.index,
        )
        size = block_size(study, across), block_size(study, up)
        labels = study.names.axis(across), study.names.axis(up)
        limits = maps.extent(x, size[0] / 2), maps.extent(y, size[1] / 2)
        frames.append(maps.Frame(_title(study, cut), *labels, *limits))
        cells.append((x, y, size, values))
    sheet = maps.MapSheet(study.say, _arranged(frames), tallest)
    for axes, layer in zip(sheet.panels, cells, strict=True):
        maps.draw_cells(axes, *layer, scale)
    return sheet


def _arranged(frames: list[maps.Frame]) -> list[list[maps.Frame]]:
    """The last two frames share a row, unless that would make a long section too thin to read."""
    if all(frame.elongation < 3.2 for frame in frames[-2:]):
        return [row for row in (frames[:-2], frames[-2:]) if row]
    return [[frame] for frame in frames]


def _title(study: Study, cut: Cut) -> str:
    say, position = study.say, study.names.lengths([cut.position])
    if study.spec.data.dimensions == 2:
        return say("Plan")
    return {
        "z": say("Plan at elevation {position}", position=position),
        "y": say("Section at northing {position}", position=position),
        "x": say("Section at easting {position}", position=position),
    }[cut.axis]
