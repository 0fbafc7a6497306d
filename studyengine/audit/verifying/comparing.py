"""A stored table against the one that its step gives now, row by row and in order."""

import json
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from studyengine.audit.verifying.outcome import Difference
from studyengine.sql import connect

TOLERANCE = 1e-7  # between processors, the variance of a cokriging differs by 2e-9
COORDINATES = 1e-10  # under a millimetre of a northing
SINGLE_PRECISION = 1e-6
_NEGLIGIBLE = 1e-12  # what is left of a difference that should be zero
_PLACES = ("i", "j", "k", "hole", "depth_from", "statement", "category", "domain", "topic", "kind")
_JSON = {("findings", "details"), ("variogram_fits", "model")}  # text that holds every digit

Flags = NDArray[np.bool_]


@dataclass
class Comparison:
    """Counts the values that it has seen, over any number of tables."""

    values: int = 0
    rounded: int = 0

    def difference(
        self, name: str, stored: pa.Table, recomputed: pa.Table, tolerance: float
    ) -> Difference | None:
        """The first one. The recomputed table alone sets the scale of the tolerance."""
        recomputed = as_stored(recomputed)
        if stored.schema != recomputed.schema:
            ours, theirs = (
                [f"{field.name} ({field.type})" for field in table.schema]
                for table in (stored, recomputed)
            )
            odd = [it for it in ours + theirs if (it in ours) != (it in theirs)]
            message = f"its columns differ in {', '.join(odd) or 'their order'}"
            return Difference("table", message, table=name)
        shared = min(len(stored), len(recomputed))
        firsts = []
        for column in stored.column_names:
            pair = stored[column][:shared], recomputed[column][:shared]
            allowed = COORDINATES if column in ("x", "y", "z") else tolerance
            unequal, beyond = _unequal(*pair, allowed)
            if (name, column) in _JSON:
                for row in np.flatnonzero(beyond).tolist():
                    was, now = (it[row].as_py() for it in pair)
                    beyond[row] = not _same_json(was, now, tolerance)
            self.values += shared
            self.rounded += int((unequal & ~beyond).sum())
            if beyond.any():
                firsts.append((int(beyond.argmax()), column, int(beyond.sum())))
        counts = f"it has {len(stored):,} rows, and should have {len(recomputed):,}"
        if firsts:
            row, column, count = min(firsts, key=lambda first: first[0])
            message = f"this column differs in {count:,} of {shared:,} rows"
            message = message if len(stored) == len(recomputed) else counts
            was, now = stored[column][row].as_py(), recomputed[column][row].as_py()
            place = place_of(recomputed, row)
            return Difference("table", message, None, name, column, row + 1, place, was, now)
        if len(stored) != len(recomputed):
            place = place_of(max(stored, recomputed, key=len), shared)
            return Difference("table", counts, table=name, row=shared + 1, place=place)
        return None


def as_stored(table: pa.Table) -> pa.Table:
    """With the types that the database would give back."""
    with connect() as connection:
        connection.register("given", table)
        return connection.execute("FROM given").to_arrow_table()


def place_of(table: pa.Table, row: int) -> dict[str, Any]:
    cells = {name: table[name][row].as_py() for name in _PLACES if name in table.column_names}
    return {name: value for name, value in cells.items() if value is not None}


def _unequal(stored: Any, recomputed: Any, tolerance: float) -> tuple[Flags, Flags]:
    """The rows that are not the same, and those of them that rounding does not explain."""
    if stored.equals(recomputed):
        return np.zeros(len(stored), bool), np.zeros(len(stored), bool)
    if pa.types.is_list(stored.type) or pa.types.is_fixed_size_list(stored.type):
        lengths = pc.list_value_length(stored), pc.list_value_length(recomputed)
        unequal, beyond = _unequal(*lengths, tolerance)
        if not beyond.any():
            rows = pc.list_parent_indices(stored).to_numpy()
            items = _unequal(pc.list_flatten(stored), pc.list_flatten(recomputed), tolerance)
            unequal[rows[items[0]]] = beyond[rows[items[1]]] = True
        return unequal, beyond
    one_missing = stored.is_null().to_numpy() != recomputed.is_null().to_numpy()
    if not pa.types.is_floating(stored.type):
        unequal = one_missing | pc.not_equal(stored, recomputed).fill_null(False).to_numpy()
        return unequal, unequal.copy()
    if stored.type == pa.float32():
        tolerance = max(tolerance, SINGLE_PRECISION)
    was, now = (column.cast(pa.float64()).to_numpy() for column in (stored, recomputed))
    sizes = np.abs(now[np.isfinite(now) & (now != 0)])
    typical = float(np.median(sizes)) if len(sizes) else 0.0
    same = (was == now) | (np.isnan(was) & np.isnan(now))
    with np.errstate(invalid="ignore", over="ignore"):
        allowed = np.maximum(tolerance * np.maximum(np.abs(now), typical), _NEGLIGIBLE)
        close = np.isfinite(now) & (np.abs(was - now) <= allowed)
    return one_missing | ~same, one_missing | ~(same | close)


def _same_json(stored: str | None, recomputed: str, tolerance: float) -> bool:
    try:
        was = json.loads(stored or "")
    except (ValueError, RecursionError):
        return False
    return json.dumps(was) == stored and _close(was, json.loads(recomputed), tolerance)


def _close(was: Any, now: Any, tolerance: float, scale: float = 0.0) -> bool:
    """A number in a list, such as a row of sills, is measured against the largest of them."""
    if isinstance(was, dict) and isinstance(now, dict):
        return list(was) == list(now) and all(_close(was[k], now[k], tolerance) for k in now)
    if isinstance(was, list) and isinstance(now, list) and len(was) == len(now):
        scale = max(
            (abs(it) for it in now if isinstance(it, float) and math.isfinite(it)), default=0
        )
        return all(_close(a, b, tolerance, scale) for a, b in zip(was, now, strict=True))
    if isinstance(was, float) and isinstance(now, float):
        least = max(tolerance * scale, _NEGLIGIBLE)
        return math.isclose(was, now, rel_tol=tolerance, abs_tol=least)
    return bool(was == now)
