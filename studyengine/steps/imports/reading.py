"""The step that reads an existing block model, and its columns for any blocks."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, refuse, suggestion
from studyengine.findings import Finding
from studyengine.formats.input_file import InputFile
from studyengine.geostat.arrays import Integers
from studyengine.geostat.geometry.grid import Grid
from studyengine.spec.sections.volumes.imports import BlockImport
from studyengine.steps.data.source import Log, RowCount, Source
from studyengine.steps.data.values import read_variable
from studyengine.steps.imports import geometry, placing
from studyengine.steps.plan import Plan
from studyengine.steps.step import Context, Result, Step
from studyengine.steps.tables import picked, rows_table, table_of

ROWS, _NUMBER = "imported", "block number"  # no column of the spec can have a space
OUTSIDE = "outside the grid"


class ImportBlocks(Step):
    version = 3
    checks_data = True

    name: str
    settings: BlockImport
    grid: Grid
    axes: int
    file: InputFile

    @property
    def title(self) -> str:
        return f"import {self.name}"

    def compute(self, context: Context) -> Result:
        log, columns = Log(), self.settings.columns
        headers = [column.column for column in columns.values()]
        path = ("block_model", "imports", self.name)
        source = Source(self.file, self.settings.layout, path, log, headers)
        refuse(
            Fault(
                f"{self.file.name} has no column '{column.column}'",
                suggestion(column.column, source.table.headers),
                path=(*path, "columns", name, "column"),
            )
            for name, column in columns.items()
            if source.table.find(column.column) is None
        )
        numbers = self._place(source)
        placing.refuse_repeats(source, numbers)
        values = {
            name: read_variable(name, column.variable, source) for name, column in columns.items()
        }
        log.stop_on_faults()

        table = table_of({_NUMBER: numbers} | values).filter(source.kept).sort_by(_NUMBER)
        if count := self.grid.blocks - len(table):
            wording = "There is no row for {count:,} of the grid's {blocks:,} blocks."
            about = {"blocks": self.grid.blocks}
            log.findings.append(
                Finding(
                    "warning", "blocks_without_a_row", wording, about, self.file.name, count=count
                )
            )
        counts = rows_table(RowCount, [source.row_count()])
        beyond = np.flatnonzero(~source.kept)
        places = {
            axis: source.unchecked(axis)[beyond] if len(beyond) else np.empty(0) for axis in "xyz"
        }
        outside = table_of(
            {name: column.take(beyond) for name, column in values.items()}
            | {axis: np.nan_to_num(place) for axis, place in places.items()}
        )
        return Result({"input_tables": counts}, {}, {ROWS: table, OUTSIDE: outside}, log.findings)

    def _place(self, source: Source) -> Integers:
        settings, grid = self.settings, self.grid
        keys = "".join(key for key in "xyzijk" if getattr(settings, key) is not None)
        has_centres = "x" in keys
        imported = [column.column for column in settings.columns.values()]
        geometry.check_titles(source, grid, self.axes, has_centres)
        geometry.check_sizes(source, grid, self.axes, imported)
        if has_centres:
            return placing.by_centres(source, grid, keys)
        if settings.first_index is None:
            numbers = placing.by_order(source, grid)
        else:
            numbers = placing.by_indices(source, grid, keys, settings.first_index)
        geometry.check_places(source, grid, self.axes, numbers)
        return numbers

    def numbers(self, context: Context) -> Integers:
        """The blocks that have a row, sorted."""
        return np.asarray(context.table(self, ROWS, [_NUMBER])[0].to_numpy(), dtype=np.int64)

    def columns(self, context: Context, numbers: Integers) -> dict[str, pa.Array]:
        """Its columns for these blocks, NULL for those without a row."""
        rows = positions_among(numbers, self.numbers(context))
        names = list(self.settings.columns)
        table = context.table(self, ROWS, names)
        return {name: picked(table[name], rows) for name in names}


def positions_among(numbers: Integers, ordered: Integers) -> Integers:
    """Where each number stands among sorted ones, or -1."""
    if not len(ordered):
        return np.full(len(numbers), -1)
    found = np.minimum(np.searchsorted(ordered, numbers), len(ordered) - 1)
    return np.where(ordered[found] == numbers, found, -1)


def imports_of(steps: Sequence[Step]) -> list[ImportBlocks]:
    return [step for step in steps if isinstance(step, ImportBlocks)]


def plan(plan: Plan) -> None:
    if model := plan.spec.block_model:
        for name, settings in model.imports.items():
            plan.add(
                ImportBlocks(
                    name, settings, model.grid, len(model.count), plan.inputs[settings.file]
                )
            )
