"""What a sequential simulation is given, and what it gives."""

from dataclasses import dataclass

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.estimation import Kriging
from studyengine.geostat.variography.model import VariogramModel

# Realizations with the same n // GROUP share a path, and so their weights. Asking for whole groups
# at a time wastes no work.
GROUP = 20


@dataclass(frozen=True)
class Sequential:
    """Each node is drawn by simple kriging about `mean`, or by ordinary kriging without one.

    A pass's `max_samples` counts data and nodes together, unless there is a `max_nodes`.
    The path visits every 2ᵐ-th node first, for m from `coarse_grids` down to 0.
    """

    model: VariogramModel
    mean: float | None = 0.0
    max_nodes: int | None = None
    coarse_grids: int = 4

    def __post_init__(self) -> None:
        if not self.model.bounded:
            raise ValueError("Gaussian simulation needs a variogram with a sill")
        Kriging(self.model, self.mean)  # It checks the rest of both.
        if self.max_nodes is not None and self.max_nodes < 1:
            raise ValueError(f"max_nodes is at least 1, not {self.max_nodes}")
        if self.coarse_grids < 0:
            raise ValueError(f"coarse_grids is zero or positive, not {self.coarse_grids}")


@dataclass(frozen=True, eq=False)
class Simulated:
    values: Floats  # [node, realization]; NaN where the data meet no pass
    search_pass: Integers  # of each node, from 1; 0 for none
    regularized: Mask  # The node's system needed more nugget, in some of these realizations.

    @property
    def unreached(self) -> int:
        return int(np.count_nonzero(self.search_pass == 0))
