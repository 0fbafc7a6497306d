"""What the surveyor, the logger and the laboratory record of each hole."""

from itertools import pairwise

import numpy as np
from numpy.random import RandomState

from synthetic.field import Floats, lognormal
from synthetic.files import Row
from synthetic.porphyry import geology
from synthetic.porphyry.drilling import Hole

_COLUMNS = {"cu": "CU_PCT", "mo": "MO_PPM", "au": "AU_GPT"}
_DECIMALS = {"cu": 2, "mo": 0, "au": 2}
# Standard deviations of the logarithm. Veinlets make one piece of core differ from the rock
# around it, in all metals together; crushing and assaying add a smaller error to each.
_VEINLETS = {"cu": 0.30, "mo": 0.40, "au": 0.35}
_LABORATORY = {"cu": 0.05, "mo": 0.12, "au": 0.14}
_CERTIFIED = {
    "STD-LOW": {"cu": 0.25, "mo": 60.0, "au": 0.12},
    "STD-MID": {"cu": 0.60, "mo": 150.0, "au": 0.30},
    "STD-HIGH": {"cu": 1.40, "mo": 400.0, "au": 0.80},
}


def collars(hole: Hole) -> list[Row]:
    x, y, z = (f"{value:.2f}" for value in hole.collar)
    place = {"HOLE": hole.name, "EAST": x, "NORTH": y, "ELEVATION": z}
    return [place | {"DEPTH": f"{hole.length:g}", "CAMPAIGN": hole.campaign}]


def surveys(hole: Hole) -> list[Row]:
    return [
        {"HOLE": hole.name, "DEPTH": f"{at:g}", "AZIMUTH": f"{azimuth:.1f}", "DIP": f"{dip:.1f}"}
        for at, azimuth, dip in zip(hole.depths, hole.azimuths, hole.dips, strict=True)
    ]


def log(hole: Hole) -> list[Row]:
    """Lithology and mineral zone, to the nearest sample boundary."""
    points = hole.positions(np.arange(1, hole.length, 2))
    rocks, zones = geology.lithology(points), geology.zone(points)
    changes = 1 + np.flatnonzero((rocks[1:] != rocks[:-1]) | (zones[1:] != zones[:-1]))
    return [
        _interval(hole, 2 * top, 2 * bottom) | {"LITHOLOGY": rocks[top], "ZONE": zones[top]}
        for top, bottom in pairwise([0, *changes, len(points)])
    ]


def densities(hole: Hole, random: RandomState) -> list[Row]:
    """One 2 m sample in twenty is weighed in air and in water."""
    tops = np.arange(30, hole.length - 2, 40)
    values = geology.density(hole.positions(tops + 1)) + random.normal(0, 0.04, len(tops))
    return [
        _interval(hole, top, top + 2) | {"DENSITY": f"{value:.2f}"}
        for top, value in zip(tops, values, strict=True)
    ]


def assays(hole: Hole, random: RandomState) -> tuple[list[Row], list[Row]]:
    """Samples of 2 m below the gravel, and a coarse duplicate of one in forty."""
    tops = np.arange(0, hole.length, 2)
    tops = tops[geology.zone(hole.positions(tops + 1)) != "gravel"]
    veinlets = random.normal(size=len(tops))
    core = {
        metal: values
        * lognormal(0.8 * veinlets + 0.6 * random.normal(size=len(tops)), _VEINLETS[metal])
        for metal, values in geology.grades(hole.positions(tops + 1)).items()
    }
    places = [_interval(hole, top, top + 2) for top in tops]
    first, second = _assay(core, random), _assay(core, random)
    originals = [place | result for place, result in zip(places, first, strict=True)]
    duplicates = [
        originals[sample] | {f"{column}_DUP": text for column, text in second[sample].items()}
        for sample in range(20, len(tops), 40)
    ]
    return originals, duplicates


def standards(hole: Hole, random: RandomState) -> list[Row]:
    """Each hole is one batch, with one of each reference material."""
    rows = []
    for name, certified in _CERTIFIED.items():
        pulp = {metal: np.array([value]) for metal, value in certified.items()}
        expected = {f"{_COLUMNS[metal]}_CERT": f"{value:g}" for metal, value in certified.items()}
        # A reference material is milled fine, so it repeats better than crushed core.
        result = _assay(pulp, random, error=0.4)[0]
        rows.append({"BATCH": hole.name, "STANDARD": name} | result | expected)
    return rows


def blanks(hole: Hole, random: RandomState) -> list[Row]:
    """Barren quartz, with a trace carried over from the sample crushed before it."""
    carried = lognormal(random.normal(size=2), 0.8)
    quartz = {"cu": 0.004 * carried, "mo": 1.0 * carried, "au": 0.002 * carried}
    return [{"BATCH": hole.name} | result for result in _assay(quartz, random)]


def _assay(grades: dict[str, Floats], random: RandomState, error: float = 1.0) -> list[Row]:
    columns = [
        [
            _reported(value, _DECIMALS[metal])
            for value in true * lognormal(random.normal(size=len(true)), error * _LABORATORY[metal])
        ]
        for metal, true in grades.items()
    ]
    names = [_COLUMNS[metal] for metal in grades]
    return [dict(zip(names, cells, strict=True)) for cells in zip(*columns, strict=True)]


def _reported(value: float, decimals: int) -> str:
    limit = 10.0**-decimals
    return f"<{limit:g}" if value < limit else f"{value:.{decimals}f}"


def _interval(hole: Hole, top: float, bottom: float) -> Row:
    return {"HOLE": hole.name, "FROM": f"{top:g}", "TO": f"{bottom:g}"}
