"""Zones at any points: for each split, a conditioned Gaussian field cut at zero distance."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from studyengine.geostat.arrays import Advance, Floats, Integers, Mask
from studyengine.geostat.estimation import SearchPass
from studyengine.geostat.geometry.points import transformed
from studyengine.geostat.kernels import in_chunks
from studyengine.geostat.simulation.bands import condition, unconditional
from studyengine.geostat.simulation.bands.fields import in_proportion
from studyengine.geostat.simulation.streams import Streams
from studyengine.geostat.variography.coregionalization import Coregionalization
from studyengine.geostat.zones.distances import DistanceScores, Zones, signed_distances
from studyengine.geostat.zones.tree import Split

_VALUES_AT_ONCE = 1 << 23


@dataclass(frozen=True, eq=False)
class SplitModel:
    split: Split
    scores: DistanceScores
    variogram: Coregionalization


@dataclass(frozen=True, eq=False)
class ZoneSimulation:
    coordinates: Floats  # of the samples, no two at one place
    holes: Integers
    metric: Floats  # the matrix that turns a separation into one whose length is the distance
    models: Sequence[SplitModel]  # each before those within its sides
    passes: Sequence[SearchPass]
    lines: int
    streams: Streams

    def simulate(
        self,
        points: Floats,
        realizations: range,
        sets: Sequence[Zones],
        advance: Advance | None = None,
    ) -> tuple[Zones, Mask]:
        """Zones as [set, point, realization], and the points whose kriging was ill-conditioned.

        Each set is [sample, 1] or [sample, realization]. They share the fields and the kriging
        weights, which depend on the places alone. `advance` counts each point once.
        """
        # On its way down the tree, a point holds the first zone of the branch that it is in.
        root = self.models[0].split.first[0] if self.models else 0
        found = np.empty((len(sets), len(points), len(realizations)), np.int8)
        for own, zones in zip(found, sets, strict=True):
            own[:] = np.where((zones >= 0).any(axis=0), root, -1)
        regularized = np.zeros(len(points), np.bool_)
        told = in_proportion(advance, len(points), len(self.models) or 1) or (lambda _: None)
        for model in self.models:
            here = found == model.split.first[0]
            rows = np.flatnonzero(here.any(axis=(0, 2)))
            if len(rows):
                sides, unstable = self._sides(model, points[rows], realizations, sets)
                found[:, rows] = np.where(here[:, rows], sides, found[:, rows])
                regularized[rows] |= unstable
            told(1)
        told(0 if self.models else 1)
        return found, regularized

    def _sides(
        self, model: SplitModel, points: Floats, realizations: range, sets: Sequence[Zones]
    ) -> tuple[Zones, Mask]:
        count, split = len(realizations), model.split
        streams = self.streams.of(*split.first, "from", *split.second)
        scores = np.empty((len(self.coordinates), 1, len(sets) * count))
        thresholds = np.empty(len(sets) * count)
        for number, zones in enumerate(sets):
            own = slice(number * count, (number + 1) * count)
            scores[:, 0, own], thresholds[own] = self._scores(model, zones)

        def fields(places: Floats) -> Floats:
            drawn = unconditional(places, model.variogram, self.lines, streams, realizations)
            return np.tile(drawn, len(sets))

        at_samples = fields(self.coordinates)
        sides = np.empty((len(points), len(thresholds)), np.int8)
        regularized = np.zeros(len(points), np.bool_)
        size = max(1, _VALUES_AT_ONCE // len(thresholds))
        for start in range(0, len(points), size):
            rows = slice(start, start + size)
            data = self.coordinates, scores, self.holes, points[rows]
            drawn = condition(
                *data, model.variogram, [0.0], self.passes, at_samples, fields(points[rows])
            )
            is_second = drawn.values[:, 0] > thresholds
            sides[rows] = np.where(is_second, np.int8(split.second[0]), np.int8(split.first[0]))
            sides[rows][drawn.search_pass[:, 0] == 0] = -1
            regularized[rows] = drawn.regularized
        return sides.reshape(len(points), len(sets), count).transpose(1, 0, 2), regularized

    def _scores(self, model: SplitModel, zones: Zones) -> tuple[Floats, Floats]:
        """For each column of zones, the scores and where to cut. A side without a sample is
        never drawn."""
        places = transformed(self.coordinates - self.coordinates[0], self.metric)
        scores = np.zeros(zones.shape)
        thresholds = np.full(zones.shape[1], model.scores.threshold)

        def work(column: int, _: int) -> None:
            distances = signed_distances(places, zones[:, column], model.split)
            if np.isfinite(distances[0]):
                scores[:, column] = model.scores(distances)
            else:
                thresholds[column] = -np.inf if distances[0] > 0 else np.inf

        in_chunks(zones.shape[1], 1, work)
        return scores, thresholds


def modal_zones(zones: Zones, realizations: range) -> Zones:
    """From [block, node, realization] to [block, realization]; -1 if any node is.

    A tie goes to the zone of the earliest node, counted from one that moves on with the
    realization, so that no zone and no corner of the block is favoured.
    """
    blocks, nodes, _ = zones.shape
    modes = np.empty((blocks, len(realizations)), np.int8)
    for column, number in enumerate(realizations):
        own = np.roll(zones[:, :, column], -(number % nodes), axis=1)
        votes = np.zeros(own.shape, np.int64)
        for zone in range(own.max(initial=0) + 1):
            votes += (own == zone) * (own == zone).sum(axis=1, keepdims=True)
        modes[:, column] = own[np.arange(blocks), votes.argmax(axis=1)]
    return np.where((zones < 0).any(axis=1), np.int8(-1), modes)
