"""Meshes of the true shapes. The two solids share the triangles of their contact."""

from collections.abc import Callable

import numpy as np

from synthetic.field import Floats
from synthetic.files import Mesh, triangulate
from synthetic.porphyry import geology

Horizon = Callable[[Floats], Floats]

_SPOKES, _RINGS = 48, 12
_ANGLES = 2 * np.pi * np.arange(_SPOKES) / _SPOKES


def topography() -> Mesh:
    steps = np.linspace(-1188, 1188, 67)
    x, y = np.meshgrid(steps, steps)
    vertices = geology.CENTRE + np.column_stack([x.ravel(), y.ravel(), 0 * x.ravel()])
    return _drape(vertices, geology.topography), triangulate(np.arange(x.size).reshape(x.shape))


def solid(top: Horizon, bottom: Horizon, levels: int) -> Mesh:
    """The stock between two horizons: rings from the top's centre, down the wall and back in."""
    upper, lower = _cap(top), _cap(bottom)
    elevations = np.linspace(upper[-1][:, 2], lower[-1][:, 2], levels + 1)[1:-1]
    rings = np.concatenate([*upper, *(geology.wall(_ANGLES, z) for z in elevations), *lower[::-1]])
    # The first and the last ring each shrink to one vertex.
    vertices = rings[_SPOKES - 1 : 1 - _SPOKES]
    grid = np.clip(np.arange(len(rings)) - _SPOKES + 1, 0, len(vertices) - 1).reshape(-1, _SPOKES)
    grid = np.column_stack([grid, grid[:, 0]])
    # The bottom is cut as a top would be, then turned over, so that it fits the solid below.
    underside = triangulate(grid[: -_RINGS - 2 : -1])[:, ::-1]
    triangles = np.concatenate([triangulate(grid[:-_RINGS]), underside])
    return vertices, triangles[np.diff(np.sort(triangles), axis=1).all(axis=1)]


def _cap(horizon: Horizon) -> list[Floats]:
    """Rings on a horizon, from the stock's axis out to its wall."""
    rim = geology.wall(_ANGLES, np.full(_SPOKES, geology.CENTRE[2]))
    for _ in range(20):
        rim = geology.wall(_ANGLES, horizon(rim))
    shares = np.linspace(0, 1, _RINGS + 1)
    return [_drape(geology.CENTRE + share * (rim - geology.CENTRE), horizon) for share in shares]


def _drape(points: Floats, horizon: Horizon) -> Floats:
    return np.column_stack([points[:, :2], horizon(points)])
