"""Doubts about values. A guard raises them, so that they come together with the other stops."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault
from studyengine.geostat.arrays import Floats
from studyengine.steps.data.cells import Cells
from studyengine.steps.guard import Guard
from studyengine.steps.step import Context, Step
from studyengine.steps.tables import rows_table

DOUBTS = "doubts about values"


class _Doubt(NamedTuple):
    message: str
    remedy: str
    file: str | None
    line: int | None


class GuardValues(Guard):
    """Whatever runs the reading must run this too, or its figures would rest on stand-ins."""

    reading: Step

    @property
    def title(self) -> str:
        return "check the values"

    def stops(self, context: Context) -> Iterator[Fault]:
        return doubts_in(context.table(self.reading, DOUBTS))


def doubts_table(faults: list[Fault]) -> pa.Table:
    doubts = (_Doubt(fault.message, fault.remedy, fault.file, fault.line) for fault in faults)
    return rows_table(_Doubt, doubts)


def doubts_in(table: pa.Table) -> Iterator[Fault]:
    return (Fault(**row) for row in table.to_pylist())


def with_stand_ins(cells: Cells, values: Floats) -> Floats:
    """A doubted cell takes the lesser of its neighbours, or else the column's least value.

    So it makes neither a gap nor ore, at which another guard might stop.
    """
    if not cells.doubted.any():
        return values
    trusted = np.pad(np.where(cells.trusted, values, np.nan), 1, constant_values=np.nan)
    if np.isnan(trusted).all():
        cells.source.log.faults += cells.source.log.doubts
        return values
    beside = np.nan_to_num(np.fmin(trusted[:-2], trusted[2:]), nan=np.nanmin(trusted))
    return np.where(cells.doubted, beside, values)
