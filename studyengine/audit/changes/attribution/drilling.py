"""Telling new holes from changes to the data that was already there."""

from collections.abc import Iterator
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from studyengine.audit.changes.sides import Side
from studyengine.faults import SpecPath
from studyengine.formats.tables import read_table
from studyengine.spec.sections.samples.data import Collars, Intervals, Points, Surveys
from studyengine.steps.data.drilling.names import Spellings


@dataclass(frozen=True)
class NewHoles:
    names: list[str]  # which no table of the earlier side has
    files: set[str]  # that hold their rows
    only_extended: set[str]  # those of the files in which nothing else has changed


@dataclass(frozen=True)
class _Table:
    file: str
    holes: pa.Array
    cells: pa.Table


def new_holes(before: Side, after: Side) -> NewHoles:
    old, new = dict(_tables(before)), dict(_tables(after))
    drillholes = after.spec.data.drillholes
    known = {name for table in old.values() for name in _names(table)}
    spellings = Spellings(known, drillholes.hole_names if drillholes else "exact")
    names = sorted(
        {name for table in new.values() for name in _names(table) if not spellings.meant_by(name)}
    )
    files, edited = set(), set()
    for path, table in new.items():
        is_new = pc.is_in(table.holes, pa.array(names, table.holes.type))
        if pc.any(is_new).as_py():
            files.add(table.file)
        if path not in old or not table.cells.filter(pc.invert(is_new)).equals(old[path].cells):
            edited.add(table.file)
    return NewHoles(names, files, files - edited)


def _names(table: _Table) -> list[str]:
    return list(table.holes.unique().drop_null().to_pylist())


def _tables(side: Side) -> Iterator[tuple[SpecPath, _Table]]:
    data = side.spec.data
    layouts: dict[SpecPath, Collars | Surveys | Intervals | Points | None] = {
        **{("intervals", name): it for name, it in data.intervals.items()},
        **{("points", name): it for name, it in data.points.items()},
        ("collars",): data.drillholes.collars if data.drillholes else None,
        ("surveys",): data.drillholes.surveys if data.drillholes else None,
    }
    variables = [it.column for it in side.spec.variables.values() if it.column]
    for path, layout in layouts.items():
        if layout is None:
            continue
        expected = [*layout.named_columns.values(), *(variables if len(path) > 1 else ())]
        table = read_table(side.inputs[layout.file], layout, expected)
        holes = table.text(layout.hole) if layout.hole else pa.nulls(len(table), pa.string())
        # By position, since headers may repeat.
        cells = pa.table({f"{n} {it}": table.columns[n].text for n, it in enumerate(table.headers)})
        yield path, _Table(layout.file, holes, cells)
