"""Composites of equal length along the holes. Points pass through as they are."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.sampling.downhole import (
    SAME_DEPTH,
    Overlay,
    Spans,
    composite_spans,
    with_breaks,
)
from studyengine.limits import COMPOSITES
from studyengine.spec.sections.samples.composites import Composites
from studyengine.spec.sections.samples.data import DRILLHOLES
from studyengine.spec.sections.samples.densities import (
    WEIGHTING_DENSITY,
    is_weighted,
    weighting_candidates,
)
from studyengine.steps import coverage
from studyengine.steps.data.drilling.drillholes import place_columns
from studyengine.steps.data.located import (
    HOLE_NUMBER,
    LOCATED,
    intervals_of,
    is_assumed,
    is_sample,
    is_tail,
    lengths_of,
    sample_order,
    sample_rows,
)
from studyengine.steps.domains.regions import Regions
from studyengine.steps.domains.samples import AssignDomains, with_domain
from studyengine.steps.plan import Plan
from studyengine.steps.preparation.coincidence import coincident_composites
from studyengine.steps.preparation.core import Core
from studyengine.steps.preparation.density import density_weighting
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import (
    floats,
    is_in,
    is_known,
    picked,
    positions_in,
    rows_table,
    table_of,
    with_columns,
)
from studyengine.steps.veins.intercepts import INTERCEPT, JOINED, VEIN_PIECES, FindIntercepts

UNCAPPED = "uncapped"
# The drillhole samples, cut where the composites change domain and given theirs. No points.
PIECES = "pieces"
_LEAST_SHARE = 1e-4  # that two decimals of a percentage can show


class _Balance(NamedTuple):
    variable: str
    domain: str | None
    sampled_length: float
    sampled_metal: float
    dropped_length: float
    dropped_metal: float
    assumed_length: float  # the part of `sampled_length` whose value came from `unsampled`


class Composite(Step):
    """Formulas and minerals are left empty here: they are computed after capping."""

    version = 5
    is_reviewed = True

    samples: AssignDomains
    settings: Composites | None

    @property
    def title(self) -> str:
        return "composite"

    def compute(self, context: Context) -> Result:
        if vein := self.samples.regions.vein:
            return self._intercepts(context, vein)
        samples = context.table(self.samples, "samples")
        in_holes = is_in(samples, "source", [DRILLHOLES])
        result = Result()
        densities = None
        if weighting_candidates(self.samples.data.variables):
            densities, of_samples = self._densities(context, samples, result)
            samples = with_columns(samples, {WEIGHTING_DENSITY: of_samples})
        if self.settings:
            drilled = self._composites(context, self.settings, densities, result)
        else:
            result.private[PIECES] = drilled = samples.filter(in_holes)
        drilled = drilled.filter(self._has_a_value(drilled))
        table = pa.concat_tables([drilled, samples.filter(~in_holes)])
        result.private[UNCAPPED] = table = table.take(sample_order(table))
        if self.settings:
            within = self.samples.data.data.duplicates.within
            result.findings += coincident_composites(
                table.filter(is_known(table, "domain")), within
            )
        else:
            result.findings += _uneven_support(drilled)
        return result

    def _intercepts(self, context: Context, vein: FindIntercepts) -> Result:
        regions, pieces = self.samples.regions, context.table(vein, VEIN_PIECES)
        domains = regions.of_intercepts(context)
        table = with_domain(context.table(vein, JOINED), regions.named(domains[:-1]))
        pieces = with_domain(pieces, regions.named(domains[pieces[INTERCEPT].to_numpy()]))
        within = self.samples.data.data.duplicates.within
        findings = list(coincident_composites(table.filter(is_known(table, "domain")), within))
        if count := int(np.sum(domains[:-1] < 0)):
            wording = "{count:# intercept is|# intercepts are} in no domain, and in no estimate."
            findings.append(Finding("note", "intercepts_outside_the_domains", wording, count=count))
        return Result(private={UNCAPPED: table, PIECES: pieces}, findings=findings)

    def _densities(
        self, context: Context, samples: pa.Table, result: Result
    ) -> tuple[Floats | None, Floats]:
        """Of the located rows, if any are weighted; and of the samples."""
        data, names = self.samples.data, self.samples.regions.names
        located = context.table(data, LOCATED)
        rows, domains = sample_rows(located), np.full(len(located), -1)
        domains[rows] = positions_in(samples["domain"], pa.array(names))
        weighting = density_weighting(located, data.variables, domains, names)
        weighting.record(result)
        densities = weighting.densities
        return densities, np.full(len(rows), np.nan) if densities is None else densities[rows]

    def _has_a_value(self, table: pa.Table) -> Mask:
        """A numeric one, unless the holes have only codes."""
        read = {name: v for name, v in self.samples.data.variables.items() if v.column}
        found = np.zeros(len(table), dtype=np.bool_)
        for kind in ("number", "category"):
            for name in (name for name, variable in read.items() if variable.type == kind):
                found |= is_known(table, name)
            if found.any():
                break
        return found

    def _composites(
        self, context: Context, settings: Composites, densities: Floats | None, result: Result
    ) -> pa.Table:
        data, regions = self.samples.data, self.samples.regions
        located = context.table(data, LOCATED)
        if densities is not None:
            located = with_columns(located, {WEIGHTING_DENSITY: densities})
        located = located.filter(is_known(located, HOLE_NUMBER))
        # A hole's last composite ends with its last sample, and so lies where that does.
        located = located.filter(~is_tail(located, is_sample(located)))
        intervals = intervals_of(located)
        COMPOSITES.enforce(intervals.lengths.sum() / settings.length, path=("composites", "length"))
        traces = data.traces(context)
        parts, conditions = regions.conditions_along(context, located)
        core = Core(parts, traces, regions, regions.shapes(context), conditions)
        spans, domains = _lay_out(core, settings)

        names = context.table(data, "holes", ["hole"])["hole"]
        columns = place_columns(spans, names, traces) | {"domain": regions.named(domains)}
        pieces, rows = _cut(intervals, spans.runs(domains))
        of_pieces = domains[spans.holding(pieces.holes, pieces.middles)]
        cut = table_of(
            place_columns(pieces, names, traces)
            | {"domain": regions.named(of_pieces)}
            | {name: located[name].take(rows) for name in data.variables}
        ).filter(is_sample(located)[rows])
        result.private[PIECES] = cut.take(sample_order(cut))

        overlay = Overlay(intervals, spans)
        balance: list[_Balance] = []
        if densities is not None:
            densities = floats(located, WEIGHTING_DENSITY)
        for name, variable in data.variables.items():
            if variable.column is None:
                columns[name] = pa.nulls(len(spans), located[name].type)
            elif variable.type == "category":
                columns[name] = _longest_codes(overlay, located[name], settings)
            else:
                weights = densities if is_weighted(name, data.variables) else None
                values, lengths, metal = _averages(overlay, floats(located, name), weights)
                short = _too_short(lengths, settings)
                columns[name] = np.where(short, np.nan, values)
                _, assumed = overlay.average(np.where(is_assumed(located, name), 0.0, np.nan))
                balance += _balance(name, metal, lengths, assumed, short, domains, regions)
                result.findings += _losses(name, metal, lengths, short, variable.is_grade)
        if densities is not None:
            columns[WEIGHTING_DENSITY] = overlay.average(densities)[0]
        elif weighting_candidates(data.variables):
            columns[WEIGHTING_DENSITY] = np.full(len(spans), np.nan)
        result.rows["compositing_balance"] = rows_table(_Balance, balance)
        return table_of(columns)


def _lay_out(core: Core, settings: Composites) -> tuple[Spans, Integers]:
    """The composites' spans and domains."""
    merge_below = settings.least_length if settings.residual == "merge" else 0
    if not settings.break_at_domains:
        holes = core.intervals.runs(core.intervals.holes)
        spans = composite_spans(holes, settings.length, merge_below)
        return spans, core.domains_of(spans)
    pieces, domains = core.cut_at_domains()
    spans = composite_spans(pieces.runs(domains), settings.length, merge_below)
    return spans, domains[pieces.holding(spans.holes, spans.middles)]


def _cut(intervals: Spans, runs: Spans) -> tuple[Spans, Integers]:
    """The intervals cut at the top of each run, and the interval that each piece is from."""
    pieces = with_breaks(intervals, runs.holes, runs.tops)
    return pieces, intervals.holding(pieces.holes, pieces.middles)


def _averages(
    overlay: Overlay, values: Floats, densities: Floats | None
) -> tuple[Floats, Floats, Floats]:
    """Each composite's value, its sampled length, and the metal in a unit of cross-section."""
    means, lengths = overlay.average(values, densities)
    contents = means if densities is None else overlay.average(values * densities)[0]
    return means, lengths, np.nan_to_num(contents) * lengths


def _too_short(lengths: Floats, settings: Composites) -> Mask:
    return (lengths < settings.least_length - SAME_DEPTH) | (lengths < SAME_DEPTH / 2)


def _longest_codes(overlay: Overlay, codes: pa.ChunkedArray, settings: Composites) -> pa.Array:
    distinct = codes.unique().drop_null()
    longest, lengths = overlay.longest(positions_in(codes, distinct))
    return picked(distinct, np.where(_too_short(lengths, settings), -1, longest))


def _balance(
    name: str,
    metal: Floats,
    lengths: Floats,
    assumed: Floats,
    short: Mask,
    domains: Integers,
    regions: Regions,
) -> Iterator[_Balance]:
    for number, domain in [*enumerate(regions.names), (-1, None)]:
        if (inside := (domains == number) & (lengths > 0)).any():
            sampled, dropped = (
                (lengths[rows].sum(), metal[rows].sum()) for rows in (inside, inside & short)
            )
            yield _Balance(name, domain, *sampled, *dropped, assumed[inside].sum())


def _losses(
    name: str, metal: Floats, lengths: Floats, short: Mask, is_grade: bool
) -> Iterator[Finding]:
    if not (count := int(np.sum(short & (lengths > SAME_DEPTH)))):
        return
    metal = np.abs(metal)
    share = metal[short].sum() / metal.sum() if metal.any() else 0.0
    wording = (
        "{variable} was left out of {count:# composite|# composites} with too little sampled core."
        if not is_grade
        else "{variable} was left out of {count:# composite|# composites} with too little sampled "
        "core, holding {share:.2%} of its metal."
        if share >= _LEAST_SHARE
        else "{variable} was left out of {count:# composite|# composites} with too little sampled "
        "core, holding less than 0.01% of its metal."
    )
    about: dict[str, str | float] = {"variable": name, "share": float(share)}
    yield Finding("note", "short_composites", wording, about, count=count)


def _uneven_support(intervals: pa.Table) -> Iterator[Finding]:
    lengths = lengths_of(intervals)
    if len(lengths) and np.ptp(lengths) > 2 * SAME_DEPTH:
        yield Finding(
            "warning",
            "not_composited",
            "The intervals are from {shortest:,g} to {longest:,g} long and were not composited, "
            "so short and long ones would weigh the same in an estimate.",
            {"shortest": round(lengths.min(), 3), "longest": round(lengths.max(), 3)},
        )


def plan(plan: Plan) -> None:
    plan.add(step := Composite(plan.only(AssignDomains), plan.spec.composites))
    coverage.plan(plan, step)
