"""Cholesky's factorization of one large matrix.

LAPACK would be quicker, but it cannot be interrupted, and its last digits depend on the number of
threads and on the other right-hand sides of a call.
"""

import math

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.estimation.systems.covariance import LANES, in_lanes
from studyengine.geostat.estimation.systems.solution import SINGULAR
from studyengine.geostat.kernels import kernel, stop_if_cancelled


class Cholesky:
    """Factorizes in place, reading the lower triangle and leaving L there and Lᵀ above.

    If `least_pivot` is not above `SINGULAR`, the work stopped there and solutions are NaN.
    """

    def __init__(self, matrix: Floats) -> None:
        self._factor = matrix
        self.least_pivot = 1.0
        for start in range(0, len(matrix), LANES):
            stop_if_cancelled()
            stop = min(start + LANES, len(matrix))
            panel = _as_panel(matrix[start:stop, :stop])
            _substitute(matrix, start, True, panel)
            self.least_pivot = min(self.least_pivot, _finish_panel(start, panel))
            if self.least_pivot <= SINGULAR:
                return
            matrix[:stop, start:stop] = panel[:, : stop - start]
            matrix[start:stop, :start] = panel[:start, : stop - start].T

    def solve(self, rows: Floats) -> Floats:
        """The solution for each row."""
        solved = np.full(rows.shape, np.nan)
        if self.least_pivot > SINGULAR:
            for start in range(0, len(rows), LANES):
                stop_if_cancelled()
                panel = _as_panel(rows[start : start + LANES])
                _substitute(self._factor, len(panel), True, panel)
                _substitute(self._factor, len(panel), False, panel)
                solved[start : start + LANES] = panel.T[: len(rows) - start]
        return solved


def _as_panel(rows: Floats) -> Floats:
    panel = in_lanes(rows.shape[1])
    panel[:, : len(rows)] = rows.T
    return panel


@kernel
def _substitute(factor: Floats, size: int, forward: bool, panel: Floats) -> None:
    """Apply L⁻¹ (forward) or L⁻ᵀ to the first `size` rows of the panel."""
    lanes = panel.shape[1]
    total = np.empty(lanes)
    for step in range(size):
        row = step if forward else size - 1 - step
        first = 0 if forward else row + 1
        known, solved = factor[row, first : first + step], panel[first : first + step]
        for lane in range(lanes):
            total[lane] = panel[row, lane]
        # Four terms at a time spare three loads and stores of the total.
        for four in range(step // 4):
            k = 4 * four
            a, b, c, d = known[k], known[k + 1], known[k + 2], known[k + 3]
            for lane in range(lanes):
                total[lane] -= (a * solved[k, lane] + b * solved[k + 1, lane]) + (
                    c * solved[k + 2, lane] + d * solved[k + 3, lane]
                )
        for k in range(step - step % 4, step):
            for lane in range(lanes):
                total[lane] -= known[k] * solved[k, lane]
        for lane in range(lanes):
            panel[row, lane] = total[lane] / factor[row, row]


@kernel
def _finish_panel(start: int, panel: Floats) -> float:
    """Factorize the square at the foot of a panel of Lᵀ, mirror it, and return its least pivot."""
    least = 1.0
    width = len(panel) - start
    for own in range(width):
        row = start + own
        for k in range(row):
            above = panel[k, own]
            for lane in range(panel.shape[1]):
                panel[row, lane] -= above * panel[k, lane]
        pivot = float(panel[row, own])
        if not pivot > SINGULAR:
            return 0.0
        least = min(least, pivot)
        for lane in range(own, width):
            panel[row, lane] /= math.sqrt(pivot)
        for lane in range(own):
            panel[row, lane] = panel[start + lane, own]
    return least
