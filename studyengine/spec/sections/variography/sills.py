"""Nuggets and sills: one number, or a matrix with a row and a column to each variable."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Annotated, Any

import numpy as np
from pydantic import Discriminator, Tag

from studyengine.faults import Fault
from studyengine.geostat.arrays import Floats
from studyengine.geostat.variography.sills import ROUNDING, shortfall
from studyengine.spec.base import NonNegative, Positive

Matrix = list[list[float]]

_BY_FORM = Discriminator(lambda value: "<matrix>" if isinstance(value, list) else "<number>")
_Matrix = Annotated[Matrix, Tag("<matrix>")]
Sill = Annotated[Annotated[Positive, Tag("<number>")] | _Matrix, _BY_FORM]
Nugget = Annotated[Annotated[NonNegative, Tag("<number>")] | _Matrix, _BY_FORM]


def matrix_of(sill: float | Matrix | None, size: int) -> Floats:
    """A number is the sill of a lone variable, or the 0 that stands for no nugget."""
    return np.array(sill, dtype=float) if isinstance(sill, list) else np.eye(size) * (sill or 0)


def sill_faults(
    sills: dict[tuple[Any, ...], float | Matrix], names: Sequence[str], *, complete: bool
) -> Iterator[Fault]:
    """`sills` are by their paths in the model, and `complete` if none is left to fit."""
    if faults := [it for path, sill in sills.items() for it in _misshapen(sill, names, path)]:
        yield from faults
        return
    matrices = {path: matrix_of(sill, len(names)) for path, sill in sills.items()}
    totals = sum((it.diagonal() for it in matrices.values()), np.zeros(len(names)))
    for path, matrix in matrices.items():
        if shortfall(matrix, totals) > ROUNDING * len(names):
            message = "this matrix is not positive semi-definite, so variances could be negative"
            yield Fault(message, _remedy(matrix, totals, names), path=path)
    for name, total in zip(names, totals, strict=True):
        if complete and not total:
            remedy = "Give it a nugget or a sill, or take it out of 'variables'."
            yield Fault(f"every sill of {name} is zero", remedy)


def _misshapen(
    sill: float | Matrix, names: Sequence[str], path: tuple[Any, ...]
) -> Iterator[Fault]:
    size = len(names)
    if not isinstance(sill, list) and (size == 1 or sill == 0):
        return
    if not isinstance(sill, list) or [len(row) for row in sill] != [size] * size:
        if size == 1:
            remedy = "Write one number, or list the matrix's variables under 'variables'."
            yield Fault("a variogram of one variable has no matrix", remedy, path=path)
        else:
            message = f"with {size} variables, this is a matrix of {size} rows of {size} numbers"
            remedy = f"Write a row in brackets for each, in the order {', '.join(names)}."
            yield Fault(message, remedy, path=path)
        return
    for row, name in enumerate(names):
        if sill[row][row] < 0:
            remedy = "Only cross sills, which lie off the diagonal, can be negative."
            yield Fault(f"the sill of {name} is negative", remedy, path=path)
    for row, column in combinations(range(size), 2):
        above, below = sill[row][column], sill[column][row]
        if abs(above - below) > 1e-9 * abs(above):
            message = (
                f"the matrix is not symmetric: the cross sill of {names[row]} and {names[column]} "
                f"is both {above:.12g} and {below:.12g}"
            )
            yield Fault(message, "Write the same number in both places.", path=path)
            return


def _remedy(matrix: Floats, totals: Floats, names: Sequence[str]) -> str:
    """Names the fewest variables that are at odds."""

    def among(some: list[int]) -> float:
        return shortfall(matrix[np.ix_(some, some)], totals[some])

    some = list(range(len(names)))
    while len(some) > 2:
        fewer = max(map(list, combinations(some, len(some) - 1)), key=among)
        if among(fewer) <= ROUNDING * len(fewer):
            listed = ", ".join(names[it] for it in some)
            return (
                f"The cross sills of {listed} cannot all hold. Bring them nearer 0, or use 'fit'."
            )
        some = fewer
    first, second = some
    limit = np.sqrt(matrix[first, first] * matrix[second, second])
    return (
        f"The cross sill of {names[first]} and {names[second]} is {matrix[first, second]:g}, and "
        f"their own sills allow at most {limit:.4g} either side of 0. Correct it, or use 'fit'."
    )
