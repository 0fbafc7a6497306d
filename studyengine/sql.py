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


def connect() -> duckdb.DuckDBPyConnection:
    """A connection to an empty database. What it registers, no other connection sees."""
    return _scratch().cursor()


@cache
def _scratch() -> duckdb.DuckDBPyConnection:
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
