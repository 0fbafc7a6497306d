"""The production volumes of a categorization by simulation."""

from collections.abc import Iterator

from studyengine.report.document.model import Column, Row, Table
from studyengine.report.exhibits.categories.common import Quantity
from studyengine.report.exhibits.uncertainty.common import cutoffs_in_words, dilution_in_words
from studyengine.report.names import words
from studyengine.report.study import Record, Study, group_by
from studyengine.spec.sections.resources.categorizations import Simulated

_EXTENTS = ("least", "median", "greatest")


def volumes_table(study: Study, name: str) -> Iterator[Table]:
    say, settings = study.say, study.spec.categorizations[name]
    if not isinstance(settings, Simulated):
        return
    found, rows = study.rows("category_volumes", categorization=name), []
    quantity = Quantity(study, (_held(row, "greatest") for row in found))
    for domain, own in group_by(found, "domain").items():
        if study.spec.domains:
            rows.append(Row([study.names.domain(domain)], "group"))
        for row in own:
            cells = [
                study.names.category(row["category"]),
                study.names.lengths(settings.limits_in(domain)[row["category"]]),
                *(quantity.show(_held(row, it)) for it in _EXTENTS),
                say.percent(row["passing"] / row["blocks"]),
            ]
            rows.append(Row(cells))
    titles = say("Least"), say("Median"), say("Greatest")
    columns = [
        Column(say("Category"), holds="text"),
        Column(say("Production volume"), holds="text"),
        *(Column(title, quantity.column().unit, band=say("What it holds")) for title in titles),
        Column(say("Blocks that pass"), "%"),
    ]
    caption = say("Production volumes of {name}", name=words(name))
    yield Table(caption, columns, rows, [*filter(None, _notes(study, settings))])


def _held(row: Record, extent: str) -> Record:
    return {key: row[f"{extent}_{key}"] for key in ("volume", "tonnes")}


def _notes(study: Study, settings: Simulated) -> Iterator[str]:
    say = study.say
    yield say(
        "The volume is centred on each block in turn, and holds the simulated blocks of its "
        "domain. At an edge it holds less, and is tested on what it holds. The tolerance is about "
        "the mean of {count} realizations.",
        count=study.spec.simulations[settings.simulation].realizations,
    )
    if settings.cutoff is not None:
        yield cutoffs_in_words(
            study, settings.cutoff, settings.simulation, settings.tested(study.spec)
        )
    yield dilution_in_words(study, diluted=settings.diluted)
    yield say(
        "The simulation takes the domains, the histogram and the variogram as known, so a large "
        "volume can pass far from any sample."
    )
