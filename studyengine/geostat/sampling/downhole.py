"""Intervals along holes: merging tables at their breaks, and compositing.

A place in a hole is held as the complex number hole + depth·i, because NumPy sorts and searches
complex numbers by real part and then by imaginary part: by hole, then by depth, with no rounding.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from studyengine.geostat.arrays import Floats, Integers, Mask

# Depths within 0.001 are equal; the rest absorbs the rounding of their difference.
SAME_DEPTH = 0.001 + 1e-9

Places = NDArray[np.complex128]


@dataclass(frozen=True, eq=False)
class Spans:
    """Intervals sorted by hole and then by top."""

    holes: Integers
    tops: Floats
    bottoms: Floats

    @classmethod
    def between(cls, breaks: Places) -> Self:
        """The spans from each sorted break to the next in its hole."""
        same_hole = breaks.real[1:] == breaks.real[:-1]
        tops, bottoms = breaks[:-1][same_hole], breaks[1:][same_hole]
        return cls(tops.real.astype(np.int64), tops.imag.copy(), bottoms.imag.copy())

    def __len__(self) -> int:
        return len(self.holes)

    @property
    def lengths(self) -> Floats:
        return self.bottoms - self.tops

    @property
    def middles(self) -> Floats:
        return (self.tops + self.bottoms) / 2

    @property
    def breaks(self) -> Places:
        return np.concatenate([places(self.holes, self.tops), places(self.holes, self.bottoms)])

    def holding(self, holes: Integers, depths: Floats) -> Integers:
        """The span that holds each depth, from its top to just above its bottom; else -1."""
        if not len(self):
            return np.full(len(holes), -1)
        found = np.searchsorted(places(self.holes, self.tops), places(holes, depths), "right") - 1
        return np.where((self.holes[found] == holes) & (depths < self.bottoms[found]), found, -1)

    def overlapping(self) -> tuple[Mask, Mask]:
        """Which spans overlap an earlier one, and which a later one."""
        earlier, later = np.zeros((2, len(self)), dtype=np.bool_)
        deepest = np.maximum.accumulate(places(self.holes, self.bottoms)).imag
        same_hole = self.holes[1:] == self.holes[:-1]
        earlier[1:] = same_hole & (self.tops[1:] < deepest[:-1] - SAME_DEPTH)
        later[:-1] = same_hole & (self.tops[1:] < self.bottoms[:-1] - SAME_DEPTH)
        return earlier, later

    def runs(self, labels: Integers) -> Self:
        """Touching spans joined for as long as their hole and label stay the same."""
        starts = np.ones(len(self), dtype=np.bool_)
        starts[1:] = (self.holes[1:] != self.holes[:-1]) | (labels[1:] != labels[:-1])
        return type(self)(self.holes[starts], self.tops[starts], self.bottoms[np.roll(starts, -1)])


def places(holes: Integers, depths: Floats) -> Places:
    return np.asarray(holes + 1j * depths, dtype=np.complex128)


def _distinct(breaks: Places) -> Places:
    """Several times quicker than `np.unique`, which hashes: these are a few sorted runs."""
    ordered = np.sort(breaks, kind="stable")
    return np.compress(np.diff(ordered, prepend=-1) != 0, ordered)


def cut_at(breaks: Places) -> Spans:
    """Spans without gaps, from each hole's collar to its deepest break."""
    ordered = _distinct(np.concatenate([breaks, np.unique(breaks.real)]))
    steps = np.diff(ordered, prepend=-1)
    return Spans.between(ordered[(steps.real != 0) | (steps.imag > SAME_DEPTH)])


def with_breaks(spans: Spans, holes: Integers, depths: Floats) -> Spans:
    """Gapless spans cut again. A new break that equals an old one gives way to it."""
    within = spans.holding(holes, depths)
    clear = (depths - spans.tops[within] > SAME_DEPTH) & (
        spans.bottoms[within] - depths > SAME_DEPTH
    )
    return cut_at(np.concatenate([spans.breaks, places(holes, depths)[clear & (within >= 0)]]))


def composite_spans(runs: Spans, length: float, merge_below: float = 0) -> Spans:
    """Equal lengths from the top of each run. An end under `merge_below` joins the one before."""
    counts = np.maximum(np.ceil((runs.lengths - SAME_DEPTH) / length), 1).astype(np.int64)
    ends = runs.lengths - (counts - 1) * length
    counts -= (counts > 1) & (ends < merge_below - SAME_DEPTH)
    run = np.repeat(np.arange(len(runs)), counts)
    step = np.arange(len(run)) - (np.cumsum(counts) - counts)[run]
    bottoms = np.where(
        step == counts[run] - 1, runs.bottoms[run], runs.tops[run] + (step + 1) * length
    )
    return Spans(runs.holes[run], runs.tops[run] + step * length, bottoms)


class Overlay:
    """The pieces that samples and composites share. Both cover the same lengths of hole."""

    def __init__(self, samples: Spans, composites: Spans) -> None:
        pieces = Spans.between(_distinct(np.concatenate([samples.breaks, composites.breaks])))
        # By their tops: the middle of a sliver left by rounding can fall on its bottom.
        self._sample = samples.holding(pieces.holes, pieces.tops)
        self._composite = composites.holding(pieces.holes, pieces.tops)
        self._lengths = pieces.lengths
        self._count = len(composites)

    def average(self, values: Floats, densities: Floats | None = None) -> tuple[Floats, Floats]:
        """Each composite's mean over its sampled part, and that part's length.

        It is weighted by length or, with `densities`, by length × density.
        """
        known = ~np.isnan(values[self._sample])
        composite, lengths = self._composite[known], self._lengths[known]
        of_piece = values[self._sample[known]]
        # Averaged as differences from one of its values, so that a constant grade stays exact.
        base = np.full(self._count, np.nan)
        base[composite] = of_piece
        sampled = np.bincount(composite, lengths, self._count).astype(np.float64)
        weights, totals = lengths, sampled
        if densities is not None:
            weights = lengths * densities[self._sample[known]]
            totals = np.bincount(composite, weights, self._count).astype(np.float64)
        excess = np.bincount(composite, weights * (of_piece - base[composite]), self._count)
        return base + excess / np.where(totals > 0, totals, 1), sampled

    def longest(self, codes: Integers) -> tuple[Integers, Floats]:
        """Each composite's longest code (the shallowest of equals, -1 for none), and its length."""
        known = codes[self._sample] >= 0
        composite, lengths = self._composite[known], self._lengths[known]
        of_piece = codes[self._sample[known]]
        _, first, group = np.unique(
            composite * (codes.max(initial=0) + 1) + of_piece,
            return_index=True,
            return_inverse=True,
        )
        totals = np.round(np.bincount(group, lengths), 6)
        ranked = first[np.lexsort((first, -totals, composite[first]))]
        winners = ranked[np.diff(composite[ranked], prepend=-1) != 0]
        chosen = np.full(self._count, -1)
        chosen[composite[winners]] = of_piece[winners]
        return chosen, np.bincount(composite, lengths, self._count).astype(np.float64)
