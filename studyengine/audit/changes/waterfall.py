"""What each change did to a statement: the changes are applied one at a time, and measured."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from studyengine.audit.changes.sides import Side
from studyengine.audit.changes.stages import Cause
from studyengine.faults import SpecPath
from studyengine.findings import Finding
from studyengine.progress import Progress


@dataclass(frozen=True)
class Amounts:
    """At the base cut-off. Every category is there, with zero where it has nothing."""

    tonnes: Mapping[str, float] = field(default_factory=dict)  # by category
    metal: Mapping[str, Mapping[str, float]] = field(default_factory=dict)  # t, by grade, category


@dataclass(frozen=True)
class Bar:
    causes: tuple[Cause, ...]  # several where they cannot be applied apart
    paths: tuple[SpecPath, ...]
    files: tuple[str, ...]
    change: Amounts
    why_grouped: str = ""  # the fault that the first cause gives alone

    @property
    def cause(self) -> Cause:
        return self.causes[0]


@dataclass(frozen=True)
class Waterfall:
    """`before` and the bars add up to `after`. With no statement to compare, `notes` says why."""

    statement: str | None
    before: Amounts = field(default_factory=Amounts)
    after: Amounts = field(default_factory=Amounts)
    bars: tuple[Bar, ...] = ()
    notes: tuple[Finding, ...] = ()


def attribute(before: Side, after: Side, statement: str | None, progress: Progress) -> Waterfall:
    """`statement` is named as in `after`; by default it is the headline."""
    raise NotImplementedError
