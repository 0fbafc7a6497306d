"""Fitting a linear model of coregionalization: first the shapes, then the matrices of sills.

The shapes are those that suit all the direct variograms at once. The matrices follow from the
iteration of Goulard and Voltz (Mathematical Geology 24, 1992) on standardized variables.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.variography.fitting.fit import Fit, Held, fit_as_asked, near_the_origin
from studyengine.geostat.variography.fitting.lags import Lags, Points
from studyengine.geostat.variography.fitting.simplifying import fit_together
from studyengine.geostat.variography.fitting.unknowns import Wanted
from studyengine.geostat.variography.sills import NOISE, nearest_valid, scales_of

Pair = tuple[int, int]  # of variables, the first no later than the second

_MOST_SWEEPS = 10_000
_SETTLED = 1e-10


@dataclass(frozen=True)
class JointFit:
    """Of the sills in `shapes`, only whether they are zero has a meaning."""

    shapes: Fit
    matrices: list[Floats]  # the nugget, then each structure's sills
    misfits: dict[Pair, float]


def fit_coregionalization(
    lags: Mapping[Pair, Sequence[Lags]],
    wanted: Sequence[Wanted],
    held: Sequence[Floats | None],
    dimensions: int,
    fit_shapes: Callable[
        [Sequence[Sequence[Lags]], Sequence[Wanted], Held, int], Fit
    ] = fit_together,
) -> JointFit:
    """`held` has the nugget and then each sill, or None for one that is sought.

    Every variable needs its direct variogram. A cross variogram may be absent.
    """
    size = 1 + max(second for _, second in lags)
    diagonals = [[None if it is None else float(it[i, i]) for it in held] for i in range(size)]
    fit = fit_shapes([lags[i, i] for i in range(size)], wanted, diagonals, dimensions)
    points = {pair: Points(directions) for pair, directions in lags.items() if directions}
    scales = scales_of(np.array([points[i, i].level for i in range(size)]))

    # The normal equations of each pair of variables, which are all that the iteration needs.
    gram, moments = np.zeros((len(held), len(held), size, size)), np.zeros((len(held), size, size))
    rows = {}
    for (i, j), own in points.items():
        design = np.array([np.ones(len(own.gamma)), *map(own.rise, fit.model.structures)])
        gamma = own.gamma * own.level / scales[i, j]
        weighted = design * np.concatenate([it.weights for it in lags[i, j]])
        gram[..., i, j] = gram[..., j, i] = weighted @ design.T
        moments[:, i, j] = moments[:, j, i] = weighted @ gamma
        rows[i, j] = design, gamma

    needed = [True, *(it.sill > 0 for it in fit.model.structures)]
    sought = [place for place, it in enumerate(held) if it is None and needed[place]]
    start = np.array([np.zeros_like(scales) if it is None else it / scales for it in held])
    sills = _goulard_voltz(gram, moments, start, sought)
    misfits = {
        (i, j): float(np.sqrt(points[i, j].weights @ np.square(sills[:, i, j] @ design - gamma)))
        for (i, j), (design, gamma) in rows.items()
    }
    structures = (
        replace(it, sill=float(sill.trace()))
        for it, sill in zip(fit.model.structures, sills[1:], strict=True)
    )
    model = replace(fit.model, structures=tuple(structures))
    misfit = float(np.sqrt(np.mean(np.square([*misfits.values()]))))
    return JointFit(replace(fit, model=model, misfit=misfit), [*(sills * scales)], misfits)


def fit_nuggets(downhole: Mapping[Pair, Lags], first: Wanted) -> Floats | None:
    """As `fit_nugget`, for several variables. None if any variogram has too few lags."""
    near = {pair: near_the_origin(lags) for pair, lags in downhole.items()}
    usable = {pair: [lags] for pair, lags in near.items() if lags}
    if len(usable) < len(near):
        return None
    wanted = Wanted(first.type, ranges=(None,), exponent=first.exponent)
    return fit_coregionalization(usable, [wanted], [None, None], 3, fit_as_asked).matrices[0]


def _goulard_voltz(gram: Floats, moments: Floats, sills: Floats, sought: Sequence[int]) -> Floats:
    """Each matrix in turn becomes the valid one nearest to what the others leave unexplained.

    Heterotopic pairs of variables have unequal weights, which that projection cannot heed. So each
    entry moves only by its share of the greatest weight. The misfit still falls at every step, to
    its least, since the problem is convex; with equal weights this is the published iteration.
    """
    sills = sills.copy()
    for _ in range(_MOST_SWEEPS):
        before = sills.copy()
        for place in sought:
            left = moments[place] - (gram[place] * sills).sum(axis=0)
            sills[place] = nearest_valid(sills[place] + left / gram[place, place].max())
        if np.abs(sills - before).max() < _SETTLED:
            break
    for place in sought:
        present = sills[place].diagonal() > NOISE
        sills[place] *= np.outer(present, present)
    return sills
