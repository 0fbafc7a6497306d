"""W4: ordinary block cokriging of four variables, beside krigekit."""

from itertools import combinations_with_replacement

import numpy as np

from benchmarks import deposit
from benchmarks.timing import Comparison, largest_difference, timed
from studyengine.geostat.arrays import Floats
from studyengine.geostat.estimation import Cokriging, Samples, cokrige
from studyengine.geostat.kernels import thread_count
from studyengine.geostat.variography.coregionalization import Coregionalization, SharedStructure

_VARIABLES = 4
_FIRST = 180_000  # Blocks are taken from the middle levels: krigekit needs minutes for them all.
# krigekit's second and third angles turn the other way.
_ROTATION = {"azimuth": deposit.ANGLES[0], "dip": -deposit.ANGLES[1], "plunge": -deposit.ANGLES[2]}


def _correlations(between: float) -> Floats:
    return between + (1 - between) * np.eye(_VARIABLES)


# The correlation differs with the scale, or cokriging would be no more than kriging.
_MODEL = Coregionalization(
    deposit.MODEL.nugget * _correlations(0.1),
    tuple(
        SharedStructure(each.type, each.sill * _correlations(between), each.ellipsoid)
        for each, between in zip(deposit.MODEL.structures, (0.5, 0.7), strict=True)
    ),
)


def block_cokriging(repeats: int, blocks: int = 40_000) -> Comparison:
    data, centres = deposit.composites(), deposit.block_centres()[_FIRST : _FIRST + blocks]
    samples = [Samples(data.coordinates, values, data.holes) for values in data.values.T]
    method, passes = Cokriging.ordinary(_MODEL, deposit.block_offsets()), [deposit.SEARCH]
    cokrige(samples, centres[:100], method, passes)  # compiles
    ours, our_timing = timed(lambda: cokrige(samples, centres, method, passes), repeats)
    theirs, peer_timing = timed(lambda: _with_krigekit(samples, centres), repeats)
    difference = max(
        largest_difference(np.column_stack([getattr(each, name) for each in ours]), expected)
        for name, expected in zip(("value", "variance"), theirs, strict=True)
    )
    work = f"Ordinary cokriging of {_VARIABLES} variables in {blocks:,} blocks"
    return Comparison(work, 10, our_timing, peer_timing, difference, "krigekit")


def _with_krigekit(samples: list[Samples], centres: Floats) -> tuple[Floats, Floats]:
    import krigekit

    peer = krigekit.Kriging(ndim=3, nvar=_VARIABLES, anisotropic_search=True, std_ck=True)
    for number, own in enumerate(samples, start=1):
        peer.set_obs(number, own.coordinates, own.values)
    for pair in combinations_with_replacement(range(_VARIABLES), 2):
        for number, each in enumerate(_MODEL.structures):
            nugget = 0.0 if number else _MODEL.nugget[pair]
            numbers = (nugget, each.sill[pair], *each.ellipsoid.radii)
            peer.set_vgm(pair[0] + 1, pair[1] + 1, each.type[:3], *numbers, **_ROTATION)
    offsets = deposit.block_offsets()
    points = (centres[:, None] + offsets).reshape(-1, 3)
    peer.set_grid_block(points, 1, np.full(len(centres), len(offsets)))
    major, semi_major, minor = deposit.SEARCH.ellipsoid.radii
    for number in range(1, _VARIABLES + 1):
        limits = {"nmax": deposit.SEARCH.max_samples, "maxdist": major}
        peer.set_search(number, semi_major / major, minor / major, **_ROTATION, **limits)
    peer.solve(nthread=thread_count())
    variances = np.diagonal(peer.get_variance_all(), axis1=1, axis2=2)
    # It keeps a share of the nugget in a block's variance.
    variances = variances - np.diag(_MODEL.nugget) / len(offsets)
    return peer.get_estimate_all().reshape(len(centres), _VARIABLES), variances
