"""Handing results to other programs: a view of a stored run, in the format of a file's suffix."""

import json
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from studyengine.exporting import writers
from studyengine.exporting.selection import Selection
from studyengine.exporting.targets import digest, protections, sidecar_of
from studyengine.faults import Fault, listed, refuse
from studyengine.formats.writers.replacing import replacing
from studyengine.store.reading import StoredRun

_WRITERS: dict[str, writers.Writer] = {
    ".csv": writers.to_csv,
    ".parquet": writers.to_parquet,
    ".gslib": writers.to_gslib,
    ".dat": writers.to_gslib,
    ".vtk": writers.to_vtk,
    ".omf": writers.to_omf,
    ".xlsx": writers.to_xlsx,
}


def export_view(
    run: StoredRun,
    database: Path,
    path: Path,
    view: str | None,
    columns: Sequence[str] | None,
    decimal: str,
) -> tuple[tuple[Path, ...], list[str]]:
    """Gives the files written, and notes on what the format changed."""
    refuse(_call_faults(path, decimal))
    suffix, sidecar = path.suffix.lower(), sidecar_of(path)
    refuse(fault for target in (path, sidecar) for fault in protections(target, run, database))
    selection = Selection(run, view or ("statements" if suffix == ".xlsx" else "blocks"), columns)
    write = partial(writers.to_csv, decimal=decimal) if suffix == ".csv" else _WRITERS[suffix]
    # Both are whole before either is replaced. The file goes first, since Excel may have it locked.
    with ExitStack() as afterwards, replacing(path) as file:
        if about := write(file, selection):
            file.flush()
            about |= {"notes": selection.notes, "sha256": digest(Path(file.name))}
            text = json.dumps(about, indent=1, ensure_ascii=False) + "\n"
            afterwards.enter_context(replacing(sidecar)).write(text.encode())
    return (path, sidecar) if about else (path,), selection.notes


def _call_faults(path: Path, decimal: str) -> Iterator[Fault]:
    if path.suffix.lower() not in _WRITERS:
        remedy = f"End the name in one of: {listed(_WRITERS)}."
        yield Fault("the file's name does not tell a format", remedy, file=str(path))
    elif decimal not in (".", ","):
        yield Fault(f"'{decimal}' is not a decimal mark", "Give a point or a comma.")
    elif decimal == "," and path.suffix.lower() != ".csv":
        yield Fault("only CSV can have a decimal comma", "Leave the decimal mark out.")
