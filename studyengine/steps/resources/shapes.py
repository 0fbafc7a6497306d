"""All the rock inside a mining shape, by its true volume in each domain and in none.

A block's centre gives it a domain, but a stope on a contact also takes that domain's rock from
blocks that went to another. That rock goes with the nearest row of its own domain.
"""

from collections.abc import Iterable

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats, Integers
from studyengine.steps.blocks.layout import LayOutBlocks
from studyengine.steps.blocks.shares import BlockShares
from studyengine.steps.tables import axes_of, floats, positions_in, table_of
from studyengine.steps.totals import spans

WASTE = "waste"  # x, y, z and volume of the rock in no domain, for each block that has some
_REACH = 2  # blocks about the shape, in which rows are sought


def rows_of(blocks: pa.Table, layout: LayOutBlocks) -> tuple[Integers, Integers]:
    """The (i, j, k) of each row, and the number of its domain."""
    indices = np.column_stack([blocks[axis].to_numpy() for axis in "ijk"]).astype(np.int64)
    return indices, positions_in(blocks["domain"], pa.array(layout.regions.names))


class ShapeContents:
    """A key numbers a block and a domain; the domain after the last is none."""

    def __init__(
        self, shares: BlockShares, bounds: Floats, layout: LayOutBlocks, rows: Iterable[pa.Table]
    ) -> None:
        self._layout, self._kinds = layout, len(layout.regions.names) + 1
        keys, volumes = self._rock_inside(shares, bounds)
        owners = self._owners(keys, self._rows_near(bounds, rows))
        is_waste = owners < 0
        self._keys, places = np.unique(owners[~is_waste], return_inverse=True)
        self._volumes = np.bincount(places, volumes[~is_waste], len(self._keys))
        self.waste = table_of(
            axes_of(self._centres(keys[is_waste])) | {"volume": volumes[is_waste]}
        )

    def shares(self, blocks: pa.Table) -> Floats:
        """The rock that each row stands for in the shape, over the row's own volume."""
        keys, shares = self._keys_of(blocks), np.zeros(len(blocks))
        found = np.isin(keys, self._keys)
        inside = self._volumes[np.searchsorted(self._keys, keys[found])]
        shares[found] = inside / floats(blocks, "volume")[found]
        return shares.round(9)

    def _rock_inside(self, shares: BlockShares, bounds: Floats) -> tuple[Integers, Floats]:
        grid = self._layout.grid
        first, window = grid.around(bounds)
        keys, parts = [np.zeros(0, np.int64)], [np.zeros(0)]
        for span in spans(window.blocks) if window.blocks else ():
            indices = first + window.indices(np.arange(span.start, min(span.stop, window.blocks)))
            indices = indices[shares.of_blocks(indices) > 0]
            inside = shares.of_rock(indices).inside
            blocks, domains = np.nonzero(inside)
            keys.append(grid.numbers(indices)[blocks] * self._kinds + domains)
            parts.append(inside[blocks, domains])
        cubic_metres = grid.block_volume * self._layout.metres_per_unit**3
        return np.concatenate(keys), np.concatenate(parts) * cubic_metres

    def _rows_near(self, bounds: Floats, rows: Iterable[pa.Table]) -> Integers:
        """The keys of those that have rock left."""
        first, window = self._layout.grid.around(bounds)
        near = []
        for blocks in rows:
            steps = rows_of(blocks, self._layout)[0] - first
            is_near = ((steps >= -_REACH) & (steps < np.add(window.count, _REACH))).all(axis=1)
            near.append(self._keys_of(blocks)[is_near & (floats(blocks, "volume") > 0)])
        return np.concatenate(near)

    def _owners(self, keys: Integers, rows: Integers) -> Integers:
        """The row that each part goes with, or -1 if its domain has none."""
        from scipy.spatial import KDTree

        owners = np.where(np.isin(keys, rows), keys, -1)
        for domain in range(self._kinds - 1):
            strays = (owners < 0) & (keys % self._kinds == domain)
            if strays.any() and len(hosts := rows[rows % self._kinds == domain]):
                nearest = KDTree(self._centres(hosts)).query(self._centres(keys[strays]))[1]
                owners[strays] = hosts[nearest]
        return owners

    def _keys_of(self, blocks: pa.Table) -> Integers:
        indices, domains = rows_of(blocks, self._layout)
        return self._layout.grid.numbers(indices) * self._kinds + domains

    def _centres(self, keys: Integers) -> Floats:
        grid = self._layout.grid
        return grid.centres(grid.indices(keys // self._kinds))
