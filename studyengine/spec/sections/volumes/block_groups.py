"""Blasts, phases and other groups of blocks."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal, Self

from pydantic import model_validator

from studyengine.faults import Fault
from studyengine.spec.base import Model, Positive, Text, exactly_one, invalid
from studyengine.spec.columns import GRID_COLUMNS
from studyengine.spec.expressions import Expression, expression_faults
from studyengine.spec.sections.volumes.block_model import bench_faults
from studyengine.spec.sections.volumes.regions import PolygonFile

if TYPE_CHECKING:
    from studyengine.spec.root import Spec


class NamedPolygons(PolygonFile):
    """Each polygon is named by its layer in a drawing, or by the column `name` of a table."""

    drawn_at: Literal["toe", "middle", "crest", "every_bench"] | None = None
    """Where in its bench a polygon's elevation is. With every_bench, elevations are ignored."""
    z: Text | None = None
    """The table's column of elevations, for drawn_at. A drawing's lines have their own."""
    bottom: Text | None = None
    """Instead of drawn_at: the table's column with the lowest elevation of each polygon."""
    top: Text | None = None
    """The table's column with the highest elevation of each polygon."""

    @model_validator(mode="after")
    def _is_placed_one_way(self) -> Self:
        if (self.bottom is None) != (self.top is None):
            raise invalid("a range of elevations needs both ends", "Give 'bottom' and 'top'.")
        if self.bottom and self.drawn_at:
            raise invalid("'bottom' and 'drawn_at' are both given", "Remove one of them.")
        if self.z and not self.is_on_benches:
            remedy = "Say where in the bench it is, with drawn_at: toe, middle or crest."
            raise invalid("nothing reads 'z'", remedy)
        return self

    @property
    def is_on_benches(self) -> bool:
        return self.drawn_at not in (None, "every_bench")

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        if spec.data.dimensions == 2:
            if self.bottom or self.is_on_benches:
                key = "bottom" if self.bottom else "drawn_at"
                yield Fault("a 2-D study has no elevations", "Remove it.", path=(key,))
        elif not (self.bottom or self.drawn_at):
            remedy = "Add drawn_at: toe, middle, crest or every_bench; or 'bottom' and 'top'."
            yield Fault("nothing says which benches a polygon takes", remedy)
        elif self.is_on_benches:
            yield from bench_faults(spec, ("drawn_at",))


class BlockGroups(Model):
    """Each block's group is told by its centre, from one of samples, blocks and polygons."""

    samples: Expression | None = None
    """A variable, or an expression on the samples, that names their group. A block takes the name
    of the nearest sample of its bench that has one."""
    max_distance: Positive | None = None
    """With 'samples': the farthest, in plan, that a sample names a block."""
    blocks: Expression | None = None
    """An imported column, or an expression on those, on the grid's and on earlier groups."""
    polygons: NamedPolygons | None = None
    """A file of named outlines. Where they overlap, the first counts."""

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        exactly_one(self, "samples", "blocks", "polygons")
        if self.samples and self.max_distance is None:
            remedy = "Add max_distance: about the spacing of the holes."
            raise invalid("nothing says how far a sample reaches", remedy)
        if self.max_distance and not self.samples:
            raise invalid("max_distance applies only to 'samples'", "Remove it.")
        return self

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        if spec.block_model is None:
            yield Fault("there are no blocks to group", "Add a block_model.")
        elif spec.vein and not self.blocks:
            remedy = "Use 'blocks', with an expression on x and y or on imported columns."
            yield Fault("a vein's blocks have no benches or outlines in plan", remedy)
        elif self.samples:
            yield from bench_faults(spec, ("samples",))
            yield from expression_faults(self.samples, spec.sample_columns, "VARCHAR", ("samples",))
        elif self.blocks:
            columns = {**GRID_COLUMNS, **spec.block_model.columns}
            if spec.vein:
                columns = {
                    name: kind
                    for name, kind in columns.items()
                    if name not in ("z", "volume", "mined_volume")
                }
            for name, earlier in spec.block_groups.items():
                if earlier is self:
                    break
                columns[name] = "VARCHAR"
            yield from expression_faults(self.blocks, columns, "VARCHAR", ("blocks",))
