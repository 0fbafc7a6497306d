"""Which way the pairs of each lag really lie, since drilling fills no cone evenly."""

from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats
from studyengine.spec.sections.variography.experimental import Experimental
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import coordinates, floats, is_in
from studyengine.steps.variography.experimental import ExperimentalVariogram
from studyengine.steps.variography.subject import Subject


@dataclass(frozen=True)
class _Places(Subject):
    """The coordinates of the samples that have any of a subject's variables, as three variables."""

    of: Subject

    def read(self, context: Context) -> tuple[pa.Table, Floats]:
        table, values = self.of.read(context)
        return table, np.where(
            np.isnan(values).all(axis=1, keepdims=True), np.nan, coordinates(table)
        )


class MeasureSeparations(Step):
    """The cross variograms of x, y and z are half the mean of h·hᵀ over the very same pairs."""

    name: str
    subject: Subject
    settings: Experimental

    @property
    def title(self) -> str:
        return f"separations of the variogram {self.name}"

    def compute(self, context: Context) -> Result:
        it = self.subject
        places = _Places(it.composites, [*"xyz"], it.domain, it.sources, None, it.label, of=it)
        places = replace(places, within_domains=it.within_domains)
        found = ExperimentalVariogram(self.name, places, self.settings).compute(context)
        return Result(private={"moments": found.rows["experimental_variograms"]})

    def moments(self, context: Context, direction: str) -> Floats:
        """As [lag, 3, 3]."""
        table = context.table(self, "moments")
        halves = floats(table, "gamma")[is_in(table, "direction", [direction])]
        return 2 * halves.reshape(3, 3, -1).transpose(2, 0, 1)
