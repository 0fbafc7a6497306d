"""Categories as numbers, the best first, and the amounts of blocks that have them."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Floats, Integers, Mask
from studyengine.spec.sections.resources.categorizations import CATEGORIES
from studyengine.steps.tables import floats, is_known, picked, positions_in

MEASURED, INDICATED, INFERRED, UNCLASSIFIED = range(4)
NAMES = (*CATEGORIES, None)


def ranks_of(blocks: pa.Table, name: str) -> Integers:
    found = positions_in(blocks[name], pa.array(CATEGORIES))
    return np.where(found < 0, UNCLASSIFIED, found)


def categories_of(ranks: Integers) -> pa.Array:
    return picked(CATEGORIES, np.where(ranks == UNCLASSIFIED, -1, ranks))


class Amount(NamedTuple):
    blocks: int
    volume: float
    tonnes: float | None


class Amounts:
    """Of the blocks that are not wholly mined out. Without a density there are no tonnes."""

    def __init__(self, blocks: pa.Table) -> None:
        self.volume = floats(blocks, "volume")
        self.remains: Mask = self.volume > 0
        self._is_weighed = bool(is_known(blocks, "tonnes").any())
        self.weights = np.nan_to_num(floats(blocks, "tonnes")) if self._is_weighed else self.volume

    def of(self, rows: Mask) -> Amount:
        tonnes = float(self.weights[rows].sum()) if self._is_weighed else None
        return Amount(int(np.sum(rows & self.remains)), float(self.volume[rows].sum()), tonnes)

    def mean(self, grades: Floats, rows: Mask) -> float | None:
        """None unless every one of the rows has a grade."""
        rows = rows & (self.weights > 0)
        if not rows.any() or np.isnan(grades[rows]).any():
            return None
        return float(np.average(grades[rows], weights=self.weights[rows]))
