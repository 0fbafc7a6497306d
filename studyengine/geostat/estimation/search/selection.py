"""The search's fast path: gather the samples within a radius, rank them, and apply the limits.

The radius is a guess taken from the previous target, and grows until nothing beyond it could have
been chosen. So the order of the targets changes the speed, and never the result.
"""

import math
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.estimation.search.ranking import rank
from studyengine.geostat.geometry.tree import Tree
from studyengine.geostat.kernels import inlined, kernel

# A call returns once it has ranked this many samples, which bounds its memory and its time.
EFFORT = 2**19

# Up to this many per hole, it pays to drop a hole's further samples while gathering.
_FEW_PER_HOLE = 16


class Limits(NamedTuple):
    reach: float
    tie: float  # distances this close differ only by rounding
    min_samples: int
    max_samples: int
    max_per_hole: int
    min_holes: int


@kernel
def select(
    tree: Tree,
    node_holes: Integers,
    holes: Integers,
    groups: Integers,
    limits: Limits,
    targets: Floats,
    left_out: Integers,
    counts: Integers,
    hole_counts: Integers,
    members: Integers,
) -> int:
    """Fill the last three arrays for the targets that meet the limits; return how many it tried."""
    size = len(holes)
    hole_count = 0
    for hole in holes:
        hole_count = max(hole_count, hole + 1)
    depth = limits.max_per_hole if limits.max_per_hole <= _FEW_PER_HOLE else 0
    found, ranked = np.empty(size + 1, np.int64), np.empty(size + 1, np.int64)
    distances, ranked_distances = np.empty(size + 1), np.empty(size + 1)
    buckets, stack = np.empty(2 * size + 2, np.int64), np.empty(64, np.int64)
    taken, best = np.empty(hole_count, np.int64), np.empty(hole_count * depth)
    for hole in range(hole_count):
        taken[hole] = 0
    for place in range(len(best)):
        best[place] = math.inf

    used = effort = 0
    needed = x = y = z = 0.0
    for target in range(len(targets)):
        step = math.sqrt(
            (targets[target, 0] - x) ** 2
            + (targets[target, 1] - y) ** 2
            + (targets[target, 2] - z) ** 2
        )
        x, y, z = targets[target, 0], targets[target, 1], targets[target, 2]
        farthest = min(limits.reach, _beyond_every_sample(tree.boxes, x, y, z) + limits.tie)
        # By the triangle inequality this holds the previous target's samples.
        ample = needed + step + 4 * limits.tie
        radius = max(min(1.12 * needed, ample), 1e-3 * farthest)
        if limits.max_samples == size:
            radius = farthest
        while True:
            radius = min(radius, farthest)
            count = _gather(
                tree, node_holes, holes, groups, left_out[target], x, y, z, radius,
                limits.tie, depth, best, stack, found, distances,
            )  # fmt: skip
            effort += count + 1
            if count >= limits.max_samples or radius == farthest:
                rank(count, found, distances, limits.tie, buckets, ranked, ranked_distances)
                chosen, drilled, last = _take(count, ranked, holes, limits, taken, members, used)
                needed = ranked_distances[last] if chosen == limits.max_samples else farthest
                if radius == farthest or needed + 2 * limits.tie < radius:
                    break
            radius = min(1.3 * radius, ample) if radius < ample else 1.3 * radius
        if chosen >= limits.min_samples and drilled >= limits.min_holes:
            counts[target], hole_counts[target] = chosen, drilled
            used += chosen
        if effort >= EFFORT:
            return target + 1
    return len(targets)


@inlined
def _beyond_every_sample(boxes: Floats, x: float, y: float, z: float) -> float:
    dx = max(x - boxes[1, 0, 0], boxes[1, 1, 0] - x)
    dy = max(y - boxes[1, 0, 1], boxes[1, 1, 1] - y)
    dz = max(z - boxes[1, 0, 2], boxes[1, 1, 2] - z)
    return 1.001 * math.sqrt(dx * dx + dy * dy + dz * dz)


@inlined
def _to_box(boxes: Floats, node: int, x: float, y: float, z: float) -> float:
    """The squared distance to a node's box."""
    at = np.uint64(node)
    dx = max(boxes[at, 0, 0] - x, x - boxes[at, 1, 0], 0.0)
    dy = max(boxes[at, 0, 1] - y, y - boxes[at, 1, 1], 0.0)
    dz = max(boxes[at, 0, 2] - z, z - boxes[at, 1, 2], 0.0)
    return float(dx * dx + dy * dy + dz * dz)


@kernel
def _gather(
    tree: Tree,
    node_holes: Integers,
    holes: Integers,
    groups: Integers,
    left_out: int,
    x: float,
    y: float,
    z: float,
    radius: float,
    tie: float,
    depth: int,
    best: Floats,
    stack: Integers,
    found: Integers,
    distances: Floats,
) -> int:
    """List the samples within the radius, save some that their hole's limit is sure to exclude.

    `best` holds the `depth` least distances yet seen in each hole, and is left infinite again.
    """
    members, points, boxes = tree
    leaves, width = members.shape
    bound = radius * radius
    count = 0
    stack[0], top = 1, 1
    while top:
        top -= 1
        node = stack[top]
        if depth and node_holes[node] >= 0:
            worst = best[(node_holes[node] + 1) * depth - 1] + 2 * tie
            if _to_box(boxes, node, x, y, z) > worst * worst:
                continue
        if node < leaves:
            left, right = _to_box(boxes, 2 * node, x, y, z), _to_box(boxes, 2 * node + 1, x, y, z)
            # The nearer child goes on top. Here and below, counting replaces a branch.
            stack[top] = 2 * node + (left <= right)
            top += max(left, right) <= bound
            stack[top] = 2 * node + (left > right)
            top += min(left, right) <= bound
            continue

        leaf = np.uint64(node - leaves)
        first = count
        for place in range(width):
            dx, dy = points[leaf, 0, place] - x, points[leaf, 1, place] - y
            dz = points[leaf, 2, place] - z
            squared = dx * dx + dy * dy + dz * dz
            found[np.uint64(count)], distances[np.uint64(count)] = members[leaf, place], squared
            count += squared <= bound
        if depth == 0 and left_out < 0:
            continue

        last, count = count, first
        for place in range(first, last):
            sample, squared = found[place], distances[place]
            if groups[sample] == left_out:
                continue
            if depth:
                distance, start = math.sqrt(squared), holes[sample] * depth
                if distance > best[start + depth - 1] + tie:
                    continue
                for slot in range(start, start + depth):
                    best[slot], distance = min(best[slot], distance), max(best[slot], distance)
            found[count], distances[count] = sample, squared
            count += 1

    for place in range(count):
        distances[place] = math.sqrt(distances[place])
        for slot in range(depth):
            best[holes[found[place]] * depth + slot] = math.inf
    return count


@kernel
def _take(
    count: int,
    ranked: Integers,
    holes: Integers,
    limits: Limits,
    taken: Integers,
    members: Integers,
    used: int,
) -> tuple[int, int, int]:
    """Append samples in rank order; return their number, their holes' and the last one's rank."""
    chosen = drilled = last = 0
    for place in range(count):
        hole = np.uint64(holes[np.uint64(ranked[place])])
        if taken[hole] < limits.max_per_hole:
            drilled += taken[hole] == 0
            taken[hole] += 1
            members[used + chosen] = ranked[place]
            chosen, last = chosen + 1, place
            if chosen == limits.max_samples:
                break
    for place in range(used, used + chosen):
        taken[holes[members[place]]] = 0
    return chosen, drilled, last
