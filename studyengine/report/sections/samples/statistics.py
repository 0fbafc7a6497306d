"""What compositing, capping and declustering did to the grades, and how the grades vary."""

from collections.abc import Iterator

from studyengine.report.document.model import (
    Block,
    Column,
    Detail,
    Figure,
    Heading,
    Paragraph,
    Row,
    Table,
)
from studyengine.report.exhibits.statistics import boxes, capping, distributions, relations
from studyengine.report.exhibits.statistics.choice import chosen
from studyengine.report.exhibits.statistics.declustering import declustering
from studyengine.report.exhibits.statistics.lengths import sample_lengths
from studyengine.report.language import decimals_for
from studyengine.report.sections.samples import density
from studyengine.report.sections.samples.compositing import compositing
from studyengine.report.study import Record, Study

_IN_THE_BODY = 12  # variables times domains; the tables of further variables go to the appendix


def section(study: Study) -> Iterator[Block]:
    say, (main, rest) = study.say, _main_and_rest(study)
    yield Heading(say("Statistics"), 1)
    yield Heading(say("Compositing"))
    yield from compositing(study)
    if sentences := list(density.method(study)):
        yield Paragraph.of(*sentences)
    yield from sample_lengths(study)
    yield Heading(say("Distributions"))
    yield _by_stage(study, main, say("Statistics at each stage"))
    yield from distributions.histograms(study)
    yield from distributions.probability_plots(study)
    yield from _domains_compared(study)
    further = _by_stage(study, rest, say("Further variables at each stage"))
    yield Detail([further, *distributions.quantile_plots(study)])
    yield Heading(say("Capping"))
    if not study.spec.capping and study.rows("metal_deciles"):
        yield Paragraph.of(say("No grade is capped. These figures show what a cap would do."))
    yield capping.caps(study)
    yield from capping.metal_curves(study)
    yield capping.deciles(study, main, say("Metal by decile"))
    yield Detail([capping.deciles(study, rest, say("Metal of further variables by decile"))])
    yield Heading(say("Declustering"))
    yield from declustering(study)
    yield Heading(say("Correlation and drift"))
    yield relations.correlations(study)
    yield Detail([*relations.scatter_matrix(study), *relations.drift(study)])


def _main_and_rest(study: Study) -> tuple[list[str], list[str]]:
    count = max(1, _IN_THE_BODY // len(study.spec.domain_names))
    return study.variables[:count], study.variables[count:]


def _domains_compared(study: Study) -> Iterator[Figure]:
    say = study.say
    final = [
        row for row in study.rows("statistics", stage="declustered") if row.get("p05") is not None
    ]
    groups, omitted = chosen(study, final, boxes.MOST_VARIABLES, boxes.MOST_BOXES)
    if any(len(by_domain) > 1 for by_domain in groups.values()):
        named = {
            name: [(study.names.domain(domain), row) for domain, (row,) in by_domain.items()]
            for name, by_domain in groups.items()
        }
        yield boxes.box_plots(study, named, say("Domains compared, at the last stage."), omitted)


def _by_stage(study: Study, variables: list[str], caption: str) -> Table:
    say = study.say
    titles = (
        *(say("Count"), say("Mean"), say("SD"), say("CV"), say("Min.")),
        *(say("Q1"), say("Median"), say("Q3"), say("Max.")),
    )
    rows = []
    for variable in variables:
        own = [
            row
            for domain in study.spec.domain_names
            if (stages := _stages(study, variable, domain))
            for row in _rows(study, domain, stages)
        ]
        rows += [Row([study.names.grade(variable)], "group"), *own] if own else []
    note = say("SD: standard deviation. CV: coefficient of variation. Q1 and Q3: quartiles.")
    if study.spec.data.drillholes:
        note += " " + say("Samples are weighted by length.")
    if study.spec.vein:
        note += " " + say("The grades of intercepts are not weighted by thickness here.")
    labels = [Column(title, holds="text") for title in (say("Domain"), say("Stage"))]
    return Table(caption, [*labels, *map(Column, titles)], rows, [note])


def _stages(study: Study, variable: str, domain: str) -> dict[str, Record]:
    """The stages that the spec has for this variable and domain, by title."""
    say, spec = study.say, study.spec
    # A cap on a grade lowers its accumulation, and the other way round.
    pairs = spec.vein.accumulations(spec).items() if spec.vein else ()
    linked = next((pair for pair in pairs if variable in pair), [variable])
    stages = (
        ("samples", say("Samples"), True),
        ("composites", study.names.samples, spec.composites or spec.vein),
        ("capped", say("Capped"), any(domain in spec.capping.get(it, {}) for it in linked)),
        ("declustered", say("Declustered"), spec.declustering),
    )
    rows = study.rows("statistics", variable=variable, domain=domain)
    found = {row["stage"]: row for row in rows if row["mean"] is not None}
    return {title: found[stage] for stage, title, applies in stages if applies and stage in found}


def _rows(study: Study, domain: str, stages: dict[str, Record]) -> Iterator[Row]:
    """The stages share their decimals, so that they can be compared down the column."""
    decimals = max(0, decimals_for(max(abs(row["mean"]) for row in stages.values())))
    places = {"count": 0, "cv": 2}
    keys = ("count", "mean", "std", "cv", "min", "p25", "median", "p75", "max")
    for index, (title, row) in enumerate(stages.items()):
        # A value far above the mean, such as the maximum, still has only three figures.
        own = {key: min(decimals, max(0, decimals_for(row[key]))) for key in keys if row[key]}
        cells = (study.say.fixed(row[key], (own | places).get(key, decimals)) for key in keys)
        yield Row(["" if index else study.names.domain(domain), title, *cells])
