"""The blocks that lie in a domain."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, StudyError
from studyengine.findings import Finding
from studyengine.geostat.arrays import Integers
from studyengine.geostat.geometry.grid import Grid
from studyengine.spec.columns import GRID_COLUMNS
from studyengine.steps.blocks.capacity import refuse_too_many_blocks
from studyengine.steps.domains.regions import Regions, Shapes
from studyengine.steps.domains.samples import block_regions
from studyengine.steps.imports.joining import JoinImport
from studyengine.steps.imports.reading import imports_of
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context, Result, Step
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
        shapes = self.regions.shapes(context, for_blocks=True)
        bounds = [shape.bounds for shape in shapes.values()] or [self.grid.bounds]
        first, window = self.grid.around(np.concatenate(bounds))
        advance, parts = context.progress(window.blocks), []
        for start in range(0, window.blocks, _BATCH):
            numbers = np.arange(start, min(start + _BATCH, window.blocks))
            parts.append(self._in_domains(first + window.indices(numbers), shapes))
            advance(len(numbers))
        if not any(map(len, parts)):
            raise StudyError(self._misses_the_domains())
        blocks = pa.concat_tables(parts)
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

    def _in_domains(self, indices: Integers, shapes: Shapes) -> pa.Table:
        centres = self.grid.centres(indices)
        domains = self.regions.assign(centres, shapes, {})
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

    def _misses_the_domains(self) -> Fault:
        if not self.regions.solids:
            remedy = "Check the conditions. Codes must match the file's, also in letter case."
            return Fault("no imported block is in a domain", remedy, path=("domains",))
        corners = np.concatenate([solid.bounds for solid in self.regions.solids.values()])
        low, high = (", ".join(f"{v:.0f}" for v in f(corners, axis=0)) for f in (np.min, np.max))
        remedy = f"The solids reach from [{low}] to [{high}]. Check origin, size and count."
        return Fault("no block has its centre in a domain", remedy, path=("block_model", "origin"))


def plan(plan: Plan) -> None:
    if model := plan.spec.block_model:
        regions, metres = block_regions(plan), plan.spec.study.metres_per_unit
        refuse_too_many_blocks(model.grid, regions, len(plan.spec.block_columns()))
        plan.add(LayOutBlocks(model.grid, regions, metres), blocks=GRID_COLUMNS)
        for source in imports_of(plan.steps):
            step = JoinImport(source, plan.columns("blocks", *"ijk"))
            plan.add(step, blocks=source.settings.columns)
