"""The step that reads and checks every table of samples."""

from collections.abc import Iterator, Sequence

import pyarrow as pa

from studyengine.faults import Fault, SpecPath, StudyError, refuse
from studyengine.formats.input_file import InputFile
from studyengine.geostat.geometry.desurvey import Traces
from studyengine.spec.files import TableFile
from studyengine.spec.sections.samples.data import Data
from studyengine.spec.sections.samples.screening import Checks
from studyengine.spec.sections.samples.variables import Variable
from studyengine.spec.sections.study import METRES_PER_UNIT
from studyengine.steps.data.assembly import Assembly
from studyengine.steps.data.consistency import pooled
from studyengine.steps.data.doubts import DOUBTS, GuardValues, doubts_table
from studyengine.steps.data.drilling.drillholes import Holes
from studyengine.steps.data.drilling.matching import Doubts, join_spellings, refuse_unmatched
from studyengine.steps.data.drilling.repeats import drop_repeats
from studyengine.steps.data.exclusions import Excluded, apply_exclusions
from studyengine.steps.data.located import LOCATED
from studyengine.steps.data.rules import RuleOutcome, apply_rule
from studyengine.steps.data.source import Log, RowCount, Source
from studyengine.steps.data.values import placement_faults, read_variable, tables_of
from studyengine.steps.data.written_units import settle_length_units
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import coordinates, floats, positions_in, rows_table, with_columns

_COLLARS, _SURVEYS = ("data", "drillholes", "collars"), ("data", "drillholes", "surveys")


class ReadData(Step):
    version = 6
    checks_data = True

    data: Data
    variables: dict[str, Variable]
    files: dict[str, InputFile]
    length_unit: str | None

    @property
    def title(self) -> str:
        return "read the data"

    @property
    def metres_per_unit(self) -> float:
        return METRES_PER_UNIT[self.length_unit or "m"]

    def compute(self, context: Context) -> Result:
        return self.read()[0]

    def read(self) -> tuple[Result, Assembly]:
        """The assembly also knows the row of each file behind each sample."""
        log = Log()
        sources = self._open(log)
        settle_length_units(list(sources.values()), self.length_unit)
        log.stop_on_faults()
        intervals = [source for path, source in sources.items() if path[-2] == "intervals"]
        points = [source for path, source in sources.items() if path[-2] == "points"]
        doubts = self._join_spellings(sources, intervals)
        excluded = list(apply_exclusions(self.data, list(sources.values())))
        refuse([*log.faults, *placement_faults(self.variables, intervals + points)])

        holes = None
        if drillholes := self.data.drillholes:
            refuse_unmatched(sources[_COLLARS], doubts)
            for source in intervals:
                drop_repeats(source, self._columns)
            pools = [variable.table for variable in self.variables.values()]
            holes = Holes(drillholes, sources[_COLLARS], sources.get(_SURVEYS), intervals, pools)
        for source in points:
            source.require(
                {axis: source.numbers(axis) for axis in "xyz"[: 2 + self.data.has_elevations]}
            )
        values = {
            name: {s: read_variable(name, v, s) for s in tables_of(v, intervals + points)}
            for name, v in self.variables.items()
        }
        log.stop_on_faults()
        values = {name: pooled(name, self.variables[name], values[name]) for name in values}
        log.stop_on_faults()

        assembly = Assembly(self.variables, values, holes, points, self.data.exclusions.values())
        outcomes = [
            apply_rule(name, rule, assembly.located, assembly.origins, self.variables)
            for name, rule in self.data.rules.items()
        ]
        if any(outcome.failed and outcome.otherwise == "exclude" for outcome in outcomes):
            assembly = Assembly(
                self.variables, values, holes, points, self.data.exclusions.values()
            )
        if log.faults or not len(assembly.located):
            refuse(log.doubts)  # a rule may have failed on a stand-in
        log.stop_on_faults()
        if not len(assembly.located):
            raise StudyError(Fault("every sample is excluded", "Exclude less.", path=("data",)))

        views = {
            "input_tables": rows_table(RowCount, (s.row_count() for s in sources.values())),
            "exclusions": rows_table(Excluded, excluded),
            "data_rules": rows_table(RuleOutcome, outcomes),
            **assembly.views,
        }
        if holes:
            views["holes"] = with_columns(
                views["holes"], {"underground": holes.collars.underground}
            )
        private = {LOCATED: assembly.located, DOUBTS: doubts_table(log.doubts)}
        return Result(views, {}, private, log.findings + assembly.findings), assembly

    def traces(self, context: Context) -> Traces:
        """The holes' traces again, for a later step."""
        return self.traces_of(context.table(self, "holes"), context.table(self, "surveys"))

    def traces_of(self, holes: pa.Table, surveys: pa.Table) -> Traces:
        assert self.data.drillholes
        depths, azimuths, dips = (floats(surveys, key) for key in ("depth", "azimuth", "dip"))
        numbers = positions_in(surveys["hole"], holes["hole"].combine_chunks())
        method = self.data.drillholes.desurvey
        return Traces(coordinates(holes), numbers, depths, azimuths, dips, method)

    @property
    def _columns(self) -> list[str]:
        return [variable.column for variable in self.variables.values() if variable.column]

    def _join_spellings(
        self, sources: dict[SpecPath, Source], intervals: list[Source]
    ) -> dict[Source, Doubts]:
        if (drillholes := self.data.drillholes) is None:
            return {}
        tables = dict.fromkeys(intervals, self._columns)
        if surveys := drillholes.surveys:
            tables[sources[_SURVEYS]] = [surveys.azimuth, surveys.dip]
        return join_spellings(sources[_COLLARS], tables, drillholes.hole_names)

    def _open(self, log: Log) -> dict[SpecPath, Source]:
        sources = {}
        for path, layout in _layouts(self.data):
            wanted: Sequence[str] = () if path in (_COLLARS, _SURVEYS) else self._columns
            try:
                sources[path] = Source(self.files[layout.file], layout, path, log, wanted)
            except StudyError as error:
                log.faults += error.faults
        log.stop_on_faults()
        return sources


def _layouts(data: Data) -> Iterator[tuple[SpecPath, TableFile]]:
    if data.drillholes:
        yield _COLLARS, data.drillholes.collars
        if data.drillholes.surveys:
            yield _SURVEYS, data.drillholes.surveys
    for name, intervals in data.intervals.items():
        yield ("data", "drillholes", "intervals", name), intervals
    for name, points in data.points.items():
        yield ("data", "points", name), points


def plan(plan: Plan) -> None:
    # Without the keys that only the audit reads, so that changing those computes nothing else.
    data = plan.spec.data.model_copy(update={"topography": None, "checks": Checks()})
    files = plan.files(layout.file for _, layout in _layouts(data))
    reading = ReadData(data, plan.spec.variables, files, plan.spec.study.length_unit)
    plan.add(reading)
    plan.add(GuardValues(reading))
