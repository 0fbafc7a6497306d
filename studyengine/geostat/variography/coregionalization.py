"""The linear model of coregionalization, Γ(h) = Σ Bₛ gₛ(h) (Chilès and Delfiner, ch. 5).

Each Bₛ is a symmetric, positive semi-definite matrix, with a row and a column per variable.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.variography.model import Structure, VariogramModel


@dataclass(frozen=True, eq=False)
class SharedStructure:
    """A structure that all the variables share, with the matrix of their sills."""

    type: str
    sill: Floats
    ellipsoid: Ellipsoid
    exponent: float | None = None

    def direct(self, index: int) -> Structure:
        return Structure(self.type, float(self.sill[index, index]), self.ellipsoid, self.exponent)


@dataclass(frozen=True, eq=False)
class Coregionalization:
    nugget: Floats
    structures: tuple[SharedStructure, ...]

    def __post_init__(self) -> None:
        if any(np.shape(each) != (len(self), len(self)) for each in self.matrices):
            raise ValueError("the nugget and the sills are square matrices of one size")

    def __len__(self) -> int:
        return len(self.nugget)

    @property
    def matrices(self) -> list[Floats]:
        """The nugget, then each structure's sills."""
        return [self.nugget, *(each.sill for each in self.structures)]

    @property
    def total_sill(self) -> Floats:
        return np.asarray(np.sum(self.matrices, axis=0, dtype=np.float64))

    @property
    def bounded(self) -> bool:
        return self.direct(0).bounded

    def gamma(self, separations: Floats) -> Floats:
        """Γ(h) for each row h of an (n, 3) array, as [n, variable, variable]."""
        gamma = np.multiply.outer(np.any(separations, axis=1), self.nugget)
        for each in self.structures:
            gamma = gamma + np.multiply.outer(
                1 - each.direct(0).correlation(separations), each.sill
            )
        return np.asarray(gamma)

    def of(self, indices: Sequence[int]) -> "Coregionalization":
        """The model of some of the variables, in this order."""
        some = np.ix_(indices, indices)
        structures = (replace(each, sill=each.sill[some]) for each in self.structures)
        return Coregionalization(self.nugget[some], tuple(structures))

    def with_unit_sills(self) -> "Coregionalization":
        """The same shapes and correlations, with a variance of 1 for every variable."""
        spreads = np.sqrt(np.diag(self.total_sill))
        units = np.outer(spreads, spreads)
        structures = (replace(each, sill=each.sill / units) for each in self.structures)
        return Coregionalization(self.nugget / units, tuple(structures))

    def direct(self, index: int) -> VariogramModel:
        """The model of one variable alone."""
        structures = (each.direct(index) for each in self.structures)
        return VariogramModel(float(self.nugget[index, index]), tuple(structures))
