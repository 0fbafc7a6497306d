"""Files that an export must never replace."""

import hashlib
import json
from collections.abc import Iterator
from pathlib import Path, PureWindowsPath

from studyengine.faults import Fault
from studyengine.store.reading import StoredRun

_INPUTS = """
    SELECT name, sha256 FROM catalogue.run_inputs
    UNION SELECT spec_name, NULL FROM catalogue.runs
"""


def sidecar_of(path: Path) -> Path:
    return path.with_name(f"{path.name}.json")


def digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def protections(path: Path, run: StoredRun, database: Path) -> Iterator[Fault]:
    """The database does not know where the study lies, so an input of any run is recognised by
    its content, or by the end of its path in case it has been edited since."""
    if path.is_dir():
        yield Fault("this is a folder", "Name a file, such as blocks.csv.", file=str(path))
    elif path.exists() and path.samefile(database):
        yield Fault("this is the study's database", "Choose another name.", file=str(path))
    elif path.exists():
        content = digest(path)
        is_export = _is_export(path, content)
        for entry in run.query(_INPUTS).to_pylist():
            is_same = entry["sha256"] == content
            if is_same or (_ends_as(path, entry["name"]) and not is_export):
                message = f"this looks like '{entry['name']}', an input of the study"
                remedy = "An export never replaces an input. Choose another name."
                yield Fault(message, remedy, file=str(path))
                return


def _ends_as(path: Path, name: str) -> bool:
    """Also with the other system's slashes, in another case, and through a link."""
    named = PureWindowsPath(name.casefold())
    parts = named.parts[bool(named.anchor) :]
    while ".." in parts:
        parts = parts[parts.index("..") + 1 :]
    return any(
        PureWindowsPath(str(place).casefold()).parts[-len(parts) :] == parts
        for place in (path.absolute(), path.resolve())
    )


def _is_export(path: Path, content: str) -> bool:
    try:
        return bool(json.loads(sidecar_of(path).read_bytes())["sha256"] == content)
    except (OSError, ValueError, LookupError, TypeError):
        return False
