"""The remedy of every stop for a grid that is too small."""

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.geometry.grid import Grid


def wider_grid(grid: Grid, places: Floats, axes: int = 3) -> str:
    """The lines of the least grid that has the same blocks, and takes in these places too."""
    first = np.minimum(np.floor(places.min(axis=0)), 0)
    count = np.maximum(np.ceil(places.max(axis=0)), grid.count) - first
    origin = ", ".join(f"{value:.12g}" for value in grid.points(first).round(6)[:axes] + 0.0)
    counts = count.astype(np.int64).tolist()[:axes]
    return f"Under block_model write:  origin: [{origin}]  and  count: {counts}"
