"""Minerals from assays.

Assay a is Σ over minerals of content × metal fraction × solubility in a. So a row of assays is
`responses @ contents`, where `responses` has a row to an assay and a column to a mineral.
"""

import numpy as np

from studyengine.geostat.arrays import Floats, Mask

# A misfit below this share of the assays is rounding.
_EXACT = 1e-6


def unmix(responses: Floats, assays: Floats) -> Floats:
    """The contents, none negative, that come closest to each row in the least-squares sense.

    A row that lacks an assay has no contents.
    """
    from scipy.optimize import nnls

    contents = assays @ np.linalg.pinv(responses).T
    # The free solution is also the constrained one wherever it has no negative part.
    for row in np.flatnonzero((contents < 0).any(axis=1)):
        contents[row] = nnls(responses, assays[row])[0]
    return np.asarray(contents)


def misfits(responses: Floats, assays: Floats) -> Floats:
    """What the closest mix gives for each assay, less the assay."""
    return np.asarray(unmix(responses, assays) @ responses.T - assays)


def is_unexplained(misfit: Floats, assays: Floats) -> Mask:
    """The rows that no mix of the minerals gives."""
    return np.asarray(np.linalg.norm(misfit, axis=1) > _EXACT * np.linalg.norm(assays, axis=1))


def regress(contents: Floats, assays: Floats) -> tuple[Floats, Floats]:
    """Responses by least squares through the origin, and each assay's R² about its mean."""
    responses = np.linalg.lstsq(contents, assays, rcond=None)[0].T
    left = np.mean((contents @ responses.T - assays) ** 2, axis=0)
    spread = np.where(np.ptp(assays, axis=0) > 0, assays.var(axis=0), np.nan)
    return np.asarray(responses), 1 - left / spread
