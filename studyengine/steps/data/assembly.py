"""The kept rows of every table, put together as one table of located rows."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from studyengine.findings import Finding
from studyengine.geostat.arrays import Integers, Mask
from studyengine.geostat.sampling.downhole import Spans
from studyengine.spec.expressions import columns_in
from studyengine.spec.sections.samples.screening import Exclusion
from studyengine.spec.sections.samples.variables import Variable, in_formula_order, needs_intercepts
from studyengine.steps.data import left_out
from studyengine.steps.data.drilling.drillholes import Holes
from studyengine.steps.data.drilling.intervals import IntervalTable, Merged
from studyengine.steps.data.located import ASSUMED, FILE, HOLE_NUMBER, ROW, WITHHELD, is_withheld
from studyengine.steps.data.source import Source
from studyengine.steps.derived.values import derived_values
from studyengine.steps.evaluation import undefined_results
from studyengine.steps.tables import is_known, table_of, with_columns

Values = Mapping[str, Mapping[Source, pa.Array]]  # by variable, then by table

_TYPES = {"number": pa.float64(), "category": pa.string()}


class Assembly:
    """Its findings are its own, since it is made again if a rule excludes rows."""

    def __init__(
        self,
        variables: Mapping[str, Variable],
        values: Values,
        holes: Holes | None,
        points: Sequence[Source],
        exclusions: Collection[Exclusion] = (),
    ) -> None:
        self._variables, self.values, self._exclusions = variables, values, exclusions
        self.findings: list[Finding] = []
        self.views: dict[str, pa.Table] = {}
        parts = [self._intervals(holes)] if holes else []
        parts += [self._points(source) for source in points]
        stacked = pa.concat_tables([table for table, _ in parts], promote_options="default")
        self.located = self._with_formulas(stacked)
        # For each table, the row behind each located row, or -1.
        self.origins: dict[Source, Integers] = {
            source: np.concatenate([rows.get(source, np.full(len(t), -1)) for t, rows in parts])
            for _, own in parts
            for source in own
        }

    def _intervals(self, holes: Holes) -> tuple[pa.Table, dict[Source, Integers]]:
        tables = [table.still_kept() for table in holes.tables]
        ends = holes.ends(tables)
        gone = [(it, left_out.withheld_depths(it, holes, self._exclusions, ends)) for it in tables]
        cuts = [left_out.edges(*entry, ends) for entry in (*gone, *self._rejected(tables))]
        merged, columns = Merged(tables, [tails := holes.tails(tables, ends), *cuts]), {}
        withheld = {table.source: left_out.withheld(table, spans, merged) for table, spans in gone}
        self.findings += _holes_without_rows(tails, holes.collars.names)
        assayed = np.zeros(len(merged.spans), dtype=np.bool_)
        for name, variable in self._variables.items():
            columns[name] = merged.spread(name, self.values[name], _TYPES[variable.type])
            if variable.type == "number":
                assayed |= columns[name].is_valid().to_numpy(zero_copy_only=False)
            if not (holders := [table for table in tables if table.source in self.values[name]]):
                continue
            blank = columns[name].is_null().to_numpy(zero_copy_only=False)
            unknown = blank & np.any([withheld[table.source] for table in holders], axis=0)
            if unknown.any():
                columns[WITHHELD + name] = pc.if_else(unknown, True, None)
            if (value := variable.unsampled_value) is not None:
                for table in holders:
                    self.findings += left_out.filled_bad_intervals(
                        name, value, table, merged, blank & ~unknown, holes.collars.names
                    )
                columns |= self._with_unsampled(name, columns[name], blank & ~unknown)
        self.views = holes.views(merged.spans, ends, assayed)
        return holes.located(merged, columns), merged.rows

    def _rejected(self, tables: Sequence[IntervalTable]) -> Iterator[tuple[IntervalTable, Spans]]:
        """The bad intervals whose gaps are filled."""
        filled = [name for name, it in self._variables.items() if it.unsampled_value is not None]
        for table in tables:
            if any(table.source in self.values[name] for name in filled):
                yield table, left_out.placed(table, table.rejected)

    def _points(self, source: Source) -> tuple[pa.Table, dict[Source, Integers]]:
        rows = np.flatnonzero(source.kept)
        no_depth = np.full(len(rows), np.nan)
        columns: dict[str, pa.Array] = {}
        for name, variable in self._variables.items():
            if source in self.values[name]:
                values = self.values[name][source].take(rows)
                blank = values.is_null().to_numpy(zero_copy_only=False)
                columns |= self._with_unsampled(name, values, blank)
            else:
                columns[name] = pa.nulls(len(rows), _TYPES[variable.type])
        table = table_of(
            {"source": source.name, "hole": source.holes.take(rows)}
            | {"depth_from": no_depth, "depth_to": no_depth}
            | {axis: np.nan_to_num(source.unchecked(axis)[rows]) for axis in "xyz"}
            | columns
            | {HOLE_NUMBER: pa.nulls(len(rows), pa.int64()), FILE: source.table.file}
            | {ROW: source.table.rows[rows]}
        )
        return table, {source: rows}

    def _with_unsampled(self, name: str, values: pa.Array, blank: Mask) -> dict[str, pa.Array]:
        value, count = self._variables[name].unsampled_value, int(blank.sum())
        if value is None or not count:
            return {name: values}
        wording = (
            "{variable} was given the value {value:g} in {count:# blank or gap|# blanks and gaps}."
        )
        about: dict[str, str | float] = {"variable": name, "value": value}
        self.findings.append(Finding("note", "unsampled_values", wording, about, count=count))
        return {
            name: pc.if_else(blank, float(value), values),
            ASSUMED + name: pc.if_else(blank, True, None),
        }

    def _with_formulas(self, table: pa.Table) -> pa.Table:
        for name in in_formula_order(self._variables):
            variable = self._variables[name]
            if variable.column is None:
                table = with_columns(table, {name: derived_values(name, self._variables, table)})
                table = _with_withheld(name, variable, self._variables, table)
                if variable.formula and variable.type == "number":
                    self.findings += undefined_results(name, variable.formula, table)
            if not is_known(table, name).any() and not needs_intercepts(name, self._variables):
                wording, about = "{variable} has no value in any sample.", {"variable": name}
                self.findings.append(Finding("warning", "empty_variable", wording, about))
        return table


def _holes_without_rows(tails: Spans, names: pa.Array) -> Iterator[Finding]:
    if count := int(np.sum(whole := tails.tops == 0)):
        yield Finding(
            "note",
            "holes_without_rows",
            "{count:# hole without rows counts|# holes without rows count} as unsampled and "
            "unlogged core, {length:,.0f} long. Exclude any that is only planned, or awaits its "
            "assays.",
            {"length": float(tails.lengths[whole].sum())},
            hole=names[tails.holes[whole][0]].as_py(),
            count=count,
        )


def _with_withheld(
    name: str, variable: Variable, names: Iterable[str], table: pa.Table
) -> pa.Table:
    """A formula is withheld wherever one of its parts is."""
    read = columns_in(variable.formula) if variable.formula else ()
    withheld = np.any([is_withheld(table, part) for part in names if part.lower() in read], axis=0)
    if not withheld.any():
        return table
    return with_columns(table, {WITHHELD + name: pc.if_else(withheld, True, None)})
