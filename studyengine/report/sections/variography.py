"""Variograms: how they were computed, the models, and how the two agree."""

from collections.abc import Iterator

from studyengine.report.document.model import Block, Column, Heading, Paragraph, Row, Table
from studyengine.report.exhibits.ellipsoids import axis_cells, axis_columns, axis_note
from studyengine.report.exhibits.variogram_plots import variogram_plots
from studyengine.report.names import words
from studyengine.report.study import Study, ratio
from studyengine.spec.sections.variography.experimental import Experimental


def section(study: Study) -> Iterator[Block]:
    yield Heading(study.say("Variography"), 1)
    yield from _overview(study)
    yield _directions(study)
    yield _models(study)
    yield from variogram_plots(study)


def _overview(study: Study) -> Iterator[Block]:
    say = study.say
    models = [variogram.model for variogram in study.spec.variograms.values() if variogram.model]
    nuggets = sorted(it.nugget / (it.nugget + sum(s.sill for s in it.structures)) for it in models)
    if not nuggets:
        return
    low, high = (say.fixed(100 * share) for share in (nuggets[0], nuggets[-1]))
    yield Paragraph.of(
        say("The nugget effect is {share}% of the total sill.", share=low)
        if low == high
        else say(
            "The nugget effect is from {low}% to {high}% of the total sill.", low=low, high=high
        ),
        say("Models are in the units of the data, and are not standardized."),
    )


def _directions(study: Study) -> Table:
    say, rows = study.say, []
    # Variograms that are computed alike share their rows.
    alike: dict[str, tuple[Experimental, list[str]]] = {}
    for name, variogram in study.spec.variograms.items():
        if experimental := variogram.experimental:
            _, subjects = alike.setdefault(experimental.model_dump_json(), (experimental, []))
            subjects.append(study.names.variogram(name))
    for experimental, subjects in alike.values():
        every = len(subjects) == len(study.spec.variograms) > 1
        rows.append(Row([say("Every variogram") if every else "; ".join(subjects)], "group"))
        for title, direction in experimental.directions.items():
            numbers = direction.azimuth, direction.plunge, direction.tolerance
            cells = map(say.exact, (*numbers, experimental.lag, experimental.lags))
            rows.append(Row([study.names.direction(title), *cells]))
    columns = [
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
        parts = [(say("Nugget"), model.nugget, [""] * 2 * study.spec.data.dimensions)]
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
        *axis_columns(study, say("Range")),
    ]
    notes = [
        say("Each sill is the structure's own contribution. Ranges are practical ranges."),
        axis_note(study),
    ]
    return Table(say("Variogram models"), columns, rows, notes)
