"""How finely the logs must be read for each unit to keep its length."""

from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Integers
from studyengine.geostat.classes import WASTE
from studyengine.geostat.sampling.downhole import Spans, composite_spans

_MOST_HALVINGS = 5
_MOST_STATIONS = 2_000_000
_MOST_ERROR = 0.1  # of a unit's length
_NEGLIGIBLE = 0.01  # of the length of all units


class Misreading(NamedTuple):
    """Of the unit whose length is read worst."""

    spacing: float
    logged: float
    read: float
    whole: float  # the logged length of all units
    enough: float  # a spacing that would read it rightly, or the finest that was tried


def misreading(intervals: Spans, classes: Integers, spacing: float) -> Misreading | None:
    """None if steps of `spacing` give every class but waste about its logged length."""
    count = classes.max(initial=WASTE) + 1
    classes, holes = np.maximum(classes, WASTE), intervals.runs(intervals.holes)
    logged = np.bincount(classes, intervals.lengths, count)
    whole = logged.sum() - logged[WASTE]
    allowed = np.maximum(_MOST_ERROR * logged, _NEGLIGIBLE * whole)

    def worst(step: float) -> tuple[float, float] | None:
        spans = composite_spans(holes, step, step / 2)
        rows = intervals.holding(spans.holes, spans.middles)
        read = np.bincount(classes[rows], spans.lengths, count)
        excess = np.abs(read - logged) - allowed
        excess[WASTE] = 0
        number = excess.argmax()
        return (logged[number], read[number]) if excess[number] > 0 else None

    if (lengths := worst(spacing)) is None:
        return None
    step = spacing
    for _ in range(_MOST_HALVINGS):
        if holes.lengths.sum() / step > _MOST_STATIONS / 2 or worst(step := step / 2) is None:
            break
    return Misreading(spacing, *lengths, whole, step) if step < spacing else None
