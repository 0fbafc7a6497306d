"""An open mesh seen from above, such as topography."""

from studyengine.geostat.arrays import Floats, Integers
from studyengine.geostat.geometry.triangle_index import TriangleIndex


class Surface:
    def __init__(self, vertices: Floats, triangles: Integers) -> None:
        if not len(triangles):
            raise ValueError("A surface needs at least one triangle.")
        self._index = TriangleIndex(vertices[triangles])

    def elevation(self, points: Floats) -> Floats:
        """Z of the surface at each point's X and Y: the highest where it folds, NaN off it."""
        return self._index.highest(points)
