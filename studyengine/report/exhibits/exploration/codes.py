"""The codes of a category compared."""

from collections.abc import Iterator
from typing import Any

from matplotlib.artist import Artist

from studyengine.report.document.model import Block, Column, Figure, Row, Table
from studyengine.report.drawing import style
from studyengine.report.drawing.sheet import Sheet
from studyengine.report.exhibits.statistics.boxes import box_plots
from studyengine.report.exhibits.statistics.choice import caption, left_out
from studyengine.report.names import words
from studyengine.report.study import Record, Study, group_by

_MOST_CODES, _MOST_VARIABLES = 15, 4


def explored(study: Study) -> list[str]:
    """The most important first."""
    listed = study.spec.exploration.variables
    return study.variables if listed is None else listed


def mark(index: int) -> dict[str, Any]:
    """The colour and the shape of a code's points."""
    return {"color": style.series_colour(index), "marker": "os^D"[index % 4], "ls": ""}


def codes_of(study: Study, category: str | None) -> list[str]:
    """The commonest first."""
    return [*group_by(study.rows("code_statistics", category=category), "code")]


def by_code(study: Study, category: str) -> Iterator[Block]:
    say, every = study.say, codes_of(study, category)
    found = group_by(study.rows("code_statistics", category=category), "variable", "code")
    codes = every[:_MOST_CODES]
    groups = {
        name: own
        for name in explored(study)
        if (own := {code: found[name, code][0] for code in codes if (name, code) in found})
    }
    if len(codes) < 2:
        return
    shown = dict([*groups.items()][:_MOST_VARIABLES])
    omitted = caption(
        left_out(study, (len(shown), len(groups))),
        len(codes) < len(every)
        and say("Codes shown: the commonest {shown} of {all}.", shown=len(codes), all=len(every)),
    )
    title = study.names.variable(category)
    yield _table(study, title, codes, shown, omitted)
    boxes = {name: [(words(code), row) for code, row in own.items()] for name, own in shown.items()}
    yield box_plots(study, boxes, say("{category}: samples by code.", category=title), omitted)
    yield _mean_and_spread(study, title, codes, shown, omitted)


def _table(
    study: Study, title: str, codes: list[str], groups: dict[str, dict[str, Record]], omitted: str
) -> Table:
    say = study.say
    headings = say("Count"), say("Mean"), say("CV")
    rows = []
    for code in codes:
        cells = [words(code)]
        for row in (own.get(code, {}) for own in groups.values()):
            cells += [
                say.fixed(row.get("count", 0)),
                say.number(row.get("mean")),
                say.fixed(row.get("cv"), 2),
            ]
        rows.append(Row(cells))
    note = caption(study.spec.data.drillholes and say("Samples are weighted by length."), omitted)
    return Table(
        say("{category}: uncapped samples by code", category=title),
        [
            Column(say("Code"), holds="text"),
            *(Column(h, band=study.names.grade(name)) for name in groups for h in headings),
        ],
        rows,
        [note] if note else [],
    )


def _mean_and_spread(
    study: Study, title: str, codes: list[str], groups: dict[str, dict[str, Record]], omitted: str
) -> Figure:
    say = study.say
    sheet = Sheet.fitting(say, len(groups))
    legend: dict[str, Artist] = {}
    for axes, (name, own) in zip(sheet.panels, groups.items(), strict=True):
        for code, row in own.items():
            (legend[words(code)],) = axes.plot(
                row["mean"], row["std"], ms=4, **mark(codes.index(code))
            )
        sheet.label(axes, study.names.grade(name), say("Mean"), say("Standard deviation"))
    sheet.legend(legend)
    return sheet.finish(
        caption(
            say("{category}: standard deviation against mean, by code.", category=title), omitted
        )
    )
