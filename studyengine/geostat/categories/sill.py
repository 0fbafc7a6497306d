"""Categories by the share of the sill that the variogram has reached."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.estimation import InverseDistance, Samples, SearchPass, Targets
from studyengine.geostat.estimation.driver import Estimation
from studyengine.geostat.kernels import in_chunks
from studyengine.geostat.variography.model import VariogramModel

_SPHERE = Ellipsoid((1, 1, 1))


def least_sill_share(
    samples: Samples, targets: Targets, passes: Sequence[SearchPass], model: VariogramModel
) -> Floats:
    """The least γ from each target to a sample that it uses, over the sill; NaN out of reach."""
    least = np.full(len(targets), np.nan)
    search = Estimation(samples, targets, InverseDistance(2), passes)

    def work(start: int, stop: int) -> None:
        for rows, own, near, *_ in search.batches(start, stop):
            gamma = model.nugget * (near.distances(samples) > samples.resolution)
            for structure in model.structures:
                # Measured in radii first, since the ellipsoid may tilt from target to target.
                lags = np.outer(near.in_radii(samples, own, structure.ellipsoid), (1, 0, 0))
                correlation = replace(structure, ellipsoid=_SPHERE).correlation(lags)
                gamma = gamma + structure.sill * (1 - correlation)
            least[rows] = np.minimum.reduceat(gamma, near.starts[:-1])

    in_chunks(len(targets), search.chunk_size, work)
    return np.asarray(least / model.total_sill)


def distance_at_share(model: VariogramModel, share: float) -> float:
    """Where γ first passes a share of the sill, along the major axis of the largest structure.

    It is 0 if the nugget alone does, and NaN if a zonal structure keeps γ below it.
    """
    from scipy.optimize import brentq

    level = share * model.total_sill
    if level <= model.nugget:
        return 0.0
    axis = max(model.structures, key=lambda structure: structure.sill).ellipsoid.axes[0]
    radii = [r for it in model.structures for r in it.ellipsoid.radii if np.isfinite(r)]
    lags = np.linspace(0, 10 * max(radii, default=1), 2001)
    passed = np.flatnonzero(model.gamma(np.outer(lags, axis)) > level)
    if not len(passed):
        return np.nan
    bracket = lags[passed[0] - 1], lags[passed[0]]
    return float(brentq(lambda lag: model.gamma(lag * axis[None])[0] - level, *bracket))
