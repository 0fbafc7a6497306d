"""The logged geology as classes at points, and the model that carries them to the blocks.

A class is one combination of the conditions being met or not. So two domains that share a
condition share a body, and a condition combines with solids and surfaces as it does on samples.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, SpecPath, StudyError
from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.classes import ClassModel, linear_variogram
from studyengine.geostat.estimation import SearchPass
from studyengine.geostat.geometry.benches import Benches
from studyengine.geostat.sampling.coincident import first_coincident
from studyengine.geostat.sampling.downhole import Spans, composite_spans
from studyengine.geostat.variography.model import Structure, VariogramModel
from studyengine.limits import COMPOSITES
from studyengine.spec.expressions import columns_in, enclosed
from studyengine.spec.root import Spec
from studyengine.spec.sections.space import ellipsoid_of
from studyengine.spec.sections.volumes.domain_model import DomainModel, DomainSearch
from studyengine.spec.sections.volumes.domains import Domain
from studyengine.spec.sections.volumes.grade_domains import domain_assays
from studyengine.steps.blocks.benches import between_benches
from studyengine.steps.data.located import (
    HOLE_NUMBER,
    LOCATED,
    intervals_of,
    is_withheld,
    lengths_of,
    numbered_holes,
    sample_order,
)
from studyengine.steps.data.reading import ReadData
from studyengine.steps.domains.geology import Geology
from studyengine.steps.domains.spacing import Misreading, misreading
from studyengine.steps.evaluation import holds
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import (
    axes_of,
    coordinates,
    floats,
    is_in,
    is_known,
    rows_table,
    table_of,
    with_columns,
)

# The class at even steps along the holes, and then at each point sample. Unlike a point for each
# logged interval, that gives a thin unit no more weight than its length. The model is built from
# those that are their own `leader`: of several at one place the first, and none that is ignored.
STATIONS = "stations"
# What it is checked against: every logged length, in short pieces.
LOGS = "logs"
MISREAD = "misread"  # a row if the spacing reads some unit wrongly
_CLASSES = "classes"  # a row for each class and a column for each condition
_IGNORED = -1


class ReadLogs(Step):
    version = 5
    checks_data = True

    data: ReadData
    domains: dict[str, Domain]
    settings: DomainModel
    spacing: float
    benches: Benches | None  # that the model keeps to
    assays: list[str]  # that domains are drawn on

    @property
    def title(self) -> str:
        return "read the logged geology"

    @property
    def _conditions(self) -> dict[str, SpecPath]:
        return {
            condition: ("domains", name, *path)
            for name, domain in self.domains.items()
            for condition, path in self.conditions_of(domain).items()
        }

    @property
    def columns(self) -> list[str]:
        """The variables that the conditions read."""
        read = {name for condition in self._conditions for name in columns_in(condition)}
        return [name for name in self.data.variables if name.lower() in read]

    def conditions_of(self, domain: Domain) -> dict[str, SpecPath]:
        return domain.logged

    def geology(self, context: Context) -> Geology:
        """The model, for a later step."""
        settings, stations = self.settings, context.table(self, STATIONS)
        control = stations.filter(is_control(stations))
        search = settings.search or DomainSearch(radii=[settings.max_distance])
        ellipsoid = ellipsoid_of(search.radii, search.rotation)
        variogram = linear_variogram(ellipsoid, max(search.radii))
        if given := settings.variogram:
            ranges = ellipsoid_of(given.ranges, given.rotation)
            structure = Structure(given.type, 1 - given.nugget, ranges)
            variogram = VariogramModel(1 - structure.sill, (structure,))
        model = ClassModel(
            coordinates(control),
            control["class"].to_numpy(),
            control["hole"].to_numpy(),
            settings.method,
            SearchPass(
                ellipsoid,
                max_samples=search.max_samples,
                max_per_hole=search.max_per_hole,
                benches=self.benches,
            ),
            variogram,
            settings.max_distance,
        )
        meets = (column.to_numpy() for column in context.table(self, _CLASSES).columns)
        return Geology(model, dict(zip(self._conditions, meets, strict=True)))

    def compute(self, context: Context) -> Result:
        result = self.read(context)
        stations = result.private[STATIONS]
        if not stations["class"].to_numpy()[is_control(stations)].any():
            remedy = "Check the codes in 'where', and 'ignore' and 'spacing'."
            message = "no point of the logs is in a logged domain"
            raise StudyError(Fault(message, remedy, path=("domain_model",)))
        return result

    def read(self, context: Context) -> Result:
        located = context.table(self.data, LOCATED)
        # With a first row that meets nothing, so that waste is class 0.
        met = np.pad(self.met(located), [(1, 0), (0, 0)])
        meets, classes = np.unique(met, axis=0, return_inverse=True)
        ignored = self.ignored(located)
        classes = np.where(ignored, _IGNORED, classes.ravel()[1:])
        misread = self._misreading(located, classes)
        spacing = misread.enough if misread and not self.settings.spacing else self.spacing
        stations, logs = self._points(context, located, classes, spacing)
        logs = logs.filter(logs["class"].to_numpy() != _IGNORED)
        heeded = np.flatnonzero(stations["class"].to_numpy() != _IGNORED)
        leaders, within = np.full(len(stations), -1), self.data.data.duplicates.within or 1e-6
        leaders[heeded] = heeded[first_coincident(coordinates(stations)[heeded], within)]
        stations = with_columns(stations, {"leader": leaders})
        table = pa.table({f"condition {number}": it for number, it in enumerate(meets.T)})
        findings = list(self._findings(located, ignored))
        if misread:
            findings.append(self._on_spacing(misread))
        if self.benches:
            findings += between_benches(self.benches, located.filter(~ignored), "domain_model")
        private = {STATIONS: stations, LOGS: logs, _CLASSES: table}
        private[MISREAD] = rows_table(Misreading, [misread] if misread else [])
        return Result(private=private, findings=findings)

    def ignored(self, located: pa.Table) -> Mask:
        """Also unknown assays, excluded logs, and the sources that hold no logs at all."""
        unknown = [name for name in self.assays if self.data.variables[name].unsampled == "unknown"]
        ignored = self.named_by_ignore(located) | self.undecided(located, unknown)
        for name in self.columns:
            ignored = ignored | is_withheld(located, name)
        logging = located["source"].filter(~self.unlogged(located)).unique().to_pylist()
        return ignored | ~is_in(located, "source", logging)

    def named_by_ignore(self, located: pa.Table) -> Mask:
        return holds(self.settings.ignore or "false", located, ("domain_model", "ignore"))

    def undecided(self, located: pa.Table, assays: Sequence[str]) -> Mask:
        """The rows that meet no condition, but might if they had these assays."""
        lacking = np.zeros(len(located), dtype=np.bool_)
        for name in assays:
            lacking |= ~is_known(located, name)
        if not lacking.any():
            return lacking
        blank = " OR ".join(f"{enclosed(condition)} IS NULL" for condition in self._conditions)
        return lacking & holds(blank, located, ("domains",)) & ~self.met(located).any(axis=1)

    def unlogged(self, located: pa.Table) -> Mask:
        blank = " AND ".join(f"{enclosed(condition)} IS NULL" for condition in self._conditions)
        return holds(blank, located, ("domains",))

    def met(self, located: pa.Table) -> Mask:
        """As [row, condition]. Later ones do not split a domain that is only a condition."""
        met, taken = {}, np.zeros(len(located), dtype=np.bool_)
        for domain in self.domains.values():
            for condition in self.conditions_of(domain):
                if condition not in met:
                    met[condition] = holds(condition, located, self._conditions[condition]) & ~taken
            if domain.is_one_condition:
                taken |= met[condition]
        return np.column_stack([met[condition] for condition in self._conditions])

    def _misreading(self, located: pa.Table, classes: Integers) -> Misreading | None:
        if not (drilled := is_known(located, HOLE_NUMBER)).any():
            return None
        intervals = intervals_of(located.filter(drilled))
        COMPOSITES.enforce(intervals.lengths.sum() / self.spacing, path=("domain_model", "spacing"))
        return misreading(intervals, classes[drilled], self.spacing)

    def _on_spacing(self, misread: Misreading) -> Finding:
        about = {"spacing": self.spacing, "enough": misread.enough}
        about["ratio"] = misread.read / misread.logged
        if self.settings.spacing:
            wording = (
                "Read every {spacing:g}, a logged unit has {ratio:.0%} of its length in the domain "
                "model. A spacing of {enough:g} would be truer."
            )
            return Finding("warning", "coarse_spacing", wording, about)
        wording = (
            "Read every {spacing:g}, a logged unit would have {ratio:.0%} of its length, so the "
            "domain model reads the logs every {enough:g}."
        )
        return Finding("note", "finer_spacing", wording, about)

    def _points(
        self, context: Context, located: pa.Table, classes: Integers, spacing: float
    ) -> list[pa.Table]:
        """The stations and the logs. A point sample stands for one spacing."""
        drilled = is_known(located, HOLE_NUMBER)
        rows = np.flatnonzero(~drilled)[sample_order(located.filter(~drilled))]
        points, tops = located.take(rows), np.zeros(len(rows))
        spans = Spans(-1 - numbered_holes(points["hole"]), tops, tops + self.spacing)
        spots = _table(coordinates(points), spans, rows, classes)
        if not drilled.any():
            return [spots, spots]
        intervals, traces = intervals_of(located.filter(drilled)), self.data.traces(context)
        tables = []
        for runs in (intervals.runs(intervals.holes), intervals.runs(classes[drilled])):
            spans = composite_spans(runs, spacing, spacing / 2)
            rows = intervals.holding(spans.holes, spans.middles)
            along = _table(traces.positions(spans.holes, spans.middles), spans, rows, classes)
            tables.append(pa.concat_tables([along, spots]))
        return tables

    def _findings(self, located: pa.Table, ignored: Mask) -> Iterator[Finding]:
        lengths = lengths_of(located)
        weights = np.nan_to_num(lengths, nan=self.spacing)
        if (unassayed := self.undecided(located, self.assays) & ~ignored).any():
            yield Finding(
                "warning",
                "unassayed_as_waste",
                "{count:# sample or gap|# samples and gaps}, {share:.1%} of the data, had no assay "
                "to draw the domains on, and counted as waste. 'unsampled' says what such core is.",
                {"share": weights[unassayed].sum() / weights.sum()},
                count=int(unassayed.sum()),
            )
        if (unlogged := self.unlogged(located) & ~ignored & ~unassayed).any():
            yield Finding(
                "warning",
                "unlogged_as_waste",
                "{count:# sample or gap|# samples and gaps}, {share:.1%} of the data, had no log "
                "and counted as waste in the domain model. 'ignore' leaves such data out.",
                {"share": weights[unlogged].sum() / weights.sum()},
                count=int(unlogged.sum()),
            )
        if ignored.any():
            yield Finding(
                "note",
                "ignored_logs",
                "The domain model ignores {count:# sample or gap|# samples and gaps}, {share:.1%} "
                "of the data.",
                {"share": weights[ignored].sum() / weights.sum()},
                count=int(ignored.sum()),
            )


def is_control(stations: pa.Table) -> Mask:
    """Those that the model is built from."""
    return np.asarray(stations["leader"].to_numpy() == np.arange(len(stations)))


def spans_of(stations: pa.Table) -> Spans:
    """Of the stations in drillholes, which come first."""
    drilled = stations.filter(stations["hole"].to_numpy() >= 0)
    tops = floats(drilled, "top")
    return Spans(drilled["hole"].to_numpy(), tops, tops + floats(drilled, "length"))


def _table(points: Floats, spans: Spans, rows: Integers, classes: Integers) -> pa.Table:
    """`rows` are of the located table."""
    along = {"hole": spans.holes, "top": spans.tops, "length": spans.lengths}
    return table_of(axes_of(points) | along | {"row": rows, "class": classes[rows]})


def spacing_of(spec: Spec) -> float:
    given = spec.domain_model.spacing if spec.domain_model else None
    return given or (spec.composites.length if spec.composites else 1.0)


def plan_logs(plan: Plan) -> ReadLogs | None:
    spec = plan.spec
    if not (spec.domain_model and spec.block_model):
        return None
    benches = spec.block_model.benches if spec.domain_model.within_bench else None
    data, assays = plan.only(ReadData), domain_assays(spec)
    logs = ReadLogs(data, spec.domains, spec.domain_model, spacing_of(spec), benches, assays)
    plan.add(logs)
    return logs
