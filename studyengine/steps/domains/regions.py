"""Which domain a place is in."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pyarrow as pa

from studyengine.faults import SpecPath
from studyengine.findings import Finding
from studyengine.formats.input_file import InputFile
from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.geometry.shapes.solid import Solid
from studyengine.geostat.sampling.downhole import Spans
from studyengine.spec.sections.volumes.domains import ALL, Domain, is_negated, opposite
from studyengine.spec.sections.volumes.regions import Region
from studyengine.steps.data.located import intervals_of
from studyengine.steps.domains.geology import Geology, Logged
from studyengine.steps.domains.logs import ReadLogs
from studyengine.steps.domains.predicting import PredictDomains
from studyengine.steps.domains.silent import SilentCore
from studyengine.steps.domains.sources import RegionSource
from studyengine.steps.domains.spaces import Known, Shape, Space, at
from studyengine.steps.evaluation import holds
from studyengine.steps.imports.domains import BlockSet, blocks_meeting
from studyengine.steps.imports.reading import ImportBlocks
from studyengine.steps.step import Context
from studyengine.steps.tables import coordinates, picked
from studyengine.steps.veins.intercepts import JOINED, FindIntercepts

Shapes = Mapping[str, Space]


@dataclass(frozen=True)
class Regions:
    """The domains, numbered in the spec's order. -1 is no domain."""

    domains: dict[str, Domain]
    files: dict[str, InputFile]
    imports: list[ImportBlocks] = field(default_factory=list)  # those that domains read
    logs: ReadLogs | None = None  # for blocks only, so that the samples do not depend on a model
    vein: FindIntercepts | None = None  # with it, points are given in the vein's plane
    predicted: PredictDomains | None = None  # for domains that are drawn on grade
    silent: SilentCore | None = None

    @property
    def names(self) -> list[str]:
        return list(self.domains) or [ALL]

    @cached_property
    def sources(self) -> dict[str, RegionSource]:
        return {
            name: RegionSource(domain, self.files, ("domains", name))
            for name, domain in self.domains.items()
        }

    @cached_property
    def solids(self) -> dict[str, Solid]:
        """Of the domains that are exactly one solid."""
        return {
            name: shape
            for name, domain in self.domains.items()
            if domain.is_one_solid and not self.vein
            for shape in self.sources[name].space.shapes
            if isinstance(shape, Solid)
        }

    def shapes(self, context: Context, *, for_blocks: bool = False) -> Shapes:
        """The space of each domain. Given both, samples go by `where` and blocks by `blocks`."""
        geology = self.geology(context) if self.logs and for_blocks else None

        def conditions(part: Region, path: SpecPath) -> list[Shape]:
            assert isinstance(part, Domain)
            if part.blocks is not None and (for_blocks or part.where is None):
                return [blocks_meeting(context, (*path, "blocks"), part.blocks, self.imports)]
            if geology and part.where is not None and is_negated(path[2:]):
                return [Space("none_of", [Logged(opposite(part.where), geology)])]
            return [] if part.where is None else [Logged(part.where, geology)]

        return {
            name: self.placed(context, source.space_with(conditions))
            for name, source in self.sources.items()
        }

    def geology(self, context: Context) -> Geology:
        """The model that carries conditions to the blocks."""
        assert self.logs
        if self.predicted and self.predicted.logs is self.logs:
            return self.predicted.geology(context)
        return self.logs.geology(context)

    def placed(self, context: Context, space: Space) -> Space:
        """Any space, as it applies to the study's composites and blocks."""
        return self.vein.slab(context).project(space) if self.vein else space

    def of_intercepts(self, context: Context) -> Integers:
        """The domain of each of a vein's intercepts, and then none, for the number -1."""
        assert self.vein
        points = coordinates(context.table(self.vein, JOINED))
        return np.append(self.assign(points, self.shapes(context), {}), -1)

    def conditions_of(self, context: Context, located: pa.Table, rows: Integers) -> Known:
        """For each condition, which of these located rows count as meeting it."""
        table = located.take(rows)
        known = self.conditions(self.predicted.of_rows(context, rows) if self.predicted else table)
        return self.silent.of_rows(context, table, known) if self.silent else known

    def conditions_along(self, context: Context, drilled: pa.Table) -> tuple[Spans, Known]:
        """The same for the rows of drillholes, cut wherever the answer may change within one."""
        pieces, table = intervals_of(drilled), drilled
        if self.predicted:
            pieces, table = self.predicted.along(context, pieces)
        if self.silent:
            return self.silent.along(context, drilled, pieces, self.conditions(table))
        return pieces, self.conditions(table)

    def conditions(self, samples: pa.Table) -> Known:
        """For each condition on the samples, those whose values meet it."""
        return {
            Logged(part.where): holds(part.where, samples, (*path, "where"))
            for name, domain in self.domains.items()
            for path, part in domain.parts(("domains", name))
            if part.where is not None
        }

    def assign(self, points: Floats, shapes: Shapes, conditions: Known) -> Integers:
        """The first domain that holds each point. Without `conditions`, the model gives them."""
        models = (it.model for it in _plain(shapes) if isinstance(it, Logged) and it.model)
        if not conditions and (geology := next(models, None)):
            conditions = geology.known_at(points)
        numbers = np.full(len(points), -1 if self.domains else 0)
        for number, name in enumerate(self.domains):
            free = np.flatnonzero(numbers < 0)
            numbers[free[shapes[name].contains(points[free], at(conditions, free))]] = number
        return numbers

    def named(self, numbers: Integers) -> pa.Array:
        return picked(self.names, numbers)

    def findings(self) -> Iterator[Finding]:
        for name, source in self.sources.items():
            yield from source.findings(name)

    def edge_findings(self, points: Floats, *, of_blocks: bool) -> Iterator[Finding]:
        for name, source in self.sources.items():
            yield from source.edge_findings(name, points, of_blocks=of_blocks)


def grid_of(shapes: Shapes) -> Grid | None:
    """The grid, if any of the shapes is made of its blocks."""
    return next((shape.grid for shape in _plain(shapes) if isinstance(shape, BlockSet)), None)


def _plain(shapes: Shapes) -> Iterator[Shape]:
    return (shape for space in shapes.values() for shape in space.shapes)
