"""The grid of blocks."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from pydantic import Field

from studyengine.faults import Fault
from studyengine.geostat.geometry.grid import Grid
from studyengine.limits import GRID_BLOCKS
from studyengine.spec.base import Count, Model, Positive
from studyengine.spec.sections.space import one_per_axis

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

DENSEST_METAL = 23  # t/m3; anything above is in other units


class BlockModel(Model):
    origin: list[float]
    """The outer corner of block (0, 0, 0), not its centre."""
    size: list[Positive]
    """The size of a block along each axis."""
    count: list[Count]
    """The number of blocks along each axis."""
    thickness: Positive | None = None
    """How thick the blocks of a 2-D study are. Required with a statement, else 1."""
    density: float | None = Field(default=None, gt=0, lt=DENSEST_METAL)
    """Dry bulk density in t/m3, also where lengths are in feet. Required with a statement."""

    @property
    def grid(self) -> Grid:
        if len(self.count) == 3:
            return Grid(tuple(self.origin), tuple(self.size), tuple(self.count))
        thickness = self.thickness or 1.0
        return Grid((*self.origin, -thickness / 2), (*self.size, thickness), (*self.count, 1))

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from GRID_BLOCKS.faults(math.prod(self.count), path=("count",))
        for key in ("origin", "size", "count"):
            yield from one_per_axis(spec, getattr(self, key), (key,))
        if spec.data.dimensions == 3 and self.thickness is not None:
            yield Fault("only a 2-D study takes a thickness", "Remove it.", path=("thickness",))
        if spec.statements and self.density is None:
            yield Fault("a statement needs a density", "Add density, in t/m3.")
        if spec.statements and spec.data.dimensions == 2 and self.thickness is None:
            yield Fault("a statement in 2-D needs the blocks' thickness", "Add thickness.")
