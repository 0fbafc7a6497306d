"""The space above or below a surface or an elevation. What lies on it is above it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.desurvey import Traces
from studyengine.geostat.geometry.shapes.crossings import NUDGE, crossings
from studyengine.geostat.geometry.shapes.surface import Surface

_STEP = 0.5  # along a hole, when looking for the extension of a surface
_NEAR_END = 1e-3


def everywhere() -> Floats:
    return np.array([[-np.inf] * 3, [np.inf] * 3])


@dataclass(frozen=True, eq=False)
class Level:
    elevation: float
    above: bool

    @property
    def bounds(self) -> Floats:
        bounds = everywhere()
        bounds[0 if self.above else 1, 2] = self.elevation
        return bounds

    def contains(self, points: Floats) -> Mask:
        return np.asarray((points[:, 2] + NUDGE[2] >= self.elevation) == self.above)

    def crossings(self, traces: Traces, ends: Floats) -> tuple[Integers, Floats]:
        return crossings(self.contains, self._touches, traces, ends)

    def _touches(self, tails: Floats, heads: Floats) -> tuple[Integers, Floats]:
        met = np.flatnonzero(self.contains(tails) != self.contains(heads))
        return met, (self.elevation - tails[met, 2]) / (heads[met, 2] - tails[met, 2])


@dataclass(frozen=True, eq=False)
class Side:
    surface: Surface
    above: bool
    beyond_edge: Literal["outside", "inside", "extend"]

    @property
    def bounds(self) -> Floats:
        if self.beyond_edge == "inside":
            return everywhere()
        bounds = Level(self.surface.bounds[0 if self.above else 1, 2], self.above).bounds
        if self.beyond_edge == "outside":
            bounds[:, :2] = self.surface.bounds[:, :2]
        return bounds

    def is_beyond(self, points: Floats) -> Mask:
        return np.isnan(self.surface.elevation(points))

    def contains(self, points: Floats) -> Mask:
        elevations = self.surface.elevation(points)
        beyond = np.isnan(elevations)
        if self.beyond_edge == "extend" and beyond.any():
            elevations[beyond] = self.surface.elevation_of_edge(points[beyond])
        inside = (points[:, 2] + NUDGE[2] >= elevations) == self.above
        return np.where(np.isnan(elevations), self.beyond_edge == "inside", inside)

    def crossings(self, traces: Traces, ends: Floats) -> tuple[Integers, Floats]:
        return crossings(self.contains, self._touches, traces, ends)

    def _touches(self, tails: Floats, heads: Floats) -> tuple[Integers, Floats]:
        met, shares = self.surface.touches(tails, heads)
        if self.beyond_edge != "extend":
            return met, shares
        # The extension has no triangles, so it is sought in short steps, right up to the ends.
        lengths = np.linalg.norm(heads - tails, axis=1)
        counts = np.ceil(lengths / _STEP).astype(np.int64) + 1
        chords = np.repeat(np.arange(len(tails)), counts)
        steps = np.arange(len(chords)) - (np.cumsum(counts) - counts)[chords]
        distances = np.clip(steps * _STEP, _NEAR_END, lengths[chords] - _NEAR_END)
        more = distances / np.maximum(lengths[chords], _NEAR_END)
        return np.concatenate([met, chords]), np.concatenate([shares, more])
