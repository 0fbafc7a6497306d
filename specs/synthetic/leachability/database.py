"""Vertical holes through the deposit, as a laboratory and a logger would report them."""

from collections.abc import Iterator
from itertools import groupby, product
from pathlib import Path

import numpy as np
from numpy.random import RandomState

from synthetic.field import Floats, lognormal
from synthetic.files import Row, write_table
from synthetic.leachability import geology

_SAMPLE = 2.5
# Hole and depth of the samples whose total and cyanide-soluble copper changed places.
SWAPPED = (("LX014", 70.0), ("LX048", 85.0), ("LX071", 65.0))


def write(folder: Path) -> None:
    random = RandomState(620)
    tables: dict[str, list[Row]] = {"collars": [], "assays": [], "zones": []}
    places = _places()
    # The first campaign, a quarter of the holes, was assayed for total copper alone.
    early = random.permutation(len(places)) < len(places) / 4
    for number, place in enumerate(places):
        name = f"LX{number + 1:03d}"
        collar = geology.CENTRE + np.append(place + random.normal(0, 5, 2), 0)
        collar[2] = geology.topography(collar[None])[0]
        tops = np.arange(0, random.normal(195, 10), _SAMPLE)
        points = collar - np.outer(tops + _SAMPLE / 2, [0, 0, 1])
        at = dict(zip(("EAST", "NORTH", "ELEVATION"), (f"{it:.2f}" for it in collar), strict=True))
        course = {"DEPTH": f"{tops[-1] + _SAMPLE:g}", "AZIMUTH": "0", "DIP": "-90"}
        tables["collars"].append({"HOLE": name, **at, **course})
        tables["assays"] += _assays(random, name, tops, points, early[number])
        tables["zones"] += _logs(name, tops, points)
    folder.mkdir(parents=True, exist_ok=True)
    for table, rows in tables.items():
        write_table(folder / f"{table}.csv", rows)


def _places() -> Floats:
    """A 70 m grid, with a hole in the middle of each square of the core."""
    wide = product(range(-245, 246, 70), range(-210, 211, 70))
    infill = product(range(-140, 141, 70), range(-105, 106, 70))
    return np.array([*wide, *infill], dtype=float)


def _assays(
    random: RandomState, hole: str, tops: Floats, points: Floats, total_only: bool
) -> Iterator[Row]:
    # Veinlets make each piece of core differ from its surroundings; then the laboratory errs.
    core = geology.minerals(points) * lognormal(random.normal(size=points.shape), 0.2)
    results = geology.grades(core) * lognormal(random.normal(size=points.shape), 0.025)
    for top, (total, cyanide, ferric) in zip(tops, results, strict=True):
        if (hole, top) in SWAPPED:
            total, cyanide = cyanide, total
        leach = ("", "") if total_only else (f"{cyanide:.3f}", f"{ferric:.3f}")
        span = {"HOLE": hole, "FROM": f"{top:g}", "TO": f"{top + _SAMPLE:g}"}
        yield span | {"CuT": f"{total:.3f}", "CuCN": leach[0], "CuFe": leach[1]}


def _logs(hole: str, tops: Floats, points: Floats) -> Iterator[Row]:
    for zone, run in groupby(zip(geology.zones(points), tops, strict=True), lambda it: it[0]):
        depths = [top for _, top in run]
        span = {"FROM": f"{depths[0]:g}", "TO": f"{depths[-1] + _SAMPLE:g}"}
        yield {"HOLE": hole, **span, "ZONE": str(geology.ZONES[zone])}
