"""Findings on samples that lie at the same place."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from studyengine.findings import Finding
from studyengine.formats.input_file import file_name
from studyengine.geostat.sampling.coincident import first_coincident
from studyengine.steps.data.located import FILE, ROW
from studyengine.steps.tables import coordinates


def coincident_findings(samples: pa.Table, within: float) -> Iterator[Finding]:
    """One finding for each pair of holes that meet, and one for each point without a hole."""
    first = first_coincident(coordinates(samples), within)
    later = np.flatnonzero(first != np.arange(len(first)))
    places = samples.select(["hole", FILE, ROW])
    pairs = zip(places.take(later).to_pylist(), places.take(first[later]).to_pylist(), strict=True)
    groups: dict[object, list[tuple[dict[str, str], dict[str, str]]]] = {}
    for own, other in pairs:
        key = (own["hole"] or (own[FILE], own[ROW]), other["hole"])
        groups.setdefault(key, []).append((own, other))
    for (own, other), *rest in groups.values():
        place = f"{file_name(other[FILE])}:{other[ROW]}" + (
            f" ({other['hole']})" if other["hole"] else ""
        )
        yield Finding(
            "warning",
            "coincident_samples",
            "{count:# sample lies|# samples lie} at the place of another, such as {other}. "
            "For estimation, those in one domain are averaged.",
            {"other": place},
            file=own[FILE],
            row=int(own[ROW]),
            hole=own["hole"],
            count=1 + len(rest),
        )


def coincident_composites(composites: pa.Table, within: float) -> Iterator[Finding]:
    first = first_coincident(coordinates(composites), within)
    if count := int(np.sum(first != np.arange(len(first)))):
        wording = "{count:# composite was|# composites were} averaged into another at its place."
        yield Finding("note", "coincident_samples", wording, count=count)
