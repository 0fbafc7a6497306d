"""Samples so close together that estimation must treat them as one."""

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.kernels import kernel


def first_coincident(coordinates: Floats, within: float) -> Integers:
    """For each sample, the index of the first sample of its group: its own if it is alone.

    Taken in order, a sample joins the earliest leader closer than `within`, or else leads a new
    group. Only leaders recruit, so a group never creeps along a closely sampled hole.
    """
    leaders = np.arange(len(coordinates))
    if within > 0 and len(coordinates):
        local = np.ascontiguousarray(coordinates - coordinates.min(axis=0), dtype=np.float64)
        # Cells wider than the reach need few look-ups; the floor keeps their numbers in range.
        cell = max(4.0 * within, 1e-9 * float(local.max()))
        buckets = np.full(2 << len(local).bit_length(), -1)
        _join_leaders(local, float(within), cell, buckets, np.full(len(local), -1), leaders)
    return leaders


@kernel
def _join_leaders(
    points: Floats,
    within: float,
    cell: float,
    buckets: Integers,
    earlier: Integers,
    leaders: Integers,
) -> None:
    """Leaders are hashed by cell: a bucket holds its latest, and `earlier` links to the rest."""
    for sample in range(len(points)):
        x, y, z = points[sample, 0], points[sample, 1], points[sample, 2]
        for i in range(int((x - within) / cell), int((x + within) / cell) + 1):
            for j in range(int((y - within) / cell), int((y + within) / cell) + 1):
                for k in range(int((z - within) / cell), int((z + within) / cell) + 1):
                    other = buckets[_hash(i, j, k) % len(buckets)]
                    while other >= 0:
                        dx, dy = points[other, 0] - x, points[other, 1] - y
                        dz = points[other, 2] - z
                        if dx * dx + dy * dy + dz * dz < within * within:
                            leaders[sample] = min(leaders[sample], other)
                        other = earlier[other]
        if leaders[sample] == sample:
            bucket = _hash(int(x / cell), int(y / cell), int(z / cell)) % len(buckets)
            earlier[sample] = buckets[bucket]
            buckets[bucket] = sample


@kernel
def _hash(i: int, j: int, k: int) -> int:
    # Teschner and others (2003), "Optimized spatial hashing for collision detection".
    return (i * 73856093) ^ (j * 19349663) ^ (k * 83492791)
