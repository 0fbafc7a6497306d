"""The directions in which a set of blocks is drawn out."""

from collections.abc import Callable

import numpy as np

from studyengine.geostat.arrays import Floats, Mask
from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.geometry.grid import Grid

_TRIALS = 50_000
_MOST_ANISOTROPY = 10


def fabric(grid: Grid, centres: Floats, contains: Callable[[Floats], Mask]) -> Ellipsoid:
    """An ellipsoid, of longest radius 1, whose short axis is square to most of the set's boundary.

    A short step leaves the set in proportion to how squarely it meets the boundary. So the axes
    are those of the steps that leave it, and each radius is the mean way to the boundary.
    """
    random, is_flat = np.random.default_rng(0), grid.count[2] == 1
    steps = random.normal(size=(_TRIALS, 3)) * [1, 1, not is_flat]
    steps /= np.linalg.norm(steps, axis=1, keepdims=True)
    length = 2 * max(grid.size[: 2 if is_flat else 3])
    ends = centres[random.integers(len(centres), size=_TRIALS)] + length * steps
    on_grid = grid.numbers(grid.locate(ends)) >= 0
    steps, leaves = steps[on_grid], ~contains(ends[on_grid])
    if not leaves.any():
        return Ellipsoid((1, 1, 1))
    axes = np.linalg.eigh(steps[leaves].T @ steps[leaves]).eigenvectors.T
    along = np.abs(steps @ axes.T) > np.cos(np.radians(10))
    rates = (leaves @ along + 1) / (along.sum(axis=0) + 1)
    lengths = -1 / np.log(1 - np.minimum(rates, 0.99))
    major, semi_major, minor = np.maximum(lengths / lengths.max(), 1 / _MOST_ANISOTROPY)
    return Ellipsoid((major, semi_major, minor), axes)
