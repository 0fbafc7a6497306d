"""The lengths of the samples."""

from collections.abc import Iterator

from matplotlib.artist import Artist

from studyengine.report.document.model import Figure, Paragraph
from studyengine.report.drawing import style
from studyengine.report.drawing.sheet import Sheet
from studyengine.report.exhibits.statistics.choice import caption, column
from studyengine.report.names import with_unit
from studyengine.report.study import Study

_FEWEST = 5  # samples, for their mean to be drawn


def sample_lengths(study: Study) -> Iterator[Figure | Paragraph]:
    say, names = study.say, study.names
    variable = next((v for v in study.variables if study.rows("sample_lengths", variable=v)), None)
    rows = study.rows("sample_lengths", variable=variable)
    if variable is None:
        return
    usual = max(rows, key=lambda row: row["count"])
    yield Paragraph.of(
        say(
            "Of the {count} samples with {variable}, {share}% are about {length} long.",
            count=sum(row["count"] for row in rows),
            variable=names.variable(variable),
            share=say.percent(usual["share"]),
            length=names.lengths([float(f"{usual['mean_length']:.2g}")]),
        )
    )
    if len(rows) < 2:
        return
    sheet = Sheet(say, 2, 2, 1.3)
    counts, grades = sheet.panels
    width, longest = rows[-2]["high"] - rows[-2]["low"], rows[-1]
    width *= 2 if rows[-2]["low"] == 0 else 1  # the first class is half of one
    is_open = longest["high"] - longest["low"] > 1.01 * width
    drawn = rows[:-1] if is_open else rows
    widths = [row["high"] - row["low"] for row in drawn]
    counts.bar(
        column(drawn, "low"),
        column(drawn, "share", 100),
        widths,
        align="edge",
        color=style.SKY,
        ec=style.BLUE,
        lw=0.5,
    )
    common = [row for row in drawn if row["count"] >= _FEWEST]
    sizes = [3 + 60 * row["share"] ** 0.5 for row in common]
    grades.scatter(column(common, "mean_length"), column(common, "mean"), sizes, style.BLUE, lw=0)
    legend: dict[str, Artist] = {}
    for axes in sheet.panels if study.spec.composites else []:
        assert study.spec.composites
        line = axes.axvline(study.spec.composites.length, color=style.VERMILION, ls="--", lw=0.9)
        legend[say("Composite length")] = line
    grades.set_xlim(counts.get_xlim())
    label = with_unit(say("Sample length"), study.length_unit)
    sheet.label(counts, say("Lengths"), label, say("Frequency (%)"))
    sheet.label(grades, say("Mean grade by length"), label, names.grade(variable))
    sheet.legend(legend)
    holes = study.spec.data.drillholes
    yield sheet.finish(
        caption(
            say(
                "Lengths of the samples with {variable}, in a domain or not.",
                variable=names.variable(variable),
            ),
            say("Larger dots stand for more samples."),
            holes
            and len(holes.intervals) > 1
            and say("Samples are split at the breaks of every table."),
            is_open
            and say(
                "Not drawn: {count:# sample|# samples} of up to {length}.",
                count=longest["count"],
                length=names.lengths([round(longest["high"], 1)]),
            ),
        )
    )
