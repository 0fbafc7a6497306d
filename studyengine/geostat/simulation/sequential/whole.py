"""Simulation in which every node sees every datum and every earlier node.

All those systems are corners of one matrix C = L Lᵀ, and the path no longer matters: the field is
L ε (Davis, 1987, Mathematical Geology 19, 91-98).
"""

from dataclasses import replace

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.estimation import Samples
from studyengine.geostat.estimation.kriging import ADDED_NUGGET
from studyengine.geostat.estimation.systems.cholesky import Cholesky
from studyengine.geostat.estimation.systems.covariance import LANES, Covariance, to_targets
from studyengine.geostat.estimation.systems.equations import CENTRE
from studyengine.geostat.estimation.systems.large_systems import require_solvable
from studyengine.geostat.estimation.systems.solution import SINGULAR
from studyengine.geostat.kernels import kernel
from studyengine.geostat.simulation.sequential.method import Sequential
from studyengine.geostat.variography.model import VariogramModel


class Whole:
    """`points` are so many samples and then the nodes."""

    def __init__(self, points: Samples, samples: int, method: Sequential) -> None:
        require_solvable(len(points))
        model = method.model
        self._samples, self._ordinary = samples, method.mean is None
        self.regularized = self._factorize(points, model) <= SINGULAR
        if self.regularized:
            nugget = model.nugget + ADDED_NUGGET * model.total_sill
            self._factorize(points, replace(model, nugget=nugget))

    def _factorize(self, points: Samples, model: VariogramModel) -> float:
        covariance, places = Covariance.of(model, CENTRE, points.resolution), points.coordinates
        self._factor = np.empty((len(places), len(places)))
        for start in range(0, len(places), LANES):
            some = slice(start, start + LANES)
            self._factor[:, some] = to_targets(covariance, places, places[some])
        self._spread = float(np.sqrt(model.total_sill))
        return Cholesky(self._factor).least_pivot

    def draw(self, field: Floats, noise: Floats) -> None:
        """Turn the noise in the nodes' rows into values. `noise` is one more, for the mean."""
        field[self._samples :] *= self._spread
        _draw(self._factor, self._samples, self._ordinary, self._spread * noise, field)


@kernel
def _draw(factor: Floats, samples: int, ordinary: bool, noise: Floats, field: Floats) -> None:
    """Solve for the ε that gives the data, and go on with the nodes' own.

    Ordinary kriging is simple kriging about a mean drawn from its least-squares estimate.
    """
    units, steps = np.empty(samples), np.empty(len(field))
    for lane in range(field.shape[1]):
        precision = along = 0.0
        for row in range(len(field)):
            steps[row] = field[row, lane]
        for row in range(samples):
            unit, step = 1.0, steps[row]
            for column in range(row):
                unit -= factor[row, column] * units[column]
                step -= factor[row, column] * steps[column]
            units[row], steps[row] = unit / factor[row, row], step / factor[row, row]
            precision += units[row] * units[row]
            along += units[row] * steps[row]
        mean = along / precision + noise[lane] / np.sqrt(precision) if ordinary else 0.0
        for row in range(samples):
            steps[row] -= mean * units[row]
        for row in range(samples, len(field)):
            total = mean
            for column in range(row + 1):
                total += factor[row, column] * steps[column]
            field[row, lane] = total
