"""The methods that need no variogram."""

import math
from dataclasses import dataclass

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.estimation.samples import Neighborhoods, Samples
from studyengine.geostat.estimation.targets import Targets


@dataclass(frozen=True)
class InverseDistance:
    """Weights in proportion to 1 / dᵖ. A target on a sample takes its value."""

    power: float = 2.0
    anisotropic: bool = False  # whether d is in radii of the pass's ellipsoid, or Euclidean

    def __post_init__(self) -> None:
        if not 0 <= self.power < math.inf:
            raise ValueError(f"the power of inverse distance is 0 or more, not {self.power}")

    def weights(
        self, samples: Samples, near: Neighborhoods, targets: Targets, ellipsoid: Ellipsoid
    ) -> Floats:
        if self.anisotropic and max(ellipsoid.radii) < math.inf:
            distances = near.in_radii(samples, targets, ellipsoid) * min(ellipsoid.radii)
        else:
            distances = near.distances(samples)
        nearest = np.repeat(np.minimum.reduceat(distances, near.starts[:-1]), near.counts)
        # Relative to the nearest sample, so that no power overflows.
        weights = (nearest / np.maximum(distances, samples.resolution)) ** self.power
        weights = np.where(nearest <= samples.resolution, distances == nearest, weights)
        return np.asarray(weights / np.repeat(near.total(weights), near.counts))


@dataclass(frozen=True)
class NearestNeighbor:
    """The first-ranked sample of the target's pass. The diagnostics describe that one sample."""

    def weights(
        self, samples: Samples, near: Neighborhoods, targets: Targets, ellipsoid: Ellipsoid
    ) -> Floats:
        weights = np.zeros(len(near.members))
        weights[near.starts[:-1]] = 1.0
        return weights
