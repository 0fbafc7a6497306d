"""Whether the spec and the files now on disk are still those of a run."""

from pathlib import Path

from studyengine.audit.verifying.outcome import FileState
from studyengine.engine.inputs import is_remote, locator
from studyengine.limits import FILE_BYTES, SPEC_BYTES
from studyengine.spec.yaml_document import decode_text
from studyengine.store.reading import StoredRun


def file_states(run: StoredRun, spec: Path) -> list[FileState]:
    is_small = spec.stat().st_size <= SPEC_BYTES.most
    is_same = is_small and decode_text(spec.read_bytes()) == run.record.spec_text
    states = [FileState(spec.name, "same" if is_same else "changed")]
    locate = locator(spec)
    for entry in run.inputs:
        name = entry.name
        if is_remote(path := locate(name)):
            states.append(FileState(name, "not_read"))
        else:
            states.append(_state(name, spec.parent / path, run.file(entry).content))
    return states


def _state(name: str, path: Path, stored: bytes) -> FileState:
    if not path.is_file():
        return FileState(name, "missing")
    if path.stat().st_size > FILE_BYTES.most:
        return FileState(name, "changed")
    content = path.read_bytes()
    if content == stored:
        return FileState(name, "same")
    is_text = b"\0" not in stored  # in a binary file those two bytes are a part of a number
    if is_text and content.replace(b"\r\n", b"\n") == stored.replace(b"\r\n", b"\n"):
        return FileState(name, "line_endings")
    return FileState(name, "changed")
