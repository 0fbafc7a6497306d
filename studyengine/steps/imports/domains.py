"""Domains that are conditions on imported columns."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from studyengine.faults import SpecPath
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.desurvey import Traces
from studyengine.geostat.geometry.grid import Grid
from studyengine.spec.expressions import columns_in
from studyengine.steps.evaluation import holds
from studyengine.steps.imports.reading import ImportBlocks, positions_among
from studyengine.steps.step import Context
from studyengine.steps.tables import axes_of


@dataclass(frozen=True, eq=False)
class BlockSet:
    grid: Grid
    numbers: Integers  # sorted

    def contains(self, points: Floats) -> Mask:
        return positions_among(self.grid.numbers(self.grid.locate(points)), self.numbers) >= 0

    @property
    def bounds(self) -> Floats:
        """The least and the greatest centres, as two rows; none if it is empty."""
        centres = self.grid.centres(self.grid.indices(self.numbers))
        return np.array([centres.min(axis=0), centres.max(axis=0)]) if len(centres) else centres

    def crossings(self, traces: Traces, ends: Floats) -> tuple[Integers, Floats]:
        return self.grid.crossings(traces, ends)


def imports_read(conditions: list[str], imports: list[ImportBlocks]) -> list[ImportBlocks]:
    read = {name for condition in conditions for name in columns_in(condition)}
    return [it for it in imports if any(name.lower() in read for name in it.settings.columns)]


def blocks_meeting(
    context: Context, path: SpecPath, condition: str, imports: list[ImportBlocks]
) -> BlockSet:
    """Of the blocks that have a row in a file that the condition reads."""
    imports = imports_read([condition], imports)
    grid = imports[0].grid
    numbers = np.unique(np.concatenate([it.numbers(context) for it in imports]))
    indices = grid.indices(numbers)
    columns = dict(zip("ijk", indices.T, strict=True)) | axes_of(grid.centres(indices))
    for it in imports:
        columns |= it.columns(context, numbers)
    met = holds(condition, pa.table(columns), path)
    return BlockSet(grid, numbers[met])
