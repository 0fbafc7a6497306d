"""The fewest sub-cells that give domains their true volumes, found by trying them."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.geometry.shapes.shells import area_vectors
from studyengine.limits import SUB_CELLS
from studyengine.steps.blocks.boundaries import faces_of
from studyengine.steps.blocks.sampled import VolumeSample
from studyengine.steps.blocks.survey import Survey

_DIVISIONS = (2, 3, 4, 5, 8, 10, 16, 20, 32, 50, 64, 100, 200, 500, 1000)
SMALLER_BLOCKS = "Use smaller blocks across the domain, or turn the grid to follow it."


def finer_remedy(
    survey: Survey, samples: Mapping[int, VolumeSample], suffices: Callable[[Floats], bool]
) -> str:
    """`suffices` is given the share by which the blocks would overstate each domain."""
    regions = survey.ground.regions
    is_drawn = any(any(source.space.shapes) for source in regions.sources.values())
    for subdivide in _candidates(survey, samples.values()):
        errors = np.zeros(len(regions.names))
        errors[list(samples)] = [sample.overstated_with(subdivide) for sample in samples.values()]
        if is_drawn and suffices(errors):
            finer = Survey(survey.ground, survey.grid, subdivide)
            deque(finer.chunks(), maxlen=0)
            errors = np.maximum(abs(errors), abs(finer.errors))
        if suffices(errors):
            return f"Under block_model write:  subdivide: {subdivide}"
    return f"No subdivide is fine enough. {SMALLER_BLOCKS}"


def _candidates(survey: Survey, samples: Iterable[VolumeSample]) -> Iterator[list[int]]:
    """In order of cost: alike along each axis, or mostly along those that the contacts face."""
    present = list(survey.subdivide or [1] * survey.ground.dimensions)
    facing = _facing(survey, samples)[: len(present)]
    weights = (facing, np.ones(len(present)), *np.eye(len(present))[facing == 1])
    counts = {
        tuple(np.maximum(np.rint(divisions * weight), present).astype(int).tolist())
        for divisions in _DIVISIONS
        for weight in weights
    }
    for subdivide in sorted(counts, key=lambda it: (math.prod(it), it)):
        if math.prod(present) < math.prod(subdivide) <= SUB_CELLS.most:
            yield list(subdivide)


def _facing(survey: Survey, samples: Iterable[VolumeSample]) -> Floats:
    """The area of the domains' faces as seen along each of the grid's axes, the most being 1."""
    grid, areas = survey.grid, np.full(3, 1e-9)
    for sample in samples:
        areas += sample.facing()
    for space in survey.ground.shapes.values():
        for triangles in faces_of(space, grid):
            places = grid.places(triangles).clip(0, grid.count)
            is_between_blocks = (abs(places - places[:, :1].round()) < 1e-6).all(axis=1).any(axis=1)
            areas += abs(area_vectors(places[~is_between_blocks])).sum(axis=0)
    return np.asarray(areas / areas[: survey.ground.dimensions].max())
