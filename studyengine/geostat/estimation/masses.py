"""Weighting by density, so that a target's grade is its metal over its mass.

    Z* = Σ λᵢ ρᵢ zᵢ / ρ*,   ρ* = Σ λᵢ ρᵢ

Metal and mass take the same weights λ, so one system serves. Any weight that simple kriging
gives to the mean goes to the mean density too. Of a vein's accumulations, ρ* = Σ λ t ρ / Σ λ t.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from studyengine.geostat.arrays import Floats


@dataclass(frozen=True, eq=False)
class Masses:
    """One entry for each sample."""

    densities: Floats
    thicknesses: Floats | None = None  # if the samples' values are accumulations

    @cached_property
    def amounts(self) -> tuple[Floats, Floats]:
        """The masses and the volumes that the samples stand for."""
        volumes = np.ones(len(self.densities)) if self.thicknesses is None else self.thicknesses
        return volumes * self.densities, volumes

    @cached_property
    def means(self) -> tuple[float, float]:
        """Of those amounts."""
        masses, volumes = self.amounts
        return float(masses.mean()), float(volumes.mean())

    @cached_property
    def _range(self) -> tuple[float, float]:
        return self.densities.min() / 2, self.densities.max() * 2

    def density(self, mass: Floats, volume: Floats) -> Floats:
        """Of targets. Negative weights, or a vein that pinches out, cannot make it absurd."""
        low, high = self._range
        quotient = np.full(len(mass), np.sqrt(low * high))
        np.divide(mass, volume, out=quotient, where=volume > 0)
        return np.asarray(np.clip(quotient, low, high))
