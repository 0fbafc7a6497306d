"""The step that reads and checks every table of samples."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pyarrow as pa

from studyengine.faults import SpecPath, StudyError, refuse
from studyengine.findings import Finding
from studyengine.formats.input_file import InputFile
from studyengine.geostat.geometry.desurvey import Traces
from studyengine.spec.files import TableFile
from studyengine.spec.sections.data import Data
from studyengine.spec.sections.variables import Variable, in_formula_order
from studyengine.steps.data.drillholes import Holes
from studyengine.steps.data.located import FILE, HOLE_NUMBER, LOCATED, ROW
from studyengine.steps.data.source import Log, RowCount, Source
from studyengine.steps.data.values import placement_faults, read_variable, tables_of
from studyengine.steps.evaluation import formula_values, undefined_results
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import (
    coordinates,
    floats,
    is_known,
    positions_in,
    rows_table,
    table_of,
    with_columns,
)

_COLLARS, _SURVEYS = ("data", "drillholes", "collars"), ("data", "drillholes", "surveys")
_TYPES = {"number": pa.float64(), "category": pa.string()}

_Values = Mapping[str, Mapping[Source, pa.Array]]  # by variable, then by table


class ReadData(Step):
    checks_data = True

    data: Data
    variables: dict[str, Variable]
    files: dict[str, InputFile]

    @property
    def title(self) -> str:
        return "read the data"

    def compute(self, context: Context) -> Result:
        log = Log()
        sources = self._open(log)
        intervals = [source for path, source in sources.items() if path[-2] == "intervals"]
        points = [source for path, source in sources.items() if path[-2] == "points"]
        refuse(placement_faults(self.variables, intervals + points))

        holes = None
        if drillholes := self.data.drillholes:
            holes = Holes(drillholes, sources[_COLLARS], sources.get(_SURVEYS), intervals)
        values = {
            name: {
                s: read_variable(name, variable, s) for s in tables_of(variable, intervals + points)
            }
            for name, variable in self.variables.items()
        }
        parts = [self._points(source, values) for source in points]
        views: dict[str, pa.Table] = {}
        if holes:
            located, views = self._intervals(holes, values, log)
            parts.insert(0, located)
        log.stop_on_faults()

        located = self._with_formulas(pa.concat_tables(parts), log)
        counts = rows_table(RowCount, (source.row_count() for source in sources.values()))
        return Result({"input_tables": counts, **views}, {}, {LOCATED: located}, log.findings)

    def traces(self, context: Context) -> Traces:
        """The holes' traces again, for a later step."""
        assert self.data.drillholes
        holes, surveys = context.table(self, "holes"), context.table(self, "surveys")
        depths, azimuths, dips = (floats(surveys, key) for key in ("depth", "azimuth", "dip"))
        numbers = positions_in(surveys["hole"], holes["hole"].combine_chunks())
        method = self.data.drillholes.desurvey
        return Traces(coordinates(holes), numbers, depths, azimuths, dips, method)

    def _open(self, log: Log) -> dict[SpecPath, Source]:
        columns = [variable.column for variable in self.variables.values() if variable.column]
        sources = {}
        for path, layout in _layouts(self.data):
            wanted: Sequence[str] = () if path in (_COLLARS, _SURVEYS) else columns
            try:
                sources[path] = Source(self.files[layout.file], layout, path, log, wanted)
            except StudyError as error:
                log.faults += error.faults
        log.stop_on_faults()
        return sources

    def _intervals(
        self, holes: Holes, values: _Values, log: Log
    ) -> tuple[pa.Table, dict[str, pa.Table]]:
        merged, columns = holes.merged, {}
        assayed = np.zeros(len(merged.spans), dtype=np.bool_)
        for name, variable in self.variables.items():
            columns[name] = merged.spread(name, values[name], _TYPES[variable.type])
            if variable.type == "number":
                assayed |= columns[name].is_valid().to_numpy(zero_copy_only=False)
            if values[name].keys() & merged.rows.keys():
                columns[name] = _with_unsampled(name, variable, columns[name], log)
        return holes.located(columns), holes.views(merged.spans.lengths * assayed)

    def _points(self, source: Source, values: _Values) -> pa.Table:
        count = len(source.kept)
        axes = {axis: source.numbers(axis) for axis in "xyz"[: self.data.dimensions]}
        source.require(axes)
        no_depth = np.full(count, np.nan)
        columns = {
            name: _with_unsampled(name, variable, values[name][source], source.log)
            if source in values[name]
            else pa.nulls(count, _TYPES[variable.type])
            for name, variable in self.variables.items()
        }
        table = table_of(
            {"source": source.name, "hole": source.holes}
            | {"depth_from": no_depth, "depth_to": no_depth}
            | {axis: axes.get(axis, np.zeros(count)) for axis in "xyz"}
            | columns
            | {HOLE_NUMBER: pa.nulls(count, pa.int64()), FILE: source.table.file}
            | {ROW: source.table.rows}
        )
        return table.filter(source.kept)

    def _with_formulas(self, table: pa.Table, log: Log) -> pa.Table:
        for name in in_formula_order(self.variables):
            variable = self.variables[name]
            if variable.formula is not None:
                table = with_columns(table, {name: formula_values(name, variable, table)})
                if variable.type == "number":
                    log.findings += undefined_results(name, variable.formula, table)
            if not is_known(table, name).any():
                wording = "{variable} has no value in any sample."
                log.findings.append(
                    Finding("warning", "empty_variable", wording, {"variable": name})
                )
        return table


def _with_unsampled(name: str, variable: Variable, values: pa.Array, log: Log) -> pa.Array:
    if variable.unsampled is None or not values.null_count:
        return values
    wording = "{count:,} missing assays and gaps of {variable} were given the value {value:g}."
    about: dict[str, str | float] = {"variable": name, "value": variable.unsampled}
    log.findings.append(
        Finding("note", "unsampled_values", wording, about, count=values.null_count)
    )
    return values.fill_null(variable.unsampled)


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
    data = plan.spec.data
    files = plan.files(layout.file for _, layout in _layouts(data))
    plan.add(ReadData(data, plan.spec.variables, files))
