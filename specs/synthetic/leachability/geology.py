"""The truth: a blanket of secondary sulphides between a leached cap and primary ore."""

import numpy as np
from numpy.typing import NDArray

from synthetic.field import Floats, GaussianField, lognormal

CENTRE = np.array([356_250.0, 7_312_200.0, 2_500.0])
ZONES = np.array(["LEACHED", "STRONG", "WEAK", "TRANSITION", "PRIMARY"])
MINERALS = ("chalcocite", "covellite", "chalcopyrite")
ASSAYS = ("cut", "cucn", "cufe")
COPPER = np.array([0.798, 0.665, 0.346])
# The share of each mineral's copper that each assay finds.
SOLUBILITY = np.array([[1, 1, 1], [0.99, 0.96, 0.094], [0.51, 0.035, 0.046]])

# Per cent of each mineral, by zone.
_MEANS = np.array(
    [
        [0.02, 0.01, 0.10],
        [0.85, 0.05, 0.50],
        [0.68, 0.12, 0.58],
        [0.05, 0.015, 1.15],
        [0.02, 0.005, 1.20],
    ]
)
_SPREADS = np.array([0.45, 0.9, 0.45])
_RELIEF = [GaussianField(600 + n, [420, 420, 1e6], smooth=True, waves=100) for n in range(3)]
_STOCKWORK = GaussianField(610, [220, 220, 110], waves=300)
_OWN = [GaussianField(611 + n, [170, 170, 70], waves=300) for n in range(3)]


def topography(points: Floats) -> Floats:
    return CENTRE[2] + 6 * _RELIEF[0](_in_plan(points))


def bases(points: Floats) -> Floats:
    """The elevation of the base of each zone but the last."""
    top = CENTRE[2] - 40 + 6 * _RELIEF[1](_in_plan(points))
    thickness = 75 * lognormal(_RELIEF[2](_in_plan(points)), 0.18)
    return top[:, None] - np.outer(thickness, [0, 0.55, 1, 1.3])


def zones(points: Floats) -> NDArray[np.int64]:
    """Positions in `ZONES`."""
    return np.asarray(np.sum(points[:, 2:] < bases(points), axis=1))


def minerals(points: Floats) -> Floats:
    """All follow the stockwork, and each varies on its own besides: covellite in patches."""
    local = points - CENTRE
    scores = np.column_stack([0.7 * _STOCKWORK(local) + 0.714 * own(local) for own in _OWN])
    return np.asarray(_MEANS[zones(points)] * np.exp(_SPREADS * scores - _SPREADS**2 / 2))


def grades(contents: Floats) -> Floats:
    """Total, cyanide-soluble and ferric-soluble copper."""
    return np.asarray(contents @ (SOLUBILITY * COPPER).T)


def block_minerals(centres: Floats, size: Floats) -> Floats:
    """Means over 3 × 3 × 3 points."""
    offsets = (np.indices((3, 3, 3)).reshape(3, -1).T - 1) / 3 * size
    points = (centres[:, None] + offsets).reshape(-1, 3)
    return np.asarray(minerals(points).reshape(len(centres), -1, 3).mean(axis=1))


def _in_plan(points: Floats) -> Floats:
    return (points - CENTRE) * [1, 1, 0]
