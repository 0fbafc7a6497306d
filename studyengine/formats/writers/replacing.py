"""Writing a file so that a reader finds the old one or the new one, never a part."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from studyengine.faults import Fault, StudyError


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with partial.open("wb") as file:
            yield file
        partial.replace(path)
    except OSError as error:
        message = f"the file cannot be written: {error.strerror or error}"
        remedy = "Close any program that has it open, and check the folder and the free disk space."
        raise StudyError(Fault(message, remedy, file=str(path))) from None
    finally:
        with suppress(OSError):
            partial.unlink()
