"""The chain of hashes: from the stored inputs and spec, through each step, to the run."""

import json
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any

from studyengine.audit.verifying.outcome import Difference
from studyengine.engine.fingerprints import Fingerprints, digest
from studyengine.engine.inputs import input_names
from studyengine.faults import StudyError
from studyengine.spec.root import Spec
from studyengine.steps.step import Step
from studyengine.store.catalogue import StepResult
from studyengine.store.reading import StoredRun


def altered_inputs(run: StoredRun) -> Iterator[Difference]:
    for entry in run.inputs:
        try:
            run.file(entry)
        except StudyError as error:
            yield Difference("input", error.faults[0].message)


def broken_hashes(run: StoredRun, results: Mapping[str, StepResult]) -> Iterator[Difference]:
    """These hold whichever release made the run."""
    for step in run.steps:
        result = results.get(step.fingerprint)
        if result is None:
            yield Difference("step", "its record was removed", step.title)
        elif digest(result.kind, str(result.version), result.parameters) != step.fingerprint:
            message = "its kind, version and parameters do not give its fingerprint"
            yield Difference("step", message, step.title)
    if digest(*(step.fingerprint for step in run.steps)) != run.record.fingerprint:
        yield Difference("step", "the run's steps do not give the run's fingerprint")


def altered_spec(run: StoredRun, spec: Spec) -> Iterator[Difference]:
    """`spec` is what the stored text gives. Reports read the resolved spec instead."""
    try:
        resolved = run.spec
    except StudyError as error:
        yield Difference("spec", error.faults[0].message)
        return
    for key, stored, given in unequal(_plain(resolved), _plain(spec)):
        message = f"the resolved spec is not what the spec's text gives, at {key or 'its top'}"
        yield Difference("spec", message, stored=stored, recomputed=given)
    for name in sorted(set(input_names(spec)) ^ {entry.name for entry in run.inputs}):
        yield Difference("input", f"'{name}' is not both named by the spec and stored")


def other_versions(
    run: StoredRun, results: Mapping[str, StepResult], steps: Sequence[Step]
) -> Iterator[Difference]:
    versions = {type(step).__name__: step.version for step in steps}
    for entry in run.steps:
        result = results[entry.fingerprint]
        if (here := versions.get(result.kind, result.version)) != result.version:
            message = f"it was computed by version {result.version} of its method; this is {here}"
            yield Difference("step", message, entry.title)


def other_plan(
    run: StoredRun, results: Mapping[str, StepResult], steps: Sequence[Step]
) -> Iterator[Difference]:
    """The first step that is not the one that the spec and the inputs call for."""
    fingerprints = Fingerprints()
    for entry, step in zip_longest(run.steps, steps):
        if step is None:
            yield Difference("step", "the spec calls for no such step", entry.title)
        elif entry is None or entry.title != step.title:
            yield Difference("step", "the spec calls for it, but the run lacks it", step.title)
        elif entry.fingerprint != fingerprints[step]:
            both = (results[entry.fingerprint].parameters, fingerprints.parameters(step))
            found = unequal(json.loads(both[0]), json.loads(both[1]))
            key, stored, given = next(found, ("its kind", None, None))
            message = f"its parameters are not those of the stored spec and inputs, at {key}"
            yield Difference("step", message, step.title, stored=stored, recomputed=given)
        else:
            continue
        return


def _plain(spec: Spec) -> Any:
    return json.loads(json.dumps(spec.model_dump(), default=str))


def unequal(stored: Any, given: Any, path: str = "") -> Iterator[tuple[str, Any, Any]]:
    if isinstance(stored, dict) and isinstance(given, dict):
        if list(stored) != list(given):
            yield path[1:], list(stored), list(given)
            return
        for key in stored:
            yield from unequal(stored[key], given[key], f"{path}.{key}")
    elif isinstance(stored, list) and isinstance(given, list) and len(stored) == len(given):
        for index, pair in enumerate(zip(stored, given, strict=True)):
            yield from unequal(pair[0], pair[1], f"{path}[{index}]")
    elif stored != given:
        yield path[1:], stored, given
