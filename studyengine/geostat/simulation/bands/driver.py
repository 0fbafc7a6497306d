"""Conditional simulation and cosimulation by turning bands."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from studyengine.geostat.arrays import Advance, Floats, Integers
from studyengine.geostat.estimation import SearchPass
from studyengine.geostat.geometry.points import as_points
from studyengine.geostat.simulation.bands.conditioning import Simulated, checked_values, condition
from studyengine.geostat.simulation.bands.fields import in_proportion, unconditional
from studyengine.geostat.simulation.streams import Streams
from studyengine.geostat.variography.coregionalization import Coregionalization


@dataclass(frozen=True, eq=False)
class TurningBands:
    """`means` are those of simple kriging, one for all or one each. None is ordinary kriging."""

    model: Coregionalization
    means: float | Sequence[float] | Floats | None = 0.0
    lines: int = 1000

    def __post_init__(self) -> None:
        if not self.model.bounded or not (np.diag(self.model.total_sill) > 0).all():
            raise ValueError("turning bands need a positive total sill for each variable")
        if self.means is not None and not (
            np.shape(self.means) in ((), (len(self.model),)) and np.isfinite(self.means).all()
        ):
            raise ValueError(f"each variable needs one finite mean, not {self.means}")


def simulate_by_bands(
    coordinates: Floats,
    values: Floats,
    holes: Integers,
    targets: Floats,
    method: TurningBands,
    passes: Sequence[SearchPass],
    streams: Streams,
    realizations: range,
    advance: Advance | None = None,
) -> Simulated:
    """`unconditional` fields put through `condition`. `advance` counts each target once."""
    model = method.model
    coordinates, targets = as_points(coordinates, "coordinates"), as_points(targets, "targets")
    checked_values(values, (len(coordinates), len(model), len(realizations)))
    points = np.concatenate([coordinates, targets])
    told = in_proportion(advance, len(targets), len(points) + len(targets))
    fields = unconditional(points, model, method.lines, streams, realizations, told)
    at_samples, at_targets = np.split(fields, [len(coordinates)])
    means = None if method.means is None else np.broadcast_to(method.means, len(model)).tolist()
    return condition(
        coordinates, values, holes, targets, model, means, passes, at_samples, at_targets, told
    )
