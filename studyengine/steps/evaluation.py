"""The spec's expressions, evaluated on a table."""

from collections.abc import Mapping

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from studyengine.faults import Fault, SpecPath, StudyError
from studyengine.findings import Finding
from studyengine.formats.tables.unit_names import code_key
from studyengine.geostat.arrays import Floats, Mask
from studyengine.spec.expressions import codes_compared, columns_in, columns_in_query, enclosed
from studyengine.spec.sections.samples.variables import Variable
from studyengine.sql import connect_for_expressions, reason
from studyengine.steps.tables import column, floats, is_known

_NAMED_BY_THE_SPEC = ("domain", "source")


def holds(condition: str, table: pa.Table, path: SpecPath) -> Mask:
    """Where a condition is true. NULL is not true."""
    answer = evaluate(f"coalesce({enclosed(condition)}, false)", table, path)
    return np.asarray(answer["value"].to_numpy(), dtype=np.bool_)


def numbers_from(expression: str, table: pa.Table, path: SpecPath) -> Floats:
    """NaN wherever the arithmetic has no finite answer, as in 1/0 or ln(0)."""
    values = floats(evaluate(f"try({enclosed(expression)}::DOUBLE)", table, path), "value")
    return np.where(np.isfinite(values), values, np.nan)


def formula_values(name: str, variable: Variable, table: pa.Table) -> pa.Array:
    formula, path = str(variable.formula), ("variables", name, "formula")
    if variable.type == "number":
        return column(numbers_from(formula, table, path))
    return evaluate(f"try({enclosed(formula)}::VARCHAR)", table, path)["value"]


def undefined_results(name: str, formula: str, table: pa.Table) -> list[Finding]:
    """Rows where a numeric formula has all its parts and still no value."""
    undefined = ~is_known(table, name)
    for part in table.column_names:
        if part.lower() in columns_in(formula):
            undefined &= is_known(table, part)
    if not undefined.any():
        return []
    wording = "The formula of {variable} gives no number for {count:# row|# rows}, left missing."
    count = int(undefined.sum())
    return [Finding("warning", "formula_without_value", wording, {"variable": name}, count=count)]


def evaluate(value: str, table: pa.Table, path: SpecPath) -> pa.Table:
    try:
        with connect_for_expressions() as connection:
            connection.register("the rows", _as_read_by(value, table))
            return connection.execute(f'SELECT {value} AS value FROM "the rows"').to_arrow_table()
    except duckdb.Error as error:
        remedy = "Codes go in 'single quotes'; guard other cases with CASE WHEN."
        raise StudyError(
            Fault(f"this fails on the data: {reason(error)}", remedy, path=path)
        ) from None


def _as_read_by(expression: str, table: pa.Table) -> pa.Table:
    """With NULL for NaN and infinities, and with codes spelt as the expression spells them."""
    for index, name in enumerate(table.column_names):
        if name.lower() not in columns_in_query(expression):
            continue
        values = table[name]
        if pa.types.is_floating(values.type):
            if not pc.all(finite := pc.is_finite(values), min_count=0).as_py():
                table = table.set_column(index, name, pc.if_else(finite, values, None))
        elif pa.types.is_string(values.type) and name not in _NAMED_BY_THE_SPEC:
            asked = {code_key(code): code for code in codes_compared(expression, name)}
            if name == "hole":  # DH1 and DH01 may be two holes
                names = set(values.unique().to_pylist()) if asked else set()
                asked = {key: code for key, code in asked.items() if code not in names}
            if asked:
                table = table.set_column(index, name, respelt(values, asked))
    return table


def respelt(codes: pa.Array, spellings: Mapping[str, str]) -> pa.Array:
    """`spellings` are by `code_key`. Other codes stay as they are."""
    written = codes.unique().drop_null()
    wanted = [spellings.get(code_key(code), code) for code in written.to_pylist()]
    if wanted == written.to_pylist():
        return codes
    return pa.array(wanted, pa.string()).take(pc.index_in(codes, written))
