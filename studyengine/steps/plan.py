"""The steps of a study, as each module adds its own."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

from studyengine.formats.input_file import InputFile
from studyengine.spec.root import Spec
from studyengine.steps.guard import Guard
from studyengine.steps.step import Columns, Step

AnyStep = TypeVar("AnyStep", bound=Step)


@dataclass
class Plan:
    spec: Spec
    inputs: Mapping[str, InputFile]
    steps: list[Step] = field(default_factory=list)
    _givers: dict[tuple[str, str], Step] = field(default_factory=dict)

    def add(self, step: Step, **gives: Iterable[str]) -> None:
        """`gives` names, by view, the columns that later steps may ask for."""
        self.steps.append(step)
        for view, columns in gives.items():
            self._givers |= {(view, column.lower()): step for column in columns}

    def guard_statements(self, guard: Guard, unless: str | None = None) -> None:
        """Only a statement needs guarding, and not where the spec assumes the check `unless`."""
        if self.spec.statements and unless not in self.spec.assumptions.reasons:
            self.add(guard)

    def only(self, kind: type[AnyStep]) -> AnyStep:
        (step,) = (step for step in self.steps if isinstance(step, kind))
        return step

    def columns(self, view: str, *names: str) -> Columns:
        """Columns by name, in any letter case; the first spelling of each is kept."""
        spelt: dict[str, str] = {}
        for name in names:
            spelt.setdefault(name.lower(), name)
        return Columns(view, {name: self._givers[view, key] for key, name in spelt.items()})

    def files(self, names: Iterable[str]) -> dict[str, InputFile]:
        return {name: self.inputs[name] for name in names}
