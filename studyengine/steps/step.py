"""What a step is.

A step's fields are all that it knows: parts of the spec, input files and earlier steps. They are
hashed into its fingerprint, so nothing can change its result without changing its address.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Protocol, dataclass_transform

import pyarrow as pa

from studyengine.findings import Finding
from studyengine.geostat.arrays import Advance


@dataclass
class Result:
    """Tables by name: `rows` and `columns` go into the view of that name, `private` into none."""

    rows: dict[str, pa.Table] = field(default_factory=dict)
    columns: dict[str, pa.Table] = field(default_factory=dict)
    private: dict[str, pa.Table] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)


class Context(Protocol):
    def table(
        self, step: "Step", name: str, columns: Sequence[str] = (), rows: range | None = None
    ) -> pa.Table:
        """A table that an earlier step gave, or a part of it."""

    def stacked(self, steps: Sequence["Step"], name: str) -> pa.Table:
        """The tables of that name, from those of the steps that gave one."""

    def progress(self, total: int) -> Advance:
        """Start counting towards `total`."""


@dataclass_transform(frozen_default=True, eq_default=False)
class Step(ABC):
    # Raise it whenever the same fields would give another result, or stored ones will be reused.
    version: ClassVar[int] = 1
    # Whether `studyengine check` runs it.
    checks_data: ClassVar[bool] = False
    # Whether the review checks read its tables.
    is_reviewed: ClassVar[bool] = False

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        dataclass(frozen=True, eq=False)(cls)

    @property
    @abstractmethod
    def title(self) -> str:
        """Names the step to people, and within its run."""

    @abstractmethod
    def compute(self, context: Context) -> Result: ...


@dataclass(frozen=True)
class Columns:
    """Some columns of a view, each from the step that gives it, so as to depend on no others."""

    view: str
    steps: dict[str, Step]

    def read(self, context: Context) -> pa.Table:
        return pa.table(
            {name: context.table(step, self.view, [name])[0] for name, step in self.steps.items()}
        )
