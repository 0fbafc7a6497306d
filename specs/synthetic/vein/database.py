"""Holes through the vein, and channels across it in the drifts."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np
from numpy.random import RandomState

from synthetic.field import Floats, lognormal
from synthetic.files import Row, write_table
from synthetic.vein import geology

BLOCK = 10.0
_DECIMALS = {"AG": 1, "AU": 3, "PB": 3, "ZN": 3, "CU": 3}
_WALL = np.array([6, 0.02, 0.03, 0.06, 0.005])
_LEVELS = (30, 90, 150, 210, 270)
_HEADING = 40  # metres of drift that are driven, or not, on the look of the vein


def write(folder: Path) -> None:
    random = RandomState(730)
    tables: dict[str, list[Row]] = {"collars": [], "assays": []}
    grid = np.array(list(product(range(15, 600, 30), range(15, 300, 30))), dtype=float)
    for number, place in enumerate(grid + random.uniform(-8, 8, grid.shape), 1):
        collar, assays = _hole(random, f"DV{number:03d}", place)
        tables["collars"].append(collar)
        tables["assays"] += assays
    tables["channels"] = list(_channels(random))
    tables["truth"] = list(_true_blocks())
    folder.mkdir(parents=True, exist_ok=True)
    for table, rows in tables.items():
        write_table(folder / f"{table}.csv", rows)


def _hole(random: RandomState, name: str, place: Floats) -> tuple[Row, list[Row]]:
    """From the hanging wall. The vein is one sample or two, with one of wall rock on each side."""
    azimuth = round(geology.DIP_AZIMUTH + 180 + random.uniform(-25, 25))
    dip, middle = round(random.uniform(10, 55)), random.uniform(60, 140)
    towards, down = np.radians([azimuth, dip])
    course = np.array([np.sin(towards), np.cos(towards), -np.tan(down)]) * np.cos(down)
    thickness, *grades = geology.intercepts(place[None], random)[0]
    length = thickness / abs(course @ geology.NORMAL)
    shares = lognormal(random.normal(size=(1 if length < 1 else 2, 5)), 0.4)
    walls = _WALL * lognormal(random.normal(size=(2, 5)), 0.6)
    results = [walls[0], *(shares / shares.mean(axis=0) * grades), walls[1]]
    inside = middle + np.linspace(-length, length, len(shares) + 1) / 2
    depths = [f"{it:.2f}" for it in (inside[0] - 1, *inside, inside[-1] + 1)]
    rocks = ["WALL", *["VEIN"] * len(shares), "WALL"]
    assays = [
        {"HOLE": name, "FROM": top, "TO": bottom, "ROCK": rock} | _assayed(result)
        for top, bottom, rock, result in zip(depths, depths[1:], rocks, results, strict=False)
    ]
    at = _located(geology.points(place[None])[0] - middle * course)
    aim = {"DEPTH": f"{middle + 15:.0f}", "AZIMUTH": str(azimuth), "DIP": str(-dip)}
    return {"HOLE": name} | at | aim, assays


def _channels(random: RandomState) -> Iterator[Row]:
    """Every 4 m of the drifts, which follow the richer half of each level, as a mine's do."""
    for level, height in enumerate(_LEVELS, 1):
        places = np.column_stack([np.arange(2.0, 600, 4), np.full(150, height)])
        headings = places.reshape(-1, _HEADING // 4, 2)
        looks = np.array([geology.intercepts(it)[:, 1].mean() for it in headings])
        looks *= lognormal(random.normal(size=len(looks)), 0.4)
        driven = headings[looks >= np.median(looks)].reshape(-1, 2)
        found = zip(geology.points(driven), geology.intercepts(driven, random), strict=True)
        for number, (point, (thickness, *grades)) in enumerate(found, 1):
            width = {"WIDTH": f"{thickness / np.sin(np.radians(geology.DIP)):.2f}"}
            name = {"CHANNEL": f"L{level}-{number:03d}"}
            yield name | _located(point) | width | _assayed(np.array(grades))


def _true_blocks() -> Iterator[Row]:
    """Thickness and accumulations of the study's blocks, along strike first."""
    rows, columns = np.indices((geology.EXTENT[::-1] / BLOCK).astype(int)).reshape(2, -1)
    for thickness, *grades in geology.blocks(
        (np.column_stack([columns, rows]) + 0.5) * BLOCK, BLOCK
    ):
        yield {"THICKNESS": f"{thickness:.3f}"} | _assayed(thickness * np.array(grades))


def _located(point: Floats) -> Row:
    return dict(zip(("EAST", "NORTH", "ELEVATION"), (f"{it:.2f}" for it in point), strict=True))


def _assayed(grades: Floats) -> Row:
    return {name: f"{it:.{n}f}" for (name, n), it in zip(_DECIMALS.items(), grades, strict=True)}
