"""Between arrays and tables. Missing is NaN in an array and NULL in a table."""

import json
from collections.abc import Iterable, Sequence
from typing import Any, get_args, get_type_hints

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from studyengine.findings import Finding
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.sql import connect

_TYPES = {str: pa.string(), float: pa.float64(), int: pa.int64(), bool: pa.bool_()}


def column(values: Any) -> pa.Array:
    if isinstance(values, np.ndarray) and values.dtype.kind == "f":
        return pa.array(values, mask=~np.isfinite(values))
    return values if isinstance(values, pa.Array | pa.ChunkedArray) else pa.array(values)


def table_of(columns: dict[str, Any]) -> pa.Table:
    """A table of arrays; a string or None stands for a whole column of text."""
    count = next(len(v) for v in columns.values() if not isinstance(v, str | None))
    return pa.table(
        {
            name: pa.repeat(pa.scalar(values, pa.string()), count)
            if isinstance(values, str | None)
            else column(values)
            for name, values in columns.items()
        }
    )


def rows_table(kind: type[Any], rows: Iterable[Any]) -> pa.Table:
    """A table of named tuples, typed by their annotations so that it is the same when empty."""
    listed = list(rows)
    columns = {}
    for name, annotation in get_type_hints(kind).items():
        plain = (get_args(annotation) or (annotation,))[0]
        values = [getattr(row, name) for row in listed]
        columns[name] = (
            column(np.array(values, dtype=np.float64))
            if plain is float
            else pa.array(values, _TYPES[plain])
        )
    return pa.table(columns)


def findings_table(findings: Sequence[Finding]) -> pa.Table:
    def of(name: str, kind: type) -> pa.Array:
        return pa.array([getattr(finding, name) for finding in findings], _TYPES[kind])

    names = {"severity": str, "kind": str, "file": str, "row": int, "hole": str}
    names |= {"message": str, "count": int, "wording": str}
    details = pa.array([json.dumps(dict(f.values)) for f in findings], pa.string())
    return pa.table({name: of(name, kind) for name, kind in names.items()} | {"details": details})


def with_columns(table: pa.Table, columns: dict[str, Any]) -> pa.Table:
    """Columns replaced in place, or added at the end."""
    return table_of(dict(zip(table.column_names, table.columns, strict=True)) | columns)


def floats(table: pa.Table, name: str) -> Floats:
    return np.asarray(table[name].cast(pa.float64()).to_numpy(), dtype=np.float64)


def coordinates(table: pa.Table) -> Floats:
    return np.column_stack([floats(table, axis) for axis in "xyz"])


def axes_of(points: Floats) -> dict[str, Floats]:
    return dict(zip("xyz", points.T, strict=True))


def is_in(table: pa.Table, name: str, values: Iterable[str | None]) -> Mask:
    wanted = pa.array(list(values), pa.string())
    return np.asarray(pc.is_in(table[name], wanted).to_numpy(), dtype=np.bool_)


def is_known(table: pa.Table, name: str) -> Mask:
    return np.asarray(table[name].is_valid().to_numpy(), dtype=np.bool_)


def positions_in(values: pa.Array, names: pa.Array) -> Integers:
    """Where each value stands among the names, or -1."""
    found = pc.index_in(values, names, skip_nulls=True).fill_null(-1)
    return np.asarray(found.to_numpy(), dtype=np.int64)


def picked(values: Any, positions: Integers) -> pa.Array:
    """The values at these positions, and NULL at -1."""
    return column(values).take(pa.array(positions, mask=positions < 0))


def query(sql: str, parameters: Any = (), /, **tables: pa.Table) -> pa.Table:
    with connect() as connection:
        for name, table in tables.items():
            connection.register(name, table)
        return connection.execute(sql, parameters).to_arrow_table()
