"""Unconditional Gaussian fields, each a function of the place and of its key alone.

A sill matrix B = A Aᵀ is simulated as A times independent fields, one for each column of A
(Chilès and Delfiner, Geostatistics, ch. 7).
"""

import numpy as np
from numpy.typing import NDArray

from studyengine.geostat.arrays import Advance, Floats
from studyengine.geostat.geometry.points import as_points, transformed
from studyengine.geostat.kernels import in_chunks, stop_if_cancelled
from studyengine.geostat.simulation.bands.lines import add_lines, draw_lines
from studyengine.geostat.simulation.streams import Streams
from studyengine.geostat.variography.coregionalization import Coregionalization

CHUNK_SIZE = 32_768
_REALIZATIONS_TOGETHER = 8

# A factor that carries less than this share of the variance is only rounding.
_NULL = 1e-10

# Places are rounded to a millionth of their unit, so that two sums for one place give one value.
# The cut is off the half, where a coordinate with one more decimal could lie.
_PER_UNIT, _CUT = 1e6, 0.4637

_Words = NDArray[np.uint64]


def unconditional(
    points: Floats,
    model: Coregionalization,
    lines: int,
    streams: Streams,
    realizations: range,
    advance: Advance | None = None,
) -> Floats:
    """Fields of mean 0, as [point, variable, realization]. `advance` counts each point once."""
    if lines < 1:
        raise ValueError(f"turning bands need at least one line, not {lines}")
    points = as_points(points, "points")
    deviations = np.sqrt(np.diag(model.total_sill))
    of_nugget, *of_structures = (_factors(each, deviations) for each in model.matrices)
    fields = np.empty((len(points), len(model), len(realizations)))
    chunks = [slice(start, start + CHUNK_SIZE) for start in range(0, len(points), CHUNK_SIZE)]
    size = min(_REALIZATIONS_TOGETHER, max(1, len(realizations) // 2))
    groups = [slice(start, start + size) for start in range(0, len(realizations), size)]

    def work(task: int, _: int) -> None:
        rows, group = chunks[task // len(groups)], groups[task % len(groups)]
        lattice = np.floor(points[rows] * _PER_UNIT + _CUT)
        keys = [streams.of(number) for number in realizations[group]]
        sums = np.zeros((len(keys), len(model), len(lattice)))
        places = _hashed(lattice)
        for own, key in zip(sums, keys, strict=True):
            for number, factor in enumerate(of_nugget):
                own += factor[:, None] * _white_noise(places, key.generator("nugget", number))
        for structure, each in enumerate(model.structures):
            x, y, z = transformed(lattice / _PER_UNIT, each.ellipsoid.transform).T.copy()
            for own, key in zip(sums, keys, strict=True):
                for number, factor in enumerate(of_structures[structure]):
                    stop_if_cancelled()
                    random, field = key.generator("lines", structure, number), np.zeros(len(x))
                    add_lines(draw_lines(each.type, lines, random), x, y, z, field)
                    own += factor[:, None] * field
        fields[rows, :, group] = sums.T

    tasks = len(chunks) * len(groups)
    in_chunks(tasks, 1, work, in_proportion(advance, len(points), tasks))
    return fields


def in_proportion(advance: Advance | None, items: int, steps: int) -> Advance | None:
    """What to tell of work that takes `steps`, so that `advance` hears of `items` in all."""
    if advance is None:
        return None
    done = 0

    def told(more: int) -> None:
        nonlocal done
        before, done = done, done + more
        advance(items * done // max(steps, 1) - items * before // max(steps, 1))

    return told


def _factors(sills: Floats, deviations: Floats) -> Floats:
    """The columns of A that are not null, as rows, the largest first."""
    scales = np.where(deviations > 0, deviations, 1.0)
    variances, vectors = np.linalg.eigh(sills / np.outer(scales, scales))
    kept = np.flatnonzero(variances > _NULL)[::-1]
    factors = (vectors[:, kept] * np.sqrt(variances[kept])).T
    # Libraries differ in the sense that they give an eigenvector.
    leading = factors[np.arange(len(kept)), np.argmax(abs(factors) > _NULL**0.5 / 100, axis=1)]
    return np.asarray(factors * np.sign(leading)[:, None] * scales)


def _hashed(lattice: Floats) -> _Words:
    words = np.zeros(len(lattice), dtype=np.uint64)
    for axis in lattice.T:
        words = _scrambled(_scrambled(words ^ axis.view(np.uint64)))
    return words


def _white_noise(places: _Words, random: np.random.Generator) -> Floats:
    from scipy.special import ndtri

    words = _scrambled(places + random.integers(2**64, dtype=np.uint64))
    return np.asarray(ndtri(((words >> np.uint64(12)) + 0.5) * 2.0**-52))


def _scrambled(words: _Words) -> _Words:
    """Every bit made to depend on all the others, as in SplitMix (Steele, Lea and Flood 2014)."""
    words = (words ^ (words >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    words = (words ^ (words >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return words ^ (words >> np.uint64(31))
