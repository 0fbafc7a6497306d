"""Open Mining Format, version 1: one volume or one set of points."""

import json
import uuid
import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, BinaryIO

import numpy as np

from studyengine.formats.meshes.omf import SIGNATURE
from studyengine.formats.writers.fields import Field, Points
from studyengine.geostat.arrays import Floats
from studyengine.geostat.geometry.grid import Grid

_OPENING = SIGNATURE + b"OMF-v0.9.0".ljust(32, b"\0")
_HEADER_BYTES = 60
_ZERO = [0.0, 0.0, 0.0]


@dataclass(frozen=True)
class Project:
    name: str
    element: str
    description: str
    length_unit: str
    created: datetime  # UTC


def write_omf(
    file: BinaryIO, project: Project, shape: Grid | Points, fields: Sequence[Field]
) -> None:
    """The fields of a grid have k fastest, then j: the reverse of GSLIB and VTK."""
    file.write(bytes(_HEADER_BYTES))
    objects = _Objects(file, project)
    if isinstance(shape, Grid):
        kind, subtype, location = "VolumeElement", "volume", "cells"
        geometry = objects.grid(shape)
    else:
        kind, subtype, location = "PointSetElement", "point", "vertices"
        vertices = objects.array("Vector3Array", shape.chunks(), "<f8")
        geometry = objects.add("PointSetGeometry", origin=_ZERO, vertices=vertices)
    element = objects.add(
        kind,
        name=project.element,
        description="",
        subtype=subtype,
        color=[128, 128, 128],
        geometry=geometry,
        data=[objects.data(field, location) for field in fields],
    )
    root = objects.add(
        "Project",
        name=project.name,
        description=project.description,
        author="",
        revision="",
        units=project.length_unit,
        origin=_ZERO,
        elements=[element],
    )
    start = file.tell()
    file.write(json.dumps(objects.by_key).encode())
    file.seek(0)
    file.write(_OPENING + uuid.UUID(root).bytes + start.to_bytes(8, "little"))


class _Objects:
    def __init__(self, file: BinaryIO, project: Project) -> None:
        self.by_key: dict[str, dict[str, Any]] = {}
        self._file = file
        # Keys follow from the description, so that the same export gives the same bytes.
        self._namespace = uuid.uuid5(uuid.NAMESPACE_OID, project.description)
        time = f"{project.created:%Y-%m-%dT%H:%M:%SZ}"
        self._dates = {"date_created": time, "date_modified": time}

    def add(self, kind: str, **properties: Any) -> str:
        key = str(uuid.uuid5(self._namespace, str(len(self.by_key))))
        self.by_key[key] = {"__class__": kind, **self._dates, **properties}
        return key

    def array(self, kind: str, chunks: Iterable[Floats], dtype: str) -> str:
        start, packer = self._file.tell(), zlib.compressobj(1)
        for chunk in chunks:
            self._file.write(packer.compress(chunk.astype(dtype).tobytes()))
        self._file.write(packer.flush())
        place = {"start": start, "length": self._file.tell() - start, "dtype": dtype}
        return self.add(kind, array=place)

    def grid(self, grid: Grid) -> str:
        sides: dict[str, list[float]] = {}
        for name, axis, size, count in zip("uvw", grid.axes, grid.size, grid.count, strict=True):
            sides |= {f"axis_{name}": axis.tolist(), f"tensor_{name}": [size] * count}
        return self.add("VolumeGridGeometry", origin=list(grid.origin), **sides)

    def data(self, field: Field, location: str) -> str:
        about = {"name": field.name, "description": field.unit, "location": location}
        if not field.labels:
            values = self.array("ScalarArray", field.chunks(), "<f8")
            return self.add("ScalarData", array=values, **about)
        labels = self.add("StringArray", array=list(field.labels))
        legend = self.add("Legend", name=field.name, description="", values=labels)
        # A legend counts from 0, and -1 is missing.
        places = (np.nan_to_num(chunk) - 1 for chunk in field.chunks())
        values = self.array("ScalarArray", places, "<i8")
        return self.add("MappedData", array=values, legends=[legend], **about)
