"""How much of an ellipsoid a set of directions can determine.

An ellipsoid is a symmetric matrix Q, and a direction whose pairs have the moments M measures only
the trace of Q·M. So a family of ellipsoids is determined if that map has full rank on it.
"""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.ellipsoid import gslib_axes, trend_and_plunge
from studyengine.geostat.variography.fitting.lags import Lags

Turning = Literal["freely", "about_vertical", "not_at_all"]
Ties = tuple[int, int, int]  # axes with the same number share a range

# A narrow cone along an axis gives 1. Below this, noise is magnified more than eightfold.
_LEAST_SINGULAR_VALUE = 0.12
_X, _Y, _Z = np.eye(3)


def turning(directions: Sequence[Lags], dimensions: int) -> Turning:
    level = [np.outer(_X, _X), np.outer(_Y, _Y), _mixed(_X, _Y)]
    whole = [*level, np.outer(_Z, _Z), _mixed(_X, _Z), _mixed(_Y, _Z)]
    if dimensions == 3 and _determines(directions, whole):
        return "freely"
    # The vertical range matters to the azimuth as soon as any direction plunges.
    plunges = any(lags.bearing[2, 2] > 0.25 for lags in directions)
    return "about_vertical" if _determines(directions, whole[: 3 + plunges]) else "not_at_all"


def ties(directions: Sequence[Lags], axes: Floats, dimensions: int) -> Ties:
    """The fewest shared ranges that leave the rest determined. The flattest axes share first."""
    choices: list[Ties] = [(0, 1, 1)]
    if dimensions == 3:
        shared: list[Ties] = [(0, 1, 1), (0, 1, 0), (0, 0, 1)]  # by the axis that stays apart
        steepest = np.argsort(-np.abs(axes[:, 2]).round(6), kind="stable")
        choices = [(0, 1, 2), *(shared[axis] for axis in steepest)]
    for choice in choices:
        groups = [axes[np.equal(choice, group)] for group in set(choice)]
        if _determines(directions, [group.T @ group for group in groups]):
            return choice
    return 0, 0, 0


def axes_along(directions: Sequence[Lags]) -> Floats:
    """Axes along the first direction, and toward the next one that is well across it."""
    first = directions[0].axis
    for lags in directions[1:]:
        across = lags.axis - (lags.axis @ first) * first
        if (length := np.linalg.norm(across)) > 0.5:
            return np.array([first, across / length, np.cross(first, across / length)])
    trend, plunge = trend_and_plunge(first)
    return gslib_axes(trend, -plunge, 0)


def _mixed(first: Floats, second: Floats) -> Floats:
    return np.asarray((np.outer(first, second) + np.outer(second, first)) / np.sqrt(2))


def _determines(directions: Sequence[Lags], family: Sequence[Floats]) -> bool:
    design = np.einsum("dij,fij->df", [lags.bearing for lags in directions], family)
    return bool(np.linalg.matrix_rank(design, tol=_LEAST_SINGULAR_VALUE) == len(family))
