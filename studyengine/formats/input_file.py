"""A file that a study reads, held as bytes so that it is hashed, read and stored as one thing."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PureWindowsPath


@dataclass(frozen=True)
class InputFile:
    name: str  # as the spec writes it, which is how messages name it
    content: bytes = field(repr=False)

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


def file_name(path: str) -> str:
    return PureWindowsPath(path).name  # which takes either kind of slash
