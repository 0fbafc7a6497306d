"""A first spec for a folder of tables, tried on the data before it is written."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from studyengine.faults import Fault, StudyError
from studyengine.findings import Finding
from studyengine.formats.tables.unit_names import words
from studyengine.geostat.arrays import Floats
from studyengine.spec.sections.samples.data import Data
from studyengine.spec.sections.samples.variables import Variable
from studyengine.spec.yaml_writing import flow
from studyengine.starting import drillholes
from studyengine.starting.controls import control_exclusions
from studyengine.starting.inventory import Inventory, take_inventory
from studyengine.starting.lines import Entry, as_data, comments
from studyengine.starting.proposals import lengths, sections
from studyengine.starting.proposals.domains import logged_domains
from studyengine.starting.tables import Chosen, choose_tables
from studyengine.starting.variables import variable_entries
from studyengine.starting.vocabulary import grade_family, unused_identifier
from studyengine.starting.wireframes import place_meshes
from studyengine.steps.data.doubts import DOUBTS, doubts_in
from studyengine.steps.data.drilling.sites import Sites
from studyengine.steps.data.located import LOCATED
from studyengine.steps.data.reading import ReadData
from studyengine.steps.statistics.groups import known
from studyengine.steps.tables import coordinates, is_known

_OPENING = (
    "A first spec, drafted from the names and the contents of the files.",
    "Read each line marked GUESS or CHECK: a wrong one can change the tonnes or the metal.",
)
_GOING_ON = "What follows leads to a statement. To use a section, remove the '# ' before its keys."
_AIR = "CHECK: no surface of the ground was found. A statement stops if blocks may be air."
_FROM_COLLARS = "CHECK: no surface of the ground was found, so it is made from the collars."
_NEEDS = (
    "A study needs collars (hole, X, Y, Z) with intervals (hole, from, to), or points (X, Y) with "
    "a value. Rename the columns so, or write the spec from the one that `init` gives without "
    "--from."
)


@dataclass
class _Trial:
    """What reading the data as drafted gives."""

    faults: Sequence[Fault] = ()
    findings: Sequence[Finding] = ()
    located: pa.Table | None = None
    samples: Floats = field(default_factory=lambda: np.empty((0, 3)))
    sites: Floats = field(default_factory=lambda: np.empty((0, 2)))
    collars: Floats = field(default_factory=lambda: np.empty((0, 3)))
    is_from_surface: bool = False  # whether there are collars, and no sign of one underground


def draft_spec(source: Path, folder: Path) -> str:
    found = take_inventory(source, folder)
    chosen = choose_tables(found)
    if not chosen.sampled:
        raise _no_study(source, found)
    exclusions = list(control_exclusions(chosen.sampled))
    variables = variable_entries(chosen.sampled)
    data = _data(chosen)
    if exclusions:
        data.entries.append(Entry("exclusions", entries=exclusions))
    trial = _try(data, variables, chosen)
    if chosen.collars:
        data.entries[0].entries[1:1] = drillholes.needed_keys(trial.findings)
    is_spatial = bool(chosen.collars) or "z" in chosen.points[0].columns

    domains: list[Entry] = []
    topography = None
    if is_spatial and not trial.faults:
        domains, topography = place_meshes(found, trial.samples, trial.collars)
        topography = _from_points(topography, chosen, found)
    else:
        lack = "cannot be read yet" if is_spatial else "have no elevations"
        found.unused |= dict.fromkeys(found.meshes, f"a mesh, but the samples {lack}.")
        if chosen.ground:
            found.unused[chosen.ground.label] = f"a topography, but the samples {lack}."

    settled = [Entry("spec_version", 1), _study(folder, chosen), data]
    settled.append(Entry("variables", entries=variables, active=any(v.active for v in variables)))
    if domains:
        note = "GUESS: each solid is a domain. The first match wins; the rest is not estimated."
        settled.append(Entry("domains", notes=[note], entries=domains))
    composites = lengths.composite_length(chosen.intervals) if chosen.intervals else None
    settled += filter(None, [composites])
    length = composites.value["length"] if composites else 0
    proposed = list(_proposed(trial, variables, length, 2 + is_spatial, has_solids=bool(domains)))
    if is_spatial and not trial.faults:
        data.entries.append(topography or _unsurveyed(trial, has_blocks=bool(proposed)))
    paragraphs = _paragraphs(settled, proposed, trial, found)
    return "\n\n".join("\n".join(lines) for lines in paragraphs) + "\n"


def _from_points(mesh: Entry | None, chosen: Chosen, found: Inventory) -> Entry | None:
    """A table of points is the topography only where no mesh is."""
    if (table := chosen.ground) is None:
        return mesh
    if mesh:
        found.unused[table.label] = "points of the ground, for which a mesh was taken instead."
        return mesh
    return Entry(
        "topography", table.layout, ["GUESS: this is the ground, by its name.", *table.notes]
    )


def _unsurveyed(trial: _Trial, *, has_blocks: bool) -> Entry:
    if has_blocks and trial.is_from_surface:
        return Entry("topography", {"from": "collars"}, [_FROM_COLLARS])
    return Entry("topography", "ground.dxf", [_AIR], active=False)


def _proposed(
    trial: _Trial, variables: list[Entry], length: float, axes: int, *, has_solids: bool
) -> Iterator[Entry]:
    grade, apart = _main_grade(variables), lengths.distance_apart(trial.sites)
    if trial.located is None or grade is None or apart is None:
        return
    spacing, active = lengths.rounded(apart), as_data(variables)
    density = next((name for name, keys in active.items() if keys.get("unit") == "t/m3"), None)
    if not has_solids:
        categories = [name for name, keys in active.items() if keys.get("type") == "category"]
        yield from logged_domains(trial.located, categories, grade, density, spacing)
    densities = known(trial.located, density)[0] if density else np.empty(0)
    yield from sections.grid_sections(trial.samples[:, :axes], apart, length, densities)
    yield from sections.estimate_sections(grade, spacing, length, axes)
    yield from sections.resource_sections(grade, spacing, has_holes=bool(length))


def _paragraphs(
    settled: list[Entry], proposed: list[Entry], trial: _Trial, found: Inventory
) -> Iterator[Iterator[str]]:
    yield comments(_OPENING)
    if trial.faults:
        faults = [f"- {' '.join(str(fault).split())}" for fault in trial.faults]
        yield comments(
            ["CHECK: this will not run until these are corrected in the tables:", *faults]
        )
    yield from (section.lines() for section in settled)
    if proposed:
        yield comments([_GOING_ON])
    yield from (section.lines() for section in proposed)
    if found.unused:
        unused = [f"- {label}: {reason}" for label, reason in sorted(found.unused.items())]
        yield comments(["Files that were not used:", *unused])


def _no_study(source: Path, found: Inventory) -> StudyError:
    reasons = found.unused | dict.fromkeys(found.meshes, "a mesh, which needs samples.")
    excerpt = "\n".join(f"  - {label}: {reason}" for label, reason in sorted(reasons.items()))
    message = f"no table of samples was recognised in '{source}'"
    return StudyError(Fault(message, _NEEDS, excerpt=excerpt or "  The folder has no files."))


def _study(folder: Path, chosen: Chosen) -> Entry:
    name = unused_identifier(words(folder.resolve().name), [], "study").replace("_", "-")
    language = Entry("language", "es", ["For a report in Spanish."], active=False)
    unit = lengths.length_unit_entry(chosen.tables)
    return Entry("study", entries=[Entry("name", name), unit, language])


def _data(chosen: Chosen) -> Entry:
    data = Entry("data", notes=["The files stay where they are. Paths are relative to this spec."])
    if chosen.collars:
        drillholes.note_holes_without_collars(chosen)
        data.entries.append(drillholes.drillholes_entry(chosen))
    if points := [drillholes.table_entry(table.name, table) for table in chosen.points]:
        data.entries.append(Entry("points", entries=points))
    return data


def _try(data: Entry, entries: list[Entry], chosen: Chosen) -> _Trial:
    """The run's own first step counts the faults, so the draft and the report agree."""
    keys = as_data(data.entries)
    if chosen.collars:
        keys["drillholes"] |= drillholes.LENIENT
        keys["exclusions"] = keys.get("exclusions", {}) | drillholes.WITHOUT_COLLAR
    variables = {name: _variable(value) for name, value in as_data(entries).items()}
    files = {table.file.name: table.file for table in chosen.tables}
    step = ReadData(Data.model_validate(keys), variables, files, None)
    try:
        result, _ = step.read()
    except StudyError as error:
        return _Trial(error.faults)
    if doubts := tuple(doubts_in(result.private[DOUBTS])):
        return _Trial(doubts)
    located = result.private[LOCATED]
    valued = [is_known(located, name) for name, v in variables.items() if v.type == "number"]
    located = located.filter(pa.array(np.any(valued, axis=0))) if valued else located
    samples = coordinates(located)
    trial = _Trial((), result.findings, located, samples, _sites(located))
    if chosen.collars:
        sites = Sites(step, result.rows["holes"], result.rows["surveys"])
        trial.collars = sites.collars
        trial.is_from_surface = not (sites.is_underground | sites.in_doubt).any()
    return trial


def _variable(keys: dict[str, Any]) -> Variable:
    codes = [code if isinstance(code, str) else flow(code) for code in keys.get("missing", [])]
    return Variable.model_validate(keys | {"missing": codes})


def _sites(located: pa.Table) -> Floats:
    """In plan: the middle of each hole's samples, or else each point."""
    if located["hole"].null_count:
        return coordinates(located)[:, :2]
    middles = located.group_by("hole").aggregate([("x", "mean"), ("y", "mean")])
    return np.column_stack([middles["x_mean"], middles["y_mean"]])


def _main_grade(variables: list[Entry]) -> str | None:
    numbers = [entry.key for entry in variables if entry.active and "unit" in entry.value]
    order = {"trace": 1, None: 2}
    return min(numbers, key=lambda name: order.get(grade_family(words(name)), 0), default=None)
