"""The collars, checked, and the hole of each row of the other tables."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from studyengine.faults import Fault, suggestion
from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.sampling.downhole import SAME_DEPTH
from studyengine.spec.sections.samples.data import Drillholes
from studyengine.steps.data.drilling.names import chosen
from studyengine.steps.data.exclusions import has_code
from studyengine.steps.data.source import Source
from studyengine.steps.tables import positions_in

DEEPEST = 50_000  # beyond any hole ever drilled, in metres or in feet


@dataclass(frozen=True)
class Collars:
    """Holes sorted by name; a hole's number is its place here."""

    source: Source
    rows: Integers  # of the source
    names: pa.Array
    positions: Floats
    depths: Floats
    underground: Mask

    def of_rows(self, holes: Mask) -> Mask:
        """A mask of holes as a mask of the source's rows."""
        rows = np.zeros(len(self.source.kept), dtype=np.bool_)
        rows[self.rows[holes]] = True
        return rows


def read_collars(source: Source, spec: Drillholes) -> Collars:
    _require_hole_names(source)
    axes = {axis: source.numbers(axis) for axis in "xyz"}
    depths = source.numbers("depth")
    source.require(axes)
    positions = np.column_stack(list(axes.values()))

    kept = np.flatnonzero(source.kept)
    first = np.arange(len(source.kept))
    names = source.holes.take(kept)
    first[kept] = kept[positions_in(names, names)]
    repeated = first != np.arange(len(first))
    described = np.column_stack(
        [positions, depths, source.numbers("azimuth"), source.numbers("dip")]
    )
    same = np.isclose(described, described[first], rtol=0, atol=SAME_DEPTH, equal_nan=True).all(1)
    source.stop(
        repeated & ~same,
        "the collar is repeated, and differs from the one on row {first}",
        "Keep the right one, or rename a hole.",
        first=source.table.rows[first],
    )
    source.exclude(
        repeated,
        "repeated_collar",
        "The collar repeats the one on row {first}, and was left out.",
        first=source.table.rows[first],
    )

    unusable = (depths <= 0) | (depths > DEEPEST)
    wording = "The hole's depth is {depth:,.10g}, which no hole has. It was taken as unknown."
    source.flag(unusable, "warning", "impossible_hole_depth", wording, depth=depths)
    depths = np.where(unusable, np.nan, depths)

    kept = np.flatnonzero(source.kept)
    rows = kept[pc.sort_indices(source.holes.take(kept)).to_numpy()]
    underground = _underground(source, spec)[rows]
    return Collars(
        source, rows, source.holes.take(rows), positions[rows], depths[rows], underground
    )


def _underground(source: Source, spec: Drillholes) -> Mask:
    """The rows that the spec declares so. An entry that fits none is a fault."""
    rows, path = np.zeros(len(source.kept), dtype=np.bool_), ("data", "drillholes", "underground")
    if (declared := spec.underground) is None:
        return rows
    names = source.holes.unique().drop_null()
    known = names.to_pylist()
    named = chosen(declared.holes, known, spec.hole_names)
    rows |= positions_in(source.holes, names.filter(named)) >= 0
    fitting = names.filter(named).to_pylist()
    for entry in declared.holes:
        if entry not in fitting and not chosen([entry], fitting, spec.hole_names).any():
            message, remedy = f"no collar is named '{entry}'", suggestion(entry, known)
            source.log.faults.append(Fault(message, remedy, path=(*path, "holes")))
    if column := declared.column:
        cells = source.table.text(column)
        for code in declared.codes:
            rows |= (coded := has_code(source, column, [code]))
            if not coded.any():
                remedy = suggestion(code, cells.unique().drop_null().to_pylist())
                message = f"no collar has the code '{code}'"
                source.log.faults.append(Fault(message, remedy, path=(*path, "codes")))
    return rows


def hole_numbers(source: Source, collars: Collars) -> Integers:
    """The hole of each row. Those of a hole without a collar have no place, and are left out."""
    _require_hole_names(source)
    holes = positions_in(source.holes, collars.names)
    wording = "The hole is not in the collar table, so {count:# row was|# rows were} left out."
    source.exclude(holes < 0, "hole_without_collar", wording, per="hole")
    return holes


def flag_past_the_end(source: Source, collars: Collars, holes: Integers, depths: Floats) -> None:
    ends = np.append(collars.depths, np.nan)[holes]
    source.flag(
        depths > ends + SAME_DEPTH,
        "warning",
        "past_the_end_of_the_hole",
        "The depth {depth:,g} is past the end of the hole, at {end:,g}.",
        depth=depths,
        end=ends,
    )


def _require_hole_names(source: Source) -> None:
    blank = source.holes.is_null().to_numpy(zero_copy_only=False)
    source.stop(blank, "the row has no hole name", "Fill it in, or remove the row.")
