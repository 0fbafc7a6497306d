"""Benches: level slices of equal height."""

from dataclasses import dataclass

import numpy as np

from studyengine.geostat.arrays import Floats, Integers

_ROUNDING = 1e-9  # of a bench


@dataclass(frozen=True)
class Benches:
    """Numbered upward from 0 at `floor`. Each holds its toe, and not its crest."""

    floor: float
    height: float

    def places(self, elevations: Floats) -> Floats:
        return (elevations - self.floor) / self.height

    def numbers(self, elevations: Floats) -> Integers:
        return np.floor(self.places(elevations) + _ROUNDING).astype(np.int64)

    def apart(self, points: Floats, gap: float) -> Floats:
        """The points of each bench on one level, and the levels `gap` from one another."""
        return np.column_stack([points[:, :2], gap * self.numbers(points[:, 2])])
