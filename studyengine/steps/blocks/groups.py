"""Blasts, phases and other groups: a column of names for the blocks."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from studyengine.faults import Fault, SpecPath, StudyError, listed
from studyengine.findings import Finding
from studyengine.formats.input_file import InputFile
from studyengine.geostat.arrays import Integers
from studyengine.geostat.geometry.benches import Benches
from studyengine.geostat.geometry.nearest import nearest_within
from studyengine.spec.expressions import columns_in, enclosed
from studyengine.spec.sections.volumes.block_groups import NamedPolygons
from studyengine.steps.blocks.benches import between_benches
from studyengine.steps.blocks.outlines import prisms
from studyengine.steps.domains.samples import AssignDomains
from studyengine.steps.evaluation import evaluate
from studyengine.steps.plan import Plan
from studyengine.steps.step import Columns, Context, Result, Step
from studyengine.steps.tables import coordinates, floats, picked, positions_in, table_of


class _Naming(NamedTuple):
    names: pa.Array
    numbers: Integers  # for each row of the blocks its place among the names, or -1
    findings: list[Finding]


class GroupBlocks(Step):
    name: str
    blocks: Columns
    benches: Benches

    @property
    def title(self) -> str:
        return f"block groups {self.name}"

    @property
    def path(self) -> SpecPath:
        return ("block_groups", self.name)

    @abstractmethod
    def naming(self, context: Context, blocks: pa.Table) -> _Naming: ...

    def compute(self, context: Context) -> Result:
        blocks = self.blocks.read(context)
        names, numbers, findings = self.naming(context, blocks)
        if not (inside := numbers >= 0).any():
            remedy = "Check the names, coordinates and elevations against the block model."
            raise StudyError(Fault("no block is in any of these groups", remedy, path=self.path))
        counts = np.bincount(numbers[inside], minlength=len(names))
        levels = np.column_stack([numbers, self.benches.numbers(floats(blocks, "z"))])[inside]
        benches = np.bincount(np.unique(levels, axis=0)[:, 0], minlength=len(names))
        summary = {"grouping": self.name, "name": names, "blocks": counts, "benches": benches}
        findings += self._gaps(names.filter(counts == 0).to_pylist(), numbers)
        column = pa.table({self.name: picked(names, numbers)})
        return Result({"block_groups": table_of(summary)}, {"blocks": column}, findings=findings)

    def _gaps(self, empty: list[str], numbers: Integers) -> Iterator[Finding]:
        if count := int(np.sum(numbers < 0)):
            yield Finding(
                "warning",
                "blocks_in_no_group",
                "{count:# block is|# blocks are} in no group of {name}, out of {total:,}.",
                {"name": self.name, "total": len(numbers)},
                count=count,
            )
        if empty:
            yield Finding(
                "warning",
                "empty_groups",
                "In {name}, {count:# group has|# groups have} no block: {groups}.",
                {"name": self.name, "groups": listed(empty)},
                count=len(empty),
            )


class GroupByExpression(GroupBlocks):
    expression: str

    def naming(self, context: Context, blocks: pa.Table) -> _Naming:
        return _Naming(*_names(self.expression, blocks, (*self.path, "blocks")), [])


class GroupBySamples(GroupBlocks):
    samples: AssignDomains
    expression: str
    max_distance: float

    def naming(self, context: Context, blocks: pa.Table) -> _Naming:
        samples = context.table(self.samples, "samples")
        names, numbers = _names(self.expression, samples, (*self.path, "samples"))
        samples, gap = samples.filter(numbers >= 0), 2 * self.max_distance
        holes, centres = (self.benches.apart(coordinates(it), gap) for it in (samples, blocks))
        nearest = nearest_within(holes, centres, self.max_distance)
        findings = list(between_benches(self.benches, samples, self.name))
        if count := int(np.sum(numbers < 0)):
            wording = "{count:# sample names|# samples name} no group of {name}, and so no block."
            about = {"name": self.name}
            findings.append(Finding("note", "samples_in_no_group", wording, about, count=count))
        return _Naming(names, np.append(numbers[numbers >= 0], -1)[nearest], findings)


class GroupByPolygons(GroupBlocks):
    file: InputFile
    options: NamedPolygons

    def naming(self, context: Context, blocks: pa.Table) -> _Naming:
        points, names = coordinates(blocks), dict[str, int]()
        numbers, later = np.full((2, len(points)), -1)
        order = np.argsort(points[:, 2], kind="stable")
        elevations, holes = points[order, 2], 0
        outlines = prisms(self.file, self.options, self.benches, (*self.path, "polygons"))
        for name, bottom, top, polygon in outlines:
            number = names.setdefault(name, len(names))
            rows = order[slice(*np.searchsorted(elevations, [bottom, top]))]
            rows = rows[polygon.contains(points[rows])]
            numbers[rows[numbers[rows] < 0]] = number
            later[rows[numbers[rows] != number]] = number
            holes += polygon.holes
        findings = list(self._doubts(list(names), numbers[later >= 0], later[later >= 0], holes))
        return _Naming(pa.array(list(names)), numbers, findings)

    def _doubts(
        self, names: list[str], firsts: Integers, seconds: Integers, holes: int
    ) -> Iterator[Finding]:
        if len(firsts):
            yield Finding(
                "warning",
                "overlapping_groups",
                "{count:# block is|# blocks are} in more than one polygon of {name}, as in {first} "
                "and {second}. The first in the file counts.",
                {"name": self.name, "first": names[firsts[0]], "second": names[seconds[0]]},
                self.file.name,
                count=len(firsts),
            )
        if holes:
            wording = (
                "{count:# polygon|# polygons} of {domain}, wholly within another, made a hole."
            )
            about, file = {"domain": self.name}, self.file.name
            yield Finding("warning", "holes_in_polygon", wording, about, file, count=holes)


def _names(expression: str, table: pa.Table, path: SpecPath) -> tuple[pa.Array, Integers]:
    """The names in order, and each row's. Blast 12 of a column of numbers is 12, not 12.0."""
    values = evaluate(enclosed(expression), table, path)["value"].combine_chunks()
    if pa.types.is_floating(values.type):
        values = pc.if_else(pc.is_finite(values), pc.add(values, 0.0), None)
    distinct = values.drop_null().unique().sort()
    names = [f"{it:.15g}" if isinstance(it, float) else str(it) for it in distinct.to_pylist()]
    return pa.array(names, pa.string()), positions_in(values, distinct)


def plan(plan: Plan) -> None:
    for name, groups in plan.spec.block_groups.items():
        assert plan.spec.block_model
        blocks = plan.columns("blocks", *"xyz", *columns_in(groups.blocks or "0"))
        common = name, blocks, plan.spec.block_model.benches
        step: GroupBlocks
        if groups.polygons:
            step = GroupByPolygons(*common, plan.inputs[groups.polygons.file], groups.polygons)
        elif groups.samples and groups.max_distance:
            samples = plan.only(AssignDomains)
            step = GroupBySamples(*common, samples, groups.samples, groups.max_distance)
        else:
            step = GroupByExpression(*common, str(groups.blocks))
        plan.add(step, blocks=[name])
