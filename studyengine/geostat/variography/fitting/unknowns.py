"""What is held and what is sought, as one vector: angles, log ranges and exponents."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.ellipsoid import Ellipsoid, gslib_axes
from studyengine.geostat.variography.fitting import resolving
from studyengine.geostat.variography.fitting.lags import Lags, Points
from studyengine.geostat.variography.model import Structure
from studyengine.geostat.variography.shapes import POWER

LONGEST_RANGE = 3  # times the farthest lag
_EXPONENTS = 0.1, 1.9

# A faint pull of the log ranges toward their start settles what the lags leave open.
# It is a share of how much the points vary, so that it never outweighs a slight structure.
_PULL = 0.005
_DISAGREEMENT = 1.5  # how much more it counts than an anisotropy that the structures share


@dataclass(frozen=True, eq=False)
class Wanted:
    """A structure to fit: None is sought. One range is a sphere. Sought axes are shared."""

    type: str
    sill: float | None = None
    ranges: tuple[float | None, ...] = (None, None, None)
    axes: Floats | None = None
    exponent: float | None = None
    is_disc: bool = False  # whether the first two axes share a range
    longest: float = LONGEST_RANGE

    @property
    def turns(self) -> bool:
        return self.axes is None and len(self.ranges) > 1

    @property
    def is_free(self) -> bool:
        """Whether nothing that is held speaks of an anisotropy."""
        return self.turns and not any(self.ranges)


class Unknowns:
    def __init__(
        self, wanted: Sequence[Wanted], directions: Sequence[Lags], points: Points, dimensions: int
    ) -> None:
        self.wanted, self._reach, self._dimensions = wanted, points.reach, dimensions
        self._pull = _PULL * float(points.gamma.std())
        self.turning = resolving.turning(directions, dimensions)
        self._angles = {"freely": 3, "about_vertical": 1, "not_at_all": 0}[self.turning]
        self._angles *= any(each.turns for each in wanted)
        self._frame = gslib_axes(0, 0, 0) if self._angles else resolving.axes_along(directions)
        self._bounds = [(-math.inf, math.inf)] * self._angles
        shortest = min(points.nearest / points.reach, 1)

        # By structure, the place in the vector of each axis's range and of the exponent.
        self.places: list[dict[int, int]] = []
        self._exponents: dict[int, int] = {}
        for number, each in enumerate(wanted):
            ties = (0, 0, 0)
            if len(each.ranges) > 1:
                ties = (0, 1, dimensions - 1)
                if not (each.turns and self.turning == "freely"):
                    ties = resolving.ties(directions, self._axes(each, self._frame), dimensions)
            if each.is_disc:
                ties = (0, 0, int(ties[2] not in ties[:2]))
            limits = math.log(shortest), math.log(max(each.longest, 1.1 * shortest))
            sought = [axis for axis in range(3) if _held_range(each, axis) is None]
            groups = {ties[axis]: 0 for axis in sought}
            groups = {group: self._add(limits) for group in groups}
            self.places.append({axis: groups[ties[axis]] for axis in sought})
            if each.type == POWER and each.exponent is None:
                self._exponents[number] = self._add(_EXPONENTS)
        self.lower, self.upper = np.array(self._bounds).reshape(-1, 2).T
        self._scales = np.linspace(math.log(shortest), 0, len(wanted) + 2)[1:-1]

    def structures(self, vector: Floats) -> list[Structure]:
        """With sills of one."""
        a1, a2, a3 = (*np.degrees(vector[: self._angles]), 0, 0, 0)[:3]
        shared = gslib_axes(a1, a2, a3) if self._angles else self._frame
        structures = []
        for number, (each, places) in enumerate(zip(self.wanted, self.places, strict=True)):
            major, semi_major, minor = (
                _held_range(each, axis) or self._reach * math.exp(vector[places[axis]])
                for axis in range(3)
            )
            ellipsoid = Ellipsoid((major, semi_major, minor), self._axes(each, shared))
            sought = number in self._exponents
            exponent = float(vector[self._exponents[number]]) if sought else each.exponent
            structures.append(Structure(each.type, 1.0, ellipsoid, exponent))
        return structures

    def pull(self, vector: Floats) -> Floats:
        pulls = [
            self._pull * (vector[place] - scale)
            for scale, places in zip(self._scales, self.places, strict=True)
            for place in places.values()
        ]
        return np.array(pulls)

    def departures(self, vector: Floats) -> Floats:
        """How far the sought ranges of each structure are from being equal, in logarithms, and
        how far structures on the shared axes are from having one shape."""
        found, shapes = [np.empty(0)], []
        for each, places in zip(self.wanted, self.places, strict=True):
            own = [place for axis, place in places.items() if axis < self._dimensions]
            if len(set(own)) > 1:
                found.append(vector[own] - vector[own].mean())
                shapes += found[-1:] * (len(own) == self._dimensions and each.turns)
        if len(shapes) > 1:
            found += [*(_DISAGREEMENT * (shapes - np.mean(shapes, axis=0)))]
        return np.concatenate(found)

    def starts(self) -> Iterator[list[Floats]]:
        """For each size of ranges, a start at each of a lattice of orientations."""
        # Sought ranges can trade axes among themselves. Held ones must be turned into place.
        is_rigid = any(each.turns and any(each.ranges) for each in self.wanted)
        azimuths, tilts = range(0, 180, 30), range(-60, 91, 30 if is_rigid else 60)
        lattice = list(product(*(azimuths, tilts, tilts)[: self._angles]))
        for share in (0.0, 0.4, 0.8):
            vector = np.ones(len(self._bounds))
            for scale, places in zip(self._scales, self.places, strict=True):
                for axis, place in places.items():
                    vector[place] = scale * (1 - share) + 0.4 * (1 - axis)
            vector = np.clip(vector, self.lower + 0.01, self.upper - 0.01)
            yield [np.r_[np.radians(angles), vector[self._angles :]] for angles in lattice]

    def _add(self, bounds: tuple[float, float]) -> int:
        self._bounds.append(bounds)
        return len(self._bounds) - 1

    @staticmethod
    def _axes(each: Wanted, shared: Floats) -> Floats:
        return shared if each.axes is None else each.axes


def _held_range(each: Wanted, axis: int) -> float | None:
    return each.ranges[min(axis, len(each.ranges) - 1)]
