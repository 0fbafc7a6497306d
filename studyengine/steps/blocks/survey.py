"""What each block holds, and how far that is from the true volume of each domain.

Centres, or the centres of sub-cells, share a block among the domains. Each domain's share is then
divided among air, voids and remaining rock as that domain's true part of the block is.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.geometry.shapes.block_lines import WHOLE
from studyengine.steps.blocks.ground import Ground, Probe
from studyengine.steps.blocks.shares import Gauge
from studyengine.steps.domains.geology import Logged
from studyengine.steps.totals import spans

_BATCH = 1 << 19  # of the points tested at once
_UNITS = 10**6  # to a sub-cell
_DECIMALS = 6  # of an error, which is measured no better


class Parts(NamedTuple):
    """Parts of blocks, each in one domain and otherwise as in a `Probe`."""

    block: Integers
    domain: Integers
    is_air: Mask
    is_uncovered: Mask
    mined: Integers
    amount: Integers

    def only(self, chosen: Mask) -> Self:
        return type(self)(*(column[chosen] for column in self))  # type: ignore[arg-type]


class Survey:
    """Amounts are whole numbers, so many `units` to a block. Totals are by domain."""

    def __init__(self, ground: Ground, grid: Grid, subdivide: Sequence[int] | None) -> None:
        self.ground, self.grid, self.subdivide = ground, grid, subdivide
        self._offsets = grid.offsets(subdivide or (1, 1, 1))
        self.units = len(self._offsets) * _UNITS
        bounds = [shape.bounds for shape in ground.shapes.values()] or [grid.bounds]
        self.corners = np.concatenate(bounds)
        self._first, self.window = grid.around(self.corners)
        totals = np.zeros((4, len(ground.regions.names)), np.int64)
        # The rock that remains according to the blocks. Then, as measured: that rock, the same
        # with air and voids, and what of the domain's shape went to an earlier domain.
        self.modelled, self.remaining, self.held, self.earlier = totals

    @property
    def errors(self) -> Floats:
        """By what share the blocks overstate each domain, once every chunk has been read."""
        whole = np.where(self.remaining > 0, self.remaining, self.modelled.clip(1))
        return np.asarray(((self.modelled - self.remaining) / whole).round(_DECIMALS) + 0.0)

    def chunks(self) -> Iterator[tuple[Integers, Parts]]:
        """The (i, j, k) of some blocks, and their parts."""
        if not (window := self.window).blocks:
            return
        gauge, is_divided = Gauge(self.ground, window, self.subdivide), len(self._offsets) > 1
        cut = self.ground.cut_blocks(window) if is_divided else np.zeros(window.blocks, np.bool_)
        for span in spans(window.blocks):
            numbers = np.arange(span.start, min(span.stop, window.blocks))
            indices = window.indices(numbers)
            parts = self._parts(indices, cut[numbers], gauge)
            remains = parts.only(~parts.is_air & (parts.mined < 0))
            np.add.at(self.modelled, remains.domain, remains.amount)
            yield self._first + indices, parts

    def _parts(self, indices: Integers, is_divided: Mask, gauge: Gauge) -> Parts:
        is_cut, by_centres = gauge.is_cut(indices), []
        centres = self.grid.centres(self._first + indices)
        for owners, points, amount in self._trials(centres, is_divided):
            found = self.ground.probe(points)
            amounts = np.full(len(points), amount)
            self._count(gauge.ground, points, found, amounts * ~is_cut[owners])
            by_centres.append(_parts_of(owners, found, amounts))
        modelled = _joined(by_centres)
        is_wanted = gauge.holds_a_contact(indices)
        is_wanted[modelled.block] = True
        rows, measured = np.flatnonzero(is_cut & is_wanted), []
        for owners, points, lengths in gauge.pieces(indices[rows], is_cut[rows]):
            found = gauge.probe(points)
            self._count(gauge.ground, points, found, self._in_units(lengths))
            if self.ground.voids:
                measured.append(_parts_of(rows[owners], found, lengths))
        return _apportioned(modelled, _joined(measured)) if measured else modelled

    def _in_units(self, lengths: Integers) -> Integers:
        """Rounded as a running sum, so that a whole block has exactly its units."""
        ends = np.cumsum(lengths)
        blocks, along = np.divmod(ends, WHOLE)
        ends = blocks * self.units + np.rint(along * (self.units / WHOLE)).astype(np.int64)
        return np.asarray(np.diff(ends, prepend=0))

    def _count(self, ground: Ground, points: Floats, found: Probe, amounts: Integers) -> None:
        """Adds points that stand for true amounts to the totals."""
        held = (found.domain >= 0) & (amounts > 0)
        remains = held & ~found.is_air & (found.mined < 0)
        for totals, chosen in ((self.held, held), (self.remaining, remains)):
            totals += np.bincount(found.domain[chosen], amounts[chosen], len(totals)).astype(int)
        for number, (name, space) in enumerate(ground.shapes.items()):
            is_drawn = not any(isinstance(shape, Logged) for shape in space.shapes)
            if number and is_drawn and any(ground.regions.sources[name].space.shapes):
                taken = np.flatnonzero(held & (found.domain < number))
                self.earlier[number] += amounts[taken[space.contains(points[taken])]].sum()

    def _trials(self, centres: Floats, cut: Mask) -> Iterator[tuple[Integers, Floats, int]]:
        """Points to test, the block of each, and the amount that each stands for."""
        whole, divided, offsets = np.flatnonzero(~cut), np.flatnonzero(cut), self._offsets
        yield whole, centres[whole], self.units
        step = _BATCH // len(offsets)
        for start in range(0, len(divided), step):
            blocks = divided[start : start + step]
            points = (centres[blocks, None] + offsets).reshape(-1, 3)
            yield blocks.repeat(len(offsets)), points, _UNITS


def _parts_of(owners: Integers, found: Probe, amounts: Integers) -> Parts:
    """Points that are in a domain, summed where they are alike."""
    parts = Parts(owners, *found, amounts).only(found.domain >= 0)
    if (np.diff(parts.block) > 0).all():
        return parts
    kinds = np.array([parts.block, parts.domain, parts.is_air, parts.is_uncovered, parts.mined + 1])
    sizes = (kinds.max(axis=1) + 1).tolist()
    keys, rows = np.unique(
        np.asarray(np.ravel_multi_index(tuple(kinds), sizes)), return_inverse=True
    )
    block, domain, is_air, is_uncovered, mined = np.unravel_index(keys, sizes)
    sums = np.bincount(rows, parts.amount).astype(np.int64)
    return Parts(block, domain, is_air > 0, is_uncovered > 0, mined - 1, sums)


def _joined(batches: list[Parts]) -> Parts:
    return Parts(*map(np.concatenate, zip(*batches, strict=True)))


def _apportioned(modelled: Parts, measured: Parts) -> Parts:
    """Each modelled share of a block and domain, divided in the measured proportions."""
    if not len(measured.block):
        return modelled
    domains = max(modelled.domain.max(initial=0), measured.domain.max()) + 1
    pairs, rows = np.unique(measured.block * domains + measured.domain, return_inverse=True)
    wanted = modelled.block * domains + modelled.domain
    positions = np.searchsorted(pairs, wanted).clip(max=len(pairs) - 1)
    is_measured = pairs[positions] == wanted
    shares = np.bincount(positions[is_measured], modelled.amount[is_measured], len(pairs))
    amounts = np.rint(shares[rows] * (measured.amount / np.bincount(rows, measured.amount)[rows]))
    divided = measured._replace(amount=amounts.astype(np.int64))
    return _joined([modelled.only(~is_measured), divided.only(amounts > 0)])
