"""How much of each piece of core lies in or beside the grid."""

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.geometry.desurvey import Traces
from studyengine.geostat.geometry.grid import Grid
from studyengine.geostat.sampling.downhole import Spans

_MARGIN = 0.5  # of a block


def shares_near(grid: Grid, traces: Traces, pieces: Spans) -> Floats:
    """Each piece is taken as straight, and clipped between each pair of the grid's faces."""
    tops = grid.places(traces.positions(pieces.holes, pieces.tops))
    steps = grid.places(traces.positions(pieces.holes, pieces.bottoms)) - tops
    steps[steps == 0] = 1e-12
    low, high = (-_MARGIN - tops) / steps, (np.add(grid.count, _MARGIN) - tops) / steps
    enters, leaves = np.minimum(low, high).max(axis=1), np.maximum(low, high).min(axis=1)
    return np.asarray(np.maximum(np.clip(leaves, 0, 1) - np.clip(enters, 0, 1), 0))
