"""Where each domain's volume goes, so that a solid is checked against all that became of it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.geometry.shapes.solid import Solid
from studyengine.steps.blocks.ground import Ground, Probe
from studyengine.steps.tables import is_in, rows_table

_TRIALS = 200_000
# Steps of the Kronecker sequence, which fills a box evenly with no lattice for a vein to slip
# through: the powers of 1/g, where g⁴ = g + 1.
_STEPS = 1.2207440846057595 ** -np.arange(1.0, 4.0)
_NOTABLE_SHARE = 0.005


class _Volumes(NamedTuple):
    domain: str
    blocks: int
    block_volume: float
    solid_volume: float | None
    outside_volume: float | None
    earlier_volume: float | None
    air_volume: float
    mined_volume: float
    uncovered_volume: float
    difference: float | None


class _Mined(NamedTuple):
    name: str
    domain: str
    volume: float


class Account:
    """Counts sub-cells, which add up exactly in any order."""

    def __init__(self, ground: Ground, grid: Grid, cells: int, metres_per_unit: float) -> None:
        self._ground, self._grid, self._names = ground, grid, ground.regions.names
        self._cubic_metres = metres_per_unit**3
        self._cell = grid.block_volume * self._cubic_metres / cells
        self._earlier, self.air, self._left, self._uncovered = np.zeros((4, len(self._names)))
        self._mined = np.zeros((len(ground.mined_out), len(self._names)))
        self._uncovered_blocks = 0

    def add(self, points: Floats, found: Probe, owners: Integers, cells: int) -> None:
        """Each point stands for so many `cells` of the block that `owners` numbers."""

        def by_domain(chosen: Mask) -> Integers:
            return cells * np.bincount(found.domain[chosen], minlength=len(self._names))

        self.air += by_domain(found.is_air)
        self._left += by_domain((found.domain >= 0) & ~found.is_air & (found.mined < 0))
        self._uncovered += by_domain(found.is_uncovered)
        self._uncovered_blocks += len(np.unique(owners[found.is_uncovered]))
        for number, mined in enumerate(self._mined):
            mined += by_domain(found.mined == number)
        for name, solid in self._ground.regions.solids.items():
            number = self._names.index(name)
            taken = points[(found.domain >= 0) & (found.domain < number)]
            self._earlier[number] += cells * solid.contains(taken).sum()

    def close(self, blocks: pa.Table) -> tuple[dict[str, pa.Table], list[Finding]]:
        """`blocks` has the number of rows, in a column of that name, of each domain."""
        volumes = [self._volumes(number, blocks) for number in range(len(self._names))]
        mined = [
            _Mined(name, domain, cells * self._cell)
            for name, row in zip(self._ground.mined_out, self._mined, strict=True)
            for domain, cells in zip(self._names, row, strict=True)
        ]
        views = {"domain_volumes": rows_table(_Volumes, volumes)}
        if mined:
            views["mined_volumes"] = rows_table(_Mined, mined)
        findings = [finding for row in volumes for finding in _domain_findings(row)]
        return views, [*findings, *self._findings()]

    def _volumes(self, number: int, blocks: pa.Table) -> _Volumes:
        name = self._names[number]
        counts = self._left, self._earlier, self.air, self._mined.sum(axis=0), self._uncovered
        left, earlier, air, mined, uncovered = (it[number] * self._cell for it in counts)
        rows = sum(blocks["blocks"].filter(is_in(blocks, "domain", [name])).to_pylist())
        if (solid := self._ground.regions.solids.get(name)) is None:
            return _Volumes(name, rows, left, None, None, None, air, mined, uncovered, None)
        whole = solid.volume * self._cubic_metres
        outside = _outside(self._grid, solid) * self._cubic_metres
        difference = (outside + earlier + air + mined + left) / whole - 1 if whole else None
        return _Volumes(
            name, rows, left, whole, outside, earlier, air, mined, uncovered, difference
        )

    def _findings(self) -> Iterator[Finding]:
        if volume := self.air.sum() * self._cell:
            wording = "{volume:,.0f} m³ of the blocks lie above the topography, and were left out."
            yield Finding("note", "above_the_topography", wording, {"volume": volume})
        if self._uncovered_blocks:
            yield Finding(
                "warning",
                "blocks_beyond_the_topography",
                "The topography does not cover {count:# block|# blocks}. The {volume:,.0f} m³ "
                "beyond its edge were kept as rock, and may be air: extend the topography.",
                {"volume": self._uncovered.sum() * self._cell},
                count=self._uncovered_blocks,
            )
        for name, cells in zip(self._ground.mined_out, self._mined.sum(axis=1), strict=True):
            if cells:
                wording = "{volume:,.0f} m³ of the blocks are mined out by {name}."
                about: dict[str, str | float] = {"name": name, "volume": cells * self._cell}
                yield Finding("note", "mined_out", wording, about)
            else:
                wording = (
                    "{name} mines out nothing. It may be outside the domains, above the "
                    "topography, within an earlier one, or too thin for block_model.subdivide."
                )
                yield Finding("warning", "nothing_mined_out", wording, {"name": name})


def _domain_findings(row: _Volumes) -> Iterator[Finding]:
    about: dict[str, str | float] = {"domain": row.domain}
    if not row.blocks:
        wording = "No block is in the domain {domain}."
        yield Finding("warning", "domain_without_blocks", wording, about)
    if row.outside_volume and row.solid_volume:
        share = row.outside_volume / row.solid_volume
        yield Finding(
            "warning" if share > _NOTABLE_SHARE else "note",
            "solid_outside_the_grid",
            "About {volume:,.0f} m³ of the solid of {domain}, or {share:.1%}, lie outside the "
            "grid, and so in no block.",
            about | {"volume": float(f"{row.outside_volume:.3g}"), "share": share},
        )


def _outside(grid: Grid, solid: Solid) -> float:
    """From trial points in the slabs of the solid's extent that lie beyond each face."""
    places = grid.places(solid.corners.reshape(-1, 3))
    box, volume = np.array([places.min(axis=0), places.max(axis=0)]), 0.0
    for axis, count in enumerate(grid.count):
        for reach in ((-np.inf, 0), (count, np.inf)):
            slab = box.copy()
            slab[:, axis] = np.clip(box[:, axis], *reach)
            if (sides := slab[1] - slab[0]).min() > 1e-6:
                trials = (0.5 + np.arange(_TRIALS)[:, None] * _STEPS) % 1
                inside = solid.contains(grid.points(slab[0] + trials * sides))
                volume += inside.mean() * sides.prod() * grid.block_volume
        box[:, axis] = np.clip(box[:, axis], 0, count)
    return volume
