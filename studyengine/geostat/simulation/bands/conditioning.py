"""Conditioning by kriging (Chilès and Delfiner, Geostatistics, ch. 7).

A field S becomes S + (Z - S)*, where the star is the kriging of its residuals at the data. The
weights depend on the places alone, so one set serves every realization.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from studyengine.geostat.arrays import Advance, Floats, Integers, Mask
from studyengine.geostat.estimation import Cokriging, Kriging, Samples, SearchPass, Targets
from studyengine.geostat.estimation.cokriging.driver import Cokriger, Weights
from studyengine.geostat.estimation.driver import Estimation
from studyengine.geostat.estimation.kriging import Kriger
from studyengine.geostat.kernels import in_chunks, kernel
from studyengine.geostat.variography.coregionalization import Coregionalization


@dataclass(frozen=True, eq=False)
class Simulated:
    values: Floats  # [target, variable, realization], NaN where the variable meets no pass
    search_pass: Integers  # [target, variable], from 1, and 0 where it meets none
    regularized: Mask  # by target: ill-conditioned, and so solved with a larger nugget


def condition(
    coordinates: Floats,
    values: Floats,
    holes: Integers,
    targets: Floats,
    model: Coregionalization,
    means: Sequence[float] | None,
    passes: Sequence[SearchPass],
    at_samples: Floats,
    at_targets: Floats,
    advance: Advance | None = None,
) -> Simulated:
    """Condition fields of mean 0, given as [point, variable, realization] and left unchanged.

    `values` are [sample, variable], or have realizations too, with NaN for what was not assayed.
    Without `means` the kriging is ordinary. No passes means every sample.
    """
    count, realizations = len(model), at_targets.shape[-1]
    values = checked_values(values, (len(coordinates), count, realizations))
    if at_samples.shape != (len(coordinates), count, realizations) or (
        at_targets.shape != (len(targets), count, realizations)
    ):
        raise ValueError("the fields must be [point, variable, realization], and agree in these")
    method = Cokriging.ordinary(model) if means is None else Cokriging.simple(model, means)
    assayed = [np.flatnonzero(~np.isnan(own)) for own in values[:, :, 0].T]
    residuals = np.concatenate(
        [
            values[rows, variable] - method.means[variable] - at_samples[rows, variable]
            for variable, rows in enumerate(assayed)
        ]
    )
    # Only the places bear on the weights, so the means stand in for the values.
    samples = [
        Samples(coordinates[rows], np.full(len(rows), mean), holes[rows])
        for rows, mean in zip(assayed, method.means, strict=True)
    ]
    weigher = (_Alone if count == 1 else Cokriger)(samples, Targets(targets), method, passes)
    found = Simulated(
        np.empty(at_targets.shape),
        np.zeros((len(targets), count), dtype=np.int64),
        np.zeros(len(targets), dtype=np.bool_),
    )

    def work(start: int, stop: int) -> None:
        own = found.values[start:stop]
        np.add(at_targets[start:stop], method.means[:, None], out=own)
        for rows, starts, members, weights, search_pass, regularized in weigher.weights(
            start, stop
        ):
            _add_kriged(rows, starts, members, weights, residuals, found.values)
            found.search_pass[rows], found.regularized[rows] = search_pass, regularized
        own[found.search_pass[start:stop] == 0] = np.nan

    in_chunks(len(targets), weigher.chunk_size, work, advance)
    return found


def checked_values(values: Floats, shape: tuple[int, int, int]) -> Floats:
    """The values as [sample, variable, realization], with a last axis of 1 if all share them."""
    values = np.asarray(values, dtype=np.float64)
    if values.shape not in (shape, shape[:2]):
        raise ValueError(f"values must have the shape {shape[:2]} or {shape}, not {values.shape}")
    values = values[:, :, None] if values.ndim == 2 else values
    if np.isinf(values).any():
        raise ValueError("values must be finite, or NaN where they are missing")
    if (np.isnan(values) != np.isnan(values[:, :, :1])).any():
        raise ValueError("a value that one realization lacks must be missing in all of them")
    return values


class _Alone:
    """What `Cokriger` gives for one variable, by the much quicker systems of kriging."""

    def __init__(
        self,
        samples: Sequence[Samples],
        targets: Targets,
        method: Cokriging,
        passes: Sequence[SearchPass],
    ) -> None:
        kriging = Kriging(method.model.direct(0), None if method.drift.size else method.means[0])
        self._search = Estimation(samples[0], targets, kriging, passes)
        self._kriger = Kriger(samples[0], kriging)
        self.chunk_size = self._search.chunk_size

    def weights(self, start: int, stop: int) -> Iterator[Weights]:
        for rows, targets, near, _, number, _ in self._search.batches(start, stop):
            weights, regularized = self._kriger.mended_weights(near, targets)
            search_pass = np.full((len(rows), 1), number)
            yield Weights(
                rows, near.starts, near.members, weights.reshape(-1, 1), search_pass, regularized
            )


@kernel
def _add_kriged(
    rows: Integers,
    starts: Integers,
    members: Integers,
    weights: Floats,
    residuals: Floats,
    fields: Floats,
) -> None:
    for target in range(len(rows)):
        for variable in range(fields.shape[1]):
            own = fields[rows[target], variable]
            for place in range(starts[target], starts[target + 1]):
                weight, member = weights[place, variable], np.uint64(members[place])
                for realization in range(np.uint64(len(own))):
                    own[realization] += weight * residuals[member, realization]
