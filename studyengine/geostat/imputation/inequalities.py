"""Parts that may not add up to more than their total. Values are [sample, assay]."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from studyengine.geostat.arrays import Floats, Mask


@dataclass(frozen=True)
class Inequality:
    parts: list[int]
    total: int

    def is_broken(self, values: Floats) -> Mask:
        """By more than the rounding of a sum. A missing part adds nothing."""
        parts, total = values[:, self.parts], values[:, self.total]
        is_above = np.nansum(parts, axis=1) - total > 1e-12 * np.abs(total)
        return np.asarray(is_above & ~np.isnan(parts).all(axis=1))


def any_broken(inequalities: Sequence[Inequality], values: Floats) -> Mask:
    broken = np.zeros(len(values), np.bool_)
    for inequality in inequalities:
        broken |= inequality.is_broken(values)
    return broken


def mended(inequalities: Sequence[Inequality], values: Floats, is_free: Mask) -> Floats:
    """Free parts are lowered in proportion; a free total rises only to meet fixed parts.

    Each inequality comes before those that have one of its parts as their total.
    """
    values, least = values.copy(), np.where(is_free, np.minimum(values, 0), values)
    for it in reversed(inequalities):
        needed = np.nansum(least[:, it.parts], axis=1)
        free = is_free[:, it.total]
        least[free, it.total] = np.maximum(least[:, it.total], needed)[free]
    values = np.maximum(values, least)
    for it in inequalities:
        rows = np.flatnonzero(it.is_broken(values))
        cells, total = np.ix_(rows, np.array(it.parts)), values[rows, it.total, None]
        spare = values[cells] - least[cells]
        room = np.maximum(total - np.nansum(least[cells], axis=1, keepdims=True), 0)
        shares = spare / np.maximum(np.nansum(spare, axis=1, keepdims=True), 1e-300)
        values[cells] = least[cells] + room * shares
    return values
