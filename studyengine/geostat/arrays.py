"""Array types. Coordinates are always (n, 3): X east, Y north, Z up, and Z = 0 in a 2-D study."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Mask = NDArray[np.bool_]

# Told how many more items are done.
Advance = Callable[[int], None]
