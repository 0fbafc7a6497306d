"""What to compute from the pairs of composites."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from pydantic import Field

from studyengine.faults import Fault
from studyengine.spec.base import Model, Positive, Text
from studyengine.spec.sections.space import Angle

if TYPE_CHECKING:
    from studyengine.spec.root import Spec


class Direction(Model):
    azimuth: Angle
    """Degrees clockwise from north."""
    plunge: float = Field(default=0, ge=-90, le=90)
    """Degrees below the horizontal."""
    tolerance: float = Field(gt=0, le=90)
    """The half-angle of the cone about the direction; 90 takes every pair."""

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        if self.plunge and spec.data.dimensions == 2:
            yield Fault("a 2-D study has no plunge", "Remove it.", path=("plunge",))


class Experimental(Model):
    lag: Positive
    """The distance between lags. Lag k holds the pairs within half a lag of k times this."""
    lags: int = Field(ge=1, le=1000)
    """The number of the last lag."""
    directions: dict[Text, Direction] = Field(min_length=1)
    """The directions, by name."""
