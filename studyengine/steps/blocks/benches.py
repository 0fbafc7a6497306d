"""Doubts about the bench that a sample is in."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.geometry.benches import Benches
from studyengine.steps.tables import floats, is_known

_NEAR = 0.15  # of a bench: more than a floor is usually off its design


def between_benches(benches: Benches, samples: pa.Table, name: str) -> Iterator[Finding]:
    """A point so near a toe is mostly a collar, whose hole samples the bench below."""
    elevations = floats(samples, "z")[~is_known(samples, "depth_from")]
    places = benches.places(elevations)
    if len(doubtful := elevations[abs(places - np.round(places)) < _NEAR]):
        yield Finding(
            "warning",
            "samples_between_benches",
            "{count:# sample is|# samples are} at or near the limit of two benches, as at "
            "elevation {z:,g}, and may be in the wrong one for {name}. A sample's z is its "
            "middle, not its collar.",
            {"name": name, "z": float(doubtful[0])},
            count=len(doubtful),
        )
