"""What a verification finds."""

from dataclasses import dataclass, field
from typing import Any, Literal

Status = Literal["verified", "differs", "other_version"]


@dataclass(frozen=True)
class Difference:
    """Something in the database that is not what the spec and the inputs give."""

    kind: Literal["object", "view", "input", "spec", "step", "table", "statement", "comparison"]
    message: str
    step: str | None = None
    table: str | None = None
    column: str | None = None
    row: int | None = None  # from 1, in the step's own table
    place: dict[str, Any] = field(default_factory=dict)  # the row's block, hole or category
    stored: Any = None
    recomputed: Any = None


@dataclass(frozen=True)
class FileState:
    name: str
    state: Literal["same", "line_endings", "changed", "missing", "not_read"]

    @property
    def matches(self) -> bool:
        return self.state in ("same", "line_endings")


@dataclass
class Verification:
    run: int | None = None  # None if the database was too altered to look for the run
    fingerprint: str | None = None
    status: Status = "verified"
    differences: list[Difference] = field(default_factory=list)
    inputs: int = 0
    steps: int = 0  # those that were recomputed and agree
    values: int = 0
    rounded: int = 0  # values that agree within tolerance, but not exactly
    statement_drift: float | None = None  # the largest relative difference of the second pass
    software: dict[str, tuple[str, str]] = field(default_factory=dict)  # the run's, then this one
    install: str | None = None  # with `other_version`: the release that made the run
    files: list[FileState] | None = None
    not_proved: list[str] = field(default_factory=list)  # what a verified run leaves open

    @property
    def passed(self) -> bool:
        return self.status == "verified" and all(file.matches for file in self.files or ())
