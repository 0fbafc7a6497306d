"""Histograms and box plots of the composites."""

from collections.abc import Iterator

from matplotlib.artist import Artist
from matplotlib.axis import Axis
from matplotlib.ticker import LogLocator, NullLocator

from studyengine.report.document.model import Figure
from studyengine.report.drawing import style
from studyengine.report.drawing.sheet import Sheet, shortened
from studyengine.report.drawing.ticks import Ticks
from studyengine.report.study import Record, Study

_MOST_HISTOGRAMS = 12
_FEWEST_BOXES = 3
_CROWDED = 60  # per cent of the values in the first bin


def histograms(study: Study) -> Iterator[Figure]:
    say, names = study.say, study.names
    every = [
        (variable, domain, bins)
        for variable in study.variables
        for domain in study.spec.domain_names
        if (bins := study.rows("histograms", variable=variable, domain=domain))
    ]
    if not every:
        return
    shown = every[:_MOST_HISTOGRAMS]
    sheet = Sheet.fitting(say, len(shown))
    legend: dict[str, Artist] = {}
    for axes, (variable, domain, bins) in zip(sheet.panels, shown, strict=True):
        edges = [row["low"] for row in bins] + [bins[-1]["high"]]
        shares = [100 * row["share"] for row in bins]
        axes.stairs(shares, edges, fill=True, facecolor=style.SKY, edgecolor=style.BLUE, lw=0.6)
        if bins[0]["scale"] == "log":
            axes.set_xscale("log")
            _by_decades(study, axes.xaxis, edges[-1] / edges[0])
        elif _CROWDED < shares[0] < 100:  # or else the tail, where the cap lies, cannot be seen
            axes.set_yscale("log")
            _by_decades(study, axes.yaxis, 100 / min(filter(None, shares)))
        for cap in study.rows("caps", variable=variable, domain=domain):
            legend[say("Cap")] = axes.axvline(cap["cap"], color=style.VERMILION, ls="--", lw=0.9)
        title = names.in_domain(names.variable(variable), domain)
        sheet.label(axes, title, names.grade(variable), say("Frequency (%)"))
    sheet.legend(legend)
    sentences = [say("Histograms before capping.") if study.spec.capping else say("Histograms.")]
    if study.spec.declustering:
        sentences.append(say("Frequencies are declustered."))
    if any(bins[0]["scale"] == "log" for _, _, bins in shown):
        sentences.append(say("A logarithmic grade axis leaves out values of zero."))
    if len(every) > len(shown):
        sentences.append(say("{shown} of {all} are shown.", shown=len(shown), all=len(every)))
    yield sheet.finish(" ".join(sentences))


def _by_decades(study: Study, axis: Axis, span: float) -> None:
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if span < 100 else (1,), numticks=6))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(Ticks(study.say))


def box_plots(study: Study, final: dict[str, list[Record]]) -> Iterator[Figure]:
    """`final` holds each variable's statistics by domain, at their last stage."""
    final = {variable: rows for variable, rows in final.items() if len(rows) >= _FEWEST_BOXES}
    if not final:
        return
    shown = list(final.items())[:8]
    tallest = max(len(rows) for _, rows in shown)
    height = min(0.25 + 0.12 * tallest, 7.5 / ((len(shown) + 1) // 2) - 0.64)
    sheet = Sheet(study.say, len(shown), min(2, len(shown)), height, left=1.05)
    for axes, (variable, rows) in zip(sheet.panels, shown, strict=True):
        places = range(len(rows))
        low, high = [row["p25"] for row in rows], [row["p75"] for row in rows]
        axes.hlines(places, low, high, color=style.SKY, linewidth=5)
        (median,) = axes.plot([row["median"] for row in rows], places, "|", color=style.NAVY, ms=6)
        (mean,) = axes.plot([row["mean"] for row in rows], places, "o", color=style.VERMILION)
        axes.set_yticks(places, [shortened(study.names.domain(row["domain"]), 1) for row in rows])
        axes.set_ylim(len(rows) - 0.4, -0.6)
        sheet.label(axes, study.names.variable(variable), study.names.grade(variable))
    sheet.legend({study.say("Median"): median, study.say("Mean"): mean})
    yield sheet.finish(study.say("Domains compared. Bars span the middle half of the values."))
