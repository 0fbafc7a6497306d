"""The samples, each in its domain."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Integers
from studyengine.spec.columns import SAMPLE_COLUMNS
from studyengine.spec.sections.volumes.grade_domains import grade_domains
from studyengine.spec.sections.volumes.regions import SurfaceFile
from studyengine.steps.data.located import (
    FILE,
    LOCATED,
    is_sample,
    sample_order,
    without_bookkeeping,
)
from studyengine.steps.data.reading import ReadData
from studyengine.steps.domains.checking import CheckDomainModel, CheckEdges
from studyengine.steps.domains.codes import absent_codes
from studyengine.steps.domains.logs import plan_logs
from studyengine.steps.domains.predicting import plan_predictions
from studyengine.steps.domains.regions import Regions, Shapes, grid_of
from studyengine.steps.domains.silent import silent_core
from studyengine.steps.imports import reading
from studyengine.steps.imports.domains import imports_read
from studyengine.steps.plan import Plan
from studyengine.steps.preparation.coincidence import coincident_findings
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import coordinates, is_known
from studyengine.steps.topography import topography_of
from studyengine.steps.veins.intercepts import INTERCEPT, MEMBERS, plan_intercepts


class AssignDomains(Step):
    version = 4
    checks_data = True

    data: ReadData
    regions: Regions

    @property
    def title(self) -> str:
        return "place the samples in domains"

    def compute(self, context: Context) -> Result:
        located = context.table(self.data, LOCATED)
        rows = np.flatnonzero(is_sample(located))
        rows = rows[sample_order(located.take(rows))]
        table = located.take(rows)
        points, shapes = coordinates(table), self.regions.shapes(context)
        if vein := self.regions.vein:  # only the samples of an intercept are in a domain
            members = context.table(vein, MEMBERS)[INTERCEPT].to_numpy()
            numbers = self.regions.of_intercepts(context)[members[rows]]
        else:
            conditions = self.regions.conditions_of(context, located, rows)
            numbers = self.regions.assign(points, shapes, conditions)
        table = with_domain(table, self.regions.named(numbers))
        findings = [
            *self.regions.findings(),
            *self.regions.edge_findings(points, of_blocks=False),
            *absent_codes(self.regions.domains, located),
            *self._empty_domains(numbers),
            *_beyond_the_blocks(points[numbers < 0], shapes),
            *coincident_findings(
                table.filter(is_known(table, FILE)), self.data.data.duplicates.within
            ),
        ]
        return Result({"samples": without_bookkeeping(table)}, findings=findings)

    def _empty_domains(self, numbers: Integers) -> Iterator[Finding]:
        for number, name in enumerate(self.regions.names):
            if not np.any(numbers == number):
                wording = "No sample is in the domain {domain}."
                yield Finding("warning", "domain_without_samples", wording, {"domain": name})


def _beyond_the_blocks(points: Floats, shapes: Shapes) -> Iterator[Finding]:
    grid = grid_of(shapes)
    if grid and (count := int(np.sum(grid.numbers(grid.locate(points)) < 0))):
        wording = "{count:# sample is|# samples are} outside the grid, and so in no domain."
        yield Finding("warning", "samples_outside_the_grid", wording, count=count)


def with_domain(table: pa.Table, domains: pa.Array) -> pa.Table:
    return table.add_column(len(SAMPLE_COLUMNS), "domain", domains)


def block_regions(plan: Plan) -> Regions:
    """The domains as they apply to blocks."""
    if plan.spec.domain_model:
        return plan.only(CheckDomainModel).regions
    return plan.only(AssignDomains).regions


def plan(plan: Plan) -> None:
    spec, data = plan.spec, plan.only(ReadData)
    parts = [part for domain in spec.domains.values() for _, part in domain.parts()]
    files = plan.files(file for domain in spec.domains.values() for file in domain.files)
    reading.plan(plan)
    conditions = [part.blocks for part in parts if part.blocks is not None]
    imports = imports_read(conditions, reading.imports_of(plan.steps))
    logs = plan_logs(plan)
    predicted = plan_predictions(plan, logs, imports)
    silent = silent_core(logs, predicted)
    regions = Regions(spec.domains, files, imports, None, plan_intercepts(plan), predicted, silent)
    plan.add(AssignDomains(data, regions))
    if not spec.block_model or spec.vein:
        return
    sides = (side for part in parts for side in (part.above, part.below))
    if any(isinstance(side, SurfaceFile) and side.beyond_edge for side in sides):
        plan.add(CheckEdges(spec.block_model.grid, regions))
    if logs:
        grid, modelled = spec.block_model.grid, replace(regions, logs=logs)
        plan.add(CheckDomainModel(grid, modelled, topography_of(plan), [*grade_domains(spec)]))
