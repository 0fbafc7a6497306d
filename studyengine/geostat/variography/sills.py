"""Matrices of sills: whether they are valid, and how to keep them so.

Sills of different variables may lie nine orders of magnitude apart, so an eigenvalue means
something only once the rows and columns are standardized.
"""

import numpy as np

from studyengine.geostat.arrays import Floats

# A negative eigenvalue this small is the arithmetic's own.
NOISE = 1e-11
# Rounding to three figures moves an entry by up to this share, and an eigenvalue by n times it.
ROUNDING = 0.005
# A sill of zero cannot be a unit, so each gains this share of its variable's total sill.
_FLOOR = 0.01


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
