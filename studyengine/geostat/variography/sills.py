"""Matrices of sills: whether they are valid, and how to keep them so.

Sills of different variables may lie nine orders of magnitude apart, so an eigenvalue means
something only once the rows and columns are standardized.
"""

from collections.abc import Sequence

import numpy as np

from studyengine.geostat.arrays import Floats

# A negative eigenvalue this small is the arithmetic's own.
NOISE = 1e-11
# Rounding to three figures moves an entry by up to this share, and an eigenvalue by n times it.
ROUNDING = 0.005
# A sill of zero cannot be a unit, so each gains this share of its variable's total sill.
_FLOOR = 0.01
_FAITHFUL = 0.01


def scales_of(variances: Floats) -> Floats:
    """σᵢ·σⱼ, by which to standardize. A variable that does not vary keeps its unit."""
    deviations = np.sqrt(np.where(variances > 0, variances, 1.0))
    return np.outer(deviations, deviations)


def correlations_of(sills: Floats) -> Floats:
    """bᵢⱼ / √(bᵢᵢ·bⱼⱼ), and NaN for a variable that has no part in the structure."""
    present = sills.diagonal() > 0
    return np.where(np.outer(present, present), sills / scales_of(sills.diagonal()), np.nan)


def shortfall(sills: Floats, totals: Floats) -> float:
    """How far below zero the least eigenvalue of the standardized matrix lies."""
    return max(-float(np.linalg.eigvalsh(sills / _own_scales(sills, totals))[0]), 0.0)


def nearest_valid(matrix: Floats) -> Floats:
    """The nearest positive semi-definite matrix in least squares: no eigenvalue below zero."""
    values, vectors = np.linalg.eigh(matrix)
    roots = vectors * np.sqrt(np.maximum(values, 0))
    return np.asarray(roots @ roots.T)


def repaired(sills: Floats, totals: Floats) -> Floats:
    """Symmetric and valid. Only cross sills change, so each direct model stays as it is."""
    sills = (sills + sills.T) / 2
    if shortfall(sills, totals) <= NOISE:
        return sills
    correlations = np.nan_to_num(correlations_of(nearest_valid(sills / _own_scales(sills, totals))))
    found = correlations * np.sqrt(np.outer(sills.diagonal(), sills.diagonal()))
    np.fill_diagonal(found, sills.diagonal())
    return np.asarray(found)


def _own_scales(sills: Floats, totals: Floats) -> Floats:
    return scales_of(sills.diagonal() + _FLOOR * totals)


def rounded(matrices: Sequence[Floats]) -> list[Floats]:
    """Valid matrices with the fewest figures that keep their meaning, and three at least.

    No combination of the variables may have its variance changed by more than `_FAITHFUL`. So
    where one variable all but follows from the others, the figures that say so are kept.
    """
    total = np.sum(matrices, axis=0)
    scales = scales_of(total.diagonal())
    values, vectors = np.linalg.eigh(total / scales)
    whitening = vectors / np.sqrt(np.maximum(values, 10 * NOISE))
    for figures in range(3, 16):
        found = [_to_figures(it, total.diagonal(), figures) for it in matrices]
        errors = whitening.T @ (np.subtract(found, matrices) / scales) @ whitening
        if np.abs(np.linalg.eigvalsh(errors)).max() <= _FAITHFUL:
            break
    return found


def _to_figures(sills: Floats, totals: Floats, figures: int) -> Floats:
    """A fitted matrix is often on the edge of validity, so its cross sills may have to shrink."""
    shrinkage = 0.0
    while True:
        shrunk = np.where(np.eye(len(sills)), sills, (sills + sills.T) / 2 * (1 - shrinkage))
        found = np.array([[float(f"{it:.{figures}g}") + 0.0 for it in row] for row in shrunk])
        if shortfall(found, totals) <= NOISE / 2 or shrinkage == 1:
            return found
        shrinkage = min(2 * shrinkage or 10.0**-figures, 1)
