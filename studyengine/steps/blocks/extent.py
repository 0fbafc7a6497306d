"""How much of each domain the grid cuts off, and how much of it may be air."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Integers
from studyengine.steps.blocks.account import BEYOND, SIZES
from studyengine.steps.blocks.air import Ceiling, CeilingSource, ceiling_of
from studyengine.steps.blocks.beyond import sides_cutting
from studyengine.steps.blocks.layout import LayOutBlocks
from studyengine.steps.plan import Plan
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import coordinates, floats, positions_in, rows_table, table_of
from studyengine.steps.veins.sizes import blocks_by_extent

# Private tables, so that the guards of a changed statement need read no mesh again.
SIDES_CUTTING = "sides cutting"  # the `side` of the grid that each composite is beyond
CUT_OFF = "cut off"  # the cells of `rock_beyond` that hold rock, and are not likely to be air
_MOST_AIR = 0.01
_MOST_OUTSIDE = 0.02


class _Extent(NamedTuple):
    domain: str
    data_outside: float | None
    volume_above: float | None
    shape_outside: float | None


class CheckExtent(Step):
    version = 4
    is_reviewed = True

    layout: LayOutBlocks
    ceiling: CeilingSource | None
    composites: Columns
    blocks: Columns

    @property
    def title(self) -> str:
        return "check the model's extent"

    def compute(self, context: Context) -> Result:
        ceiling = self.ceiling.read(context) if self.ceiling else None
        composites, layout = self.composites.read(context), self.layout
        sides = sides_cutting(layout.ground(context), layout.grid, coordinates(composites))
        cells = self._cut_off_rock(context, ceiling)
        outside, shapes = (
            self._data_outside(composites, sides),
            self._shapes_outside(context, cells),
        )
        findings = [_beyond_the_grid(*it) for it in outside.items() if it[1] > _MOST_OUTSIDE]
        above: dict[str, float] = {}
        if ceiling and (above := self._in_the_air(context, ceiling)):
            findings += _above_the_data(ceiling, above)
        rows = [
            _Extent(name, outside.get(name), above.get(name), shapes.get(name))
            for name in self.layout.regions.names
        ]
        private = {SIDES_CUTTING: table_of({"side": sides}), CUT_OFF: cells}
        views = {"domain_extents": rows_table(_Extent, rows)}
        return Result(views, private=private, findings=findings)

    def _cut_off_rock(self, context: Context, ceiling: Ceiling | None) -> pa.Table:
        cells = context.table(self.layout, BEYOND)
        is_rock = floats(cells, "rock") > 0
        if ceiling:
            domains = positions_in(cells["domain"], pa.array(self.layout.regions.names))
            is_rock &= ceiling.heights(coordinates(cells), domains) <= 0
        return cells.filter(is_rock)

    def _data_outside(self, composites: pa.Table, sides: Integers) -> dict[str, float]:
        outside = self._sums(composites, (sides >= 0).astype(np.float64))
        return self._shares(outside, self._sums(composites, np.ones(len(sides))))

    def _shapes_outside(self, context: Context, cells: pa.Table) -> dict[str, float]:
        outside = self._sums(cells, floats(cells, "rock"))
        inside = floats(context.table(self.layout, SIZES), "true")
        return self._shares(outside, (outside + inside) * (outside > 0))

    def _in_the_air(self, context: Context, ceiling: Ceiling) -> dict[str, float]:
        air, whole = np.zeros((2, len(self.layout.regions.names)))
        for blocks in self.blocks.chunks(context):
            volumes = floats(blocks, "volume")
            air += self._sums(blocks, volumes * ceiling.shares(blocks))
            whole += self._sums(blocks, volumes)
        if ceiling.ground.topography:  # which leaves nothing to check, if it covers the blocks
            whole *= air > 0
        return {name: round(share, 9) for name, share in self._shares(air, whole).items()}

    def _sums(self, rows: pa.Table, values: Floats) -> Floats:
        names = self.layout.regions.names
        domains = positions_in(rows["domain"], pa.array(names))
        return np.bincount(domains + 1, values, len(names) + 1)[1:].astype(np.float64)

    def _shares(self, parts: Floats, wholes: Floats) -> dict[str, float]:
        rows = zip(self.layout.regions.names, parts, wholes, strict=True)
        return {name: float(part / whole) for name, part, whole in rows if whole}


def _above_the_data(ceiling: Ceiling, shares: dict[str, float]) -> Iterator[Finding]:
    """What is beyond the edge of a topography has the layout's warning."""
    for domain, share in shares.items():
        about: dict[str, str | float] = {"domain": domain, "share": share}
        if share <= _MOST_AIR or ceiling.ground.topography:
            continue
        if len(ceiling.collars):
            wording = (
                "{share:.0%} of the modelled volume of {domain} is higher than the nearest "
                "collar, and may be air. Give data.topography."
            )
            yield Finding("warning", "domain_above_collars", wording, about)
        else:
            wording = (
                "{share:.0%} of the modelled volume of {domain} is higher than any sample, and may "
                "be air. Give data.topography."
            )
            yield Finding("warning", "domain_above_samples", wording, about)


def _beyond_the_grid(domain: str, share: float) -> Finding:
    wording = (
        "{share:.0%} of the data of {domain} lie outside the block model, so the "
        "ground around them is in no tonnage. Check its origin and count."
    )
    return Finding("warning", "data_beyond_the_grid", wording, {"domain": domain, "share": share})


def plan(plan: Plan) -> None:
    spec = plan.spec
    if spec.block_model and (spec.statements or spec.domain_model):
        layout = plan.only(LayOutBlocks)
        composites = plan.columns("composites", *"xyz", "domain")
        blocks = blocks_by_extent(plan, *"xyz", "domain", "volume")
        plan.add(CheckExtent(layout, ceiling_of(plan), composites, blocks))
