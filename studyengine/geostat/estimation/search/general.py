"""The search with every rule: octants, restricted samples, and an ellipsoid for each target.

The tree is in plain coordinates, since no one space makes all those ellipsoids spheres. As in the
fast path of `selection`, the radius grows until nothing beyond it could have been chosen.
"""

import math
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.estimation.search.ranking import rank
from studyengine.geostat.estimation.search.selection import EFFORT, Limits
from studyengine.geostat.geometry.points import along, squared_length
from studyengine.geostat.geometry.tree import Tree
from studyengine.geostat.kernels import inlined, kernel


class Rules(NamedTuple):
    coordinates: Floats
    holes: Integers
    groups: Integers
    restricted: Mask  # [sample, restriction]
    resolution: float
    max_per_octant: int
    min_octants: int


@kernel
def select_generally(
    tree: Tree,
    rules: Rules,
    limits: Limits,
    targets: Floats,
    axes: Floats,
    transforms: Floats,
    left_out: Integers,
    counts: Integers,
    hole_counts: Integers,
    members: Integers,
) -> int:
    """As `select`. `transforms[target]` has the search's ellipsoid, then each restriction's."""
    size = len(rules.holes)
    found, ranked = np.empty(size + 1, np.int64), np.empty(size + 1, np.int64)
    distances, ranked_distances = np.empty(size + 1), np.empty(size + 1)
    buckets, stack = np.empty(2 * size + 2, np.int64), np.empty(64, np.int64)
    taken, filled = np.zeros(size, np.int64), np.zeros(8, np.int64)
    used = effort = 0
    needed = 0.0
    for target in range(len(targets)):
        centre, own = targets[target], transforms[target]
        beyond = 1.001 * math.sqrt(_to_box(tree.boxes, 1, centre, own[0], 1.0))
        farthest = min(limits.reach, beyond + limits.tie)
        radius = farthest if limits.max_samples == size else max(1.12 * needed, 1e-3 * farthest)
        while True:
            radius = min(radius, farthest)
            count = _gather(
                tree, rules, left_out[target], centre, own, radius, stack, found, distances
            )
            effort += count + 1
            if count >= limits.max_samples or radius == farthest:
                rank(count, found, distances, limits.tie, buckets, ranked, ranked_distances)
                chosen, drilled, octants, last = _take(
                    ranked[:count], rules, limits, centre, axes[target], taken, filled,
                    members[used:],
                )  # fmt: skip
                needed = ranked_distances[last] if chosen == limits.max_samples else farthest
                if radius == farthest or needed + 2 * limits.tie < radius:
                    break
            radius *= 1.4
        is_met = chosen >= limits.min_samples and drilled >= limits.min_holes
        if is_met and octants >= rules.min_octants:
            counts[target], hole_counts[target] = chosen, drilled
            used += chosen
        if effort >= EFFORT:
            return target + 1
    return len(targets)


@inlined
def _to_box(boxes: Floats, node: int, centre: Floats, transform: Floats, side: float) -> float:
    """A bound on the squared ellipsoid distance to a box: from below (side -1) or above (1)."""
    total = 0.0
    for row in range(3):
        low = high = 0.0
        for axis in range(3):
            first = transform[row, axis] * (boxes[node, 0, axis] - centre[axis])
            second = transform[row, axis] * (boxes[node, 1, axis] - centre[axis])
            low, high = low + min(first, second), high + max(first, second)
        total += (max(-low, high) if side > 0 else max(low, -high, 0.0)) ** 2
    return total


@kernel
def _gather(
    tree: Tree,
    rules: Rules,
    left_out: int,
    centre: Floats,
    transforms: Floats,
    radius: float,
    stack: Integers,
    found: Integers,
    distances: Floats,
) -> int:
    """List the samples within the radius that the target may use."""
    members, points, boxes = tree
    leaves, width = members.shape
    groups, restricted = rules.groups, rules.restricted
    search, bound = transforms[0], radius * radius
    count = 0
    stack[0], top = 1, 1
    while top:
        top -= 1
        node = stack[top]
        if boxes[node, 0, 0] == math.inf or _to_box(boxes, node, centre, search, -1.0) > bound:
            continue
        if node < leaves:
            stack[top], stack[top + 1] = 2 * node, 2 * node + 1
            top += 2
            continue
        leaf = node - leaves
        for place in range(width):
            x, y = points[leaf, 0, place] - centre[0], points[leaf, 1, place] - centre[1]
            z = points[leaf, 2, place] - centre[2]
            squared, sample = squared_length(search, x, y, z), members[leaf, place]
            if not squared <= bound or groups[sample] == left_out:
                continue
            allowed = True
            for number in range(restricted.shape[1]):
                if (
                    restricted[sample, number]
                    and squared_length(transforms[number + 1], x, y, z) > 1
                ):
                    allowed = False
            if allowed:
                found[count], distances[count] = sample, math.sqrt(squared)
                count += 1
    return count


@kernel
def _take(
    ranked: Integers,
    rules: Rules,
    limits: Limits,
    centre: Floats,
    axes: Floats,
    taken: Integers,
    filled: Integers,
    members: Integers,
) -> tuple[int, int, int, int]:
    """Take samples in rank order; return their number, holes, octants and the last one's rank."""
    coordinates, holes = rules.coordinates, rules.holes
    chosen = drilled = octants = last = 0
    for octant in range(8):
        filled[octant] = 0
    for place in range(len(ranked)):
        sample = ranked[place]
        if taken[holes[sample]] == limits.max_per_hole:
            continue
        x, y = coordinates[sample, 0] - centre[0], coordinates[sample, 1] - centre[1]
        z = coordinates[sample, 2] - centre[2]
        octant = 0
        for row in range(3):  # A sample on a plane between octants is on its positive side.
            octant = 2 * octant + (along(axes, row, x, y, z) < -rules.resolution)
        if filled[octant] == rules.max_per_octant:
            continue
        drilled += taken[holes[sample]] == 0
        octants += filled[octant] == 0
        taken[holes[sample]] += 1
        filled[octant] += 1
        members[chosen] = sample
        chosen, last = chosen + 1, place
        if chosen == limits.max_samples:
            break
    for place in range(chosen):
        taken[holes[members[place]]] = 0
    return chosen, drilled, octants, last
