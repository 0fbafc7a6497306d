"""The mine's files: blastholes with their assays, the outlines of its phases, and the truth."""

from pathlib import Path

import numpy as np

from synthetic.field import Floats, lognormal
from synthetic.files import Row, write_table
from synthetic.grade_control.geology import BLOCK, ORIGIN, Pit

ASSAYS = ("CuT", "CuS", "CuFe")
_SPACING = 8.0
_OFF_PATTERN = (0.6, 0.6, 0.3)  # standard deviations, in metres
_BLAST = (60.0, 40.0)
_LOST = 0.012  # the share of the holes that gave no sample
_NUGGET = 0.12  # how far the rock of one hole differs from that about it, relatively


def write(folder: Path, pit: Pit, *, with_truth: bool = True) -> None:
    write_table(folder / "blastholes.csv", _blastholes(pit))
    write_table(folder / "phases.csv", _phases(pit))
    if with_truth:
        write_table(folder / "truth.csv", _truth(pit))


def _blastholes(pit: Pit) -> list[Row]:
    random = np.random.RandomState(pit.seed)
    east, north = (np.arange(_SPACING / 2, BLOCK * count, _SPACING) for count in pit.blocks)
    pattern = np.array([(x, y, k) for k in range(pit.benches) for y in north for x in east])
    pattern = pattern[random.uniform(size=len(pattern)) >= _LOST]
    benches = pattern[:, 2:]
    points = ORIGIN + pattern * (1, 1, 0) + BLOCK * (benches * (*pit.setback, 1) + (0, 0, 0.5))
    points += random.normal(size=points.shape) * _OFF_PATTERN
    rock = pit.grades(points) * lognormal(random.normal(size=(len(points), 1)), _NUGGET)
    originals, duplicates = (_assayed(rock, pit.assay_error, random) for _ in range(2))
    is_repeated = random.permutation(len(points)) < round(pit.duplicates * len(points))
    columns, rows = (pattern[:, :2] // _BLAST).astype(int).T
    blasts = 1 + columns + (columns.max() + 1) * rows
    toes = ORIGIN[2] + BLOCK * benches.ravel()
    return [
        {"HOLE": f"BH{hole + 1:06d}", "BLAST": f"{toes[hole]:.0f}-{blasts[hole]:02d}"}
        | {axis: f"{it:.2f}" for axis, it in zip(("EAST", "NORTH", "MID_RL"), point, strict=True)}
        | {name: f"{it:.3f}" for name, it in zip(ASSAYS, originals[hole], strict=True)}
        | {
            f"{name}_DUP": f"{it:.3f}" if is_repeated[hole] else ""
            for name, it in zip(ASSAYS, duplicates[hole], strict=True)
        }
        for hole, point in enumerate(points)
    ]


def _assayed(rock: Floats, error: float, random: np.random.RandomState) -> Floats:
    """Taking the sample errs alike in all three assays, and each analysis by half as much again."""
    taken = rock * lognormal(random.normal(size=(len(rock), 1)), error)
    assays = taken * lognormal(random.normal(size=rock.shape), error / 2)
    # The laboratory passes no soluble assays that add up to the total.
    assays[:, 1:] *= np.minimum(1, 0.95 * assays[:, :1] / assays[:, 1:].sum(axis=1, keepdims=True))
    return assays


def _phases(pit: Pit) -> list[Row]:
    """Two, on either side of a slanting line."""
    east, north = BLOCK * (np.add(pit.blocks, np.multiply(pit.setback, pit.benches)) + 2)
    line = [(0.4 * east, -2 * BLOCK), (0.6 * east, north)]
    return [
        {"PHASE": name, "EAST": f"{ORIGIN[0] + x:.1f}", "NORTH": f"{ORIGIN[1] + y:.1f}"}
        for name, side in (("Phase 1", -2 * BLOCK), ("Phase 2", east))
        for x, y in (*line, (side, north), (side, -2 * BLOCK))
    ]


def _truth(pit: Pit) -> list[Row]:
    indices = np.array(list(np.ndindex(*pit.blocks, pit.benches)))
    indices[:, :2] += indices[:, 2:] * pit.setback
    grades, zones = pit.block_truth(indices)
    return [
        dict(zip("IJK", map(str, index), strict=True))
        | {"CuT": f"{own.mean():.3f}", "ZONE": max(pit.zone_names, key=names.tolist().count)}
        for index, own, names in zip(indices, grades, zones, strict=True)
    ]
