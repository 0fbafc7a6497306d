"""A model of the logs, and each condition on them as a shape."""

from dataclasses import dataclass, field, replace

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.classes import ClassModel
from studyengine.geostat.geometry.desurvey import Traces
from studyengine.geostat.geometry.shapes.sides import everywhere
from studyengine.steps.domains.spaces import Known


@dataclass(frozen=True)
class Logged:
    """A `where` as a shape. On samples it is known beforehand; elsewhere a model tells."""

    condition: str
    model: "Geology | None" = field(default=None, compare=False)

    @property
    def bounds(self) -> Floats:
        return self.model.bounds(self.condition) if self.model else everywhere()

    def contains(self, points: Floats) -> Mask:
        assert self.model
        return self.model.known_at(points)[self]

    def crossings(self, traces: Traces, ends: Floats) -> tuple[Integers, Floats]:
        """None besides the ends of the samples."""
        return np.empty(0, np.int64), np.empty(0)


@dataclass(frozen=True, eq=False)
class Geology:
    model: ClassModel
    meets: dict[str, Mask]  # for each condition, the classes that meet it

    def known_at(self, points: Floats) -> Known:
        return self.known_of(self.model.classify(points))

    def known_of(self, classes: Integers) -> Known:
        return {Logged(condition): met[classes] for condition, met in self.meets.items()}

    def bounds(self, condition: str) -> Floats:
        own = self.model.points[self.meets[condition][self.model.classes]]
        reach = np.full(3, self.model.max_distance)
        if benches := self.model.search.benches:
            reach[2] = benches.height
        return np.array([own.min(axis=0) - reach, own.max(axis=0) + reach]) if len(own) else own

    def from_only(self, kept: Mask) -> ClassModel:
        model = self.model
        return replace(
            model, points=model.points[kept], classes=model.classes[kept], holes=model.holes[kept]
        )
