"""Variograms: how they were computed, the models, and how the two agree."""

from collections.abc import Iterator

from studyengine.report.document.model import Block, Column, Heading, Row, Table
from studyengine.report.exhibits.ellipsoids import axis_cells, axis_columns, axis_note
from studyengine.report.exhibits.variogram_plots import variogram_plots
from studyengine.report.names import words
from studyengine.report.study import Study, ratio


def section(study: Study) -> Iterator[Block]:
    yield Heading(study.say("Variography"), 1)
    yield _directions(study)
    yield _models(study)
    yield from variogram_plots(study)


def _directions(study: Study) -> Table:
    say, rows = study.say, []
    for name, variogram in study.spec.variograms.items():
        if not (experimental := variogram.experimental):
            continue
        for index, (title, direction) in enumerate(experimental.directions.items()):
            numbers = direction.azimuth, direction.plunge, direction.tolerance
            cells = map(say.exact, (*numbers, experimental.lag, experimental.lags))
            subject = "" if index else study.names.variogram(name)
            rows.append(Row([subject, study.names.direction(title), *cells]))
    columns = [
        Column(say("Variogram"), holds="text"),
        Column(say("Direction"), holds="text"),
        *(Column(title, "°") for title in (say("Azimuth"), say("Plunge"), say("Tolerance"))),
        Column(say("Lag"), study.length_unit),
        Column(say("Lags")),
    ]
    return Table(say("Directions of the experimental variograms"), columns, rows)


def _models(study: Study) -> Table:
    say, rows = study.say, []
    shapes = {
        "spherical": say("Spherical"),
        "exponential": say("Exponential"),
        "gaussian": say("Gaussian"),
        "cubic": say("Cubic"),
    }
    for name, variogram in study.spec.variograms.items():
        if not (model := variogram.model):
            continue
        parts = [(say("Nugget"), model.nugget, [""] * len(axis_columns(study)))]
        for number, structure in enumerate(model.structures, start=1):
            axes = axis_cells(study, section="variograms", name=name, structure=number)
            parts.append((shapes.get(structure.type, words(structure.type)), structure.sill, axes))
        total = sum(sill for _, sill, _ in parts)
        rows.append(Row([study.names.variogram(name)], "group"))
        rows += [
            Row([title, say.exact(sill), say.percent(ratio(sill, total)), *axes])
            for title, sill, axes in parts
        ]
    columns = [
        Column(say("Structure"), holds="text"),
        Column(say("Sill")),
        Column(say("Share"), "%"),
        *axis_columns(study),
    ]
    notes = [
        say("Each sill is the structure's own contribution. Ranges are practical ranges."),
        axis_note(study),
    ]
    return Table(say("Variogram models"), columns, rows, notes)
