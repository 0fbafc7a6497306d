"""The samples of an estimate, and those of them that each target uses."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.points import as_points, resolution
from studyengine.geostat.kernels import kernel


@dataclass(frozen=True, eq=False)
class Samples:
    """Samples in the order that breaks ties. None is missing, and no two are at one place."""

    coordinates: Floats
    values: Floats
    holes: Integers

    def __post_init__(self) -> None:
        object.__setattr__(self, "coordinates", as_points(self.coordinates, "sample coordinates"))
        object.__setattr__(self, "values", np.require(self.values, np.float64, ["C", "W"]))
        if not self.values.shape == np.shape(self.holes) == (len(self.coordinates),):
            raise ValueError("each sample needs one value and one hole")
        if not np.isfinite(self.values).all():
            raise ValueError("sample values must be finite: leave out the missing ones")

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def hole_numbers(self) -> Integers:
        """The holes numbered from 0 without gaps, so that they can index an array."""
        return np.unique(self.holes, return_inverse=True)[1].astype(np.int64)

    @cached_property
    def resolution(self) -> float:
        return resolution(self.coordinates)


class Neighborhoods(NamedTuple):
    """Target t uses the samples `members[starts[t] : starts[t + 1]]`: at least one, best first."""

    targets: Floats
    starts: Integers
    members: Integers

    @property
    def counts(self) -> Integers:
        return np.diff(self.starts)

    def of(self, target: int) -> slice:
        return slice(self.starts[target], self.starts[target + 1])

    def where(self, kept: Mask) -> "Neighborhoods":
        starts = np.concatenate([[0], np.cumsum(self.counts[kept])])
        return Neighborhoods(self.targets[kept], starts, self.members[np.repeat(kept, self.counts)])

    def first_only(self) -> "Neighborhoods":
        starts = np.arange(len(self.starts))
        return Neighborhoods(self.targets, starts, self.members[self.starts[:-1]])

    def total(self, terms: Floats) -> Floats:
        """For each target, the sum of one term per member."""
        return np.add.reduceat(terms, self.starts[:-1])

    def distances(self, samples: Samples) -> Floats:
        """The Euclidean distance from each member to its target."""
        distances = np.empty(len(self.members))
        _measure(samples.coordinates, self.targets, self.starts, self.members, distances)
        return distances


@kernel
def _measure(
    coordinates: Floats, targets: Floats, starts: Integers, members: Integers, distances: Floats
) -> None:
    for target in range(len(targets)):
        for place in range(starts[target], starts[target + 1]):
            x = coordinates[members[place], 0] - targets[target, 0]
            y = coordinates[members[place], 1] - targets[target, 1]
            z = coordinates[members[place], 2] - targets[target, 2]
            distances[place] = math.sqrt(x * x + y * y + z * z)
