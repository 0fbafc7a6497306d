"""The workloads. To add one, write a function that returns a `Comparison` and list it below."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import boitata
import numpy as np

from benchmarks import deposit, peer, simulation
from benchmarks.cokriging import block_cokriging
from benchmarks.timing import Comparison, largest_difference, timed
from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.estimation import Kriging, SearchPass, estimate


def block_kriging(repeats: int) -> Comparison:
    return _block_kriging("Ordinary kriging of 400,000 blocks", 10, [deposit.SEARCH], repeats)


def block_kriging_in_passes(repeats: int) -> Comparison:
    passes = [
        replace(
            deposit.SEARCH,
            ellipsoid=Ellipsoid((150 * scale, 100 * scale, 50 * scale), deposit.AXES),
            min_samples=least,
            max_per_hole=4,
        )
        for scale, least in [(0.4, 16), (1, 12), (2, 4)]
    ]
    return _block_kriging("The same in three passes, 4 samples per hole", None, passes, repeats)


def _block_kriging(
    work: str, target: int | None, passes: Sequence[SearchPass], repeats: int
) -> Comparison:
    samples, centres = deposit.composites().samples(), deposit.block_centres()
    method = Kriging(deposit.MODEL, offsets=deposit.block_offsets())
    estimate(samples, centres[:100], method, passes)  # compiles
    ours, our_timing = timed(lambda: estimate(samples, centres, method, passes), repeats)

    def with_boitata() -> tuple[np.ndarray, np.ndarray]:
        kriging = boitata.BlockKriging(
            peer.model(),
            [peer.search(rules) for rules in passes],
            deposit.BLOCK_SIZE,
            discretization=deposit.DISCRETIZATION,
        )
        kriging.fit(samples.coordinates, samples.values, holes=samples.holes)  # type: ignore[no-untyped-call]
        value, variance = kriging.predict(centres, return_variance=True)
        return np.asarray(value), np.asarray(variance)

    (value, variance), peer_timing = timed(with_boitata, repeats)
    assert ours.variance is not None
    difference = max(
        largest_difference(ours.value, value), largest_difference(ours.variance, variance)
    )
    return Comparison(work, target, our_timing, peer_timing, difference)


WORKLOADS: dict[str, Callable[[int], Comparison]] = {
    "W1": block_kriging,
    "W1-passes": block_kriging_in_passes,
    "W3": simulation.sequential,
    "W3-bands": simulation.turning_bands,
    "W4": block_cokriging,
}
