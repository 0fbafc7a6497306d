"""The tables that hold the samples."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal, Self

from pydantic import Field, PrivateAttr, model_validator

from studyengine.faults import Fault, SpecPath
from studyengine.spec.base import Model, Positive, Text, Texts, invalid
from studyengine.spec.files import TableFile
from studyengine.spec.sections.samples.screening import Checks, DataRule, Exclusion
from studyengine.spec.sections.samples.topography import FromCollars, Ground

if TYPE_CHECKING:
    from studyengine.spec.root import Spec

DRILLHOLES = "drillholes"  # the `source` of every sample that comes from an interval table


class Collars(TableFile):
    hole: Text
    """The column of hole names."""
    x: Text
    """The column of eastings."""
    y: Text
    """The column of northings."""
    z: Text
    """The column of elevations."""
    depth: Text | None = None
    """The column of each hole's total length."""
    azimuth: Text | None = None
    """The column of azimuths, for holes that have no surveys."""
    dip: Text | None = None
    """The column of dips, for holes that have no surveys."""

    @model_validator(mode="after")
    def _both_angles(self) -> Self:
        if (self.azimuth is None) != (self.dip is None):
            raise invalid("a direction needs two angles", "Give both 'azimuth' and 'dip'.")
        return self


class Surveys(TableFile):
    hole: Text
    """The column of hole names."""
    depth: Text
    """The column of depths along the hole."""
    azimuth: Text
    """The column of azimuths, in degrees clockwise from north."""
    dip: Text
    """The column of dips, in degrees from the horizontal."""


class Intervals(TableFile):
    hole: Text
    """The column of hole names."""
    depth_from: Text = Field(alias="from")
    """The column of depths at which intervals start."""
    depth_to: Text = Field(alias="to")
    """The column of depths at which intervals end."""


class Underground(Model):
    """A hole is underground when it is named, or when its collar has one of the codes."""

    holes: Texts = []
    """Their names. `*` stands for any text, as in UG*."""
    column: Text | None = None
    """The column of the collar table in which to look for `codes`, such as a hole type."""
    codes: Texts = []
    """The collars with one of these in `column`, in any letter case."""

    @model_validator(mode="after")
    def _codes_have_a_column(self) -> Self:
        if (self.column is None) != (not self.codes):
            raise invalid("codes and their column go together", "Give both 'column' and 'codes'.")
        return self


class Drillholes(Model):
    dip: Literal["negative_down", "positive_down", "always_down"]
    """Whether a hole drilled straight down has dip -90 (negative_down) or 90 (positive_down). With
    always_down every hole goes down, whatever the sign of its dips."""
    collars: Collars
    """The table of hole positions."""
    surveys: Surveys | None = None
    """The table of downhole directions."""
    intervals: dict[Text, Intervals] = Field(min_length=1)
    """Tables of assays, geology or density along the holes, by name."""
    desurvey: Literal["minimum_curvature", "tangent"] = "minimum_curvature"
    """How a hole runs between stations: along an arc, or straight on from each station."""
    missing_surveys: Literal["stop", "vertical"] = "stop"
    """What to do with a sampled hole that has no direction."""
    hole_names: Literal["any_spelling", "ignore_case", "exact"] = "any_spelling"
    """dh-01 in another table is the collar DH1 where no other collar fits, unless this is exact.
    With ignore_case, the collars dh1 and DH1 are also one hole."""
    underground: Underground | None = None
    """The holes that start underground. They may go up, and are no part of the topography."""
    bad_intervals: Literal["stop", "exclude"] = "stop"
    """What to do with reversed and overlapping intervals."""


class Points(TableFile):
    x: Text
    """The column of eastings."""
    y: Text
    """The column of northings."""
    z: Text | None = None
    """The column of elevations. Without it the study is 2-D."""
    hole: Text | None = None
    """The column of hole names. Without it each point counts as a hole of its own."""


class Duplicates(Model):
    within: Positive = 0.001
    """Samples closer than this are averaged for estimation."""


class Data(Model):
    drillholes: Drillholes | None = None
    """Collars, surveys and interval tables."""
    points: dict[Text, Points] = {}
    """Tables of samples that are already located (blastholes, channels), by name."""
    duplicates: Duplicates = Field(default_factory=Duplicates)
    """When samples count as being at the same place."""
    topography: Ground | None = None
    """The ground surface, above which is air: a mesh, a table of points, or {from: collars}."""
    exclusions: dict[Text, Exclusion] = {}
    """Holes and rows to leave out, by name, each with its reason."""
    rules: dict[Text, DataRule] = {}
    """Conditions that every sample must meet, by name."""
    checks: Checks = Field(default_factory=Checks)
    """The limits at which the checks of the data warn, and the holes that they need not doubt."""
    _is_projected: bool = PrivateAttr(default=False)

    @model_validator(mode="after")
    def _has_samples(self) -> Self:
        if self.drillholes is None and not self.points:
            raise invalid("there are no samples", "Give 'drillholes', 'points' or both.")
        return self

    @property
    def has_elevations(self) -> bool:
        return bool(self.drillholes or any(table.z for table in self.points.values()))

    @property
    def dimensions(self) -> int:
        """Of the composites and the blocks. A vein's are 2-D, though its samples are not."""
        return 3 if self.has_elevations and not self._is_projected else 2

    def project(self) -> None:
        self._is_projected = True

    @property
    def intervals(self) -> dict[str, Intervals]:
        return self.drillholes.intervals if self.drillholes else {}

    @property
    def table_names(self) -> list[str]:
        return [*self._drillhole_tables, *self.points]

    @property
    def _drillhole_tables(self) -> list[str]:
        if self.drillholes is None:
            return []
        return ["collars", *["surveys"] * bool(self.drillholes.surveys), *self.intervals]

    def conflicts(self, spec: "Spec") -> Iterator[Fault]:
        for name, table in self.points.items():
            path: SpecPath = ("points", name)
            if table.z is None and self.has_elevations:
                message = "these points are 2-D, but other samples have elevations"
                yield Fault(message, "Name their column of elevations with 'z'.", path=path)
            if name == DRILLHOLES or name in self._drillhole_tables:
                yield Fault("the drillholes have this name", "Rename the table.", path=path)
        for name in {"collars", "surveys"} & set(self.intervals):
            path = ("drillholes", "intervals", name)
            yield Fault("another table has this name", "Rename the table.", path=path)
        if self.topography and not self.has_elevations:
            yield Fault("a 2-D study has no topography", "Remove it.", path=("topography",))
        elif isinstance(self.topography, FromCollars) and self.drillholes is None:
            remedy = "Give a mesh, or a table of points:  {file: ground.csv, x: X, y: Y, z: Z}"
            yield Fault("there are no collars", remedy, path=("topography",))
