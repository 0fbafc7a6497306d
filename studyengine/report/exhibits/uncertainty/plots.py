"""Grade-tonnage curves with their bands, and maps of the blocks' uncertainty."""

from collections.abc import Iterator
from itertools import pairwise

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from studyengine.report.document.model import Figure
from studyengine.report.drawing import style
from studyengine.report.drawing.sheet import Sheet
from studyengine.report.exhibits.block_maps import value_maps
from studyengine.report.exhibits.uncertainty.common import Measure, level_name, measures
from studyengine.report.names import with_unit
from studyengine.report.study import Record, Study, group_by
from studyengine.sql import quoted

_BAND = "#bfe0f5"
_PROBABILITIES = (0, 0.1, 0.3, 0.5, 0.7, 0.9, 1)


def curves(study: Study, name: str) -> Iterator[Figure]:
    say, settings = study.say, study.spec.uncertainties[name]
    found = study.rows("uncertainty_curves", uncertainty=name)
    reached = {row["cutoff"] for row in found if row["volume"]}
    by_category = group_by((row for row in found if row["cutoff"] in reached), "category")
    parts = {
        it: by_category[it] for it in (None, "measured_indicated", "inferred") if it in by_category
    }
    if not parts:
        return
    shown, levels = measures(study, name, found, all_grades=False), settings.levels
    band = min(levels, key=levels.__getitem__), max(levels, key=levels.__getitem__)
    sheet = Sheet(say, len(parts) * len(shown), len(shown), 1.6)
    cutoff = say("Cut-off, {grade}", grade=with_unit(shown[1].title, shown[1].unit))
    panels = iter(sheet.panels)
    for category, rows in parts.items():
        for measure, axes in zip(shown, panels, strict=False):
            _draw(axes, measure, group_by(rows, "statistic"), band)
            title = study.names.category(category) if category else ""
            sheet.label(axes, title, cutoff, with_unit(measure.title, measure.unit))
    legend: dict[str, Artist] = {say("Mean of the realizations"): Line2D([], [], color=style.BLUE)}
    low, high = (level_name(study, levels[it]) for it in band)
    if low != high:
        legend[say("{low} to {high}", low=low, high=high)] = Patch(color=_BAND)
    if any(row["statistic"] == "estimate" for row in found):
        legend[say("Estimate")] = Line2D([], [], color=style.VERMILION, linestyle="--")
    sheet.legend(legend)
    yield sheet.finish(
        say(
            "Grade-tonnage curves of the realizations. They are not a statement of Mineral "
            "Resources."
        )
    )


def _draw(axes: Axes, measure: Measure, by: dict[str, list[Record]], band: tuple[str, str]) -> None:
    cutoffs = [row["cutoff"] for row in by["mean"]]
    low, high = (measure.values(by[it]) for it in band)
    axes.fill_between(cutoffs, low, high, color=_BAND, linewidth=0)
    axes.plot(cutoffs, measure.values(by["mean"]), color=style.BLUE)
    if "estimate" in by:
        axes.plot(cutoffs, measure.values(by["estimate"]), color=style.VERMILION, linestyle="--")
    if measure.multiple:
        axes.set_ylim(bottom=0)


def probability_maps(study: Study, name: str) -> Iterator[Figure]:
    say = study.say
    if study.spec.uncertainties[name].cutoff is None:
        return
    column, colours = quoted(f"{name}_probability"), matplotlib.colormaps["cividis"]
    classes: dict[str | None, tuple[str, str]] = {}
    for place, ends in enumerate(pairwise(_PROBABILITIES)):
        low, high = (say.fixed(100 * it) for it in ends)
        colour = to_hex(colours(place / (len(_PROBABILITIES) - 2)))
        classes[str(place)] = f"{low}–{high}%", colour
    if study.query(f"SELECT 1 FROM blocks WHERE {column} IS NULL LIMIT 1"):
        classes[None] = say("Not simulated"), style.PALE
    reached = " + ".join(f"({column} >= {it})::INTEGER" for it in _PROBABILITIES[1:-1])
    caption = say("Probability that a block reaches the cut-off. White points are data.")
    yield value_maps(study, f"({reached})::VARCHAR", classes, caption)
