"""A long run does not keep what it has stored in memory."""

import pytest

from studyengine.store import connection
from studyengine.store.connection import driver, open_session, shed_cache

FILL = "CREATE TABLE {} AS SELECT hash(range) AS value FROM range(1500000)"
HELD = "SELECT sum(memory_usage_bytes) FROM duckdb_memory()"


@pytest.mark.parametrize("in_file", [True, False])
def test_shedding_frees_what_is_in_the_file_and_leaves_no_limit(tmp_path, monkeypatch, in_file):
    monkeypatch.setattr(connection, "_CACHE_BYTES", 4_000_000)
    with open_session(tmp_path / "a.duckdb" if in_file else None, read_only=False) as session:
        driver(session).execute(FILL.format("first"))
        session.commit()
        driver(session).execute("SELECT max(value) FROM first").fetchall()
        shed_cache(session)
        assert (driver(session).execute(HELD).fetchone()[0] < 4_000_000) == in_file
        # One list of them all cannot be spilled to disk.
        whole = driver(session).execute("SELECT len(list(value)) FROM first").fetchone()
        assert whole == (1_500_000,)
