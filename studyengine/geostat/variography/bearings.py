"""The bearings of a set of pairs, summed up by the mean of h·hᵀ over their separations h."""

import numpy as np

from studyengine.geostat.arrays import Floats

_PHI = (1 + 5**0.5) / 2

# The sixteen axes of an icosahedron and its dual, over which the mean of u·uᵀ is I/3.
_EVEN = np.array(
    [
        *(
            np.roll([0, sign * a, b], turn)
            for a, b in ((_PHI, 1), (1 / _PHI, _PHI))
            for sign in (1, -1)
            for turn in range(3)
        ),
        *([1, a, b] for a in (1, -1) for b in (1, -1)),
    ]
)
_EVEN /= np.linalg.norm(_EVEN, axis=1, keepdims=True)


def bearings(moments: Floats) -> tuple[Floats, Floats]:
    """Unit vectors [..., 16, 3] and their shares [..., 16], with the moments M of [..., 3, 3].

    Even axes u become √M·u, each with a share in proportion to its squared length.
    """
    values, vectors = np.linalg.eigh(moments)
    roots = np.sqrt(np.maximum(values, 1e-12 * values[..., -1:]))
    stretched = _EVEN @ (vectors * roots[..., None, :]) @ np.swapaxes(vectors, -1, -2)
    squares = np.square(stretched).sum(axis=-1)
    return stretched / np.sqrt(squares)[..., None], squares / squares.sum(axis=-1, keepdims=True)
