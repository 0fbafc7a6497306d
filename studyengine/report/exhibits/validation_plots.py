"""Swath plots and cross-validation scatter plots."""

import itertools
from collections.abc import Iterator

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from studyengine.report.document.model import Figure
from studyengine.report.drawing import style
from studyengine.report.drawing.sheet import Sheet
from studyengine.report.study import Record, Study

_SWATH_ROWS_TO_A_PAGE = 4
_MOST_SWATH_ROWS = 8
_MOST_SCATTERS = 6


def swath_plots(study: Study) -> Iterator[Figure]:
    every = [
        (estimator, row["domain"])
        for estimator in study.principal_estimators
        for row in sorted(study.rows("global_means", estimator=estimator), key=_larger_first)
        if row["blocks"] and study.rows("swaths", estimator=estimator, domain=row["domain"])
    ]
    # The first variable is shown in its larger domains, and each other one in its largest.
    shown = [
        subject
        for rank, (_, subjects) in enumerate(itertools.groupby(every, key=lambda it: it[0]))
        for subject in [*subjects][: 1 if rank else _SWATH_ROWS_TO_A_PAGE]
    ][:_MOST_SWATH_ROWS]
    for start in range(0, len(shown), _SWATH_ROWS_TO_A_PAGE):
        caption = study.say("Swath plots. Each point is the mean of one slice of the model.")
        if len(every) > len(shown):
            caption += " " + study.say(
                "{shown} of {all} are shown.", shown=len(shown), all=len(every)
            )
        yield _swaths(study, shown[start : start + _SWATH_ROWS_TO_A_PAGE]).finish(caption)


def _larger_first(row: Record) -> int:
    return -int(row["blocks"] or 0)


def _swaths(study: Study, subjects: list[tuple[str, str]]) -> Sheet:
    say, names, estimators = study.say, study.names, study.spec.estimators
    directions = sorted({row["axis"] for row in study.rows("swaths")})
    sheet = Sheet(say, len(subjects) * len(directions), len(directions), 1.05)
    panels = iter(sheet.panels)
    legend: dict[str, Artist] = {}
    data = say("Declustered data") if study.spec.declustering else names.samples
    for estimator, domain in subjects:
        variable = estimators[estimator].variable
        nearest = [
            name
            for name, other in estimators.items()
            if (other.method, other.variable) == ("nearest_neighbor", variable)
            and name != estimator
        ]
        for direction, axes in zip(directions, panels, strict=False):
            rows = study.rows("swaths", estimator=estimator, domain=domain, axis=direction)
            legend[data] = _line(axes, rows, "composite_mean", color=style.GREY, lw=0.6, marker="o")
            for name in nearest[:1]:
                others = study.rows("swaths", estimator=name, domain=domain, axis=direction)
                line = _line(axes, others, "block_mean", color=style.ORANGE, lw=0.9)
                legend[say("Nearest neighbour")] = line
            legend[say("Block estimates")] = _line(axes, rows, "block_mean", color=style.BLUE)
            axes.update_datalim([(0, 0)], updatex=False)
            title = names.in_domain(names.variable(variable), domain)
            sheet.label(axes, title, names.axis(direction), names.grade(variable))
    sheet.legend(legend)
    return sheet


def _line(axes: Axes, rows: list[Record], column: str, **look: str | float) -> Artist:
    rows = sorted(rows, key=lambda row: row["position"])
    values = np.array([row[column] for row in rows], dtype=float)
    (line,) = axes.plot([row["position"] for row in rows], values, markersize=1.6)
    line.set(**look)
    return line


def cross_validation_plots(study: Study) -> Iterator[Figure]:
    say, names = study.say, study.names
    every = [row for row in study.rows("cross_validation_summaries") if row["estimated"]]
    if not every:
        return
    shown = every[:_MOST_SCATTERS]
    sheet = Sheet.fitting(say, len(shown), square=True)
    legend: dict[str, Artist] = {}
    for axes, summary in zip(sheet.panels, shown, strict=True):
        estimate, actual = study.arrays(
            "SELECT estimate, actual FROM cross_validations "
            "WHERE name = ? AND domain = ? AND estimate IS NOT NULL ORDER BY ALL",
            summary["name"],
            summary["domain"],
        )
        dense = len(actual) > 1000
        look = {"markersize": 1.5 if dense else 2.8, "alpha": 0.25 if dense else 0.55, "mew": 0}
        axes.plot(estimate, actual, "o", color=style.BLUE, rasterized=dense)[0].set(**look)
        ends = np.array([min(0, actual.min(), estimate.min()), max(actual.max(), estimate.max())])
        ends[1] += 0.03 * (ends[1] - ends[0]) or 1
        legend[say("Equality")] = axes.plot(ends, ends, color=style.GREY, ls="--", lw=0.7)[0]
        if summary["slope"] is not None:
            fitted = summary["intercept"] + summary["slope"] * ends
            legend[say("Regression")] = axes.plot(ends, fitted, color=style.VERMILION)[0]
        axes.set(xlim=ends, ylim=ends)
        grade = names.grade(summary["variable"])
        sheet.label(
            axes,
            names.in_domain(names.cross_validation(summary["name"]), summary["domain"]),
            say("Estimated {grade}", grade=grade),
            say("Actual {grade}", grade=grade),
        )
    sheet.legend(legend)
    caption = say("Cross-validation. Each point is a value against its estimate from the others.")
    if len(every) > len(shown):
        caption += " " + say("{shown} of {all} are shown.", shown=len(shown), all=len(every))
    yield sheet.finish(caption)
