"""Experimental variograms, direct and cross (Deutsch and Journel, GSLIB, ch. III).

γab(h) = Σ (a(x) - a(x + h)) (b(x) - b(x + h)) / 2N, over the N pairs with a and b at both ends.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from studyengine.geostat.arrays import Advance, Floats, Integers
from studyengine.geostat.ellipsoid import unit_vector
from studyengine.geostat.geometry.points import as_points, resolution
from studyengine.geostat.geometry.tree import build_tree
from studyengine.geostat.kernels import in_chunks, kernel, stop_if_cancelled

_LEAF_SIZE = 32

# Each chunk has its own sums, added in order, so the count must not follow that of the threads.
_CHUNKS = 128


@dataclass(frozen=True)
class Direction:
    """A cone about an axis, in degrees. `tolerance` is its half-angle, and 90 takes every pair."""

    azimuth: float
    plunge: float
    tolerance: float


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
    directions: Sequence[Direction],
    advance: Advance | None = None,
) -> ExperimentalVariograms:
    """Lag k, from 0 to `lags`, holds each pair with (k - ½)·lag < h <= (k + ½)·lag and h > 0.

    `values` is (n, v), with NaN for missing. A pair that is on the edge of a lag or of a cone but
    for rounding counts as exactly on it.
    """
    coordinates = as_points(coordinates, "coordinates")
    values = np.asarray(values, dtype=np.float64)
    if values.ndim != 2 or len(values) != len(coordinates):
        raise ValueError(f"values must have the shape ({len(coordinates)}, v), not {values.shape}")
    if not (0 < lag < math.inf and lags >= 0):
        raise ValueError(f"the lag must be positive and the lags not negative, not {lag}, {lags}")

    tree = build_tree(coordinates, _LEAF_SIZE)
    leaves, width = tree.members.shape
    variables = values.shape[1]
    leaf_values = np.vstack([values, np.full(variables, np.nan)])[tree.members]
    leaf_values = np.ascontiguousarray(leaf_values.transpose(0, 2, 1))
    spheres = _bounding_spheres(tree.boxes[leaves:])
    cones = np.array([_cone(direction) for direction in directions]).reshape(-1, 5)
    slack = resolution(coordinates)
    shape = (len(cones), variables, variables, lags + 1, 3)

    def sum_pairs(start: int, stop: int) -> Floats:
        sums = np.zeros(shape)
        for leaf in range(start // width, math.ceil(stop / width)):
            stop_if_cancelled()
            _sum_pairs(leaf, tree.points, leaf_values, spheres, cones, float(lag), slack, sums)
        return sums

    # The tree's spare places all come last, so chunks of samples are also chunks of leaves.
    size = width * math.ceil(leaves / _CHUNKS)
    sums = sum(in_chunks(len(coordinates), size, sum_pairs, advance), np.zeros(shape))
    first, second = np.triu_indices(variables, 1)
    sums[:, first, second] = sums[:, second, first]
    pairs, distances, products = np.moveaxis(sums, -1, 0)
    divisor = np.where(pairs > 0, pairs, np.nan)
    return ExperimentalVariograms(
        pairs.astype(np.int64), distances / divisor, products / (2 * divisor)
    )


def _cone(direction: Direction) -> list[float]:
    """The axis, then the cosine and sine of the half-angle."""
    sine, cosine, _ = unit_vector(min(direction.tolerance, 90), 0)
    return [*unit_vector(direction.azimuth, direction.plunge), cosine, sine]


def _bounding_spheres(boxes: Floats) -> Floats:
    """The centre and radius about each box that holds samples."""
    lower, upper = boxes[np.isfinite(boxes[:, 0, 0])].transpose(1, 0, 2)
    return np.column_stack([(lower + upper) / 2, np.linalg.norm(upper - lower, axis=1) / 2])


@kernel
def _sum_pairs(
    leaf: int,
    points: Floats,
    values: Floats,
    spheres: Floats,
    cones: Floats,
    lag: float,
    slack: float,
    sums: Floats,
) -> None:
    """Add the pairs within a leaf, and between it and all later leaves."""
    width, lags = points.shape[2], sums.shape[3]
    reach = (lags - 0.5) * lag + slack
    heads, tails = np.empty(width * width, np.uint32), np.empty(width * width, np.uint32)
    lengths = np.empty(width * width)
    for other in range(leaf, len(spheres)):
        x = spheres[other, 0] - spheres[leaf, 0]
        y = spheres[other, 1] - spheres[leaf, 1]
        z = spheres[other, 2] - spheres[leaf, 2]
        apart = x * x + y * y + z * z
        spread = 1.000001 * (spheres[other, 3] + spheres[leaf, 3]) + 1000 * slack
        if apart > (reach + spread) ** 2:
            continue
        for direction in range(len(cones)):
            east, north, up = cones[direction, 0], cones[direction, 1], cones[direction, 2]
            cosine, sine = cones[direction, 3], cones[direction, 4]
            along = abs(x * east + y * north + z * up)
            across = math.sqrt(max(apart - along * along, 0.0))
            # Every separation is within `spread` of that of the centres: can any be in the cone?
            if across * cosine - along * sine > spread + 1e-6 * along:
                continue

            # Selected without a branch, which the processor could not predict.
            count = np.uint32(0)
            for head in range(width):
                for tail in range(head if other == leaf else width):
                    dx = points[other, 0, tail] - points[leaf, 0, head]
                    dy = points[other, 1, tail] - points[leaf, 1, head]
                    dz = points[other, 2, tail] - points[leaf, 2, head]
                    length = math.sqrt(dx * dx + dy * dy + dz * dz)
                    inside = abs(dx * east + dy * north + dz * up) + slack >= length * cosine
                    heads[count], tails[count], lengths[count] = head, tail, length
                    count = np.uint32(count + (inside & (length > slack) & (length <= reach)))

            for a in range(values.shape[1]):
                for b in range(a + 1):
                    for pair in range(count):
                        near, far = heads[pair], tails[pair]
                        product = values[leaf, a, near] - values[other, a, far]
                        product *= values[leaf, b, near] - values[other, b, far]
                        if not math.isnan(product):
                            k = min(math.ceil((lengths[pair] - slack) / lag - 0.5), lags - 1)
                            sums[direction, a, b, k, 0] += 1.0
                            sums[direction, a, b, k, 1] += lengths[pair]
                            sums[direction, a, b, k, 2] += product
