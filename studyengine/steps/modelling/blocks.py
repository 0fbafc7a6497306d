"""The blocks that lie in a domain, and their tonnes."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, StudyError
from studyengine.findings import Finding
from studyengine.geostat.geometry.grid import Grid
from studyengine.spec.columns import GRID_COLUMNS, TONNAGE_COLUMNS
from studyengine.steps.plan import Plan
from studyengine.steps.preparation.regions import Regions
from studyengine.steps.preparation.samples import AssignDomains
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import axes_of, floats, is_in, rows_table, table_of

_BATCH = 1 << 20


class _Volume(NamedTuple):
    domain: str
    blocks: int
    block_volume: float
    solid_volume: float | None


class LayOutBlocks(Step):
    is_reviewed = True

    grid: Grid
    regions: Regions
    metres_per_unit: float

    @property
    def title(self) -> str:
        return "block model"

    def compute(self, context: Context) -> Result:
        advance, parts = context.progress(self.grid.blocks), []
        for start in range(0, self.grid.blocks, _BATCH):
            stop = min(start + _BATCH, self.grid.blocks)
            parts.append(self._in_domains(start, stop))
            advance(stop - start)
        blocks = pa.concat_tables(parts)
        if not len(blocks):
            raise StudyError(self._misses_the_solids())
        volumes = [self._volume(blocks, name) for name in self.regions.names]
        findings = [
            Finding(
                "warning",
                "domain_without_blocks",
                "No block is in the domain {domain}.",
                {"domain": volume.domain},
            )
            for volume in volumes
            if not volume.blocks
        ]
        views = {"blocks": blocks, "domain_volumes": rows_table(_Volume, volumes)}
        return Result(views, findings=findings)

    def _in_domains(self, start: int, stop: int) -> pa.Table:
        indices = self.grid.indices(np.arange(start, stop))
        centres = self.grid.centres(indices)
        domains = self.regions.assign(centres, {})
        inside = domains >= 0
        volume = self.grid.block_volume * self.metres_per_unit**3
        return table_of(
            dict(zip("ijk", indices[inside].T, strict=True))
            | axes_of(centres[inside])
            | {
                "domain": self.regions.named(domains[inside]),
                "volume": np.full(inside.sum(), volume),
            }
        )

    def _volume(self, blocks: pa.Table, name: str) -> _Volume:
        inside, solid = is_in(blocks, "domain", [name]), self.regions.solids.get(name)
        solid_volume = solid.volume * self.metres_per_unit**3 if solid else None
        return _Volume(name, inside.sum(), floats(blocks, "volume")[inside].sum(), solid_volume)

    def _misses_the_solids(self) -> Fault:
        corners = np.concatenate([solid.bounds for solid in self.regions.solids.values()])
        low, high = (", ".join(f"{v:.0f}" for v in f(corners, axis=0)) for f in (np.min, np.max))
        remedy = f"The solids reach from [{low}] to [{high}]. Check origin, size and count."
        return Fault("no block has its centre in a domain", remedy, path=("block_model", "origin"))


class Weigh(Step):
    """Apart from the layout, so that a new density estimates nothing again."""

    blocks: Columns
    density: float | None

    @property
    def title(self) -> str:
        return "tonnes"

    def compute(self, context: Context) -> Result:
        volumes = floats(self.blocks.read(context), "volume")
        density = np.full(len(volumes), self.density, dtype=np.float64)
        return Result(
            columns={"blocks": table_of({"density": density, "tonnes": volumes * density})}
        )


def plan(plan: Plan) -> None:
    if model := plan.spec.block_model:
        regions, metres = plan.only(AssignDomains).regions, plan.spec.study.metres_per_unit
        plan.add(LayOutBlocks(model.grid, regions, metres), blocks=GRID_COLUMNS)
        plan.add(Weigh(plan.columns("blocks", "volume"), model.density), blocks=TONNAGE_COLUMNS)
