"""One table's column of a numeric variable: what each cell is, before anything is replaced."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np

from studyengine.findings import Severity
from studyengine.formats.tables import Numbers
from studyengine.formats.tables.unit_names import GRADE_WORDS, SIZE_WORDS, words
from studyengine.geostat.arrays import Mask
from studyengine.spec.sections.samples.variables import Variable
from studyengine.steps.data.missing_codes import Codes, usual_codes
from studyengine.steps.data.source import Source
from studyengine.units import converter, is_tonnes_per_cubic_metre, mass_fraction

_DENSITY_NAMES = {"density", "densidad", "densidade", "sg"}
# Loss on ignition and net acid are stated as grades are, and can be negative.
_SIGNED_NAMES = {"loi", "loi1000", "ppc", "pxc", "ppi", "pf", "napp", "nnp", "nag", "abp"}
# The sum of the oxides, and the core recovered, often pass 100%.
_TOTALS = {"total", "sum", "suma", "soma", "fechamento"}
_RECOVERIES = {"rec", "recov", "recovery", "recup", "recuperacion", "recuperacao", "rqd", "tcr"}
_MOST_LISTED = 12
_NEARLY_PURE = 0.9  # of the rock
_LEAST_CODE_AMONG_CLASSES = 9999


@dataclass(frozen=True, eq=False)
class Cells:
    name: str
    variable: Variable
    source: Source

    @property
    def header(self) -> str:
        return str(self.variable.column)

    @property
    def key(self) -> str:
        """Where the spec declares the variable."""
        path = (*self.source.path, "columns") if self.source.is_imported else ("variables",)
        return ".".join(map(str, (*path, self.name)))

    @property
    def wanted_unit(self) -> str:
        unit = self.variable.unit or ("t/m3" if self.is_density else "")
        return SIZE_WORDS.get(unit.lower(), unit)

    @property
    def unit(self) -> str:
        """That in which the cells are written."""
        return self.source.declared_unit(self.header) or self.wanted_unit

    @property
    def is_density(self) -> bool:
        unit = self.variable.unit
        return converter(unit, "t/m3") is not None if unit else self.name.lower() in _DENSITY_NAMES

    @property
    def may_be_negative(self) -> bool:
        if self.variable.negative:
            return self.variable.negative == "keep"
        is_signed = not _SIGNED_NAMES.isdisjoint(words(f"{self.name} {self.header}"))
        return is_signed or not (self.variable.is_grade or self.is_density)

    @property
    def most_of_the_rock(self) -> float:
        """The share that a true value can reach, with a hair for single precision."""
        names = words(self.name), [word for word in words(self.header) if word not in GRADE_WORDS]
        is_total = any(len(name) == 1 and name[0] in _TOTALS for name in names)
        is_recovery = any(_RECOVERIES.intersection(name) for name in names)
        return 2 if is_total or is_recovery else 1 + 1e-6

    @cached_property
    def written(self) -> Numbers:
        """A word such as BDL is the limit that the spec gives it."""
        limits = self.variable.below_detection_codes
        numbers = self.source.parsed(self.header, [*self.variable.missing, *limits])
        for code, limit in limits.items():
            found = self.spelling([code])
            numbers = replace(
                numbers,
                values=np.where(found, limit, numbers.values),
                coded=numbers.coded & ~found,
                below=numbers.below | found,
            )
        return numbers

    @cached_property
    def doubted(self) -> Mask:
        return np.zeros_like(self.source.kept)

    @property
    def trusted(self) -> Mask:
        """The rows that are kept, and in no doubt so far."""
        return self.source.kept & ~self.doubted

    @cached_property
    def genuine(self) -> Mask:
        return self.spelling(self.variable.genuine)

    @cached_property
    def codes(self) -> Codes:
        """The usual codes for no value that the spec does not list."""
        written, fraction = self.written, mass_fraction(self.unit)
        values = np.where(written.below | written.above | self.genuine, np.nan, written.values)
        ceiling = _NEARLY_PURE / fraction if fraction else np.inf
        if self.is_density and is_tonnes_per_cubic_metre(self.unit):
            ceiling = 0
        certain, doubtful = usual_codes(values, self.may_be_negative, ceiling)
        if self.is_density:
            # A laboratory's 0 is no result, but a block model's is air.
            certain |= values < 0 if self.source.is_imported else values <= 0
        elif not fraction and (certain | doubtful).any() and not (values % 1 > 0).any():
            # Whole numbers may be classes, of which 99 is as good a one as 1.
            is_class = (values > 0) & (values < _LEAST_CODE_AMONG_CLASSES)
            certain, doubtful = certain & ~is_class, doubtful & ~is_class
        return Codes(certain, doubtful)

    @cached_property
    def numbers(self) -> Numbers:
        """In the variable's unit, and without codes. A negative detection limit is positive."""
        values, below = (
            np.where(self.codes.certain, np.nan, self.written.values),
            self.written.below,
        )
        if self.variable.negative == "below_detection":
            values, below = abs(values), below | (values < 0)
        if convert := converter(self.unit, self.wanted_unit):
            values = convert(values)
        return replace(self.written, values=values, below=below)

    def spelling(self, codes: Sequence[str]) -> Mask:
        return self.source.table.spelling(self.header, codes, self._words)

    @property
    def _words(self) -> list[str]:
        return [*self.variable.missing, *self.variable.below_detection_codes]

    def stop(self, rows: Mask, cause: str, remedy: str, **values: Any) -> None:
        message = f"'{{cell}}' in the column '{{column}}' {cause}"
        self.source.stop(rows, message, remedy, **self._about, **values)

    def doubt(self, rows: Mask, cause: str, remedy: str) -> None:
        """One fault for all these rows. In samples it waits for a guard, and reading goes on."""
        message, log = f"'{{cell}}' in the column '{{column}}' {cause}", self.source.log
        faults = log.doubts if self.source.is_of_samples else log.faults
        about = self._about | {"unit": self.unit}
        faults += self.source.faults(rows & self.trusted, message, remedy, True, about)
        self.doubted[rows] = True

    def flag(self, rows: Mask, severity: Severity, kind: str, wording: str, **values: Any) -> None:
        """One finding for the table."""
        self.source.flag(rows, severity, kind, wording, per="table", **self._about, **values)

    def texts(self, rows: Mask) -> list[str]:
        """The distinct ones among such cells, as they are written."""
        cells = self.source.table.text(self.header)
        return list(cells.filter(rows & self.source.kept).unique().to_pylist())

    def listing(self, key: Literal["missing", "genuine"], rows: Mask) -> str:
        """The line that adds such cells to a key of the variable."""
        codes = [*getattr(self.variable, key), *self.texts(rows)[:_MOST_LISTED]]
        return f"{key}: {json.dumps(codes, ensure_ascii=False)}"

    def limiting(self, rows: Mask) -> str:
        """The line that gives such cells a detection limit, the column's, if it states just one.

        Otherwise the line has a word in its place, which the spec refuses.
        """
        stated = np.unique(self.written.values[self.written.below & ~rows])
        limit = float(stated[0]) if len(stated) == 1 else "LIMIT"
        codes = self.variable.below_detection_codes | dict.fromkeys(self.texts(rows), limit)
        line = json.dumps(codes, ensure_ascii=False).replace(': "LIMIT"', ": LIMIT")
        return f"below_detection_codes: {line}"

    @property
    def _about(self) -> dict[str, Any]:
        cells = self.source.table.text(self.header)
        return {"variable": self.name, "column": self.header, "cell": cells}
