"""A run's views: each is put together from the tables of that name that its steps gave."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from studyengine.sql import quoted
from studyengine.store.catalogue import STEP_TABLES, ResultTable, Role


def stored_name(fingerprint: str, name: str) -> str:
    return f"{STEP_TABLES}.{quoted(f'{name}_{fingerprint[:20]}')}"


def run_schema(number: int) -> str:
    return f"run_{number}"


def view_definitions(tables: Iterable[ResultTable]) -> Iterator[tuple[str, str]]:
    """The name and the query of each view."""
    views: dict[str, dict[Role, list[str]]] = defaultdict(lambda: defaultdict(list))
    for table in tables:
        if table.role != Role.PRIVATE:
            views[table.name][table.role].append(stored_name(table.fingerprint, table.name))
    for name, parts in views.items():
        rows = " UNION ALL BY NAME ".join(f"SELECT * FROM {part}" for part in parts[Role.ROWS])
        beside = "".join(f" POSITIONAL JOIN {part}" for part in parts[Role.COLUMNS])
        yield name, f"SELECT * FROM ({rows}){beside}"
