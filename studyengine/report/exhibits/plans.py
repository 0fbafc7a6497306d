"""The whole study seen from above."""

from collections.abc import Iterator

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle

from studyengine.report.document.model import Figure
from studyengine.report.drawing import maps, style
from studyengine.report.drawing.sheet import WIDTH
from studyengine.report.exhibits.block_maps import block_size
from studyengine.report.names import words
from studyengine.report.study import Study
from studyengine.spec.sections.resources.categorizations import CATEGORIES
from studyengine.sql import quoted

_MOST_NAMED_HOLES = 20


def data_plan(study: Study) -> Iterator[Figure]:
    say, names, model = study.say, study.names, study.spec.block_model
    located = "SELECT x, y FROM samples" + " UNION ALL SELECT x, y FROM traces" * study.run.has(
        "traces"
    )
    (box,) = study.query(f"SELECT [min(x), max(x)] AS x, [min(y), max(y)] AS y FROM ({located})")
    if box["x"][0] is None:
        return
    legend: dict[str, Artist] = {}
    if model:
        (west, south), (width, height) = model.origin[:2], np.multiply(model.size, model.count)[:2]
        box = {"x": [*box["x"], west, west + width], "y": [*box["y"], south, south + height]}
    limits = maps.extent(np.array(box["x"])), maps.extent(np.array(box["y"]))
    sheet = maps.MapSheet(say, [[maps.Frame("", names.axis("x"), names.axis("y"), *limits)]], 3.1)
    (axes,) = sheet.panels

    for index, source in enumerate(study.spec.data.points):
        x, y = study.arrays(
            "SELECT DISTINCT x, y FROM samples WHERE source = ? ORDER BY ALL", source
        )
        colour = style.series_colour(index + bool(study.spec.data.drillholes))
        maps.draw_points(axes, x, y, colour, 7 if len(x) < 1000 else 1.5)
        legend[words(source)] = Line2D([], [], color=colour, marker="o", linestyle="")
    if holes := study.rows("holes"):
        hole, x, y = study.arrays("SELECT hole, x, y FROM traces ORDER BY hole, depth")
        traces = np.split(np.column_stack([x, y]), np.flatnonzero(hole[1:] != hole[:-1]) + 1)
        lines = LineCollection(traces, color=style.GREY, linewidth=0.5, rasterized=len(x) > 50_000)
        axes.add_collection(lines)
        x, y = np.array([(row["x"], row["y"]) for row in holes]).T
        maps.draw_points(axes, x, y, style.NAVY, 6)
        legend[say("Collar")] = Line2D([], [], color=style.NAVY, marker="o", linestyle="")
        legend[say("Hole trace")] = Line2D([], [], color=style.GREY, linewidth=0.5)
        for row in holes if len(holes) <= _MOST_NAMED_HOLES else ():
            maps.name_point(axes, row["x"], row["y"], row["hole"])
    if model:
        outline = Rectangle((west, south), width, height, fill=False, color=style.ORANGE, ls="--")
        legend[say("Block model")] = axes.add_patch(outline)
    sheet.legend(legend)
    yield sheet.finish(say("Plan of the drillholes") if holes else say("Plan of the samples"))


def resource_plan(study: Study, name: str) -> Iterator[Figure]:
    say, statement = study.say, study.spec.statements[name]
    estimator = statement.grades[statement.cutoff.grade]
    grade, category = quoted(estimator), quoted(statement.categorization)
    x, y, grades, best = study.arrays(
        f"""SELECT x, y, round(sum({grade} * tonnes) / sum(tonnes), 9),
        min(list_position(?, {category})) - 1
        FROM blocks WHERE {grade} >= ? AND {category} IS NOT NULL GROUP BY x, y""",
        list(CATEGORIES),
        statement.cutoff.at,
    )
    if not len(x):
        return
    size = block_size(study, "x"), block_size(study, "y")
    labels = study.names.axis("x"), study.names.axis("y")
    limits = maps.extent(x, size[0]), maps.extent(y, size[1])
    frames = [maps.Frame(title, *labels, *limits) for title in (say("Grade"), say("Category"))]
    sheet = maps.MapSheet(say, [frames], 2.0)
    scale = maps.grade_scale(grades)
    colours = [style.CATEGORY_COLOURS[category] for category in CATEGORIES]
    maps.draw_cells(sheet.panels[0], x, y, size, grades, scale)
    maps.draw_cells(sheet.panels[1], x, y, size, best, maps.class_scale(colours))
    sheet.colour_bar(scale, study.names.grade(study.spec.estimators[estimator].variable), WIDTH / 2)
    sheet.key(
        sheet.panels[1],
        {study.names.category(it): Patch(color=style.CATEGORY_COLOURS[it]) for it in CATEGORIES},
    )
    yield sheet.finish(
        say(
            "Plan of the Mineral Resource. Each column of blocks shows its mean grade and "
            "highest category."
        )
    )


def estimate_plan(study: Study, estimator: str) -> Iterator[Figure]:
    say, grade = study.say, quoted(estimator)
    x, y, grades = study.arrays(
        f"""SELECT x, y, round(sum({grade} * volume) / sum(volume), 9)
        FROM blocks WHERE {grade} IS NOT NULL GROUP BY x, y"""
    )
    if not len(x):
        return
    size = block_size(study, "x"), block_size(study, "y")
    labels = study.names.axis("x"), study.names.axis("y")
    frame = maps.Frame("", *labels, maps.extent(x, size[0]), maps.extent(y, size[1]))
    sheet = maps.MapSheet(say, [[frame]], 2.6)
    scale = maps.grade_scale(grades)
    maps.draw_cells(sheet.panels[0], x, y, size, grades, scale)
    sheet.colour_bar(scale, study.names.grade(study.spec.estimators[estimator].variable))
    yield sheet.finish(
        say(
            "Plan of {estimator}. Each column of blocks shows its mean estimate.",
            estimator=study.names.estimator(estimator),
        )
    )
