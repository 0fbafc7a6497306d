"""DuckDB, shut off from files, the network and extensions; and names made safe for queries."""

import re
from functools import cache

import duckdb

SANDBOX: dict[str, str | bool | int | float | list[str]] = {
    "enable_external_access": False,
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "python_enable_replacements": False,
}
# Set on a connection before it is locked. The first makes 1/0 NULL, not infinite.
SESSION = "SET GLOBAL ieee_floating_point_ops = false; SET enable_progress_bar = false;"
LOCK = "SET lock_configuration = true;"

# The spec's expressions call these in place of DuckDB's own functions. Its NaN is greater than
# every number, its // does not floor, and one ln(0) fails a whole query. A list filter names its
# argument once, where CASE would double the query at each level of nesting.
_KEPT_IF = "list_filter([{}::DOUBLE], lambda kept: {})[1]"
_DOMAINS = {"sqrt": "kept >= 0", "asin": "abs(kept) <= 1", "acos": "abs(kept) <= 1"}
_DOMAINS |= dict.fromkeys(("ln", "log2", "log10"), "kept > 0")
_POWER = "(a, b) AS " + _KEPT_IF.format("system.main.pow(a, b)", "isfinite(kept)")
_ANY_CASE = "(a, b) AS system.main.{}(lower(strip_accents(a)), lower(strip_accents(b)))"
_FOR_EXPRESSIONS = {
    **{
        name: f"(a) AS system.main.{name}({_KEPT_IF.format('a', domain)})"
        for name, domain in _DOMAINS.items()
    },
    **dict.fromkeys(("pow", "power", "^", "**"), _POWER),
    "exp": "(a) AS " + _KEPT_IF.format("system.main.exp(a)", "isfinite(kept)"),
    "log": "(a) AS log10(a), (base, a) AS log10(a) / log10(base)",
    "//": "(a BIGINT, b BIGINT) AS floor(a / b)::BIGINT, (a, b) AS floor(a / b)",
    **{
        name: _ANY_CASE.format(f'"{name}"')
        for name in ("~~", "!~~", "contains", "starts_with", "ends_with")
    },
}


def connect() -> duckdb.DuckDBPyConnection:
    """A connection to an empty database. What it registers, no other connection sees."""
    return _scratch().cursor()


def connect_for_expressions() -> duckdb.DuckDBPyConnection:
    """The same, where arithmetic without a finite answer gives NULL."""
    return _scratch_for_expressions().cursor()


@cache
def _scratch() -> duckdb.DuckDBPyConnection:
    return _empty_database()


@cache
def _scratch_for_expressions() -> duckdb.DuckDBPyConnection:
    connection = _empty_database()
    for name, definition in _FOR_EXPRESSIONS.items():
        connection.execute(f"CREATE MACRO {quoted(name)}{definition}")
    return connection


def _empty_database() -> duckdb.DuckDBPyConnection:
    """One thread, so that sums are taken in the same order every time."""
    connection = duckdb.connect(config={**SANDBOX, "threads": 1})
    connection.execute(SESSION + LOCK)
    return connection


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def reason(error: BaseException) -> str:
    """DuckDB's message without its error class and its echo of the query."""
    message = re.split(r"\n+LINE \d+:|\n\s*Candidate functions", str(error))[0]
    return " ".join(re.sub(r"^[\w ]+ Error: ", "", message).split())
