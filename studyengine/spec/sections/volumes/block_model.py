"""The grid of blocks."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
from pydantic import AfterValidator, Discriminator, Field, Tag

from studyengine.faults import Fault, SpecPath, listed
from studyengine.geostat.geometry.benches import Benches
from studyengine.geostat.geometry.grid import Grid
from studyengine.limits import GRID_BLOCKS, SUB_CELLS
from studyengine.spec.base import Count, DomainName, Model, Positive, Text, invalid
from studyengine.spec.expressions import Columns, Expression, expression_faults
from studyengine.spec.sections.space import Rotation, one_per_axis
from studyengine.spec.sections.volumes.imports import BlockImport, ImportedColumn
from studyengine.spec.sections.volumes.regions import Region
from studyengine.units import likely_density_unit

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

DENSEST_METAL = 23  # t/m3; anything above is in other units


def _form(value: Any) -> str:
    return (
        "(map)" if isinstance(value, dict) else "(text)" if isinstance(value, str) else "(number)"
    )


def _in_tonnes(density: float) -> float:
    if density < DENSEST_METAL:
        return density
    remedy = "Give it in t/m3."
    if likely := likely_density_unit(density):
        remedy += f" {density:g} {likely[0]} is {likely[1]:.4g} t/m3."
    raise invalid(f"this must be below {DENSEST_METAL}", remedy)


# Told apart by their form, so that a mistake gives one fault and not one for each alternative.
_Number = Annotated[float, Field(gt=0), AfterValidator(_in_tonnes), Tag("(number)")]
_Formula = Annotated[Expression, Tag("(text)")]
_OfDomain = Annotated[
    _Number | _Formula, Discriminator(lambda it: "(text)" if isinstance(it, str) else "(number)")
]
_ByDomain = Annotated[dict[DomainName, _OfDomain], Tag("(map)")]
Density = Annotated[_Number | _Formula | _ByDomain, Discriminator(_form)]


class BlockModel(Model):
    origin: list[float]
    """The outer corner of block (0, 0, 0), not its centre."""
    size: list[Positive]
    """The size of a block along each axis."""
    count: list[Count]
    """The number of blocks along each axis."""
    rotation: Rotation | None = None
    """Turns the grid about its origin. With azimuth or gslib, j runs along the major axis; with
    leapfrog or datamine, i does. Angles of zero leave i east, j north and k up."""
    subdivide: list[Count] | None = None
    """Sub-cells along each axis. A block then has a row for each domain that holds any of their
    centres, with that share of its volume. Without it, the centre decides the block's domain.
    Air and mined-out volumes take their true shares either way."""
    thickness: Positive | None = None
    """How thick the blocks of a 2-D study are. Required where tonnes are totalled, else 1."""
    bench_height: Positive | None = None
    """For what keeps to a bench, where that is more than one block high. Benches are counted from
    the bottom of the grid."""
    density: Density | None = None
    """Dry bulk density in t/m3, also where lengths are in feet: a number, an expression on
    imported and estimated columns, or one of those for each domain. Required with a statement."""
    mined_out: dict[Text, Region] = {}
    """Stopes, pits and other voids, by name; where they overlap, the first one counts. Their share
    of each block moves from volume and tonnes to mined_volume and mined_tonnes."""
    imports: dict[Text, BlockImport] = {}
    """Existing block models on this grid, by name. Each adds its columns to the blocks."""

    @property
    def imported(self) -> dict[str, ImportedColumn]:
        return {name: it for file in self.imports.values() for name, it in file.columns.items()}

    @property
    def columns(self) -> Columns:
        """What the imports add to `blocks`."""
        return {name: column.variable.sql_type for name, column in self.imported.items()}

    def densities(self, domains: list[str]) -> dict[str, float | str]:
        """The number or the expression of each domain; nothing without a density."""
        if isinstance(self.density, dict):
            return {name: self.density[name] for name in domains}
        return {} if self.density is None else dict.fromkeys(domains, self.density)

    @property
    def grid(self) -> Grid:
        axes = self._axes()
        if len(self.count) == 3:
            return Grid(tuple(self.origin), tuple(self.size), tuple(self.count), axes)
        thickness = self.thickness or 1.0
        origin = (*self.origin, -thickness / 2 * (axes[2][2] if axes else 1))
        return Grid(origin, (*self.size, thickness), (*self.count, 1), axes)

    @property
    def benches(self) -> Benches:
        return Benches(self.grid.bounds[0, 2].item(), self.bench_height or self.grid.size[2])

    def _axes(self) -> tuple[tuple[float, ...], ...] | None:
        if self.rotation is None:
            return None
        axes = self.rotation.axes
        if not (self.rotation.leapfrog or self.rotation.datamine):
            axes = axes[[1, 0, 2]]
        return None if np.array_equal(axes, np.eye(3)) else tuple(map(tuple, axes.tolist()))

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        yield from GRID_BLOCKS.faults(math.prod(self.count), path=("count",))
        for key in ("origin", "size", "count"):
            yield from one_per_axis(spec, getattr(self, key), (key,))
        if self.subdivide is not None:
            yield from one_per_axis(spec, self.subdivide, ("subdivide",))
            yield from SUB_CELLS.faults(math.prod(self.subdivide), path=("subdivide",))
        if spec.data.dimensions == 3 and self.thickness is not None:
            yield Fault("only a 2-D study takes a thickness", "Remove it.", path=("thickness",))
        if spec.statements and self.density is None:
            yield Fault("a statement needs a density", "Add density, in t/m3.")
        if spec.statements and not spec.data.has_elevations and self.thickness is None:
            yield Fault("a statement in 2-D needs the blocks' thickness", "Add thickness.")
        yield from self._density_faults(spec)
        if self.bench_height is not None:
            yield from self._bench_height_faults(self.bench_height)
        if self.density is not None and not spec.data.has_elevations and self.thickness is None:
            yield from _totals_without_thickness(spec)

    def _bench_height_faults(self, height: float) -> Iterator[Fault]:
        if len(self.size) < 3:
            yield Fault("a 2-D study has no benches", "Remove it.", path=("bench_height",))
        elif not math.isclose(layers := height / self.size[2], round(layers)):
            message = f"a bench is not a whole number of blocks, which are {self.size[2]:g} high"
            yield Fault(message, "Give a multiple of that.", path=("bench_height",))

    def _density_faults(self, spec: "Spec") -> Iterator[Fault]:
        given: dict[SpecPath, Any] = {("density",): self.density}
        if isinstance(self.density, dict):
            given = {("density", name): it for name, it in self.density.items()}
            if lacking := [name for name in spec.domain_names if name not in self.density]:
                message = f"there is no density for {listed(lacking)}"
                yield Fault(message, "Give one for every domain.", path=("density",))
        for path, density in given.items():
            if isinstance(density, str):
                for fault in expression_faults(density, spec.estimated_columns, "DOUBLE", path):
                    yield replace(fault, remedy=_density_remedy(fault, spec))


def _totals_without_thickness(spec: "Spec") -> Iterator[Fault]:
    """They would be the tonnes of a slice one unit thick. A statement has its own fault."""
    keys = [it for it in ("uncertainties", "grade_control", "destinations") if getattr(spec, it)]
    if keys and not spec.statements:
        yield Fault(
            f"the tonnes of '{keys[0]}' in 2-D need the blocks' thickness", "Add thickness."
        )


def _density_remedy(fault: Fault, spec: "Spec") -> str:
    if any(f"no column '{name.lower()}'" in fault.message for name in spec.variables):
        return "Only the samples have that variable. Give it an estimator, and name the estimator."
    return "A density is in t/m3." if "type: category" in fault.remedy else fault.remedy


def bench_faults(spec: "Spec", path: SpecPath) -> Iterator[Fault]:
    """Of a key that keeps to a bench."""
    model = spec.block_model
    if model is None:
        yield Fault("benches are those of the block model", "Add a block_model.", path=path)
    elif model.rotation and not math.isclose(abs(model.rotation.axes[2, 2]), 1):
        remedy = "Turn block_model about the vertical only."
        yield Fault("a tilted grid has no benches", remedy, path=path)
