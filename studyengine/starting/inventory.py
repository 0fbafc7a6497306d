"""Every table and mesh in a folder, and why each other file is of no use."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pyarrow.compute as pc

from studyengine.faults import Fault, StudyError
from studyengine.formats.input_file import InputFile
from studyengine.formats.meshes import Mesh, read_mesh
from studyengine.formats.tables import Numbers, TextTable, read_table, sheet_names
from studyengine.geostat.arrays import Floats
from studyengine.limits import FILE_BYTES, Limit
from studyengine.spec.files import MeshFile, TableFile
from studyengine.starting.vocabulary import headers_for, terms
from studyengine.steps.data.drilling.names import without_padding

_FILES = Limit(2_000, "files", "Name the folder that holds the tables of one deposit.")
_TABLES = {".csv", ".tsv", ".txt", ".dat", ".prn", ".asc", ".xyz", ".out", ".gslib", ".gsl", ""}
_TABLES |= {".tab", ".eas", ".xlsx", ".xlsm", ".xls", ".parquet"}
_MESHES = {".stl", ".obj", ".ply", ".off", ".dxf", ".omf"}
_NATIVE = {".dm", ".dmx", ".isis", ".00t", ".bmf", ".dtm", ".str", ".mdl", ".msh", ".mdb", ".accdb"}
_UNDECODED = re.compile("[\udc80-\udcff]")  # as after unzipping on Linux what Windows zipped
_PROSE = ("licen", "readme", "leeme", "leia", "copying")


@dataclass(eq=False)
class Table:
    label: str  # its place in the folder, with its sheet
    title: str  # the name of its sheet or file
    file: InputFile
    sheet: str | None
    cells: TextTable
    name: str = ""  # in the spec
    columns: dict[str, str] = field(default_factory=dict)  # headers by key of the spec
    notes: list[str] = field(default_factory=list)
    sample_type: str | None = None  # the column that tells control samples from the others

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def headers(self) -> list[str]:
        """Those that name one column only."""
        return [name for name in self.cells.headers if self.cells.headers.count(name) == 1]

    @property
    def layout(self) -> dict[str, str]:
        keys = {"file": self.file.name, "sheet": self.sheet, "decimal": self.cells.decimal}
        return {key: value for key, value in keys.items() if value} | self.columns

    def numbers(self, header: str) -> Numbers:
        """Where 1,234 can be read in two ways, the sign is taken for decimals, with a note."""
        try:
            return self.cells.numbers(header)
        except StudyError as error:
            fault = error.faults[0]
            if "`decimal:" not in fault.remedy:
                raise
            mark = "," if "," in fault.message.split("'")[1] else "."
            if self.cells.proves("." if mark == "," else ","):  # whose numbers it would spoil
                raise
            self.cells = replace(self.cells, decimal=mark)
            self.notes.append(f"GUESS: decimal, which is a factor of 1,000. {fault.message}")
            return self.cells.numbers(header)

    def values(self, key: str) -> Floats:
        """The column of a key; all NaN if it cannot be read, which the trial run then reports."""
        try:
            return self.numbers(self.columns[key]).values
        except StudyError:
            return np.full(len(self), np.nan)

    def codes(self, header: str) -> set[str]:
        return set(pc.unique(self.cells.text(header).drop_null()).to_pylist())

    @property
    def holes(self) -> set[str]:
        """In one spelling, so that tables are matched however they spell them."""
        header = self.columns.get("hole")
        return self.as_holes(header) if header else set()

    def as_holes(self, header: str) -> set[str]:
        return set(map(without_padding, self.codes(header)))


@dataclass
class Inventory:
    tables: list[Table] = field(default_factory=list)
    meshes: dict[str, tuple[str, Mesh]] = field(default_factory=dict)  # path and mesh, by label
    unused: dict[str, str] = field(default_factory=dict)  # the reason, by label


def take_inventory(source: Path, folder: Path) -> Inventory:
    if not source.is_dir():
        raise StudyError(Fault(f"'{source}' is not a folder", "Name the folder of your tables."))
    found = Inventory()
    for path in _files(source):
        label, suffix = path.relative_to(source).as_posix(), path.suffix.lower()
        try:
            if _UNDECODED.search(label):
                found.unused[label] = "its name is not in UTF-8. Rename it."
            elif suffix in _NATIVE:
                found.unused[label] = "a program's own format. Export it as CSV, DXF or OBJ."
            elif suffix not in _TABLES | _MESHES or path.name.lower().startswith(_PROSE):
                found.unused[label] = "not a table or a mesh."
            else:
                FILE_BYTES.enforce(path.stat().st_size)
                file = InputFile(path_from(folder, path), path.read_bytes())
                if suffix in _MESHES:
                    found.meshes[label] = file.name, read_mesh(file, MeshFile(file=file.name))
                else:
                    _add_tables(found, file, label, path.stem)
        except StudyError as error:
            found.unused[label] = unreadable(error)
        except OSError as error:
            found.unused[label] = f"cannot be opened: {error.strerror}."
    return found


def path_from(folder: Path, path: Path) -> str:
    """Relative, unless there is no such path, as between two drives on Windows."""
    try:
        return Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve())).as_posix()
    except ValueError:
        # Not resolved: that turns a drive letter into its network share, which a spec may not name.
        return Path(os.path.normpath(path.absolute())).as_posix()


def unreadable(error: StudyError) -> str:
    fault = error.faults[0]
    place = f" (row {fault.line})" if fault.line else ""
    return f"could not be read as it is{place}. {fault.message} {fault.remedy}"


def _files(source: Path) -> Iterator[Path]:
    """All but hidden files, Excel's lock files and the results of a study."""
    paths = []
    for parent, folders, names in os.walk(source):
        folders[:] = [name for name in folders if not name.startswith(".")]
        if "study.duckdb" not in names:
            paths += [Path(parent, name) for name in names if not name.startswith((".", "~$"))]
        _FILES.enforce(len(paths), file=str(source))
    return (path for path in sorted(paths) if path.is_file())


def _add_tables(found: Inventory, file: InputFile, label: str, stem: str) -> None:
    sheets = sheet_names(file)
    for sheet in sheets if len(sheets) > 1 else [None]:
        place = f"{label}, sheet {sheet}" if sheet else label
        options = TableFile(file=file.name, sheet=sheet)
        try:
            cells = _read(file, options)
        except StudyError as error:
            found.unused[place] = unreadable(error)
            continue
        if len(cells):
            found.tables.append(Table(place, sheet or stem, file, sheet, cells))
        else:
            found.unused[place] = "has no rows."


def _read(file: InputFile, options: TableFile) -> TextTable:
    """Known names help to find a header that the shape of the rows does not give away."""
    try:
        cells = read_table(file, options)
        if any(headers_for(role, cells.headers) for role in ("hole", "x", "from")):
            return cells
    except StudyError:
        pass
    known = [word for role in terms("columns").values() for word in role if len(word) > 1]
    return read_table(file, options, known)
