"""The columns that views have of their own, and names that would collide with them."""

from collections.abc import Iterable, Iterator, Mapping

from studyengine.faults import Fault, SpecPath
from studyengine.spec.expressions import Columns

SAMPLE_COLUMNS: Columns = {
    "source": "VARCHAR",
    "hole": "VARCHAR",
    "depth_from": "DOUBLE",
    "depth_to": "DOUBLE",
    "x": "DOUBLE",
    "y": "DOUBLE",
    "z": "DOUBLE",
}
POSITION_COLUMNS: Columns = {
    "i": "BIGINT",
    "j": "BIGINT",
    "k": "BIGINT",
    "x": "DOUBLE",
    "y": "DOUBLE",
    "z": "DOUBLE",
}
GRID_COLUMNS: Columns = {
    **POSITION_COLUMNS,
    "domain": "VARCHAR",
    "volume": "DOUBLE",
    "mined_volume": "DOUBLE",
}
TONNAGE_COLUMNS: Columns = {"density": "DOUBLE", "tonnes": "DOUBLE", "mined_tonnes": "DOUBLE"}
# In a vein study x and y are in the vein's plane, and these are the real coordinates.
REAL_COLUMNS: Columns = {"easting": "DOUBLE", "northing": "DOUBLE", "elevation": "DOUBLE"}
INTERCEPT_COLUMNS: Columns = {
    **REAL_COLUMNS,
    **dict.fromkeys(("plane_offset", "plane_angle", "intercept_length"), "DOUBLE"),
}
VEIN_GRID_COLUMNS: Columns = {**REAL_COLUMNS, "area": "DOUBLE", "mined_area": "DOUBLE"}


def weight_column(variable: str) -> str:
    """The column of `composites` with a variable's declustering weights."""
    return f"{variable}_weight"


def collisions(own: Iterable[str], added: Mapping[SpecPath, Iterable[str]]) -> Iterator[Fault]:
    """SQL ignores letter case, so `Cu` and `cu` are one column."""
    owners = dict.fromkeys(own, "a built-in column")
    for path, columns in added.items():
        for column in columns:
            if owner := owners.get(column.lower()):
                remedy = "Choose another name; letter case does not tell columns apart."
                yield Fault(f"the column '{column}' collides with {owner}", remedy, path=path)
                break
            owners[column.lower()] = f"that of {'.'.join(map(str, path))}"
