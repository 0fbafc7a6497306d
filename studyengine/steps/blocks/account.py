"""Where each domain's volume goes, so that its shape is checked against all that became of it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Integers, Mask
from studyengine.geostat.geometry.grid import Grid
from studyengine.steps.blocks.beyond import rock_beyond
from studyengine.steps.blocks.ground import Ground
from studyengine.steps.blocks.survey import Parts, Survey
from studyengine.steps.step import Result
from studyengine.steps.tables import floats, is_in, rows_table

BEYOND = "beyond the grid"  # a private table of `rock_beyond`, in m³ or a vein's m²
SIZES = "sizes"  # a private table of the `modelled` and the `true` size of each domain's rock
_NOTABLE_SHARE = 0.005


class _Sizes(NamedTuple):
    domain: str
    modelled: float
    true: float
    error: float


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
    true_volume: float | None
    cut_off_volume: float | None


class _Mined(NamedTuple):
    name: str
    domain: str
    volume: float


class Account:
    """Counts in whole numbers, so many `units` to a block, which add up exactly in any order."""

    def __init__(self, ground: Ground, grid: Grid, units: int, metres_per_unit: float) -> None:
        self._ground, self._grid, self._names = ground, grid, ground.regions.names
        self._cubic_metres = metres_per_unit**3
        self._block, self._units = grid.block_volume * self._cubic_metres, units
        self.air, self._uncovered = np.zeros((2, len(self._names)), np.int64)
        self._mined = np.zeros((len(ground.mined_out), len(self._names)), np.int64)
        self._uncovered_blocks = 0

    def add(self, parts: Parts) -> None:
        def add_to(totals: Integers, chosen: Mask, *keys: Integers) -> None:
            np.add.at(totals, tuple(key[chosen] for key in keys), parts.amount[chosen])

        add_to(self.air, parts.is_air, parts.domain)
        add_to(self._uncovered, parts.is_uncovered, parts.domain)
        add_to(self._mined, parts.mined >= 0, parts.mined, parts.domain)
        self._uncovered_blocks += len(np.unique(parts.block[parts.is_uncovered]))

    def close(self, blocks: pa.Table, survey: Survey) -> Result:
        """`blocks` has the number of rows, in a column of that name, of each domain."""
        beyond = rock_beyond(self._ground, self._grid, self._block)
        volumes = [self._volumes(number, blocks, survey, beyond) for number in range(len(self.air))]
        mined = [
            _Mined(name, domain, self._size(amount))
            for name, row in zip(self._ground.mined_out, self._mined, strict=True)
            for domain, amount in zip(self._names, row, strict=True)
        ]
        views = {"domain_volumes": rows_table(_Volumes, volumes)}
        if mined:
            views["mined_volumes"] = rows_table(_Mined, mined)
        sizes = [
            _Sizes(row.domain, row.block_volume, self._size(amount), error)
            for row, amount, error in zip(volumes, survey.remaining, survey.errors, strict=True)
        ]
        findings = [finding for row in volumes for finding in self._domain_findings(row)]
        private = {BEYOND: beyond, SIZES: rows_table(_Sizes, sizes)}
        return Result(views, private=private, findings=[*findings, *self._findings()])

    def _size(self, amount: int) -> float:
        return float(amount / self._units * self._block)

    def _volumes(self, number: int, blocks: pa.Table, survey: Survey, beyond: pa.Table) -> _Volumes:
        name, regions = self._names[number], self._ground.regions
        amounts = survey.modelled, self.air, self._mined.sum(axis=0), self._uncovered
        left, air, mined, uncovered = (self._size(it[number]) for it in amounts)
        rows = sum(blocks["blocks"].filter(is_in(blocks, "domain", [name])).to_pylist())
        row = _Volumes(name, rows, left, None, None, None, air, mined, uncovered, None, None, None)
        if name not in regions.sources or not any(regions.sources[name].space.shapes):
            return row
        beyond = beyond.filter(is_in(beyond, "domain", [name]))
        outside, earlier = floats(beyond, "size").sum(), self._size(survey.earlier[number])
        whole = outside + earlier + self._size(survey.held[number])
        if (solid := regions.solids.get(name)) and not solid.shells_overlap:
            whole = solid.volume * self._cubic_metres
        return row._replace(
            solid_volume=whole,
            outside_volume=outside,
            earlier_volume=earlier,
            difference=survey.errors[number],
            true_volume=self._size(survey.remaining[number]),
            cut_off_volume=floats(beyond, "rock").sum(),
        )

    def _domain_findings(self, row: _Volumes) -> Iterator[Finding]:
        about: dict[str, str | float] = {"domain": row.domain}
        if not row.blocks:
            wording = "No block is in the domain {domain}."
            yield Finding("warning", "domain_without_blocks", wording, about)
        if row.cut_off_volume and row.solid_volume and not self._ground.plane:
            share = row.cut_off_volume / row.solid_volume
            yield Finding(
                "warning" if share > _NOTABLE_SHARE else "note",
                "solid_outside_the_grid",
                "About {volume:,.0f} m³ of the solid of {domain}, or {share:.1%}, lie outside the "
                "grid, and so in no block.",
                about | {"volume": float(f"{row.cut_off_volume:.3g}"), "share": share},
            )

    def _findings(self) -> Iterator[Finding]:
        if volume := self._size(self.air.sum()):
            wording = "{volume:,.0f} m³ of the blocks lie above the topography, and were left out."
            yield Finding("note", "above_the_topography", wording, {"volume": volume})
        if self._uncovered_blocks:
            yield Finding(
                "warning",
                "blocks_beyond_the_topography",
                "The topography does not cover {count:# block|# blocks}. The {volume:,.0f} m³ "
                "beyond its edge were kept as rock, and may be air: extend the topography.",
                {"volume": self._size(self._uncovered.sum())},
                count=self._uncovered_blocks,
            )
        for name, amount in zip(self._ground.mined_out, self._mined.sum(axis=1), strict=True):
            if amount:
                wording = "{volume:,.0f} m³ of the blocks are mined out by {name}."
                about: dict[str, str | float] = {"name": name, "volume": self._size(amount)}
                yield Finding("note", "mined_out", wording, about)
            else:
                wording = (
                    "{name} mines out nothing. It may be outside the domains, above the "
                    "topography, or within an earlier one."
                )
                yield Finding("warning", "nothing_mined_out", wording, {"name": name})
