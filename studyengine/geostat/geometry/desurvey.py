"""Where a drillhole is at a given depth.

Minimum curvature joins two stations by a circular arc (Sawaryn and Thorogood 2005, SPE 84246).
With directions t0 and t1 an angle β apart, the direction after a share f of the arc is

    t(f) = (sin((1 - f)β) t0 + sin(fβ) t1) / sin β

and the chord of the first s metres, which turn through fβ, is s · sinc(fβ/2) · t(f/2).
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask


@dataclass(frozen=True, eq=False)
class Traces:
    """Survey stations sorted by hole then depth: at least one per hole, at distinct depths.

    A hole runs straight above its first station and below its last. By the tangent method each
    station's direction holds until the next.
    """

    collars: Floats
    holes: Integers
    depths: Floats
    azimuths: Floats
    inclinations: Floats  # degrees, negative down
    method: Literal["minimum_curvature", "tangent"] = "minimum_curvature"

    def __post_init__(self) -> None:
        if not np.array_equal(self.holes[self._is_first], np.arange(len(self.collars))):
            raise ValueError("Every hole needs a station, and stations must be sorted by hole.")
        if not np.all(self._is_first | (np.diff(self.depths, prepend=0.0) > 0)):
            raise ValueError("The depths of a hole's stations must increase.")

    def positions(self, holes: Integers, depths: Floats) -> Floats:
        # Complex numbers sort by real part then imaginary: here, by hole then depth.
        above = np.searchsorted(self.holes + 1j * self.depths, holes + 1j * depths, side="right")
        stations = np.maximum(above - 1, self._first[holes])
        chords = self._chords(stations, depths - self.depths[stations])
        return self.collars[holes] + (self._offsets[stations] + chords)

    @cached_property
    def doglegs(self) -> Floats:
        """Degrees turned since the previous station; 0 at a hole's first."""
        here, before = self._directions, np.roll(self._directions, 1, axis=0)
        # Unlike the arc cosine, this keeps its precision for tiny angles.
        apart = np.linalg.norm(here - before, axis=1)
        together = np.linalg.norm(here + before, axis=1)
        return np.where(self._is_first, 0.0, np.degrees(2 * np.arctan2(apart, together)))

    def polylines(self, ends: Floats, tolerance: float) -> tuple[Integers, Floats]:
        """Holes and depths of vertices, from 0 to each end, whose chords stay near the arc."""
        limits = ends[self.holes]
        tops = np.clip(self.depths, 0.0, limits)
        lengths = np.clip(self.depths + self._lengths, 0.0, limits) - tops
        # An arc of length s and curvature κ strays at most κs²/8 from its chord.
        pieces = np.ceil(lengths * np.sqrt(self._curvatures / (8 * tolerance))).astype(np.int64)
        pieces = np.maximum(pieces, 1)
        stations = np.repeat(np.arange(len(pieces)), pieces)
        steps = np.arange(len(stations)) - (np.cumsum(pieces) - pieces)[stations]
        depths = tops[stations] + steps * (lengths / pieces)[stations]
        every = np.arange(len(self.collars))
        vertices = np.unique(
            np.concatenate([every + 0j, self.holes[stations] + 1j * depths, every + 1j * ends])
        )
        return vertices.real.astype(np.int64), vertices.imag.copy()

    @cached_property
    def _is_first(self) -> Mask:
        return np.asarray(np.diff(self.holes, prepend=-1) != 0)

    @cached_property
    def _first(self) -> Integers:
        return np.flatnonzero(self._is_first)

    @cached_property
    def _directions(self) -> Floats:
        azimuths, inclinations = np.radians(self.azimuths), np.radians(self.inclinations)
        level = np.cos(inclinations)
        return np.column_stack(
            [level * np.sin(azimuths), level * np.cos(azimuths), np.sin(inclinations)]
        )

    @cached_property
    def _lengths(self) -> Floats:
        """Length to the next station; 0 at a hole's last."""
        return np.where(np.roll(self._is_first, -1), 0.0, np.roll(self.depths, -1) - self.depths)

    @cached_property
    def _curvatures(self) -> Floats:
        """Radians per unit of length below each station."""
        curvatures = np.zeros(len(self.depths))
        if self.method == "minimum_curvature":
            turns = np.radians(np.roll(self.doglegs, -1))
            np.divide(turns, self._lengths, out=curvatures, where=self._lengths > 0)
        return curvatures

    @cached_property
    def _offsets(self) -> Floats:
        """Each station's position from its collar."""
        steps = np.roll(self._chords(np.arange(len(self.depths)), self._lengths), 1, axis=0)
        first = self._first
        steps[first] = self.depths[first, None] * self._directions[first]
        # Summed hole by hole, so that no hole's rounding depends on the others.
        return np.concatenate([hole.cumsum(axis=0) for hole in np.split(steps, first[1:])])

    def _chords(self, stations: Integers, distances: Floats) -> Floats:
        """The vector from each station to the point that far below it (above, if negative)."""
        curvatures = np.where(distances > 0, self._curvatures[stations], 0.0)
        whole, half = curvatures * self._lengths[stations], curvatures * distances / 2
        bends = whole > 0
        sines = np.where(bends, np.sin(whole), 1.0)
        lengths = distances * np.sinc(half / np.pi)
        own = lengths * np.where(bends, np.sin(whole - half) / sines, 1.0)
        following = lengths * np.sin(half) / sines
        return np.asarray(
            own[:, None] * self._directions[stations]
            + following[:, None] * self._directions[stations + bends]
        )
