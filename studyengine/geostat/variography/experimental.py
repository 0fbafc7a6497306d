"""Experimental variograms, direct and cross (Deutsch and Journel, GSLIB, ch. III).

Over the N pairs of a lag, with the values t at the tail and u at the head:

    variogram          Σ (ta - ua) (tb - ub) / 2N, for the variables a and b
    madogram           Σ |t - u| / 2N
    pairwise relative  Σ ((t - u) / ((t + u) / 2))² / 2N, over the pairs with t + u > 0
    correlogram        1 - cov(t, u) / (std(t) std(u)), so that it rises as a variogram does
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from studyengine.geostat.arrays import Advance, Floats, Integers
from studyengine.geostat.geometry.points import as_points, resolution
from studyengine.geostat.geometry.tree import build_tree
from studyengine.geostat.kernels import in_chunks, stop_if_cancelled
from studyengine.geostat.variography.directions import Direction, Sector
from studyengine.geostat.variography.pairs import sum_pairs, window_of

Measure = Literal["variogram", "madogram", "pairwise_relative", "correlogram"]

_LEAF_SIZE = 32

# Each chunk has its own sums, added in order, so the count must not follow that of the threads.
_CHUNKS = 128


@dataclass(frozen=True)
class ExperimentalVariograms:
    """Arrays of [direction, variable, variable, lag]. Without pairs, distance and gamma are NaN."""

    pairs: Integers
    distance: Floats
    gamma: Floats


def experimental_variograms(
    coordinates: Floats,
    values: Floats,
    lag: float,
    lags: int,
    directions: Sequence[Direction | Sector],
    advance: Advance | None = None,
    *,
    measure: Measure = "variogram",
    holes: Integers | None = None,
) -> ExperimentalVariograms:
    """Lag k, from 0 to `lags`, holds each pair with (k - ½)·lag < h <= (k + ½)·lag and h > 0.

    `values` is (n, v), with NaN for missing. With `holes`, only samples of the same number pair
    up. A pair that is on the edge of a lag or of a direction but for rounding counts as on it.
    """
    coordinates = as_points(coordinates, "coordinates")
    values = np.asarray(values, dtype=np.float64)
    if values.ndim != 2 or len(values) != len(coordinates):
        raise ValueError(f"values must have the shape ({len(coordinates)}, v), not {values.shape}")
    if not (0 < lag < math.inf and lags >= 0):
        raise ValueError(f"the lag must be positive and the lags not negative, not {lag}, {lags}")
    variables = values.shape[1]
    if measure != "variogram" and variables > 1:
        raise ValueError(f"a {measure} is of one variable, not {variables}")
    if measure == "correlogram" and np.isfinite(values).any():
        values = values - np.nanmedian(values)  # or the sums of squares would lose their digits

    tree = build_tree(coordinates, _LEAF_SIZE)
    leaves, width = tree.members.shape
    leaf_values = np.vstack([values, np.full(variables, np.nan)])[tree.members]
    leaf_values = np.ascontiguousarray(leaf_values.transpose(0, 2, 1))
    leaf_holes = np.zeros((0, width), np.int64)
    if holes is not None:
        leaf_holes = np.append(holes, -1).astype(np.int64)[tree.members]
    samples = tree.points, leaf_values, leaf_holes, _bounding_spheres(tree.boxes[leaves:])
    windows = np.array([window_of(direction) for direction in directions])
    rules = windows, float(lag), resolution(coordinates), get_args(Measure).index(measure)
    shape = (len(windows), variables, variables, lags + 1, 7 if measure == "correlogram" else 3)

    def work(start: int, stop: int) -> Floats:
        sums = np.zeros(shape)
        for leaf in range(start // width, math.ceil(stop / width) if directions else 0):
            stop_if_cancelled()
            sum_pairs(leaf, *samples, *rules, sums)
        return sums

    # The tree's spare places all come last, so chunks of samples are also chunks of leaves.
    size = width * math.ceil(leaves / _CHUNKS)
    sums = sum(in_chunks(len(coordinates), size, work, advance), np.zeros(shape))
    first, second = np.triu_indices(variables, 1)
    sums[:, first, second] = sums[:, second, first]
    pairs, *totals = np.moveaxis(sums, -1, 0)
    distance, *means = totals / np.where(pairs > 0, pairs, np.nan)
    gamma = 1 - _correlation(*means) if measure == "correlogram" else means[0] / 2
    return ExperimentalVariograms(pairs.astype(np.int64), distance, gamma)


def _correlation(
    product: Floats, tail: Floats, head: Floats, tail_square: Floats, head_square: Floats
) -> Floats:
    """From the means of a lag. NaN where either end does not vary."""
    tail_variance, head_variance = tail_square - tail**2, head_square - head**2
    varies = (tail_variance > 1e-10 * tail_square) & (head_variance > 1e-10 * head_square)
    spread = np.sqrt(np.where(varies, tail_variance * head_variance, np.nan))
    return np.clip((product - tail * head) / spread, -1, 1)


def _bounding_spheres(boxes: Floats) -> Floats:
    """The centre and radius about each box that holds samples."""
    lower, upper = boxes[np.isfinite(boxes[:, 0, 0])].transpose(1, 0, 2)
    return np.column_stack([(lower + upper) / 2, np.linalg.norm(upper - lower, axis=1) / 2])
