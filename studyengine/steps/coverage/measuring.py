"""The core that each variable was assayed in, and whether that is the richer core."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.geometry.grid import Grid
from studyengine.spec.sections.samples.data import DRILLHOLES
from studyengine.spec.sections.samples.variables import Variable, assays_behind
from studyengine.steps.coverage.stated import Stated
from studyengine.steps.coverage.vicinity import shares_near
from studyengine.steps.data.located import (
    HOLE_NUMBER,
    LOCATED,
    has_an_assay,
    intervals_of,
    is_assayed,
    is_withheld,
    lengths_of,
    sample_rows,
)
from studyengine.steps.domains.samples import AssignDomains
from studyengine.steps.preparation.core import Core
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import floats, is_in, is_known, positions_in, rows_table
from studyengine.steps.veins.intercepts import INTERCEPT, VEIN_CORE

COVERAGE = "assay_coverage"
MOST_UNASSAYED = 0.1
_RICHER = 1.25  # times; with a tenth unassayed, less would move a mean by under 2%


class Coverage(NamedTuple):
    """Amounts are lengths of core, or counts of point samples. They omit what was excluded."""

    variable: str
    domain: str
    source: str
    total: float
    unassayed: float
    compared_with: str | None  # a grade that is known in the unassayed part
    mean_where_assayed: float
    mean_where_unassayed: float
    is_selective: bool
    is_stated: bool  # whether a statement rests on it there

    @property
    def share(self) -> float:
        return self.unassayed / self.total


class _Length(NamedTuple):
    domain: str | None
    drilled_length: float
    sampled_length: float


class _Pieces(NamedTuple):
    """Of one source: located rows, or the parts of them that lie in one domain."""

    source: str
    table: pa.Table
    domains: Integers
    amounts: Floats
    near: Floats | float = 1.0  # the share of each that is in or beside the grid


class MeasureCoverage(Step):
    version = 2
    checks_data = True

    samples: AssignDomains
    variables: list[str]
    grades: list[str]  # to compare with, the main one first
    estimated: list[str]
    stated: list[Stated]
    grid: Grid | None

    @property
    def title(self) -> str:
        return "measure the unassayed core"

    def compute(self, context: Context) -> Result:
        located, data = context.table(self.samples.data, LOCATED), self.samples.data
        sources, views = list(self._points(context, located)), {}
        if data.data.drillholes:
            sources.insert(0, core := self._core(context, located))
            views["core_lengths"] = rows_table(_Length, self._lengths(core))
        rows = [row for pieces in sources for row in self._coverage(pieces, located)]
        findings = [
            _selective(row, data.variables)
            for row in rows
            if row.is_selective
            and row.variable in self.estimated
            and _is_left_unknown(row.variable, data.variables)
        ]
        return Result(views | {COVERAGE: rows_table(Coverage, rows)}, findings=findings)

    def _core(self, context: Context, located: pa.Table) -> _Pieces:
        regions = self.samples.regions
        if regions.vein:
            table = context.table(regions.vein, VEIN_CORE)
            domains = regions.of_intercepts(context)[table[INTERCEPT].to_numpy()]
            return _Pieces(DRILLHOLES, table, domains, lengths_of(table))
        drilled = located.filter(is_known(located, HOLE_NUMBER))
        # Barren core may run past the edge of a surface, which is no reason to stop a count.
        shapes = {name: space.extended for name, space in regions.shapes(context).items()}
        intervals, traces = intervals_of(drilled), self.samples.data.traces(context)
        parts, conditions = regions.conditions_along(context, drilled)
        core = Core(parts, traces, regions, shapes, conditions)
        pieces, domains = core.cut_at_domains()
        table = drilled.take(intervals.holding(pieces.holes, pieces.middles))
        whole = _Pieces(DRILLHOLES, table, domains, pieces.lengths)
        if self.grid is None:
            return whole
        near = shares_near(self.grid, traces, pieces)
        assayed = pieces.lengths * has_an_assay(table, self.samples.data.variables)
        # A grid that holds little of the assayed core is estimated from what lies beyond it.
        return whole._replace(near=near) if assayed @ near > assayed.sum() / 2 else whole

    def _points(self, context: Context, located: pa.Table) -> Iterator[_Pieces]:
        if not self.samples.data.data.points:
            return
        samples = context.table(self.samples, "samples", ["source", "domain"])
        domains = positions_in(samples["domain"], pa.array(self.samples.regions.names))
        rows = sample_rows(located)
        for source in self.samples.data.data.points:
            chosen = is_in(samples, "source", [source])
            yield _Pieces(
                source, located.take(rows[chosen]), domains[chosen], np.ones(chosen.sum())
            )

    def _lengths(self, core: _Pieces) -> Iterator[_Length]:
        sampled = has_an_assay(core.table, self.samples.data.variables)
        for number, domain in [*enumerate(self.samples.regions.names), (-1, None)]:
            if (inside := core.domains == number).any():
                yield _Length(domain, core.amounts @ inside, core.amounts @ (inside & sampled))

    def _coverage(self, pieces: _Pieces, located: pa.Table) -> Iterator[Coverage]:
        variables, of_source = (
            self.samples.data.variables,
            is_in(located, "source", [pieces.source]),
        )
        behind = {
            name: parts
            for name in dict.fromkeys([*self.variables, *self.grades])
            if (parts := assays_behind(name, variables))
            and (is_known(located, name) & of_source).any()
        }
        stated = {
            replace(entry, variable=name)
            for entry in self.stated
            for name in (entry.variable, *assays_behind(entry.variable, variables))
        }
        for number, domain in enumerate(self.samples.regions.names):
            inside = pieces.domains == number
            table = pieces.table.filter(inside)
            assayed = {
                name: is_known(table, name) & np.any([is_assayed(table, it) for it in parts], 0)
                for name, parts in behind.items()
            }
            grades = {name: floats(table, name) for name in self.grades if name in behind}
            measured = {name: np.where(assayed[name], grades[name], np.nan) for name in grades}
            for name in (name for name in self.variables if name in behind):
                withheld = np.any([is_withheld(table, part) for part in behind[name]], axis=0)
                amounts = (pieces.amounts * pieces.near)[inside] * ~withheld
                # What `unsampled` calls barren is evidence, but not about what it fills itself.
                is_filled = any(
                    variables[part].unsampled_value is not None for part in behind[name]
                )
                if total := amounts.sum():
                    yield Coverage(
                        *(name, domain, pieces.source, total, amounts @ ~assayed[name]),
                        *_comparison(amounts, assayed[name], measured if is_filled else grades),
                        is_stated=Stated(name, domain, pieces.source) in stated,
                    )


def _comparison(
    amounts: Floats, assayed: Mask, grades: Mapping[str, Floats]
) -> tuple[str | None, float, float, bool]:
    """By the first grade that is known in enough of the unassayed part, and in the rest."""
    for name, values in grades.items() if amounts @ ~assayed else ():
        known = ~np.isnan(values)
        inside, outside = known & assayed, known & ~assayed
        if amounts @ inside and amounts @ outside > MOST_UNASSAYED * (amounts @ known):
            rich, poor = (
                float(np.average(values[rows], weights=amounts[rows])) for rows in (inside, outside)
            )
            return name, rich, poor, rich > _RICHER * abs(poor)
    return None, np.nan, np.nan, False


def _is_left_unknown(name: str, variables: Mapping[str, Variable]) -> bool:
    """Of an assay. What is computed from assays would only repeat their findings."""
    return bool(variables[name].column) and variables[name].unsampled_value is None


def _selective(row: Coverage, variables: Mapping[str, Variable]) -> Finding:
    other = str(row.compared_with)
    unit = variables[other].unit
    return Finding(
        "warning",
        "selective_assays",
        "{variable} is assayed mostly in the richer rock of {domain}: {compared} averages "
        "{rich:.3g}{unit} there, and {poor:.3g}{unit} in the rest. An estimate carries the richer "
        "values into the poorer rock.",
        {"variable": row.variable, "domain": row.domain, "compared": other}
        | {"unit": unit if unit == "%" else f" {unit}"}
        | {"rich": row.mean_where_assayed, "poor": row.mean_where_unassayed, "share": row.share},
    )
