"""A run's spec and inputs, written into a folder where the study runs again.

The names are somebody else's. One that is not plainly harmless on every system is never used as
a path: its file gets a name of ours, and the spec stays as it is, so the fingerprint does too.
"""

import json
import re
import unicodedata
from pathlib import Path

from studyengine.engine.inputs import paths_file
from studyengine.faults import Fault, StudyError
from studyengine.formats.input_file import file_name
from studyengine.store.reading import StoredRun

_RELOCATED = "relocated"
_PART = re.compile(r"\w([\w .,()+&#-]{0,78}[\w)])?")
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?")
# Listed, so that no name makes a program or a setting of a file.
_DATA = re.compile(
    r".+\.(csv|tsv|txt|dat|gslib|out|xls|xlsx|parquet|stl|obj|ply|off|dxf|omf|md|geojson)"
)
_LONGEST = 160


def unpack_run(run: StoredRun, folder: Path) -> tuple[list[Path], dict[str, str]]:
    """The files written, the spec first, and where those went that could not keep their names."""
    if folder.is_symlink() or (folder.exists() and (folder.is_file() or any(folder.iterdir()))):
        remedy = "Unpacking never replaces a file or follows a link. Name a new or empty folder."
        raise StudyError(Fault("this is not an empty folder", remedy, file=str(folder)))
    spec = spec_file_name(run)
    contents = {spec: run.record.spec_text.encode()}
    relocated = {}
    for number, entry in enumerate(run.inputs, 1):
        place = entry.name.replace("\\", "/").removeprefix("./")
        if not _is_free(place, [*contents, paths_file(Path(spec)).name]):
            own = file_name(entry.name)
            own = own if _is_plain(own) and _DATA.fullmatch(_folded(own)) else "input.dat"
            place = relocated[entry.name] = f"{_RELOCATED}/{number}-{own}"
        contents[place] = run.file(entry).content
    if relocated:
        listing = json.dumps(relocated, indent=1, ensure_ascii=False) + "\n"
        contents[paths_file(Path(spec)).name] = listing.encode()
    for place, content in contents.items():
        (folder / place).parent.mkdir(parents=True, exist_ok=True)
        with (folder / place).open("xb") as file:
            file.write(content)
    return [folder / place for place in contents], relocated


def spec_file_name(run: StoredRun) -> str:
    name = run.record.spec_name
    return name if _is_plain(name) and name.endswith((".yaml", ".yml")) else "study.yaml"


def _is_free(place: str, taken: list[str]) -> bool:
    parts, folded = place.split("/"), _folded(place)
    if len(place) > _LONGEST or not all(map(_is_plain, parts)) or not _DATA.fullmatch(folded):
        return False
    if _folded(parts[0]) in (_RELOCATED, "results"):
        return False
    # Neither the same file as another, nor its folder, nor inside it.
    others = [f"{_folded(other)}/" for other in taken]
    return not any(it.startswith(f"{folded}/") or f"{folded}/".startswith(it) for it in others)


def _is_plain(part: str) -> bool:
    return bool(_PART.fullmatch(part)) and not _DEVICE.fullmatch(_folded(part))


def _folded(name: str) -> str:
    """As the least discerning file system sees it."""
    return unicodedata.normalize("NFKC", name).upper().casefold()
