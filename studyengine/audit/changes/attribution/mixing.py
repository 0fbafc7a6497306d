"""Studies between two sides: some causes as they are after, and the rest as they were before."""

import json
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from studyengine.audit.changes.attribution.drilling import NewHoles, new_holes
from studyengine.audit.changes.attribution.stages import Cause, cause_of, is_divided
from studyengine.audit.changes.sides import Side
from studyengine.engine.inputs import file_entries
from studyengine.faults import SpecPath
from studyengine.formats.input_file import InputFile
from studyengine.spec.loading import validate
from studyengine.spec.yaml_document import read_document

Tree = dict[str, Any]
_WITHHELD = "holes drilled since"


@dataclass(frozen=True)
class Change:
    paths: tuple[SpecPath, ...]
    files: tuple[str, ...]


class Mixer:
    """In its trees, each `file` is the file itself, so that it goes with the key that names it."""

    def __init__(self, before: Side, after: Side, renamed: dict[str, str]) -> None:
        self._before, self._after = _tree(before), _tree(after)
        statements = self._before["statements"]
        self._before["statements"] = {renamed.get(it, it): statements[it] for it in statements}
        paths: dict[Cause, list[SpecPath]] = {}
        files: dict[Cause, list[str]] = {}
        for unit, old, new in _units(self._before, self._after, ()):
            for path, changed_files in _differences(old, new, unit):
                paths.setdefault(cause_of(unit), []).extend([path] * (not changed_files))
                files.setdefault(cause_of(unit), []).extend(changed_files)
        self._new = new_holes(before, after) if Cause.DATA in paths else NewHoles([], set(), set())
        if self._new.names:
            paths[Cause.NEW_DRILLING], files[Cause.NEW_DRILLING] = [], sorted(self._new.files)
            files[Cause.DATA] = [
                it for it in files[Cause.DATA] if it not in self._new.only_extended
            ]
            if not paths[Cause.DATA] and not files[Cause.DATA]:
                del paths[Cause.DATA]
        self.changes = {
            cause: Change(tuple(paths[cause]), tuple(dict.fromkeys(files[cause])))
            for cause in Cause
            if cause in paths
        }

    def mixed(self, applied: Collection[Cause]) -> tuple[Tree, dict[str, InputFile]]:
        """The keys of a spec, and its inputs."""
        if Cause.NEW_DRILLING in applied:
            applied = {*applied, Cause.DATA}
        tree: Tree = _given(_mixed(self._before, self._after, (), applied))
        if self._new.names and Cause.DATA in applied and Cause.NEW_DRILLING not in applied:
            # Excluded rather than cut from the files, so that rows keep their numbers.
            exclusion = {"reason": _WITHHELD, "holes": self._new.names}
            tree["data"].setdefault("exclusions", {})[_WITHHELD] = exclusion
        inputs: dict[str, InputFile] = {}
        return _with_names(tree, inputs), inputs


def _tree(side: Side) -> Tree:
    """Without the defaults: one that is written out can give a step another fingerprint."""
    spec = validate(read_document(side.name, side.spec_text.encode()))
    tree: Tree = json.loads(json.dumps(spec.model_dump(exclude_unset=True), default=str))
    for _, entry in list(file_entries(tree)):
        entry["file"] = side.inputs[entry["file"]]
    return tree


def _splits(old: Any, new: Any, path: SpecPath) -> bool:
    return isinstance(old, dict) and isinstance(new, dict) and is_divided(path)


def _units(old: Any, new: Any, path: SpecPath) -> Iterator[tuple[SpecPath, Any, Any]]:
    """The parts that are applied whole."""
    if _splits(old, new, path):
        for key in new | old:
            yield from _units(old.get(key), new.get(key), (*path, key))
    else:
        yield path, old, new


def _mixed(old: Any, new: Any, path: SpecPath, applied: Collection[Cause]) -> Any:
    is_applied = cause_of(path) in applied
    if not _splits(old, new, path):
        return new if is_applied else old
    keys = new | old if is_applied else old | new
    return {key: _mixed(old.get(key), new.get(key), (*path, key), applied) for key in keys}


def _differences(old: Any, new: Any, path: SpecPath) -> Iterator[tuple[SpecPath, list[str]]]:
    """Each key that differs, with no files; and each place where a file does, with its name."""
    if isinstance(old, dict) and isinstance(new, dict):
        # The order of names can matter: the first domain that matches wins.
        if [key for key in old if key in new] != [key for key in new if key in old]:
            yield path, []
        for key in new | old:
            yield from _differences(old.get(key), new.get(key), (*path, key))
    elif isinstance(old, list) and isinstance(new, list) and _has_mappings(old + new):
        for number, (first, second) in enumerate(zip_longest(old, new)):
            yield from _differences(first, second, (*path, number))
    elif old != new:
        if not (isinstance(old, InputFile) and isinstance(new, InputFile) and old.name == new.name):
            yield path, []
        inputs: dict[str, InputFile] = {}
        _with_names(old if new is None else new, inputs)
        if inputs:
            yield path, list(inputs)


def _has_mappings(items: list[Any]) -> bool:
    return any(isinstance(it, dict) for it in items)


def _given(node: Any) -> Any:
    """A copy without the keys that have no value."""
    if isinstance(node, dict):
        return {key: _given(child) for key, child in node.items() if child is not None}
    return [_given(it) for it in node] if isinstance(node, list) else node


def _with_names(node: Any, inputs: dict[str, InputFile]) -> Any:
    """A copy that names its files, which go into `inputs`."""
    if isinstance(node, InputFile):
        name = node.name
        # Two keys may name one file, and need it as it is on different sides.
        while inputs.setdefault(name, InputFile(name, node.content)).content != node.content:
            name = f"./{name}"
        return name
    if isinstance(node, dict):
        return {key: _with_names(child, inputs) for key, child in node.items()}
    return [_with_names(it, inputs) for it in node] if isinstance(node, list) else node
