"""One side of a comparison: a stored run, the working copy, or a git revision."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import pyarrow as pa

from studyengine.audit.changes.revisions import read_revision
from studyengine.audit.stored import inputs_of
from studyengine.engine.inputs import read_inputs
from studyengine.engine.plans import faults_located, needed_for
from studyengine.engine.provenance import describe_run
from studyengine.engine.trials import Trials, open_trials, scratch_file
from studyengine.faults import StudyError
from studyengine.findings import Finding
from studyengine.formats.input_file import InputFile
from studyengine.progress import Progress
from studyengine.spec.loading import LoadedSpec
from studyengine.spec.root import Spec
from studyengine.steps.guard import Guard
from studyengine.steps.planning import plan_study
from studyengine.steps.resources.statement import State
from studyengine.steps.step import Step
from studyengine.store.catalogue import CATALOGUE
from studyengine.store.reading import StoredRun, open_run

_WORKING_COPY = "working copy"


@dataclass(frozen=True)
class SideStep:
    title: str
    kind: str
    version: int
    fingerprint: str


@dataclass(frozen=True)
class Side:
    """One that is no stored run has only the views that its data checks and statements need."""

    name: str
    spec: Spec
    spec_text: str
    inputs: Mapping[str, InputFile] = field(repr=False)
    versions: Mapping[str, str]
    steps: Sequence[SideStep] = field(repr=False)  # all of the study's, computed or not
    run: StoredRun  # which holds its views
    others: Sequence[StoredRun] = ()  # further databases whose steps can be reused
    notes: Sequence[Finding] = ()

    def has(self, view: str) -> bool:
        return self.run.has(view)

    def query(self, sql: str, parameters: Sequence[Any] | Mapping[str, Any] = ()) -> pa.Table:
        return self.run.query(sql, parameters)


def stored_side(run: StoredRun, name: str | None = None) -> Side:
    steps = run.query(
        f"SELECT title, kind, version, fingerprint FROM {CATALOGUE}.run_steps "
        f"JOIN {CATALOGUE}.step_results USING (fingerprint) WHERE run = ? ORDER BY position",
        [run.record.number],
    )
    return Side(
        name or f"run {run.record.number}",
        run.spec,
        run.record.spec_text,
        inputs_of(run),
        run.versions,
        [SideStep(**step) for step in steps.to_pylist()],
        run,
    )


@contextmanager
def open_side(database: Path, which: int | str | None = None) -> Iterator[Side]:
    """A stored run by its number or a label, or the latest."""
    with open_run(database, which) as run:
        yield stored_side(run)


@contextmanager
def working_side(
    loaded: LoadedSpec, database: Path | None, progress: Progress, reusing: Side | None = None
) -> Iterator[Side]:
    """The files as they are now. `database` need not exist; `reusing` lends its steps too."""
    with faults_located(loaded):
        inputs = read_inputs(loaded)
    with _computed(_WORKING_COPY, loaded, inputs, database, progress, reusing) as side:
        yield side


@contextmanager
def revision_side(
    spec: Path, revision: str, database: Path | None, progress: Progress
) -> Iterator[Side]:
    """The spec at this path, and its inputs, as git has them at the revision."""
    loaded, inputs, notes = read_revision(spec, revision)
    with _computed(revision, loaded, inputs, database, progress, None) as side:
        yield replace(side, notes=[*notes, *side.notes])


@contextmanager
def _computed(
    name: str,
    loaded: LoadedSpec,
    inputs: Mapping[str, InputFile],
    database: Path | None,
    progress: Progress,
    reusing: Side | None,
) -> Iterator[Side]:
    with scratch_file() as file, ExitStack() as stack:
        sources = [reusing.run, *reusing.others] if reusing else []
        if database and database.is_file():
            sources.append(stack.enter_context(open_run(database)))
        with faults_located(loaded), open_trials(file, sources, progress) as trials:
            planned = plan_study(loaded.spec, inputs).steps
            steps = [
                SideStep(it.title, type(it).__name__, it.version, trials.fingerprints[it])
                for it in planned
            ]
            wanted = [it for it in planned if it.checks_data or isinstance(it, State)]
            if not loaded.spec.statements:  # then the means of its blocks are compared
                wanted = list(planned)
            notes = list(_stops(name, planned, trials))
            wanted = [it for it in wanted if not isinstance(it, Guard)]
            record = describe_run(1, loaded, (it.fingerprint for it in steps), ())
            trials.publish(record, needed_for(wanted, planned))
        run = stack.enter_context(open_run(file))
        text = loaded.document.text
        yield Side(name, loaded.spec, text, inputs, run.versions, steps, run, sources, notes)


def _stops(name: str, planned: Sequence[Step], trials: Trials) -> Iterator[Finding]:
    """A past revision is compared even so, which shows what settling its stop changed."""
    try:
        trials.compute(needed_for((it for it in planned if isinstance(it, Guard)), planned))
    except StudyError:
        if name == _WORKING_COPY:
            raise
        wording = "A run of {revision} would be stopped, so its figures are in doubt."
        yield Finding("warning", "stopped_revision", wording, {"revision": name})
