"""The blocks within each of a file's named polygons."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from studyengine.faults import Fault, SpecPath, StudyError
from studyengine.formats.input_file import InputFile
from studyengine.formats.polygons import read_named_polygons
from studyengine.geostat.arrays import Floats
from studyengine.geostat.geometry.benches import Benches
from studyengine.geostat.geometry.shapes.polygon import Polygon
from studyengine.spec.sections.volumes.block_groups import NamedPolygons
from studyengine.steps.domains.sources import checked_polygon

_ABOVE_THE_TOE = {"toe": 0.0, "middle": 0.5, "crest": 1.0}
_MOST_OFF = 0.25  # of a bench: any farther is nearer to another meaning of drawn_at


def prisms(
    file: InputFile, options: NamedPolygons, benches: Benches, path: SpecPath
) -> Iterator[tuple[str, float, float, Polygon]]:
    """Each name with a bottom, a top and its outline between them, in the file's order."""
    step = benches.height / 2 if options.is_on_benches else 0.0
    for name, rings in read_named_polygons(file, options, step).items():
        levels = defaultdict(list)
        for ring in rings:
            levels[_span(name, ring, options, benches, path)].append(ring[:, :2])
        for (bottom, top), own in levels.items():
            yield name, bottom, top, checked_polygon(own, path)


def _span(
    name: str, ring: Floats, options: NamedPolygons, benches: Benches, path: SpecPath
) -> tuple[float, float]:
    if options.bottom:
        bottom, top = ring[0, 2:]
        if bottom >= top:
            message = f"the bottom of '{name}', {bottom:g}, is not below its top, {top:g}"
            raise StudyError(Fault(message, "Check the two columns.", path=(*path, "bottom")))
        return bottom, top
    if not options.is_on_benches:
        return -np.inf, np.inf
    places = benches.places(ring[:, 2]) - _ABOVE_THE_TOE[str(options.drawn_at)]
    number = round(float(np.median(places)))
    toe, off = benches.floor + number * benches.height, abs(places - number)
    if off.max() > _MOST_OFF:
        message = (
            f"'{name}' has a vertex at elevation {ring[off.argmax(), 2]:g}, which is not at the "
            f"{options.drawn_at} of its bench, from {toe:g} to {toe + benches.height:g}"
        )
        remedy = "Check drawn_at, and block_model's origin and bench_height."
        raise StudyError(Fault(message, remedy, path=(*path, "drawn_at")))
    return toe, toe + benches.height
