"""Views whose rows are each about one variable of a simulation, in one domain."""

from typing import Any

import pyarrow as pa

from studyengine.steps.tables import rows_table

BAND = (0.05, 0.95)  # the quantiles over realizations that are stored as `low` and `high`


class Views:
    """Each view is given with the named tuple that its rows are."""

    def __init__(self, simulation: str, **kinds: type[Any]) -> None:
        self._simulation, self._kinds = simulation, kinds
        self._rows: dict[type[Any], list[tuple[str, str, Any]]] = {it: [] for it in kinds.values()}

    def add(self, variable: str, domain: str, *rows: Any) -> None:
        for row in rows:
            self._rows[type(row)].append((variable, domain, row))

    def tables(self) -> dict[str, pa.Table]:
        tables = {}
        for view, kind in self._kinds.items():
            table = rows_table(kind, (row for _, _, row in self._rows[kind]))
            about = [(self._simulation, *subject) for *subject, _ in self._rows[kind]]
            for place, name in enumerate(("simulation", "variable", "domain")):
                column = pa.array([it[place] for it in about], pa.string())
                table = table.add_column(place, name, column)
            tables[view] = table
        return tables
