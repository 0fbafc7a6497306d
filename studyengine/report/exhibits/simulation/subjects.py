"""Each variable of each simulation in each domain: which are drawn, and what they are called."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from studyengine.geostat.arrays import Floats
from studyengine.report.document.model import Column, Row, Table
from studyengine.report.drawing import style
from studyengine.report.drawing.sheet import Sheet
from studyengine.report.drawing.ticks import by_decades
from studyengine.report.names import words
from studyengine.report.study import Record, Study, group_by

Legend = dict[str, Artist]
MOST_PANELS = 6
_SKEWED = 20  # the highest value over the lowest, beyond which an axis is logarithmic


class Subject(NamedTuple):
    simulation: str
    variable: str
    domain: str

    def rows(self, study: Study, view: str, **equal: object) -> list[Record]:
        return study.rows(view, **self._asdict(), **equal)

    def title(self, study: Study) -> str:
        """With the simulation's name only where another simulates the same."""
        text = study.names.in_domain(study.names.variable(self.variable), self.domain)
        rivals = study.rows("simulation_means", variable=self.variable, domain=self.domain)
        return f"{text} ({words(self.simulation)})" if len(rivals) > 1 else text


def subject_of(row: Record) -> Subject:
    return Subject._make(row[key] for key in Subject._fields)


def chosen(study: Study, view: str, most: int, check: str = "") -> tuple[list[Subject], int]:
    """Each variable in its largest domain, then in its next; and of how many.

    Those that fail the review check take up to half of the places.
    """
    present = {subject_of(row) for row in study.rows(view)}
    rows = [row for row in study.rows("simulation_means") if subject_of(row) in present]
    rank = {
        subject_of(row): place
        for own in group_by(rows, "simulation", "variable").values()
        for place, row in enumerate(sorted(own, key=lambda it: -it["blocks"]))
    }
    ranked = sorted(rank, key=rank.__getitem__)
    failed = [it for it in ranked if needs_attention(study, it, check)][: most // 2]
    shown = [*dict.fromkeys([*failed, *ranked])][:most]
    return [it for it in rank if it in shown], len(rank)


def needs_attention(study: Study, subject: Subject, *checks: str) -> bool:
    own = {"subject": subject.simulation, "variable": subject.variable, "domain": subject.domain}
    return any(it["name"] in checks for it in study.rows("review_checks", passed=False, **own))


def subjects_table(
    study: Study,
    view: str,
    caption: str,
    columns: Sequence[Column],
    cells: Callable[[Record], Sequence[str]],
    notes: Sequence[str] = (),
    checks: Sequence[str] = (),
) -> Table:
    """A row to a subject, marked where it fails one of the review checks."""
    rows = []
    for record in study.rows(view):
        subject = subject_of(record)
        look = needs_attention(study, subject, *checks)
        rows.append(Row([subject.title(study), *cells(record)], "attention" if look else "plain"))
    return Table(caption, [Column(study.say("Variable"), holds="text"), *columns], rows, notes)


def small_multiples(study: Study, count: int) -> Sheet:
    columns = 2 if count in (1, 2, 4) else 3
    return Sheet(study.say, count, columns, 1.3 if count > 2 else 1.6)


def by_axis(
    study: Study, view: str, check: str = ""
) -> tuple[Sheet, list[tuple[Axes, Subject, str]], int, int]:
    """A panel to each subject and axis of the grid; and how many subjects, of how many."""
    axes = sorted({row["axis"] for row in study.rows(view)}, key="xiyjzk".index)
    subjects, count = chosen(study, view, 3 if len(axes) == 3 else MOST_PANELS, check)
    columns = 4 if len(axes) == 2 and len(subjects) > 3 else max(len(axes), 2)
    sheet = Sheet(study.say, len(subjects) * len(axes), columns, 1.0 if len(subjects) > 1 else 1.4)
    places = ((subject, axis) for subject in subjects for axis in axes)
    panels = []
    for panel, (subject, axis) in zip(sheet.panels, places, strict=True):
        if subject.rows(study, view, axis=axis):
            panels.append((panel, subject, axis))
        else:
            panel.set_visible(False)  # The domain is one block thick.
    return sheet, panels, len(subjects), count


def grade_axis(study: Study, axes: Axes, least: float, most: float) -> None:
    if most > _SKEWED * least > 0:
        axes.set_yscale("log")
        by_decades(study.say, axes.yaxis, least, most)


def columns_of(rows: Sequence[Record], *keys: str) -> Iterator[Floats]:
    return (np.array([row[key] for row in rows], dtype=np.float64) for key in keys)


def band(study: Study, axes: Axes, x: Floats, rows: Sequence[Record]) -> Legend:
    """The mean of the realizations, and the band that holds nine in ten of them."""
    low, mean, high = columns_of(rows, "low", "mean", "high")
    area = axes.fill_between(x, low, high, color=style.SKY, alpha=0.4, linewidth=0)
    (line,) = axes.plot(x, mean, color=style.BLUE)
    return {study.say("Mean of the realizations"): line, study.say("90% of the realizations"): area}
