"""A Gaussian random field that can be evaluated anywhere."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


class GaussianField:
    """Mean 0, variance 1 and covariance exp(-3h), or exp(-3h²) if `smooth`, with h in ranges.

    It is a sum of cosines, √(2/n) Σ cos(ω·x + φ), whose frequencies ω are drawn from the
    covariance's spectrum (Shinozuka and Jan 1972): normal for the Gaussian covariance, and
    multivariate Cauchy for the exponential. The first range lies along `azimuth`, the second
    across it, and the third is vertical.
    """

    def __init__(
        self,
        seed: int,
        ranges: ArrayLike,
        azimuth: float = 0.0,
        smooth: bool = False,
        waves: int = 600,
    ) -> None:
        random = np.random.RandomState(seed)
        normal = random.normal(size=(waves, 3))
        spectrum = np.sqrt(6) * normal if smooth else 3 * normal / random.normal(size=(waves, 1))
        sine, cosine = np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))
        axes = np.array([[sine, cosine, 0], [cosine, -sine, 0], [0, 0, 1]])
        self._frequencies = (spectrum / np.asarray(ranges) @ axes).T
        self._phases = random.uniform(0, 2 * np.pi, waves)

    def __call__(self, points: Floats) -> Floats:
        sums = [
            np.cos(batch @ self._frequencies + self._phases).sum(axis=1)
            for batch in np.array_split(points, 1 + len(points) // 2000)
        ]
        return np.asarray(np.sqrt(2 / len(self._phases)) * np.concatenate(sums))


def lognormal(scores: Floats, spread: float) -> Floats:
    """Skewed factors of mean 1, from standard normal scores."""
    return np.exp(spread * scores - spread**2 / 2)
