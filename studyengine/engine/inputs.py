"""The files that a spec names, read once."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from studyengine.faults import Fault, SpecPath, refuse, suggestion
from studyengine.formats.input_file import InputFile
from studyengine.limits import FILE_BYTES
from studyengine.spec.loading import LoadedSpec


def read_inputs(loaded: LoadedSpec) -> dict[str, InputFile]:
    files: dict[str, InputFile] = {}
    faults: list[Fault] = []
    for name, place in _named_files(loaded.spec.model_dump(), ()):
        # A spec written on Windows must run elsewhere too.
        path = loaded.folder / name.replace("\\", "/")
        try:
            if problems := list(_problems(path, name, place)):
                faults += problems
            elif name not in files:
                files[name] = InputFile(name, path.read_bytes())
        except OSError as error:
            remedy = "If a spreadsheet program has it open, close it there."
            faults.append(Fault(f"'{name}' cannot be read: {error.strerror}", remedy, path=place))
    refuse(faults)
    return files


def _named_files(node: Any, place: SpecPath) -> Iterator[tuple[str, SpecPath]]:
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            if key == "file" and isinstance(child, str):
                yield child, (*place, key)
            else:
                yield from _named_files(child, (*place, key))


def _problems(path: Path, name: str, place: SpecPath) -> Iterator[Fault]:
    if path.is_file():
        yield from FILE_BYTES.faults(path.stat().st_size, path=place)
        return
    remedy = "Paths are relative to the spec."
    if path.parent.is_dir():
        remedy += f" {suggestion(path.name, sorted(p.name for p in path.parent.iterdir()))}"
    yield Fault(f"there is no file '{name}'", remedy, path=place)
