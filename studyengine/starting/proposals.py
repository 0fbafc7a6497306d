"""Lengths and sizes taken from the data: the composites, and the sections that come next."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from studyengine.formats.tables.unit_names import length_unit_in
from studyengine.geostat.arrays import Floats
from studyengine.starting.inventory import Table
from studyengine.starting.lines import Entry
from studyengine.starting.variables import subjects

_MOST_BLOCKS = 500_000  # so that a first estimate is quick


def length_unit_entry(tables: Sequence[Table]) -> Entry:
    """Written only where headers say it: feet taken for metres multiply the tonnes by 35."""
    said = {
        unit: header
        for table in tables
        for key, header in table.columns.items()
        for label in table.cells.labels(header)
        if key != "hole" and (unit := length_unit_in(label))
    }
    if len(said) == 1:
        ((unit, header),) = said.items()
        return Entry("length_unit", unit, [f"GUESS: from the header '{header}', for all lengths."])
    note = (
        "CHECK: headers name both metres and feet. Convert the tables to one unit."
        if said
        else "The files do not say whether lengths are in m or ft. Tonnes need it."
    )
    return Entry("length_unit", "m", [note], active=False)


def composite_length(intervals: Sequence[Table]) -> Entry | None:
    """A length that splits few of the samples."""
    table = max(intervals, key=lambda table: (bool(subjects(table)), len(table)))
    lengths = table.values("to") - table.values("from")
    if not len(lengths := lengths[lengths > 0]):
        return None
    middle, upper = np.quantile(lengths, [0.5, 0.75], method="lower")
    note = (
        f"GUESS: the median interval in {table.label} is {middle:.3g} long, and three quarters "
        f"are {upper:.3g} or less. Half a bench is also usual."
    )
    return Entry("composites", {"length": max(float(f"{upper:.2g}"), 0.01)}, [note])


def next_sections(samples: Floats, sites: Floats, grade: str, length: float) -> Iterator[Entry]:
    """Commented out. `sites` are the holes or the points in plan, which give the spacing."""
    from scipy.spatial import KDTree

    sites = np.unique(sites, axis=0)
    if len(sites) < 2 or not len(samples):
        return
    # The third neighbour: twins and fans share a site, and the edge of a grid has no fourth.
    apart = float(np.median(KDTree(sites).query(sites, min(4, len(sites)))[0][:, -1]))
    spacing = _rounded(apart)
    low, high = samples.min(axis=0), samples.max(axis=0)
    side = _rounded(spacing / 2)
    size = np.array([side, side, min(side, _rounded(5 * length)) if length else side])[: len(low)]
    while np.prod((high - low) / size + 1) > _MOST_BLOCKS:
        size *= 2
    origin = np.floor(low / size) * size
    grid = {"origin": origin, "size": size, "count": np.floor((high - origin) / size) + 1}
    cell = [spacing, spacing, float(size[-1])][: len(low)]

    def section(key: str, note: str, **entries: object) -> Entry:
        return Entry(key, None, [note], [Entry(*item) for item in entries.items()], active=False)

    yield section(
        "declustering",
        f"Samples are about {float(f'{apart:.2g}'):g} apart in plan.",
        method="cell",
        size=cell,
    )
    yield section(
        "block_model",
        "Covers the samples. For tonnes add density, in t/m3"
        + (", and thickness." if len(low) == 2 else "."),
        **{key: vector.tolist() for key, vector in grid.items()},
    )
    experimental = {"lag": side, "lags": 12, "directions": {"all": {"azimuth": 0, "tolerance": 90}}}
    yield section(
        "variograms",
        "Look at this in the report, then give it a model.",
        **{grade: {"variable": grade, "experimental": experimental}},
    )
    yield section(
        "searches",
        "A sphere of three times the spacing, until the variograms say better.",
        first={"radii": 3 * spacing, "min_samples": 4, "max_samples": 16},
    )
    yield section(
        "estimators",
        "A first look, which needs no variogram model.",
        **{f"{grade}_id": {"method": "inverse_distance", "variable": grade, "passes": ["first"]}},
    )


def _rounded(length: float) -> float:
    """To 1, 2, 2.5 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(length))
    return power * min((1, 2, 2.5, 5, 10), key=lambda step: abs(math.log(step * power / length)))
