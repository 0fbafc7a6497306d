"""Ranking the samples that a search has found."""

import math

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.kernels import kernel


@kernel
def rank(
    count: int,
    found: Integers,
    distances: Floats,
    tie: float,
    buckets: Integers,
    ranked: Integers,
    ranked_distances: Floats,
) -> None:
    """Sort by distance, then each run of ties by sample order; ties all get their run's largest."""
    # Dealing into buckets leaves so little out of order that insertion finishes in linear time.
    least, most = math.inf, 0.0
    for place in range(count):
        least, most = min(least, distances[place]), max(most, distances[place])
    scale = (2 * count - 1) / (most - least + tie)
    for bucket in range(2 * count + 1):
        buckets[bucket] = 0
    for place in range(count):
        buckets[np.uint32((distances[place] - least) * scale) + 1] += 1
    fullest = 0
    for bucket in range(2 * count):
        fullest = max(fullest, buckets[bucket + 1])
        buckets[bucket + 1] += buckets[bucket]
    for place in range(count):
        home = np.uint32((distances[place] - least) * scale)
        slot = np.uint64(buckets[home])
        buckets[home] += 1
        ranked[slot], ranked_distances[slot] = found[place], distances[place]

    _shell_sort(ranked_distances, ranked, 0, count, fullest)

    start = 0
    for stop in range(1, count + 1):
        if stop == count or ranked_distances[stop] - ranked_distances[stop - 1] > tie:
            if stop - start > 1:
                for place in range(start, stop):
                    ranked_distances[place] = ranked_distances[stop - 1]
                _shell_sort(ranked, ranked_distances, start, stop, stop - start)
            start = stop


@kernel
def _shell_sort(
    keys: Floats | Integers, companions: Floats | Integers, start: int, stop: int, disorder: int
) -> None:
    """Sort a range in which nothing is more than `disorder` places from where it belongs."""
    gap = 1
    while 9 * gap < disorder:
        gap = 3 * gap + 1
    while gap:
        for place in range(start + gap, stop):
            key, companion, to = keys[place], companions[place], place
            while to - gap >= start and keys[to - gap] > key:
                keys[to], companions[to] = keys[to - gap], companions[to - gap]
                to -= gap
            keys[to], companions[to] = key, companion
        gap //= 3
