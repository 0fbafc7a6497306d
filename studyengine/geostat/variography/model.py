"""Variogram models: a nugget and nested anisotropic structures."""

import math
from dataclasses import dataclass

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.geometry.points import transformed
from studyengine.geostat.kernels import kernel
from studyengine.geostat.variography.shapes import SHAPES, correlation


@dataclass(frozen=True)
class Structure:
    """`sill` is the structure's own contribution, and the radii are its practical ranges."""

    type: str
    sill: float
    ellipsoid: Ellipsoid

    def __post_init__(self) -> None:
        if self.type not in SHAPES:
            raise ValueError(f"a structure's type is one of {', '.join(SHAPES)}, not {self.type!r}")
        if not 0 <= self.sill < math.inf:
            raise ValueError(f"a sill is zero or positive, not {self.sill}")

    def correlation(self, separations: Floats) -> Floats:
        squared = np.square(transformed(separations, self.ellipsoid.transform)).sum(axis=1)
        _to_correlations(SHAPES.index(self.type), squared)
        return np.asarray(squared)


@dataclass(frozen=True)
class VariogramModel:
    nugget: float
    structures: tuple[Structure, ...]

    def __post_init__(self) -> None:
        if not 0 <= self.nugget < math.inf:
            raise ValueError(f"a nugget is zero or positive, not {self.nugget}")

    @property
    def total_sill(self) -> float:
        return float(self.nugget + sum(structure.sill for structure in self.structures))

    def gamma(self, separations: Floats) -> Floats:
        """γ(h) for each row h of an (n, 3) array. γ(0) is 0: the nugget is a jump just beyond."""
        gamma = np.where(np.any(separations, axis=1), float(self.nugget), 0.0)
        for structure in self.structures:
            gamma += structure.sill * (1 - structure.correlation(separations))
        return gamma


@kernel
def _to_correlations(shape: int, squared: Floats) -> None:
    for index in range(len(squared)):
        squared[index] = correlation(shape, squared[index])
