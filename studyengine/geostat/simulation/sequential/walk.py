"""Drawing nodes one after another (Deutsch and Journel, GSLIB, section V.2.3).

A node is Σ wᵢ Yᵢ + σ ε about the mean, from the kriging of its neighbours. Neither w nor σ depends
on a value, so a stretch of the path is solved on all cores, and only then drawn in order.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Advance, Floats, Integers, Mask
from studyengine.geostat.estimation import Kriging, Samples, SearchPass, Targets
from studyengine.geostat.estimation.kriging import Kriger
from studyengine.geostat.estimation.samples import Neighborhoods
from studyengine.geostat.estimation.systems.large_systems import require_solvable
from studyengine.geostat.estimation.systems.solution import Solution
from studyengine.geostat.kernels import in_chunks, kernel
from studyengine.geostat.simulation.sequential.method import Sequential
from studyengine.geostat.simulation.sequential.neighbors import Neighbors, Turns

# Weights held at a time, in a stretch and in a thread's chunk of it.
STRETCH, CHUNK = 2**21, 2**16


def random_path(indices: Integers, coarse_grids: int, random: np.random.Generator) -> Integers:
    """An order of the nodes (i, j, k): the coarsest grid first, and at random within each."""
    bits = np.bitwise_or.reduce(indices - indices.min(axis=0), axis=1) | 1 << min(coarse_grids, 14)
    spacing = (bits & -bits).astype(np.int16)  # the greatest power of two that divides all three
    order = random.permutation(len(indices))
    return order[np.argsort(-spacing[order], kind="stable")]


class _Systems(NamedTuple):
    nodes: Integers
    counts: Integers
    members: Integers
    weights: Floats
    spreads: Floats
    regularized: Mask


class _NodeKriger(Kriger):
    def systems(self, nodes: Integers, near: Neighborhoods) -> _Systems:
        def spreads_of(solution: Solution, sill: float) -> Floats:
            return np.sqrt(sill * np.maximum(1 - solution.covariance - solution.multiplier, 0))

        targets = Targets(near.targets)
        solution = self._exact.solve(near, targets)
        with np.errstate(all="ignore"):  # A singular system may hold anything.
            flagged = self._ill_conditioned(near, solution)
            spreads = spreads_of(solution, self._exact.sill)
        if flagged.any():
            again = self._regularized.solve(near.where(flagged), targets.take(flagged))
            solution.weights[np.repeat(flagged, near.counts)] = again.weights
            spreads[flagged] = spreads_of(again, self._regularized.sill)
        return _Systems(nodes, near.counts, near.members, solution.weights, spreads, flagged)


class Walk:
    """`points` are the samples and then the nodes; `met` numbers the pass of each node from 1."""

    def __init__(
        self,
        samples: Samples,
        points: Samples,
        met: Integers,
        method: Sequential,
        passes: Sequence[SearchPass],
    ) -> None:
        self._first_node, self._met = len(samples), met
        self._kriger = _NodeKriger(points, Kriging(method.model, method.mean))
        self._neighbors = {
            number: Neighbors(samples, points, rules, method.max_nodes)
            for number, rules in enumerate(passes, start=1)
            if (met == number).any()
        }
        self._width = max(each.width for each in self._neighbors.values())

    def draw(self, path: Integers, field: Floats, advance: Advance) -> Mask:
        """Turn the noise in the nodes' rows of `field` into values; say which were regularized."""
        of_points = np.full(len(field), -1)
        of_points[self._first_node + path] = np.arange(len(path))
        turns = {number: each.turns(of_points) for number, each in self._neighbors.items()}
        # The last node has the most neighbours: if they are too many, say so now, not in hours.
        for _, near in self._neighborhoods(path[-1:], turns):
            require_solvable(len(near.members))
        regularized = np.zeros(len(field), np.bool_)
        start = 0
        while start < len(path):
            # The search is quick when one node is near the next, and has as many before it.
            stop = start + min(max(start, 1024), STRETCH // self._width)
            systems = self._solved(np.sort(path[start:stop]), turns)
            order = np.empty(len(systems.nodes), np.int64)
            order[of_points[systems.nodes] - start] = np.arange(len(order))
            _draw(order, systems, np.cumsum(systems.counts), field)
            regularized[systems.nodes] = systems.regularized
            advance(len(order) * field.shape[1])
            start = stop
        return regularized[self._first_node :]

    def _neighborhoods(
        self, nodes: Integers, turns: dict[int, Turns]
    ) -> list[tuple[Integers, Neighborhoods]]:
        return [
            batch
            for number, each in self._neighbors.items()
            for batch in each.of(
                self._first_node + nodes[self._met[nodes] == number], turns[number]
            )
        ]

    def _solved(self, nodes: Integers, turns: dict[int, Turns]) -> _Systems:
        def work(start: int, stop: int) -> list[_Systems]:
            batches = self._neighborhoods(nodes[start:stop], turns)
            return [self._kriger.systems(*batch) for batch in batches]

        chunks = in_chunks(len(nodes), CHUNK // self._width, work)
        parts = [part for chunk in chunks for part in chunk]
        return _Systems(*(np.concatenate(column) for column in zip(*parts, strict=True)))


@kernel
def _draw(order: Integers, systems: _Systems, stops: Integers, field: Floats) -> None:
    nodes, counts, members, weights, spreads, _ = systems
    total = np.empty(field.shape[1])
    for row in order:
        node = np.uint64(nodes[row])
        for lane in range(len(total)):
            total[lane] = spreads[row] * field[node, lane]
        for place in range(stops[row] - counts[row], stops[row]):
            member, weight = np.uint64(members[place]), weights[place]
            for lane in range(len(total)):
                total[lane] += weight * field[member, lane]
        for lane in range(len(total)):
            field[node, lane] = total[lane]
