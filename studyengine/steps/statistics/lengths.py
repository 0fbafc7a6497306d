"""The lengths of the samples, by which a composite's length is chosen."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.sampling.statistics import class_means
from studyengine.steps.data.located import FILE, LOCATED, is_assayed, lengths_of
from studyengine.steps.domains.samples import AssignDomains
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import floats, is_known, rows_table

_CLASSES = 30


class _Class(NamedTuple):
    variable: str
    low: float
    high: float
    count: int  # type: ignore[assignment]
    share: float
    mean_length: float
    mean: float


class MeasureLengths(Step):
    """Of the assayed intervals, in a domain or not: none whose value came from `unsampled`."""

    samples: AssignDomains
    variables: list[str]

    @property
    def title(self) -> str:
        return "sample lengths"

    def compute(self, context: Context) -> Result:
        table = context.table(self.samples.data, LOCATED)
        table = table.filter(is_known(table, FILE) & is_known(table, "depth_to"))
        lengths = lengths_of(table)
        rows: list[_Class] = []
        for name in self.variables:
            assayed = is_assayed(table, name)
            rows += _classes(name, floats(table, name)[assayed], lengths[assayed])
        return Result({"sample_lengths": rows_table(_Class, rows)})


def _classes(name: str, values: Floats, lengths: Floats) -> Iterator[_Class]:
    """Classes are centred on round lengths, and the last takes all that are longer."""
    if not len(values):
        return
    least = min(np.quantile(lengths, 0.99), 5 * np.median(lengths)) / _CLASSES
    widths = np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(least))
    width = widths[widths >= least * (1 - 1e-9)][0]
    classes = np.minimum(np.floor(lengths / width + 0.5 + 1e-6), _CLASSES + 1).astype(np.int64)
    counts = np.bincount(classes)
    grades = class_means(classes, values, lengths, len(counts))
    typical = np.bincount(classes, lengths) / np.maximum(counts, 1)
    for number in np.flatnonzero(counts):
        low, high = max(number - 0.5, 0) * width, (number + 0.5) * width
        high = max(high, lengths.max()) if number > _CLASSES else high
        count = counts[number]
        yield _Class(name, low, high, count, count / len(values), typical[number], grades[number])
