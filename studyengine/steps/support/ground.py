"""How much of the deposit a block stands for."""

import pyarrow as pa

from studyengine.geostat.arrays import Floats
from studyengine.spec.root import Spec
from studyengine.steps.tables import floats


def ground_columns(spec: Spec) -> list[str]:
    """In a vein it is area, since each method has a thickness of its own."""
    return ["area", "mined_area"] if spec.vein else ["volume", "mined_volume"]


def ground_of(blocks: pa.Table) -> Floats:
    """With what was mined out, as the data include it."""
    size = "volume" if "volume" in blocks.column_names else "area"
    return floats(blocks, size) + floats(blocks, f"mined_{size}")
