"""How the weights were found, and what they depend on."""

from collections.abc import Iterator

from matplotlib.artist import Artist

from studyengine.report.document.model import Block, Column, Figure, Paragraph, Row, Table
from studyengine.report.drawing import style
from studyengine.report.drawing.sheet import Sheet
from studyengine.report.drawing.ticks import by_decades
from studyengine.report.exhibits.statistics.choice import caption, chosen, colour, column
from studyengine.report.names import with_unit
from studyengine.report.study import Record, Study
from studyengine.spec.sections.samples.composites import (
    CellDeclustering,
    InfluenceDeclustering,
    KrigingDeclustering,
)


def declustering(study: Study) -> Iterator[Block]:
    if study.spec.declustering:
        use = study.say("They apply to statistics and validation, not to the estimates.")
        if study.spec.simulations or study.spec.change_of_support:
            use += " " + study.say("They also shape any simulation or change of support.")
        yield Paragraph.of(_method(study), *_in_a_vein(study), use, *_remarks(study))
        yield _weights(study)
        yield from _sweep(study)


def _in_a_vein(study: Study) -> Iterator[str]:
    if study.spec.vein and isinstance(study.spec.declustering, InfluenceDeclustering):
        yield study.say("In a vein, a block's area stands for its volume.")


def _method(study: Study) -> str:
    say, names = study.say, study.names
    match study.spec.declustering:
        case CellDeclustering(size=size, offsets=offsets):
            return say(
                "Declustering weights come from cells of {size}, averaged over {offsets} placings.",
                size=names.lengths(size),
                offsets=offsets,
            )
        case InfluenceDeclustering(max_distance=None):
            return say("Declustering weights are the volumes of the blocks nearest to each value.")
        case InfluenceDeclustering(max_distance=reach) if reach:
            return say(
                "Declustering weights are the volumes of the blocks nearest to each value, and "
                "within {distance} of it.",
                distance=names.lengths([reach]),
            )
    return say("Declustering weights are ordinary kriging weights, summed over the blocks.")


def _remarks(study: Study) -> Iterator[str]:
    say, spec = study.say, study.spec
    if isinstance(settings := spec.declustering, KrigingDeclustering):
        used = dict.fromkeys(str(settings.in_domain(it).variogram) for it in spec.domain_names)
        names = say.listed(map(study.names.variogram, used))
        yield say("Every variable is weighted with the variograms of {names}.", names=names)
    is_mined = study.rows("mined_volumes") or study.rows("mined_areas")
    if not isinstance(settings, CellDeclustering) and is_mined:
        yield say("Mined-out ground counts, as its data do.")


def _subject(study: Study, row: Record) -> str:
    domain, variable = row["domain"], row.get("variable")
    names = study.names
    return names.in_domain(names.variable(variable), domain) if variable else names.domain(domain)


def _weights(study: Study) -> Table:
    say, names = study.say, study.names
    titles = (
        names.samples,
        say("Least weight"),
        say("Greatest weight"),
        say("Without weight"),
        say("Effective number"),
    )
    return Table(
        say("Declustering weights"),
        [Column(say("Domain"), holds="text"), *map(Column, titles)],
        [
            Row(
                [
                    _subject(study, row),
                    say.fixed(row["composites"]),
                    *(say.fixed(row[key], 2) for key in ("min", "max")),
                    *(say.fixed(row[key]) for key in ("unweighted", "effective")),
                ]
            )
            for domain in study.spec.domain_names
            for row in study.rows("declustering_weights", domain=domain)
            if row.get("variable") in (None, *study.variables)
        ],
        [
            say("The mean weight is 1. The effective number is (Σw)² / Σw²."),
            *[say("A variable that only some of the data have is declustered among those.")]
            * any(row.get("variable") for row in study.rows("declustering_weights")),
        ],
    )


def _sweep(study: Study) -> Iterator[Figure]:
    say, names = study.say, study.names
    curves, omitted = chosen(study, study.rows("declustering_sweep"), 3, 6)
    if not curves:
        return
    sheet = Sheet.fitting(say, len(curves))
    legend: dict[str, Artist] = {}
    for axes, (variable, by_domain) in zip(sheet.panels, curves.items(), strict=True):
        for domain, rows in by_domain.items():
            ink = colour(study, domain)
            (legend[names.domain(domain)],) = axes.plot(
                column(rows, "size"), column(rows, "mean"), ".-", color=ink
            )
            for row in study.rows("statistics", stage="capped", variable=variable, domain=domain):
                axes.axhline(row["mean"], color=ink, ls=":", lw=0.8)
        size = next(row["size"] for row in rows if row["chosen"])
        used = axes.axvline(size, color=style.INK, ls="--", lw=0.7)
        (equal,) = axes.plot([], [], color=style.GREY, ls=":", lw=0.8)
        axes.set_xscale("log")
        by_decades(say, axes.xaxis, *axes.get_xlim())
        label = with_unit(say("Cell size along X"), study.length_unit)
        sheet.label(axes, names.variable(variable), label, names.grade(variable))
    marks = {say("Size used"): used, say("Equal weights"): equal}
    sheet.legend((legend if study.spec.domains else {}) | marks)
    yield sheet.finish(
        caption(
            say("Declustered mean against the size of the cells, with their shape kept."), omitted
        )
    )
