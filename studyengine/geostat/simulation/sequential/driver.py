"""Which nodes are drawn, and with what random numbers."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np

from studyengine.geostat.arrays import Advance, Floats, Integers
from studyengine.geostat.estimation import NearestNeighbor, Samples, SearchPass, estimate
from studyengine.geostat.estimation.search.passes import EVERY_SAMPLE
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.geometry.points import resolution
from studyengine.geostat.kernels import in_chunks
from studyengine.geostat.simulation.sequential.method import GROUP, Sequential, Simulated
from studyengine.geostat.simulation.sequential.walk import Walk, random_path
from studyengine.geostat.simulation.sequential.whole import Whole
from studyengine.geostat.simulation.streams import Streams


def simulate_sequentially(
    samples: Samples,
    lattice: Grid,
    nodes: Integers,
    method: Sequential,
    passes: Sequence[SearchPass],
    streams: Streams,
    realizations: range,
    values: Floats | None = None,
    advance: Advance | None = None,
) -> Simulated:
    """Simulate the centres of the lattice's cells numbered `nodes`, in ascending order.

    A node takes the first pass that the data alone meet, so the nodes left out are those that
    kriging would leave out. Limits per hole and per octant also apply to the data alone.
    `values` [sample, realization] replace the samples' own. `advance` counts node values.
    """
    data = _data_values(samples, values, len(realizations))
    advance = advance or (lambda _: None)
    indices = lattice.indices(nodes)
    centres = lattice.centres(indices)
    met = estimate(samples, centres, NearestNeighbor(), passes).search_pass.astype(np.int64)
    result = Simulated(
        np.full((len(nodes), len(realizations)), np.nan), met, np.zeros(len(nodes), np.bool_)
    )
    is_free = met > 0
    if is_free.any():
        on_data, their_samples = _coincident(samples, lattice, nodes, centres)
        result.values[on_data] = np.where(is_free[on_data, None], data[their_samples], np.nan)
        is_free[on_data] = False
    free = np.flatnonzero(is_free)
    advance((len(nodes) - len(free)) * len(realizations))
    if not len(free):
        return result

    places = np.concatenate([samples.coordinates, centres[free]])
    points = Samples(places, np.zeros(len(places)), np.zeros(len(places), np.int64))
    drawer = (
        Walk(samples, points, met[free], method, passes or [EVERY_SAMPLE])
        if passes or method.max_nodes
        else Whole(points, len(samples), method)
    )
    mean, done = method.mean or 0.0, 0
    for group, members in groupby(realizations, lambda number: number // GROUP):
        numbers = list(members)
        columns = slice(done, done := done + len(numbers))
        field = np.empty((len(points), len(numbers)))
        field[: len(samples)] = data[:, columns] - mean
        field[len(samples) :] = _noise(streams, numbers, len(free)).T
        if isinstance(drawer, Walk):
            path = random_path(indices[free], method.coarse_grids, streams.generator("path", group))
            result.regularized[free] |= drawer.draw(path, field, advance)
        else:
            drawer.draw(field, np.array([streams.generator("mean", n).normal() for n in numbers]))
            result.regularized[free] = drawer.regularized
            advance(len(free) * len(numbers))
        field += mean
        result.values[free, columns] = field[len(samples) :]
    return result


def _noise(streams: Streams, numbers: list[int], nodes: int) -> Floats:
    noise = np.empty((len(numbers), nodes))

    def fill(row: int, _: int) -> None:
        streams.generator("noise", numbers[row]).standard_normal(out=noise[row])

    in_chunks(len(numbers), 1, fill)
    return noise


def _data_values(samples: Samples, values: Floats | None, realizations: int) -> Floats:
    if any(each.cap is not None for each in samples.restrictions):
        raise ValueError("a simulation cannot cap samples by their distance")
    if values is None:
        return np.broadcast_to(samples.values[:, None], (len(samples), realizations))
    if values.shape != (len(samples), realizations) or not np.isfinite(values).all():
        raise ValueError("each sample needs one finite value for each realization")
    return values


def _coincident(
    samples: Samples, lattice: Grid, nodes: Integers, centres: Floats
) -> tuple[Integers, Integers]:
    """The rows of the nodes that lie on a sample, and those samples."""
    cells = lattice.numbers(lattice.locate(samples.coordinates))
    rows = np.minimum(np.searchsorted(nodes, cells), len(nodes) - 1)
    apart = np.linalg.norm(samples.coordinates - centres[rows], axis=1)
    on_node = np.flatnonzero(apart <= max(samples.resolution, resolution(centres)))
    return rows[on_node], on_node
