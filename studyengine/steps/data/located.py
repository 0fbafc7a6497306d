"""The private table of located rows, from which samples and composites are made.

It has the columns of `samples` without `domain`, and these, whose spaces keep them apart from any
variable. Drillholes come first, by hole and depth, with a row for each gap.
"""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from studyengine.geostat.arrays import Integers, Mask
from studyengine.steps.tables import is_known

LOCATED = "located"
HOLE_NUMBER = "hole number"  # its place in the view `holes`; NULL for a point
FILE = "from file"  # NULL for a gap
ROW = "from row"
ASSUMED = "assumed "  # and a variable's name: TRUE where `unsampled` gave the value, else NULL


def is_assumed(located: pa.Table, variable: str) -> Mask:
    name = ASSUMED + variable
    return is_known(located, name) if name in located.schema.names else np.zeros(len(located), bool)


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
