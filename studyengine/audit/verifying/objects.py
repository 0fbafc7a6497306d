"""What a reader of the database sees: its views, and whatever could stand in for them."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import duckdb
from sqlmodel import Session

from studyengine.audit.verifying.outcome import Difference
from studyengine.sql import connect, quoted
from studyengine.store.catalogue import CATALOGUE, STEP_TABLES, Entry, ResultTable
from studyengine.store.connection import driver
from studyengine.store.reading import StoredRun
from studyengine.store.views import run_schema, view_definitions

_COLLATED = re.compile(r"\bCOLLATE\b")
_QUOTED = re.compile(r'"[^"]*"')


def _listed(session: Session, what: str, columns: str) -> list[tuple[Any, ...]]:
    """By the function's full name and with no other call, since a macro can shadow any name."""
    query = (
        f"SELECT schema_name, {columns} FROM system.main.duckdb_{what}() "
        "WHERE database_name NOT IN ('system', 'temp')"
    )
    return driver(session).execute(query).fetchall()


def has_catalogue(session: Session) -> bool:
    return any(schema == CATALOGUE for schema, _ in _listed(session, "schemas", "oid"))


def foreign_objects(session: Session) -> Iterator[Difference]:
    """What no run ever makes. Until there is none, no answer of the database can be trusted."""
    found = [("macro", *row) for row in _listed(session, "functions", "function_name")]
    found += [("index", *row) for row in _listed(session, "indexes", "index_name")]
    types = _listed(session, "types", "type_name, internal")
    found += [("type", schema, name) for schema, name, internal in types if not internal]
    for schema, name in _listed(session, "views", "view_name"):
        if not re.fullmatch(r"main|run_\d+", schema):
            found.append(("view", schema, name))
    for schema, name, definition in _listed(session, "tables", "table_name, sql"):
        if schema != STEP_TABLES and f"{schema}.{name}" not in Entry.metadata.tables:
            found.append(("table", schema, name))
        elif _COLLATED.search(_QUOTED.sub("", definition)):
            found.append(("collation of", schema, name))
    columns = _listed(session, "columns", "table_name, column_name, column_default")
    for schema, table, name, formula in columns:
        if formula is not None and schema in (STEP_TABLES, CATALOGUE):
            found.append(("formula of", schema, f"{table}.{name}"))
    for what, schema, name in dict.fromkeys(found):
        yield Difference("object", f"the {what} {schema}.{name} was not made by a run")


def altered_views(run: StoredRun, tables: Sequence[ResultTable]) -> Iterator[Difference]:
    """This run's views, and those of `main`, which must only pass on the latest run's."""
    numbers = run.query("SELECT number FROM catalogue.runs")["number"].to_pylist()
    own, latest = run_schema(run.record.number), run_schema(max(numbers))
    listing = "SELECT schema_name, view_name, sql FROM duckdb_views() WHERE NOT internal"
    stored = {(v["schema_name"], v["view_name"]): v["sql"] for v in run.query(listing).to_pylist()}
    expected = {(own, name): query for name, query in view_definitions(tables)}
    passed_on = [
        name for schema, name in (expected if own == latest else stored) if schema == latest
    ]
    expected |= {("main", name): f"FROM {latest}.{quoted(name)}" for name in passed_on}
    other_runs = set(map(run_schema, numbers)) - {own}
    for key in sorted(stored.keys() | expected.keys()):
        schema, name = key
        if schema in other_runs:
            continue
        if key not in stored or key not in expected:
            what = "added" if key in stored else "removed"
        elif _query_of(stored[key]) != _canonical(expected[key]):
            what = "redefined"
        else:
            continue
        yield Difference("view", f"the view {schema}.{name} was {what}", table=name)


def _query_of(definition: str) -> str | None:
    """None also for a view that renames its columns."""
    plain = re.fullmatch(r'CREATE VIEW [\w."]+ AS (.*)', definition, re.DOTALL)
    return _canonical(plain[1]) if plain else None


def _canonical(query: str) -> str | None:
    """Parsed and printed again, without running it."""
    try:
        answer = connect().execute("SELECT json_deserialize_sql(json_serialize_sql(?))", [query])
    except duckdb.Error:
        return None
    return str(answer.fetchall()[0][0])
