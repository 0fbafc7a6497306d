"""The drill programme: sections 100 m apart, then infill to 50 m in the core."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from numpy.random import RandomState

from synthetic.field import Floats
from synthetic.porphyry import geology

_STEP = 0.5
TWINNED = "SP027"


@dataclass(frozen=True)
class Hole:
    """A hole that drifts steadily: its azimuth and dip change at a slowly varying rate."""

    name: str
    campaign: str
    collar: Floats
    depths: Floats  # of the survey stations, the last at the end of the hole
    azimuths: Floats
    dips: Floats

    @property
    def length(self) -> float:
        return float(self.depths[-1])

    def positions(self, depths: Floats) -> Floats:
        """By adding up short straight steps."""
        nodes = np.arange(0, self.length + _STEP, _STEP)
        azimuths = np.radians(np.interp(nodes[1:] - _STEP / 2, self.depths, self.azimuths))
        dips = np.radians(np.interp(nodes[1:] - _STEP / 2, self.depths, self.dips))
        steps = [np.sin(azimuths) * np.cos(dips), np.cos(azimuths) * np.cos(dips), np.sin(dips)]
        offsets = [np.interp(depths, nodes, np.r_[0, _STEP * np.cumsum(step)]) for step in steps]
        return np.asarray(self.collar + np.column_stack(offsets))


def drill() -> list[Hole]:
    random = RandomState(100)
    holes: list[Hole] = []
    for campaign, along, across in _targets():
        name = f"SP{len(holes) + 1:03d}"
        holes.append(_hole(random, name, campaign, along, across))
    original = next(hole for hole in holes if hole.name == TWINNED)
    beside = original.collar + 3 * geology.ALONG
    return [*holes, replace(original, name=f"{TWINNED}T", campaign="twin", collar=beside)]


def _targets() -> list[tuple[str, int, int]]:
    """Where each hole is meant to be 170 m below the surface, along and across the strike."""
    wide = [
        (along, across)
        for along, across in product(range(-400, 401, 100), range(-300, 301, 100))
        if np.hypot(along / geology.HALF_LENGTH, across / geology.HALF_WIDTH) < 1.1
    ]
    close = [
        (along, across)
        for along, across in product(range(-250, 251, 50), range(-150, 151, 50))
        if np.hypot(along / 270, across / 190) < 1 and (along, across) not in wide
    ]
    return [("discovery", *place) for place in wide] + [("infill", *place) for place in close]


def _hole(random: RandomState, name: str, campaign: str, along: float, across: float) -> Hole:
    # Holes lean to the south-east, apart from one section of scissor holes and a few steep ones.
    lean = -1 if along == 200 else 1
    dip = -85.0 if random.uniform() < 0.1 else random.normal(-66, 2)
    setback = lean * 170 / np.tan(np.radians(-dip))
    collar = geology.CENTRE + (along + random.normal(0, 5)) * geology.ALONG
    collar += (across - setback + random.normal(0, 7)) * geology.ACROSS
    collar[2] = geology.topography(collar[None])[0]

    # The wide holes go for the floor of the stock, a little less keenly on its lean margins.
    outward = np.hypot(along / geology.HALF_LENGTH, across / geology.HALF_WIDTH)
    planned = 310 if campaign == "infill" else 470 - 80 * outward
    length = 2 * round(random.normal(planned, 30) / 2)
    depths = np.r_[np.arange(0.0, length - 10, 30), length]
    spans = np.diff(depths, prepend=0) / 100
    swing = np.cumsum(spans * random.normal(random.normal(1.5, 1.5), 1.5, len(depths)))
    lift = np.cumsum(spans * random.normal(random.normal(1.0, 0.6), 0.8, len(depths)))
    azimuth = geology.STRIKE + 180 - 90 * lean + random.normal(0, 3)
    return Hole(name, campaign, collar, depths, azimuth + swing, dip + lift)
