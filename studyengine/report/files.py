"""Writing a file so that a reader finds the old one or the new one, never a part."""

import contextlib
import os
from pathlib import Path

from studyengine.faults import Fault, StudyError


def replace_file(path: Path, content: bytes) -> None:
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(content)
        partial.replace(path)
    except OSError as error:
        raise StudyError(
            Fault(
                f"The file cannot be replaced: {error.strerror}.",
                "Close any program that has it open, check that the folder can be written to, "
                "and use `studyengine report`. The run itself is stored.",
                file=str(path),
            )
        ) from error
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()
