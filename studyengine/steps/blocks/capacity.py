"""Whether the blocks fit in this machine's memory, found before any of them is laid out.

This is no step: the answer belongs to the machine, and must not enter a fingerprint.
"""

import numpy as np

from studyengine import limits
from studyengine.faults import Fault, StudyError
from studyengine.geostat.geometry.grid import Grid
from studyengine.steps.domains.regions import Regions

_TRIALS = 50_000


def refuse_too_many_blocks(grid: Grid, regions: Regions, columns: int) -> None:
    memory = limits.machine_memory()
    if memory is None or limits.memory_for(grid.blocks, columns) <= memory:
        return
    is_narrowed = regions.domains and not regions.vein
    blocks = _in_domains(grid, regions) if is_narrowed else grid.blocks
    if (needed := limits.memory_for(blocks, columns)) > memory:
        amount = f"about {blocks:,} blocks in the domains" if is_narrowed else f"{blocks:,} blocks"
        raise StudyError(
            Fault(
                f"{amount}, with {columns} columns, need about {needed / 1e9:,.1f} GB of memory, "
                f"which is {needed / memory:,.2f} times this machine's {memory / 1e9:,.1f} GB",
                "'count' is the number of blocks along each axis. If it is right, use larger "
                "blocks, fewer estimators, or solids that leave out the waste.",
                path=("block_model", "count"),
            )
        )


def _in_domains(grid: Grid, regions: Regions) -> int:
    """From blocks drawn at random within each shape's bounds, to three figures.

    Domains with conditions are left out: the tables that they need are not yet read.
    """
    random, total = np.random.default_rng(0), 0.0
    shapes = [
        regions.sources[name].space
        for name, domain in regions.domains.items()
        if all(part.where is None and part.blocks is None for _, part in domain.parts())
    ]
    for number, shape in enumerate(shapes):
        first, window = grid.around(shape.bounds)
        if window.blocks:
            centres = grid.centres(first + random.integers(0, window.count, (_TRIALS, 3)))
            inside = shape.contains(centres)
            for earlier in shapes[:number]:
                inside[inside] = ~earlier.contains(centres[inside])
            total += window.blocks * inside.mean()
    return int(float(f"{total:.3g}"))
