"""Which domain a place is in."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, StudyError
from studyengine.findings import Finding
from studyengine.formats.input_file import InputFile
from studyengine.formats.meshes import read_mesh
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.geometry.solid import Solid
from studyengine.spec.sections.volumes.domains import ALL, Domain
from studyengine.steps.evaluation import holds
from studyengine.steps.imports.domains import BlockSet, blocks_meeting
from studyengine.steps.imports.reading import ImportBlocks
from studyengine.steps.step import Context
from studyengine.steps.tables import picked

_MOST_OPEN = 0.02  # the share of a solid's surface that may be missing

Shapes = Mapping[str, Solid | BlockSet]


@dataclass(frozen=True)
class Regions:
    """The domains, numbered in the spec's order. -1 is no domain."""

    domains: dict[str, Domain]
    files: dict[str, InputFile]
    imports: list[ImportBlocks] = field(default_factory=list)  # those that domains read

    @property
    def names(self) -> list[str]:
        return list(self.domains) or [ALL]

    @cached_property
    def solids(self) -> dict[str, Solid]:
        solids = {}
        for name, domain in self.domains.items():
            if domain.solid:
                mesh = read_mesh(self.files[domain.solid.file], domain.solid)
                solids[name] = solid = Solid(mesh.vertices, mesh.triangles)
                if solid.open_share > _MOST_OPEN:
                    message = f"{domain.solid.file} is not closed: {solid.open_edges:,} open edges"
                    remedy = "A solid must enclose a volume. Close it, and export it again."
                    raise StudyError(Fault(message, remedy, path=("domains", name, "solid")))
        return solids

    def shapes(self, context: Context, *, for_blocks: bool = False) -> Shapes:
        """The space of each domain that has one. For samples, `where` comes before `blocks`."""
        return self.solids | {
            name: blocks_meeting(context, name, domain.blocks, self.imports)
            for name, domain in self.domains.items()
            if domain.blocks is not None and (for_blocks or domain.where is None)
        }

    def conditions(self, samples: pa.Table) -> dict[str, Mask]:
        """For each domain defined on the samples, those that meet its condition."""
        return {
            name: holds(domain.where, samples, ("domains", name, "where"))
            for name, domain in self.domains.items()
            if domain.where is not None
        }

    def assign(self, points: Floats, shapes: Shapes, conditions: dict[str, Mask]) -> Integers:
        """The first domain that holds each point."""
        numbers = np.full(len(points), -1 if self.domains else 0)
        for number, name in enumerate(self.domains):
            free = np.flatnonzero(numbers < 0)
            if name in shapes:
                numbers[free[shapes[name].contains(points[free])]] = number
            else:
                numbers[free[conditions[name][free]]] = number
        return numbers

    def named(self, numbers: Integers) -> pa.Array:
        return picked(self.names, numbers)

    def findings(self) -> Iterator[Finding]:
        for name, domain in self.domains.items():
            if domain.solid:
                yield from _solid_findings(self.solids[name], {"domain": name}, domain.solid.file)


def grid_of(shapes: Shapes) -> Grid | None:
    """The grid, if any of the shapes is made of its blocks."""
    return next((shape.grid for shape in shapes.values() if isinstance(shape, BlockSet)), None)


def _solid_findings(solid: Solid, about: dict[str, str], file: str) -> Iterator[Finding]:
    if count := solid.open_edges:
        wording = "The solid of {domain} has {count:,} open edges, too few to change its inside."
        yield Finding("note", "open_solid", wording, about, file, count=count)
    if count := solid.repeated_triangles:
        wording = "The solid of {domain} repeats {count:,} triangles, which were counted once."
        yield Finding("note", "repeated_triangles", wording, about, file, count=count)
    if count := solid.cavities:
        wording = "The solid of {domain} has {count:,} shells within others, taken as voids in it."
        yield Finding("warning", "voids_in_solid", wording, about, file, count=count)
    if solid.shells_overlap:
        wording = "The solid of {domain} has shells that overlap, and was taken as their union."
        yield Finding("note", "overlapping_shells", wording, about, file)
