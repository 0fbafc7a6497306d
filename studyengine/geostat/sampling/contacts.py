"""Grades on either side of a contact between two labels, down the holes or in space.

Labels are whole numbers from 0, and -1 is no label. A contact is a pair of labels, the lower first.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.sampling.downhole import SAME_DEPTH, Spans

Contact = tuple[int, int]
_SEPARATIONS = 3
_NEIGHBOURS = 6


class Readings(NamedTuple):
    """One variable about one contact. Values may be NaN. Distances are in lags."""

    classes: Integers  # of distance: -1, -2... on the first side, and 0, 1... on the second
    values: Floats
    across: dict[int, Floats]  # by separation: pairs of a value on the first side and on the second
    within: tuple[Floats, Floats]  # for each side: pairs one lag apart, beside the contact


Reader = Callable[[Floats], Readings]


def _counted(first: Integers, second: Integers) -> Counter[Contact]:
    sides = np.sort(np.column_stack([first, second]), axis=1)
    return Counter(map(tuple, sides[(sides[:, 0] >= 0) & (first != second)].tolist()))


class DownHole:
    """From each crossing, windows one lag long are laid up and down the hole.

    They stop at the end of the label's run, or at its middle if another label follows, so that
    core counts only for its nearest contact. A window needs values over half of its length.
    """

    def __init__(self, spans: Spans, labels: Integers, lag: float, lags: int) -> None:
        self.lag, self.lags, self.lengths = lag, lags, spans.lengths
        # The holes are laid end to end along one line.
        is_first = np.diff(spans.holes, prepend=-1) != 0
        gaps = np.where(is_first, lag, np.maximum(spans.tops - np.roll(spans.bottoms, 1), 0))
        self.line = np.cumsum(np.column_stack([gaps, self.lengths]))
        starts = np.flatnonzero(is_first | (np.diff(labels, prepend=-2) != 0))
        self.labels = labels[starts]
        self.tops, self.bottoms = self.line[2 * starts], self.line[2 * np.roll(starts, -1) - 1]
        # Where much is missing between two runs, the place of their contact is unknown.
        touches = (gaps[starts] <= lag / 2) & (self.labels >= 0) & (np.roll(self.labels, 1) >= 0)
        self.lower = np.flatnonzero(touches)  # the run below each crossing
        self.reach = (self.bottoms - self.tops) / np.where(touches & np.roll(touches, -1), 2, 1)
        self.crossings = _counted(self.labels[self.lower - 1], self.labels[self.lower])

    def reader(self, contact: Contact) -> Reader:
        sides = np.column_stack([self.labels[self.lower - 1], self.labels[self.lower]])
        lower = self.lower[(np.sort(sides, axis=1) == contact).all(axis=1)]
        steps = self.lag * np.arange(self.lags + 1)
        up = self.bottoms[lower - 1, None] - np.minimum(steps, self.reach[lower - 1, None])
        down = self.tops[lower, None] + np.minimum(steps, self.reach[lower, None])
        is_upright = (self.labels[lower] == contact[1])[:, None]
        edges = np.where(is_upright, up, down), np.where(is_upright, down, up)
        outward = np.tile(np.arange(self.lags), len(lower))

        def read(values: Floats) -> Readings:
            first, second = (self._averages(values, side) for side in edges)
            return Readings(
                np.concatenate([-1 - outward, outward]),
                np.concatenate([first.ravel(), second.ravel()]),
                {
                    2 * window + 1: np.column_stack([first[:, window], second[:, window]])
                    for window in range(min(_SEPARATIONS, self.lags))
                },
                (first[:, :2], second[:, :2]),
            )

        return read

    def _averages(self, values: Floats, edges: Floats) -> Floats:
        def between_edges(amounts: Floats) -> Floats:
            running = np.cumsum(np.column_stack([np.zeros(len(amounts)), amounts]))
            return np.diff(np.asarray(np.interp(edges, self.line, running), dtype=np.float64))

        metal = between_edges(np.nan_to_num(values) * self.lengths)
        length = between_edges(~np.isnan(values) * self.lengths)
        is_enough = np.abs(length) >= max(self.lag / 2 - SAME_DEPTH, self.lag / 4)
        means = metal / np.where(is_enough, length, np.nan)
        # Running sums leave noise in the last digits, which would give equal grades an order.
        scale = np.nanmax(np.abs(values), initial=0) or 1
        return np.asarray(np.round(means, 7 - int(np.log10(scale))) + 0.0, dtype=np.float64)


@dataclass
class InSpace:
    """A point's distance to the contact is that to the nearest point of the other side, less half
    of that one's own distance back: the contact is taken to lie midway between the two sides.
    """

    points: Floats
    labels: Integers
    lag: float
    lags: int

    def __post_init__(self) -> None:
        from scipy.spatial import KDTree

        count = min(_NEIGHBOURS + 1, len(self.points))
        near = KDTree(self.points).query(self.points, list(range(1, count + 1)))[1]
        # Each point counts once for each label that it has beside it.
        beside = np.sort(self.labels[near], axis=1)
        own, place = np.nonzero(np.diff(beside, axis=1, prepend=-1))
        self.crossings = _counted(self.labels[own], beside[own, place])

    def reader(self, contact: Contact) -> Reader:
        from scipy.spatial import KDTree

        rows = [np.flatnonzero(self.labels == label) for label in contact]
        trees = [KDTree(self.points[side]) for side in rows]
        facing = [trees[1 - side].query(self.points[rows[side]]) for side in (0, 1)]
        classes, members, pairs, within = [], [], [], []
        for side, (distances, nearest) in enumerate(facing):
            outward = ((distances - facing[1 - side][0][nearest] / 2) // self.lag).astype(np.int64)
            is_near = outward < self.lags
            classes.append(outward[is_near] if side else -1 - outward[is_near])
            members.append(rows[side][is_near])
            ends = [rows[side], rows[1 - side][nearest]][:: -1 if side else 1]
            apart = np.maximum(np.round(distances / self.lag), 1).astype(np.int64)
            pairs.append(np.column_stack([apart, *ends]))
            beside = rows[side][apart == 1]
            gaps, own = trees[side].query(self.points[beside], [2])
            close = gaps[:, 0] < 1.5 * self.lag
            found = np.column_stack([beside[close], rows[side][own[close, 0]]])
            within.append(np.unique(np.sort(found, axis=1), axis=0))
        across = np.unique(np.concatenate(pairs), axis=0)
        return lambda values: Readings(
            np.concatenate(classes),
            values[np.concatenate(members)],
            {k: values[across[across[:, 0] == k, 1:]] for k in range(1, _SEPARATIONS + 1)},
            (values[within[0]], values[within[1]]),
        )


def typical_spacing(points: Floats) -> float:
    """The median distance from a place to the nearest other one; 1 if there is none."""
    from scipy.spatial import KDTree

    places = np.unique(points, axis=0)
    return float(np.median(KDTree(places).query(places, [2])[0])) if len(places) > 1 else 1.0
