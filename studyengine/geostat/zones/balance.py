"""Keeps a split from favouring one of its sides.

Scores of distances are smoother than a Gaussian field with the same contacts. So the variance that
is simulated between the holes adds to the tails, and swells the smaller side. The cure is to draw
that side's scores towards the cut, until around the holes each side takes as much ground as the
nearest sample would give it. No sample changes side.
"""

import numpy as np

from studyengine.geostat.arrays import Floats
from studyengine.geostat.ellipsoid import Ellipsoid
from studyengine.geostat.estimation import SearchPass
from studyengine.geostat.geometry.points import transformed
from studyengine.geostat.simulation.bands import condition, unconditional
from studyengine.geostat.simulation.streams import Streams
from studyengine.geostat.variography.coregionalization import Coregionalization
from studyengine.geostat.zones.distances import DistanceScores

_PROBES, _DRAWS, _LINES, _NEIGHBORS = 10_000, 16, 100, 16
_REACH = 10  # in spacings of the holes
_LARGEST_SHARE = 0.9  # of the way to the cut


def balanced(
    table: DistanceScores,
    coordinates: Floats,
    distances: Floats,
    weights: Floats,
    metric: Floats,
    spacing: float,
    variogram: Coregionalization,
) -> DistanceScores:
    """`spacing` is that of the holes, in the metric."""
    from scipy.optimize import brentq
    from scipy.spatial import KDTree

    streams, places = Streams(("balance",)), transformed(coordinates, metric)
    random = streams.generator()
    offsets = random.uniform(-0.5, 0.5, (_PROBES, 3)) * spacing * (np.ptp(places, axis=0) > 0)
    around = places[random.choice(len(places), _PROBES, p=weights / weights.sum())] + offsets
    is_second = distances > 0
    wanted = is_second[KDTree(places).query(around)[1]].mean()

    # Kriging is linear, so shrinking one side takes off a share of its kriged margins.
    probes = transformed(around, np.linalg.inv(metric).astype(np.float64))
    points = np.concatenate([coordinates, probes])
    fields = unconditional(points, variogram, _LINES, streams, range(_DRAWS))
    fields = np.concatenate([fields, np.zeros((len(points), 1, 2))], axis=2)
    scores, cut = table(distances), table.threshold
    margins = np.minimum(scores - cut, 0), np.maximum(scores - cut, 0)
    values = np.column_stack([*[scores] * _DRAWS, *margins])[:, None]
    scales = np.linalg.norm(metric, axis=1)
    major, semi_major, minor = _REACH * spacing / scales
    search = SearchPass(
        Ellipsoid((major, semi_major, minor), metric / scales[:, None]), 1, _NEIGHBORS
    )
    data = coordinates, values, np.arange(len(places)), probes
    at_samples, at_probes = np.split(fields, [len(places)])
    found = condition(*data, variogram, [0.0], [search], at_samples, at_probes)
    drawn, first, second = np.split(found.values[:, 0], [_DRAWS, _DRAWS + 1], axis=1)

    def excess(share: float) -> float:
        """A negative share is of the first side."""
        return float(np.mean(drawn - abs(share) * (second if share > 0 else first) > cut) - wanted)

    share = _LARGEST_SHARE * float(np.sign(excess(0)))
    if excess(0) * excess(share) < 0:
        share = round(brentq(excess, 0, share, xtol=1e-4), 3)
    moved = abs(share) * (table.scores - cut) * (share * table.distances > 0)
    return DistanceScores(table.distances, table.scores - moved)
