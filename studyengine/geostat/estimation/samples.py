"""The samples of an estimate, and those of them that each target uses."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.estimation.masses import Masses
from studyengine.geostat.estimation.targets import Targets
from studyengine.geostat.geometry.points import as_points, resolution, squared_length
from studyengine.geostat.kernels import kernel


@dataclass(frozen=True, eq=False)
class Restriction:
    """Beyond this ellipsoid about a target, these samples are not used, or else are capped."""

    samples: Mask
    ellipsoid: Ellipsoid
    cap: float | None = None

    def widened(self, resolution: float) -> Ellipsoid:
        """So that rounding cannot put out a sample that is on the ellipsoid."""
        major, semi_major, minor = (radius + resolution for radius in self.ellipsoid.radii)
        return Ellipsoid((major, semi_major, minor), self.ellipsoid.axes)


@dataclass(frozen=True, eq=False)
class Samples:
    """Samples in the order that breaks ties. None is missing, and no two are at one place."""

    coordinates: Floats
    values: Floats
    holes: Integers
    covariates: Floats | None = None  # [sample, term] of an external drift
    restrictions: tuple[Restriction, ...] = ()
    borrowed: int = 0  # So many, at the end, are from other domains.
    masses: Masses | None = None  # to weight them by density

    def __post_init__(self) -> None:
        object.__setattr__(self, "coordinates", as_points(self.coordinates, "sample coordinates"))
        object.__setattr__(self, "values", np.require(self.values, np.float64, ["C", "W"]))
        if not self.values.shape == np.shape(self.holes) == (len(self.coordinates),):
            raise ValueError("each sample needs one value and one hole")
        if not np.isfinite(self.values).all():
            raise ValueError("sample values must be finite: leave out the missing ones")
        if not Targets(self.coordinates, self.covariates).complete.all():
            raise ValueError("covariates must be finite: leave out the samples that lack one")
        if any(each.samples.shape != self.values.shape for each in self.restrictions):
            raise ValueError("a restriction needs one entry for each sample")

    def __len__(self) -> int:
        return len(self.values)

    @property
    def exclusions(self) -> list[Restriction]:
        """The restrictions that a search must apply."""
        return [each for each in self.restrictions if each.cap is None and each.samples.any()]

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

    def by_mass(self, samples: Samples, weights: Floats) -> tuple[Floats, Floats | None]:
        """The members' weights with density taken in, and the density of each target."""
        if (masses := samples.masses) is None:
            return weights, None
        rest = 1 - self.total(weights)
        mass, volume = (
            self.total(weights * amounts[self.members]) + rest * mean
            for amounts, mean in zip(masses.amounts, masses.means, strict=True)
        )
        density = masses.density(mass, volume)
        return weights * masses.densities[self.members] / np.repeat(density, self.counts), density

    def distances(self, samples: Samples) -> Floats:
        """The Euclidean distance from each member to its target."""
        distances = np.empty(len(self.members))
        _measure(samples.coordinates, self.targets, self.starts, self.members, distances)
        return distances

    def in_radii(self, samples: Samples, targets: Targets, ellipsoid: Ellipsoid) -> Floats:
        """The same in units of an ellipsoid, as it lies at each target."""
        distances = np.empty(len(self.members))
        _measure_in_radii(samples.coordinates, self, targets.transforms(ellipsoid), distances)
        return distances

    def values(self, samples: Samples, targets: Targets) -> Floats:
        """The value of each member, capped where a restriction says so."""
        values = samples.values[self.members]
        for each in samples.restrictions:
            if each.cap is not None:
                beyond = self.in_radii(samples, targets, each.widened(samples.resolution)) > 1
                np.minimum(values, each.cap, out=values, where=beyond & each.samples[self.members])
        return values


@kernel
def _measure_in_radii(
    coordinates: Floats, near: Neighborhoods, transforms: Floats, distances: Floats
) -> None:
    targets, starts, members = near
    for target in range(len(targets)):
        centre, transform = targets[target], transforms[target, 0]
        for place in range(starts[target], starts[target + 1]):
            point = coordinates[members[place]]
            x, y, z = point[0] - centre[0], point[1] - centre[1], point[2] - centre[2]
            distances[place] = math.sqrt(squared_length(transform, x, y, z))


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
