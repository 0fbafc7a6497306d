"""The neighbours of a node: the data that its pass chooses, and nodes earlier on the path.

One tree holds all the nodes, and each branch knows its earliest turn on the path. So the search of
any node can be made before a value is drawn, whatever the shape of the domain.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.estimation import Samples, SearchPass, Targets
from studyengine.geostat.estimation.samples import Neighborhoods
from studyengine.geostat.estimation.search.passes import Search
from studyengine.geostat.estimation.search.ranking import rank
from studyengine.geostat.estimation.search.selection import _beyond_every_sample, _to_box
from studyengine.geostat.estimation.systems.large_systems import LARGEST_SYSTEM
from studyengine.geostat.geometry.points import transformed
from studyengine.geostat.geometry.tree import Tree, build_tree
from studyengine.geostat.kernels import kernel

_LEAF_SIZE = 32


class Turns(NamedTuple):
    """When the path comes to each point, laid out as a tree is."""

    of_points: Integers
    in_leaves: Integers
    earliest: Integers  # in each branch


class _Limits(NamedTuple):
    reach: float
    tie: float
    most: int
    counts_data: bool  # towards `most`


class Neighbors:
    """One pass. `points` are the samples and then the nodes, and are known by their row there."""

    def __init__(
        self, samples: Samples, points: Samples, rules: SearchPass, max_nodes: int | None
    ) -> None:
        self._search = Search(samples, rules, samples.hole_numbers)
        self._coordinates, self._first_node = points.coordinates, len(samples)
        flat = not points.coordinates[:, 2].any()
        unlimited = min(rules.ellipsoid.radii[: 2 if flat else 3]) == math.inf
        transform = (Ellipsoid((1, 1, 1)) if unlimited else rules.ellipsoid).transform
        self._placed = transformed(points.coordinates - points.coordinates[-1], transform)
        self._tree = build_tree(self._placed[len(samples) :], _LEAF_SIZE)
        tie = max(
            points.resolution * float(np.linalg.norm(transform[:, : 2 if flat else 3])), 1e-15
        )
        # One more than can be solved, so that an unlimited search is refused and not cut short.
        ample = min(len(points), LARGEST_SYSTEM + 1)
        most = min(rules.max_samples or ample, 8 * (rules.max_per_octant or ample), ample)
        self.width = most + min(max_nodes or 0, ample)
        self._limits = _Limits(
            math.inf if unlimited else 1 + tie, tie, min(max_nodes or most, ample), not max_nodes
        )

    def turns(self, of_points: Integers) -> Turns:
        in_leaves = of_points[self._first_node :][self._tree.members]
        levels = [in_leaves.min(axis=1)]
        while len(levels[-1]) > 1:
            levels.append(np.minimum(levels[-1][::2], levels[-1][1::2]))
        return Turns(of_points, in_leaves, np.concatenate([[0], *reversed(levels)]))

    def of(self, nodes: Integers, turns: Turns) -> Iterator[tuple[Integers, Neighborhoods]]:
        """In batches, for nodes whose data meet the pass."""
        targets, none = Targets(self._coordinates[nodes]), np.full(len(nodes), -1)
        for met, _, data in self._search.neighborhoods(targets, none):
            starts = np.zeros(len(met) + 1, np.int64)
            members = np.empty(len(data.members) + len(met) * self._limits.most, np.int64)
            near = Neighborhoods(data.targets, starts, members)
            _add_nodes(
                self._tree, turns, self._limits, self._placed, self._first_node, nodes[met], data,
                near,
            )  # fmt: skip
            yield nodes[met], near._replace(members=members[: starts[-1]])


@kernel
def _add_nodes(
    tree: Tree,
    turns: Turns,
    limits: _Limits,
    placed: Floats,
    first_node: int,
    nodes: Integers,
    data: Neighborhoods,
    near: Neighborhoods,
) -> None:
    """Fill `near`. The radius is a guess from the previous node, and grows until it is enough."""
    size = len(placed) + 1
    found, ranked = np.empty(size, np.int64), np.empty(size, np.int64)
    distances, ranked_distances = np.empty(size), np.empty(size)
    buckets, stack = np.empty(2 * size, np.int64), np.empty(64, np.int64)
    _, starts, members = near
    needed, used = 0.0, 0
    for target in range(len(nodes)):
        node = nodes[target]
        x, y, z = placed[node, 0], placed[node, 1], placed[node, 2]
        rivals, beyond = 0, _beyond_every_sample(tree.boxes, x, y, z)
        for place in range(data.starts[target], data.starts[target + 1]):
            sample = data.members[place]
            if limits.counts_data:
                dx, dy, dz = placed[sample, 0] - x, placed[sample, 1] - y, placed[sample, 2] - z
                found[rivals], distances[rivals] = sample, math.sqrt(dx * dx + dy * dy + dz * dz)
                rivals += 1
            else:
                members[used] = sample
                used += 1
        farthest = min(limits.reach, beyond + limits.tie)
        radius = max(1.1 * needed, 1e-3 * farthest)
        while True:
            radius = min(radius, farthest)
            count = _gather(
                tree, turns, turns.of_points[node], x, y, z, radius, first_node, stack, rivals,
                found, distances,
            )  # fmt: skip
            within = 0
            for place in range(count):
                within += distances[place] + 2 * limits.tie < radius
            if within >= limits.most or radius == farthest:
                break
            radius *= 1.25
        if count:
            rank(count, found, distances, limits.tie, buckets, ranked, ranked_distances)
            chosen = min(count, limits.most)
            needed = ranked_distances[chosen - 1]
            for place in range(chosen):
                members[used + place] = ranked[place]
            used += chosen
        starts[target + 1] = used


@kernel
def _gather(
    tree: Tree,
    turns: Turns,
    turn: int,
    x: float,
    y: float,
    z: float,
    radius: float,
    first_node: int,
    stack: Integers,
    listed: int,
    found: Integers,
    distances: Floats,
) -> int:
    """Add to those `listed` the nodes within the radius that come before this turn."""
    members, points, boxes = tree
    _, in_leaves, earliest = turns
    leaves, width = members.shape
    bound, count = radius * radius, listed
    stack[0], top = 1, 1
    while top:
        top -= 1
        branch = stack[np.uint64(top)]
        if branch < leaves:
            for child in range(2 * branch, 2 * branch + 2):  # Counting replaces a jump.
                stack[np.uint64(top)] = child
                is_near = _to_box(boxes, child, x, y, z) <= bound
                top += is_near & (earliest[np.uint64(child)] < turn)
            continue
        leaf = np.uint64(branch - leaves)
        for place in range(width):
            dx, dy = points[leaf, 0, place] - x, points[leaf, 1, place] - y
            dz = points[leaf, 2, place] - z
            squared = dx * dx + dy * dy + dz * dz
            found[np.uint64(count)], distances[np.uint64(count)] = members[leaf, place], squared
            count += (squared <= bound) & (in_leaves[leaf, place] < turn)
    for place in range(listed, count):
        found[place] += first_node
        distances[place] = math.sqrt(distances[place])
    return count
