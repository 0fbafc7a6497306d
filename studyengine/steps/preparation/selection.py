"""Which composites a variogram or an estimate uses."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from studyengine.geostat.arrays import Integers, Mask
from studyengine.geostat.estimation import Samples
from studyengine.geostat.sampling.coincident import first_coincident
from studyengine.steps.tables import coordinates, floats, is_in, is_known, positions_in


def selected(composites: pa.Table, domain: str | None, sources: Sequence[str] | None) -> Mask:
    """No domain stands for all of them, which still leaves out what is in none."""
    rows = (
        is_known(composites, "domain") if domain is None else is_in(composites, "domain", [domain])
    )
    return rows if sources is None else rows & is_in(composites, "source", sources)


@dataclass(frozen=True)
class Informing:
    samples: Samples
    rows: Integers  # of the composites: the first of those averaged into each sample


def informing(composites: pa.Table, variable: str, rows: Mask, within: float) -> Informing:
    """The chosen composites that have a value, with coincident ones averaged into the first."""
    chosen = np.flatnonzero(rows & is_known(composites, variable))
    table = composites.take(chosen)
    points = coordinates(table)
    leaders, groups = np.unique(first_coincident(points, within), return_inverse=True)
    values = np.bincount(groups, floats(table, variable)) / np.bincount(groups)
    holes = positions_in(table["hole"], table["hole"].unique())
    # A point without a hole name is a hole of its own.
    holes = np.where(holes < 0, len(holes) + np.arange(len(holes)), holes)
    return Informing(Samples(points[leaders], values, holes[leaders]), chosen[leaders])
