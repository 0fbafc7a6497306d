"""Opening a database file, and saying why that failed."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import duckdb
from sqlalchemy import URL, NullPool, create_engine
from sqlalchemy.exc import DBAPIError
from sqlmodel import Session

from studyengine.faults import Fault, StudyError
from studyengine.sql import SANDBOX, SESSION, literal, reason

DATABASE_NAME = "study.duckdb"
# Fixed, so that a later DuckDB does not write files that this release's cannot open.
_STORAGE_VERSION = "v1.4.0"
_CACHE_BYTES = 64_000_000
_MISSHAPEN = (duckdb.CatalogException, duckdb.BinderException, duckdb.PermissionException)
DAMAGED = "The database was edited or damaged. Ask for another copy."


@contextmanager
def open_session(path: Path | None, *, read_only: bool) -> Iterator[Session]:
    """A session on a file, or in memory. The file is locked until it ends."""
    config = {**SANDBOX, "storage_compatibility_version": _STORAGE_VERSION}
    engine = create_engine(
        URL.create("duckdb", database=str(path.resolve()) if path else ":memory:"),
        connect_args={"read_only": read_only, "config": config},
        poolclass=NullPool,
    )
    try:
        connection = engine.connect()
    except (DBAPIError, duckdb.Error) as error:
        raise StudyError(_cannot_open(path, getattr(error, "orig", error))) from None
    try:
        with Session(connection, expire_on_commit=False) as session:
            if not is_locked(session):
                driver(session).execute(SESSION)
            yield session
    except (DBAPIError, duckdb.Error) as error:
        cause = getattr(error, "orig", error)
        if read_only and isinstance(error, DBAPIError) and isinstance(cause, _MISSHAPEN):
            message = f"the catalogue cannot be read: {reason(cause)}"
            raise StudyError(Fault(message, DAMAGED, file=str(path))) from None
        if not isinstance(cause, duckdb.OperationalError | duckdb.FatalException):
            raise
        remedy = "Check the free disk space and memory, then try again. Earlier runs are whole."
        raise StudyError(Fault(reason(cause), remedy, file=str(path))) from None
    finally:
        connection.close()


def driver(session: Session) -> duckdb.DuckDBPyConnection:
    """The session's own DuckDB connection, so that bulk rows share its transaction."""
    connection: duckdb.DuckDBPyConnection = session.connection().connection.driver_connection  # type: ignore[assignment]
    return connection


def is_locked(session: Session) -> bool:
    """Sessions on one file share their settings, which the first reader has set and locked."""
    setting = driver(session).execute("SELECT current_setting('lock_configuration')")
    return bool(setting.fetchall()[0][0])


def shed_cache(session: Session) -> None:
    """Drop DuckDB's copies of what is safely in the file, once they take much room.

    It would otherwise keep every table that a run writes or reads, up to most of the machine's
    memory. A lasting limit would do the same, but would also refuse one large table or file.
    """
    usage = "SELECT sum(memory_usage_bytes), current_setting('memory_limit') FROM duckdb_memory()"
    ((held, limit),) = driver(session).execute(usage).fetchall()
    if held <= _CACHE_BYTES or session.get_bind().engine.url.database == ":memory:":
        return
    if is_locked(session):
        return
    # What is not yet in the file cannot be dropped. That fails, which must end no transaction.
    with driver(session).duplicate() as aside:
        with suppress(duckdb.OutOfMemoryException):
            aside.execute(f"SET memory_limit = '{_CACHE_BYTES // 2}B'")
        # RESET restores the setting to its last digit, but only SET lifts the limit in force.
        aside.execute(f"SET memory_limit = {literal(limit)}; RESET memory_limit")


def _cannot_open(path: Path | None, error: BaseException) -> Fault:
    cause = reason(error)
    if any(sign in cause.lower() for sign in ("lock", "another process", "same database file")):
        remedy = "Close the program that has it open, or wait for the other run to end."
        return Fault("the database is in use", remedy, file=str(path))
    remedy = "If it is no study database, move it away or choose another folder."
    return Fault(f"the database cannot be opened: {cause}", remedy, file=str(path))
