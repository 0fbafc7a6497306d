"""Drawing nodes one after another (Deutsch and Journel, GSLIB, section V.2.3).

A node is Σ wᵢ Yᵢ + σ ε about the mean, from the kriging of its neighbours. Neither w nor σ depends
on a value, so a stretch of the path is solved on all cores, and drawn while the next is solved.
"""

from collections.abc import Callable, Sequence
from functools import partial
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
        regularized, waiting = np.zeros(len(field), np.bool_), np.full(len(field), -1)

        def draw_stretch(parts: list[_Systems]) -> None:
            systems = _Systems(*(np.concatenate(column) for column in zip(*parts, strict=True)))
            waiting[systems.nodes] = np.arange(len(systems.nodes))
            _draw(systems, np.cumsum(systems.counts), waiting, field)
            regularized[systems.nodes] = systems.regularized

        start = 0
        meanwhile: Callable[[], None] = lambda: None  # noqa: E731
        while start < len(path):
            # The search is quick when one node is near the next, and has as many before it.
            stop = start + min(max(start, 1024), STRETCH // self._width)
            nodes = np.sort(path[start:stop])
            meanwhile = partial(draw_stretch, self._solved(nodes, turns, meanwhile))
            advance(len(nodes) * field.shape[1])
            start = stop
        meanwhile()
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

    def _solved(
        self, nodes: Integers, turns: dict[int, Turns], meanwhile: Callable[[], None]
    ) -> list[_Systems]:
        """The first thread to start also does what is to be done `meanwhile`."""

        def work(start: int, stop: int) -> list[_Systems]:
            if start == 0:
                meanwhile()
            batches = self._neighborhoods(nodes[start:stop], turns)
            return [self._kriger.systems(*batch) for batch in batches]

        chunks = in_chunks(len(nodes), CHUNK // self._width, work)
        return [part for chunk in chunks for part in chunk]


@kernel
def _draw(systems: _Systems, stops: Integers, waiting: Integers, field: Floats) -> None:
    """`waiting` has the row in `systems` of each point yet to be drawn, and -1 for the others.

    Any order that draws a node after its neighbours gives the values of the path's own order, and
    one that stays in a place finds them in the processor's cache.
    """
    nodes, counts, members, weights, spreads, _ = systems
    total, stack = np.empty(field.shape[1]), np.empty(len(members) + 2, np.int64)
    for first in range(len(nodes)):
        stack[0], top = first, 1
        while top:
            row, height = stack[top - 1], top
            node = np.uint64(nodes[row])
            if waiting[node] >= 0:
                for place in range(stops[row] - counts[row], stops[row]):
                    other = waiting[np.uint64(members[np.uint64(place)])]
                    stack[np.uint64(top)] = other
                    top += other >= 0
                if top > height:
                    continue
                for lane in range(len(total)):
                    total[lane] = spreads[row] * field[node, lane]
                for place in range(stops[row] - counts[row], stops[row]):
                    member, weight = np.uint64(members[place]), weights[place]
                    for lane in range(len(total)):
                        total[lane] += weight * field[member, lane]
                for lane in range(len(total)):
                    field[node, lane] = total[lane]
                waiting[node] = -1
            top -= 1
