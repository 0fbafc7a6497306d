"""The private table of located rows, from which samples and composites are made.

It has the columns of `samples` without `domain`, and these, whose spaces keep them apart from any
variable. Drillholes come first, by hole and depth, with a row for each gap.
"""

import pyarrow as pa
import pyarrow.compute as pc

from studyengine.geostat.arrays import Integers

LOCATED = "located"
HOLE_NUMBER = "hole number"  # its place in the view `holes`; NULL for a point
FILE = "from file"  # NULL for a gap
ROW = "from row"
BOOKKEEPING = [HOLE_NUMBER, FILE, ROW]


def sample_order(table: pa.Table) -> Integers:
    """By hole name, depth, x, y and z: the order that breaks every tie."""
    keys = ["hole", "depth_from", "x", "y", "z", "source"]
    order: Integers = pc.sort_indices(table, [(key, "ascending") for key in keys]).to_numpy()
    return order
