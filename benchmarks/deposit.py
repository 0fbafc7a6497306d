"""The seeded synthetic data and the parameters that all the workloads share."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.ellipsoid import Ellipsoid, gslib_axes, unit_vector
from studyengine.geostat.estimation import Samples, SearchPass
from studyengine.geostat.variography.model import Structure, VariogramModel

EXTENT = (1000.0, 1000.0, 400.0)
BLOCK_SIZE = (10.0, 10.0, 10.0)
DISCRETIZATION = (4, 4, 2)
ANGLES = (35.0, -20.0, 15.0)
AXES = gslib_axes(*ANGLES)
MODEL = VariogramModel(
    0.2,
    (
        Structure("spherical", 0.45, Ellipsoid((60, 40, 20), AXES)),
        Structure("spherical", 0.35, Ellipsoid((180, 120, 60), AXES)),
    ),
)
SEARCH = SearchPass(Ellipsoid((150, 100, 50), AXES), max_samples=24)


@dataclass(frozen=True)
class Composites:
    coordinates: Floats
    values: Floats  # four correlated lognormal variables
    holes: Integers

    def samples(self) -> Samples:
        return Samples(self.coordinates, self.values[:, 0], self.holes)


@cache
def composites() -> Composites:
    """500 inclined holes of 100 composites, each 4 m long."""
    random = np.random.default_rng(1)
    collars = np.column_stack([random.uniform(0, EXTENT[0], (500, 2)), np.full(500, EXTENT[2])])
    headings = np.array(
        [unit_vector(*each) for each in random.uniform([0, 60], [360, 90], (500, 2))]
    )
    depths = 4.0 * (np.arange(100) + 0.5)
    coordinates = (collars[:, None] + depths[:, None] * headings[:, None]).reshape(-1, 3)
    waves = np.cos(coordinates @ random.normal(0, 1 / 40, (3, 100)) + random.uniform(0, 7, 100))
    fields = waves @ random.normal(0, np.sqrt(2 / 100), (100, 5))
    scores = 0.7 * fields[:, :1] + 0.55 * fields[:, 1:] + random.normal(0, 0.45, (len(waves), 4))
    return Composites(coordinates, np.exp(0.8 * scores), np.repeat(np.arange(500), 100))


def block_centres() -> Floats:
    counts = [round(extent / size) for extent, size in zip(EXTENT, BLOCK_SIZE, strict=True)]
    return _cell_centres(EXTENT, counts)


def block_offsets() -> Floats:
    return np.asarray(_cell_centres(BLOCK_SIZE, list(DISCRETIZATION)) - np.array(BLOCK_SIZE) / 2)


def _cell_centres(extent: tuple[float, float, float], counts: list[int]) -> Floats:
    """With X changing fastest."""
    cells = np.indices(counts[::-1]).reshape(3, -1)[::-1].T
    centres: Floats = np.ascontiguousarray((cells + 0.5) * np.array(extent) / counts)
    return centres
