"""The numbers that databases write for no value: -99, -999, 1e31, a 9999 far above the rest."""

import re
from typing import NamedTuple

import numpy as np

from studyengine.geostat.arrays import Floats, Mask

_NINES = [10.0**digits - 10.0**-places for digits in range(1, 11) for places in range(4)]
_CODES = np.unique([*_NINES, 999.25, 32767, 32768, 2**31])
_SINGLE_PRECISION = 2e-7  # -99.9 comes back from a float as -99.900002
_HUGE = 1e15
_FAR, _APART = 5, 1.25  # times the farthest other value of the same sign
_HEAP = 5  # times as many cells as all the values within 5% of it have
_VERY_FAR = 20
_MOST_UNUSUAL = 3  # codes in one column
_FEWEST_LEVELS = 10  # of values that were measured, and not assigned


class Codes(NamedTuple):
    certain: Mask
    doubtful: Mask


def usual_codes(values: Floats, may_be_negative: bool, ceiling: float = np.inf) -> Codes:
    """`ceiling` is a value that hardly any rock reaches, so that a 99 above it is no bonanza."""
    certain, doubtful = abs(values) >= _HUGE, np.zeros(len(values), np.bool_)
    suspects = _looks_like_a_code(values)
    others = values[~(certain | suspects | np.isnan(values))]
    for code in np.unique(values[suspects]):
        cells = values == code
        size, count = round(abs(code), 3), cells.sum()
        reach = (others * np.sign(code)).max(initial=0)
        if code < 0:
            is_certain = not may_be_negative or size > _FAR * reach
        elif not len(others):
            is_certain = size > ceiling
        else:
            is_certain = size > _FAR * reach and (size >= 999 or size > ceiling)
        if is_certain:
            certain |= cells
        elif size >= 99 and len(others):
            is_apart = size > _FAR * reach or (size > _APART * reach and (count > 1 or size >= 999))
            is_heap = count >= _HEAP * (1 + np.sum(abs(others / code - 1) < 0.05))
            doubtful |= cells & (is_apart or is_heap)
    rest = np.where(certain | doubtful, np.nan, values)
    return Codes(certain, doubtful | (rest >= _least_unusual_code(rest[rest > 0])))


def _least_unusual_code(values: Floats) -> float:
    """Such as 8888. An over-limit has a tail leading up to it, and nuggets do not repeat."""
    least, needed = np.inf, _FAR
    for _ in range(_MOST_UNUSUAL):
        top = values.max(initial=0)
        below = values[values < top]
        if not len(below):
            break
        count, digits = len(values) - len(below), f"{top:.7g}".replace(".", "").lstrip("0")
        is_patterned = re.fullmatch(r"(\d)\1{2,}\d?", digits)
        if not (is_patterned and count > 1):
            is_heap = count > 2 and 3 * count < len(below) and _are_measured(below)
            if not (is_heap or (is_patterned and len(digits) > 3)):
                break
            needed = _VERY_FAR
        if top > needed * below.max():
            least = top
        values = below
    return least


def _are_measured(values: Floats) -> bool:
    return len(np.unique(values[:: 1 + len(values) // 10_000])) >= _FEWEST_LEVELS


def likely_codes(values: Floats) -> Mask:
    """In a column of which nothing else is known."""
    return usual_codes(values, may_be_negative=True).certain


def _looks_like_a_code(values: Floats) -> Mask:
    found = (values < -8) | (values > 98)
    sizes = abs(values[found])
    nearest = np.searchsorted(_CODES, sizes * (1 - _SINGLE_PRECISION)).clip(max=len(_CODES) - 1)
    found[found] = abs(sizes / _CODES[nearest] - 1) <= _SINGLE_PRECISION
    return found
