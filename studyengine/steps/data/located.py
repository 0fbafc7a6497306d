"""The private table of located rows, from which samples and composites are made.

It has the columns of `samples` without `domain`, and these, whose spaces keep them apart from any
variable. Drillholes come first, by hole and depth, from the collar to the end of the hole, with a
row for each gap.
"""

from collections.abc import Mapping

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.geostat.sampling.downhole import Spans
from studyengine.spec.sections.samples.variables import Variable
from studyengine.steps.tables import floats, is_known, positions_in

LOCATED = "located"
HOLE_NUMBER = "hole number"  # its place in the view `holes`; NULL for a point
FILE = "from file"  # NULL for a gap
ROW = "from row"
ASSUMED = "assumed "  # and a variable's name: TRUE where `unsampled` gave the value, else NULL
WITHHELD = "withheld "  # the same, where an exclusion or a rule left the value out


def is_assumed(located: pa.Table, variable: str) -> Mask:
    return _is_marked(located, ASSUMED + variable)


def is_withheld(located: pa.Table, variable: str) -> Mask:
    return _is_marked(located, WITHHELD + variable)


def is_any_withheld(located: pa.Table) -> Mask:
    marks = [is_known(located, name) for name in located.column_names if name.startswith(WITHHELD)]
    return np.asarray(np.any([np.zeros(len(located), dtype=np.bool_), *marks], axis=0))


def is_assayed(located: pa.Table, variable: str) -> Mask:
    return is_known(located, variable) & ~is_assumed(located, variable)


def has_an_assay(located: pa.Table, variables: Mapping[str, Variable]) -> Mask:
    """Any number that was read from a file."""
    found = np.zeros(len(located), dtype=np.bool_)
    for name, variable in variables.items():
        if variable.column and variable.type == "number":
            found |= is_assayed(located, name)
    return found


def _is_marked(located: pa.Table, mark: str) -> Mask:
    return is_known(located, mark) if mark in located.schema.names else np.zeros(len(located), bool)


def is_tail(drilled: pa.Table, rows: Mask) -> Mask:
    """What lies below the last of these rows in its hole: all of a hole that has none."""
    holes, numbers = drilled[HOLE_NUMBER].to_numpy(), np.arange(len(drilled))
    last = np.full(holes.max(initial=-1) + 1, -1)
    last[holes[rows]] = numbers[rows]
    return np.asarray(numbers > last[holes])


def is_sample(located: pa.Table) -> Mask:
    """A gap is a sample only if `unsampled` gave it a value."""
    marks = [FILE, *(name for name in located.column_names if name.startswith(ASSUMED))]
    return np.asarray(np.any([is_known(located, name) for name in marks], axis=0))


def without_bookkeeping(located: pa.Table) -> pa.Table:
    return located.select([name for name in located.column_names if " " not in name])


def sample_order(table: pa.Table) -> Integers:
    """By hole name, depth, x, y and z: the order that breaks every tie."""
    keys = ["hole", "depth_from", "x", "y", "z", "source"]
    order: Integers = pc.sort_indices(table, [(key, "ascending") for key in keys]).to_numpy()
    return order


def sample_rows(located: pa.Table) -> Integers:
    """The located row of each of the `samples`."""
    rows = np.flatnonzero(is_sample(located))
    return rows[sample_order(located.take(rows))]


def intervals_of(drilled: pa.Table) -> Spans:
    """Of the located rows that are in drillholes."""
    tops, bottoms = floats(drilled, "depth_from"), floats(drilled, "depth_to")
    return Spans(drilled[HOLE_NUMBER].to_numpy(), tops, bottoms)


def lengths_of(samples: pa.Table) -> Floats:
    """NaN for a point."""
    return floats(samples, "depth_to") - floats(samples, "depth_from")


def numbered_holes(names: pa.ChunkedArray) -> Integers:
    """A number for each row's hole. A point without a hole name is a hole of its own."""
    numbers = positions_in(names, names.unique())
    return np.where(numbers < 0, len(numbers) + np.arange(len(numbers)), numbers)
