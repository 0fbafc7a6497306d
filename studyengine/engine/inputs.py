"""The files that a spec names, read once."""

import json
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from studyengine.faults import Fault, SpecPath, StudyError, refuse, suggestion
from studyengine.formats.input_file import InputFile
from studyengine.limits import FILE_BYTES
from studyengine.spec.loading import LoadedSpec
from studyengine.spec.root import Spec

# A share, a Windows device path, or a URL. Merely looking for a share sends it the user's login.
_REMOTE = re.compile(r"//|/\?\?/|[a-z][a-z0-9+.-]+://", re.IGNORECASE)


def read_inputs(loaded: LoadedSpec) -> dict[str, InputFile]:
    files: dict[str, InputFile] = {}
    faults: list[Fault] = []
    locate = locator(loaded.folder / loaded.document.name)
    for owner, entry in file_entries(loaded.spec.model_dump()):
        name, place = entry["file"], (*owner, "file")
        if is_remote(locate(name)):
            remedy = "Copy the file beside the spec, or reach it by a drive letter."
            message = f"'{name}' is on the network, where a spec cannot send the program"
            faults.append(Fault(message, remedy, path=place))
            continue
        path = loaded.folder / locate(name)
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


def input_names(spec: Spec) -> list[str]:
    return [entry["file"] for _, entry in file_entries(spec.model_dump())]


def is_remote(path: str) -> bool:
    return bool(_REMOTE.match(path.replace("\\", "/")))


def paths_file(spec: Path) -> Path:
    """Where unpacking lists the inputs that it could not put where the spec names them."""
    return spec.with_name(f"{spec.name}.paths.json")


def locator(spec: Path) -> Callable[[str], str]:
    """From a name in the spec to the path of its file, from the spec's folder."""
    listing = paths_file(spec)
    try:
        moved = json.loads(listing.read_bytes()) if listing.is_file() else {}
    except (ValueError, RecursionError):
        moved = None
    if not isinstance(moved, dict) or not all(isinstance(it, str) for it in moved.values()):
        remedy = "Unpack the run again, or delete this file and mend the paths in the spec."
        raise StudyError(Fault("this is not a list of paths", remedy, file=str(listing)))
    # A spec written on Windows must run elsewhere too.
    return lambda name: str(moved.get(name, name)).replace("\\", "/")


def file_entries(node: Any, place: SpecPath = ()) -> Iterator[tuple[SpecPath, dict[str, Any]]]:
    """Each mapping of a dumped spec that has a `file`, with its path."""
    if isinstance(node, dict) and isinstance(node.get("file"), str):
        yield place, node
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from file_entries(child, (*place, key))


def _problems(path: Path, name: str, place: SpecPath) -> Iterator[Fault]:
    if path.is_file():
        yield from FILE_BYTES.faults(path.stat().st_size, path=place)
        return
    remedy = "Paths are relative to the spec."
    if path.parent.is_dir():
        remedy += f" {suggestion(path.name, sorted(p.name for p in path.parent.iterdir()))}"
    yield Fault(f"there is no file '{name}'", remedy, path=place)
