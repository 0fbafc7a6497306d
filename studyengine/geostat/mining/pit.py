"""The optimal pit: the set of blocks of greatest value that respects a slope.

That is the maximum closure of the graph of what must be mined first, and so a minimum cut
(Picard 1976; the problem is that of Lerchs and Grossmann 1965). Arrays are indexed [i, j, k], k up.
"""

import math
from collections.abc import Sequence

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask

# Arcs reach this many benches, or blocks sideways, before the pattern repeats.
_REACH = 8
# Values become whole numbers with this sum, which leaves 64 bits room for the flows.
_SCALE = 2.0**52


def slope_pattern(size: Sequence[float], slope: float, count: Sequence[int]) -> Integers:
    """Steps to the blocks whose centres are within the cone, less those that others imply."""
    run = size[2] / math.tan(math.radians(slope))  # of the wall, for each bench
    benches = min(max(_REACH, math.ceil(2 * max(size[:2]) / run)), count[2] - 1)
    kept: list[tuple[int, int, int]] = []
    within: set[tuple[int, int, int]] = set()
    for k in range(1, benches + 1):
        radius = k * run * (1 + 1e-9)
        across, along = (min(int(radius / size[axis]), count[axis] - 1) for axis in (0, 1))
        layer = [
            (i, j, k)
            for i in range(-across, across + 1)
            for j in range(-along, along + 1)
            if math.hypot(i * size[0], j * size[1]) <= radius
        ]
        kept += [
            (i, j, k)
            for i, j, _ in layer
            # Only by way of a block between the two, which is in the grid whenever they are.
            if not any(
                (i - a, j - b, k - c) in within and a * (i - a) >= 0 and b * (j - b) >= 0
                for a, b, c in kept
            )
        ]
        within.update(layer)
    return np.array(kept, dtype=np.int64).reshape(-1, 3)


def above(blocks: Mask, pattern: Integers) -> Mask:
    """These blocks, and all that must be mined before them."""
    closed = blocks.copy()
    for k in range(closed.shape[2]):
        for step in pattern[pattern[:, 2] < closed.shape[2] - k]:
            here, there = _overlap(closed.shape[:2], step[:2])
            closed[:, :, k + step[2]][there] |= closed[:, :, k][here]
    return closed


def optimal_pit(values: Floats, pattern: Integers) -> Mask:
    """Of several equally good pits, the smallest."""
    from ortools.graph.python import max_flow

    # A block matters only if it lies over one that pays, and is, or lies under, one with a value.
    matters = above(values > 0, pattern) & above((values != 0)[..., ::-1], pattern)[..., ::-1]
    pit = np.zeros(values.shape, dtype=np.bool_)
    if not matters.any():
        return pit
    numbers = np.where(matters, np.cumsum(matters).reshape(values.shape) - 1, -1).astype(np.int32)
    whole = np.round(values[matters] * (_SCALE / np.abs(values[matters]).sum())).astype(np.int64)
    source, sink, nodes = len(whole), len(whole) + 1, np.arange(len(whole))

    graph = max_flow.SimpleMaxFlow()
    for step in pattern:
        here, there = _overlap(values.shape, step)
        linked = matters[here] & matters[there]
        tails, heads = numbers[here][linked], numbers[there][linked]
        graph.add_arcs_with_capacity(tails, heads, np.full(len(tails), 2 * int(_SCALE)))
    pays = whole > 0
    graph.add_arcs_with_capacity(
        np.where(pays, source, nodes), np.where(pays, nodes, sink), abs(whole)
    )
    graph.add_arc_with_capacity(sink, source, 0)  # so that both exist, whatever the values
    if graph.solve(source, sink) != graph.OPTIMAL:
        raise ArithmeticError("The maximum flow was not found.")
    pit[matters] = np.isin(nodes, graph.get_source_side_min_cut())
    return above(pit, pattern)


def _overlap(shape: Sequence[int], step: Integers) -> tuple[tuple[slice, ...], tuple[slice, ...]]:
    """The blocks that have a neighbour at this step, and those neighbours."""
    axes = list(zip(shape, step.tolist(), strict=True))
    here = tuple(slice(max(-by, 0), count - max(by, 0)) for count, by in axes)
    return here, tuple(slice(max(by, 0), count - max(-by, 0)) for count, by in axes)
