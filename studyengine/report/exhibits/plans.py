"""The whole study seen from above."""

from collections.abc import Iterator

import numpy as np
from matplotlib.artist import Artist
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Polygon

from studyengine.geostat.arrays import Floats
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.geometry.plane import Plane
from studyengine.report.document.model import Figure
from studyengine.report.drawing import maps, style
from studyengine.report.drawing.cuts import Cut, levelled
from studyengine.report.drawing.sheet import WIDTH
from studyengine.report.exhibits.block_maps import place_along
from studyengine.report.names import with_unit, words
from studyengine.report.study import Study
from studyengine.spec.sections.resources.categorizations import CATEGORIES
from studyengine.spec.sections.resources.terms import terms_of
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
        corners = _real_corners(study, model.grid)[:, :2]
        box = {"x": [*box["x"], *corners[:, 0]], "y": [*box["y"], *corners[:, 1]]}
    limits = maps.extent(np.array(box["x"])), maps.extent(np.array(box["y"]))
    frame = maps.Frame("", names.real_axis("x"), names.real_axis("y"), *limits)
    sheet = maps.MapSheet(say, [[frame]], 3.1)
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
        outline = Polygon(_outline(corners), fill=False, color=style.ORANGE, ls="--")
        legend[say("Block model")] = axes.add_patch(outline)
    sheet.legend(legend)
    yield sheet.finish(say("Plan of the drillholes") if holes else say("Plan of the samples"))


def _real_corners(study: Study, grid: Grid) -> Floats:
    for row in study.rows("vein_plane"):
        origin = row["easting"], row["northing"], row["elevation"]
        return Plane(origin, row["dip"], row["dip_azimuth"]).real(grid.corners)
    return grid.corners


def resource_plan(study: Study, name: str) -> Iterator[Figure]:
    say, terms = study.say, terms_of(study.spec, name)
    tested, category = terms.grades[terms.tested], quoted(terms.categorization)
    grade, tonnes = quoted(tested.column), f"tonnes * {terms.share}"
    without_inferred = f"weighted_avg(if({category} <> 'inferred', {grade}, NULL), {tonnes})"
    mean = f"round(coalesce({without_inferred}, weighted_avg({grade}, {tonnes})), 9)"
    picture = _from_above(
        study,
        f"{mean}, min(list_position(?, {category})) - 1",
        f"{terms.reaches_cutoff} AND {category} IS NOT NULL AND volume * {terms.share} > 0",
        list(CATEGORIES),
    )
    if picture is None:
        return
    labels = study.names.axis("x"), study.names.axis("y")
    limits = maps.extent(np.array(picture.x)), maps.extent(np.array(picture.y))
    frames = [maps.Frame(title, *labels, *limits) for title in (say("Grade"), say("Category"))]
    sheet = maps.MapSheet(say, [frames], 2.0)
    scale = maps.grade_scale(picture.values[picture.filled, 0])
    colours = [style.CATEGORY_COLOURS[category] for category in CATEGORIES]
    maps.draw_picture(sheet.panels[0], picture, scale)
    maps.draw_picture(sheet.panels[1], picture, maps.class_scale(colours), 1)
    label = with_unit(study.names.stated_grade(terms.tested, tested), tested.unit)
    sheet.colour_bar(scale, label, WIDTH / 2)
    sheet.key(
        sheet.panels[1],
        {study.names.category(it): Patch(color=style.CATEGORY_COLOURS[it]) for it in CATEGORIES},
    )
    yield sheet.finish(
        say("Long section of the Mineral Resource")
        if study.spec.vein
        else say(
            "Plan of the Mineral Resource. Each column of blocks shows its highest category and "
            "its mean grade, which takes in Inferred only where there is nothing else."
        )
    )


def estimate_plan(study: Study, estimator: str) -> Iterator[Figure]:
    say, grade = study.say, quoted(estimator)
    mean = f"round(weighted_avg({grade}, {_size(study)}), 9)"
    if (picture := _from_above(study, mean, f"{grade} IS NOT NULL")) is None:
        return
    labels = study.names.axis("x"), study.names.axis("y")
    limits = maps.extent(np.array(picture.x)), maps.extent(np.array(picture.y))
    frame = maps.Frame("", *labels, *limits)
    sheet = maps.MapSheet(say, [[frame]], 2.6)
    scale = maps.grade_scale(picture.values[picture.filled, 0])
    maps.draw_picture(sheet.panels[0], picture, scale)
    sheet.colour_bar(scale, study.names.grade(study.spec.estimates[estimator].variable))
    yield sheet.finish(
        say("Long section of {estimator}", estimator=study.names.estimator(estimator))
        if study.spec.vein
        else say(
            "Plan of {estimator}. Each column of blocks shows its mean estimate.",
            estimator=study.names.estimator(estimator),
        )
    )


def _size(study: Study) -> str:
    return "area" if study.spec.vein else "volume"


def _from_above(study: Study, values: str, where: str, *parameters: object) -> maps.Picture | None:
    """Aggregates over each upright column of the blocks that remain in the ground."""
    assert study.spec.block_model
    level = levelled(study.spec.block_model.grid)
    i, j, *found = study.arrays(
        f"""SELECT floor({place_along(level, 0)})::BIGINT, floor({place_along(level, 1)})::BIGINT,
        {values} FROM blocks WHERE {_size(study)} > 0 AND {where} GROUP BY 1, 2""",
        *parameters,
    )
    if not len(i):
        return None
    return Cut(level, 2, 0).picture(level, np.column_stack([i, j, 0 * i]), np.column_stack(found))


def _outline(points: Floats) -> Floats:
    from scipy.spatial import ConvexHull

    return np.asarray(points[ConvexHull(points - points[0], qhull_options="QJ").vertices])
