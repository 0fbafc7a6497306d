"""Computing a variant of a study aside: stored steps are reused, and no database is changed."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields, is_dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import pyarrow as pa

from studyengine.engine.context import StoredContext
from studyengine.faults import StudyError
from studyengine.progress import Progress
from studyengine.steps.step import Step
from studyengine.steps.tables import findings_table
from studyengine.store.catalogue import CATALOGUE, Role, Run, RunStep, StepResult
from studyengine.store.connection import DATABASE_NAME
from studyengine.store.reading import StoredRun
from studyengine.store.writing import Store, open_store

_Tables = dict[Role, dict[str, pa.Table]]


class Trials(StoredContext):
    """Reads a step from the first of the `sources` whose database has it, or else from scratch."""

    def __init__(self, scratch: Store, sources: Sequence[StoredRun], progress: Progress) -> None:
        super().__init__(scratch, progress)
        self._scratch, self._sources = scratch, sources
        self._failures: dict[str, StudyError] = {}

    def table(
        self, step: Step, name: str, columns: Sequence[str] = (), rows: range | None = None
    ) -> pa.Table:
        table = self._load(step, name, columns, rows)
        if table is None:
            raise LookupError(f"the step '{step.title}' gave no table '{name}'")
        return table

    def stacked(self, steps: Sequence[Step], name: str) -> pa.Table:
        found = [table for step in steps if (table := self._load(step, name)) is not None]
        return pa.concat_tables(found) if found else pa.table({})

    def compute(self, steps: Sequence[Step]) -> None:
        """Those that are stored nowhere. What has failed once is not tried again."""
        for step in steps:
            if failure := self._failures.get(self.fingerprints[step]):
                raise failure
        for step in steps:
            if not self._source_of(step) and not self._scratch.has(self.fingerprints[step]):
                with self._progress.task(step.title):
                    self._save(step, self._computed(step))

    def publish(self, record: Run, steps: Sequence[Step]) -> None:
        """Make a run of these steps in the scratch file, so that it has views."""
        self.compute(steps)
        entries = []
        for position, step in enumerate(steps):
            fingerprint, source = self.fingerprints[step], self._source_of(step)
            if source and not self._scratch.has(fingerprint):
                self._save(step, _stored(source, fingerprint))
            entry = RunStep(
                position=position, title=step.title, fingerprint=fingerprint, reused=bool(source)
            )
            entries.append(entry)
        self._scratch.publish(record, entries, ())

    def _source_of(self, step: Step) -> StoredRun | None:
        return next((it for it in self._sources if it.tables.has(self.fingerprints[step])), None)

    def _load(
        self, step: Step, name: str, columns: Sequence[str] = (), rows: range | None = None
    ) -> pa.Table | None:
        source = self._source_of(step)
        tables = source.tables if source else self._scratch
        return tables.load(self.fingerprints[step], name, columns, rows)

    def _computed(self, step: Step) -> _Tables:
        try:
            result = step.compute(self)
        except StudyError as error:
            # A new one, since the traceback would keep the step's arrays alive.
            self._failures[self.fingerprints[step]] = StudyError(*error.faults)
            raise
        rows = {**result.rows, "findings": findings_table(result.findings)}
        return {Role.ROWS: rows, Role.COLUMNS: result.columns, Role.PRIVATE: result.private}

    def _save(self, step: Step, tables: _Tables) -> None:
        record = StepResult(
            fingerprint=self.fingerprints[step],
            kind=type(step).__name__,
            version=step.version,
            parameters=self.fingerprints.parameters(step),
            seconds=0,
        )
        self._scratch.save(record, tables)


def _stored(source: StoredRun, fingerprint: str) -> _Tables:
    listing = f"SELECT name, role FROM {CATALOGUE}.result_tables WHERE fingerprint = ?"
    tables: _Tables = {role: {} for role in Role}
    for entry in source.query(listing, [fingerprint]).to_pylist():
        tables[Role(entry["role"])][entry["name"]] = source.tables.load(fingerprint, entry["name"])
    return tables


@contextmanager
def scratch_file() -> Iterator[Path]:
    """On disk, since a large model does not fit in memory."""
    with TemporaryDirectory(prefix="studyengine-") as folder:
        yield Path(folder) / DATABASE_NAME


@contextmanager
def open_trials(file: Path, sources: Sequence[StoredRun], progress: Progress) -> Iterator[Trials]:
    with open_store(file) as scratch:
        yield Trials(scratch, sources, progress)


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
