"""A step's address: a hash of its kind, its version and every one of its fields."""

import dataclasses
import hashlib
import json
from typing import Any

from pydantic import BaseModel

from studyengine.formats.input_file import InputFile
from studyengine.steps.step import Step


class Fingerprints:
    def __init__(self) -> None:
        self._known: dict[Step, str] = {}

    def __getitem__(self, step: Step) -> str:
        if step not in self._known:
            self._known[step] = digest(
                type(step).__name__, str(step.version), self.parameters(step)
            )
        return self._known[step]

    def parameters(self, step: Step) -> str:
        # Keys are not sorted: the order of domains, for one, changes the result.
        return json.dumps(_fields(step), default=self._plain)

    def _plain(self, value: Any) -> Any:
        if isinstance(value, Step):
            return {"step": self[value]}
        if isinstance(value, InputFile):
            return {"file": value.name, "sha256": value.sha256}
        if isinstance(value, BaseModel):
            # Without unset keys, so that adding an optional one to the format recomputes nothing.
            return value.model_dump(exclude_none=True)
        return _fields(value)


def digest(*parts: str) -> str:
    return hashlib.sha256("\0".join(parts).encode("utf-8", "surrogatepass")).hexdigest()


def _fields(value: Any) -> dict[str, Any]:
    return {field.name: getattr(value, field.name) for field in dataclasses.fields(value)}
