"""What a run and a trial share: the steps that others rest on, and the lines of their faults."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields, is_dataclass

from studyengine.faults import StudyError
from studyengine.spec.loading import LoadedSpec
from studyengine.steps.step import Step


def needed_for(wanted: Iterable[Step], steps: Sequence[Step]) -> list[Step]:
    """The wanted steps and all that they rest on, in the order of `steps`."""
    found: set[Step] = set()
    pending: list[object] = list(wanted)
    while pending:
        value = pending.pop()
        if isinstance(value, Step):
            if value in found:
                continue
            found.add(value)
        if is_dataclass(value):
            pending += [getattr(value, field.name) for field in fields(value)]
        elif isinstance(value, dict | list | tuple):
            pending += value.values() if isinstance(value, dict) else value
    return [step for step in steps if step in found]


@contextmanager
def faults_located(loaded: LoadedSpec) -> Iterator[None]:
    """Steps point at a key of the spec; only here are its lines known."""
    try:
        yield
    except StudyError as error:
        located = (loaded.document.locate(it) if it.path else it for it in error.faults)
        raise StudyError(*located) from None
