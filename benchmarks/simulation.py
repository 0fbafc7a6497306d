"""W3: conditional simulation, from grades to grades, beside boitata."""

from collections.abc import Callable

import boitata
import numpy as np

from benchmarks import deposit, peer
from benchmarks.timing import Comparison, timed
from studyengine.geostat.arrays import Floats
from studyengine.geostat.estimation import Samples
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.kernels import in_chunks
from studyengine.geostat.sampling.transforms import BackTransform, normal_scores
from studyengine.geostat.simulation.bands import TurningBands, simulate_by_bands
from studyengine.geostat.simulation.sequential import Sequential, simulate_sequentially
from studyengine.geostat.simulation.streams import Streams
from studyengine.geostat.variography.coregionalization import Coregionalization, SharedStructure

_REALIZATIONS, _LINES = range(10), 1000
_COUNT = (100, 100, 40)
_STREAMS = Streams((1,))
# Two honest programs draw other numbers, so they agree only in their statistics.
_TOLERANCE = 0.03

# From the samples' normal scores to [node, realization] on a lattice.
_Simulate = Callable[[Samples, Grid], Floats]


def sequential(repeats: int) -> Comparison:
    def ours(scores: Samples, lattice: Grid) -> Floats:
        nodes, method = np.arange(lattice.blocks), Sequential(deposit.MODEL)
        return simulate_sequentially(
            scores, lattice, nodes, method, [deposit.SEARCH], _STREAMS, _REALIZATIONS
        ).values

    work = "Sequential simulation of 400,000 nodes, 10 realizations"
    return _compared(work, 2, ours, _peer_sequential(), repeats)


def turning_bands(repeats: int) -> Comparison:
    structures = tuple(
        SharedStructure(each.type, np.array([[each.sill]]), each.ellipsoid)
        for each in deposit.MODEL.structures
    )
    model = Coregionalization(np.array([[deposit.MODEL.nugget]]), structures)

    def ours(scores: Samples, lattice: Grid) -> Floats:
        values = np.tile(scores.values[:, None, None], (1, 1, len(_REALIZATIONS)))
        nodes = lattice.centres(lattice.indices(np.arange(lattice.blocks)))
        return simulate_by_bands(
            scores.coordinates, values, scores.holes, nodes, TurningBands(model, lines=_LINES),
            [deposit.SEARCH], _STREAMS, _REALIZATIONS,
        ).values[:, 0]  # fmt: skip

    theirs = boitata.TurningBands(peer.model(), bands=_LINES, search=peer.search(deposit.SEARCH))
    return _compared("The same by turning bands, with 1,000 lines", 5, ours, theirs, repeats)


def _peer_sequential() -> boitata.SGS:
    return boitata.SGS(peer.model(), peer.search(deposit.SEARCH))


def _compared(
    work: str,
    target: int,
    ours: _Simulate,
    theirs: boitata.SGS | boitata.TurningBands,
    repeats: int,
) -> Comparison:
    samples, origin = deposit.composites().samples(), (0.0, 0.0, 0.0)
    _as_grades(ours, samples, Grid(origin, deposit.BLOCK_SIZE, (10, 10, 1)))  # compiles
    lattice = Grid(origin, deposit.BLOCK_SIZE, _COUNT)
    our_grades, our_timing = timed(lambda: _as_grades(ours, samples, lattice), repeats)

    def with_boitata(method: boitata.SGS | boitata.TurningBands) -> Floats:
        method.fit(samples.coordinates, samples.values)
        nodes = boitata.BlockModel(origin, deposit.BLOCK_SIZE, _COUNT)
        summary = method.simulate(nodes, n=len(_REALIZATIONS), seed=1, keep=True)
        return np.asarray(summary.realizations).T

    their_grades, peer_timing = timed(lambda: with_boitata(theirs), repeats)
    # Far from any sample, the variogram of its bands is up to 5% below the model's at one node.
    rough = their_grades if isinstance(theirs, boitata.SGS) else with_boitata(_peer_sequential())
    difference = _statistical_difference(*map(np.log, (our_grades, their_grades, rough)))
    return Comparison(work, target, our_timing, peer_timing, difference, tolerance=_TOLERANCE)


def _as_grades(simulate: _Simulate, samples: Samples, lattice: Grid) -> Floats:
    """The peer's call includes both transforms, so ours does too."""
    scores = normal_scores(samples.values, np.ones(len(samples)), samples.coordinates)
    back = BackTransform.of(samples.values, scores)
    fields = simulate(Samples(samples.coordinates, scores, samples.holes), lattice)
    return np.vstack(in_chunks(len(fields), 2**14, lambda start, stop: back(fields[start:stop])))


def _statistical_difference(ours: Floats, theirs: Floats, their_sequential: Floats) -> float:
    """The largest of: means, as a share of the spread; and, relative to the peer's, variances,
    variograms at one and four nodes, conditional variances and the scatter about each other.
    """

    def variograms(fields: Floats, lag: int) -> list[float]:
        cube = fields.reshape(*_COUNT[::-1], -1)
        turned = (np.moveaxis(cube, axis, 0) for axis in range(3))
        return [np.mean(np.square(it[lag:] - it[:-lag])) / 2 for it in turned]

    def statistics(fields: Floats, at_one_node: Floats) -> Floats:
        # Against the later half of the peer's: it grows if the conditional means differ.
        scatter = np.mean(np.square(fields[:, :5] - theirs[:, 5:]))
        spreads = [fields.var(), fields.var(axis=1).mean(), scatter]
        return np.array([*spreads, *variograms(at_one_node, 1), *variograms(fields, 4)])

    ratios = statistics(ours, ours) / statistics(theirs, their_sequential)
    largest = np.max([*np.abs(ratios - 1), abs(ours.mean() - theirs.mean()) / theirs.std()])
    return float(np.nan_to_num(largest, nan=np.inf))
