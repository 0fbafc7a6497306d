"""Running a study: each step is reused if its fingerprint is stored, and computed if not."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import pyarrow as pa

from studyengine.engine.cluster.options import Where
from studyengine.engine.computing import ComputingContext
from studyengine.engine.inputs import read_inputs
from studyengine.engine.plans import faults_located, needed_for
from studyengine.engine.provenance import describe_run, is_repeat
from studyengine.faults import Fault, StudyError, refuse
from studyengine.geostat.kernels import on_compile
from studyengine.progress import Progress
from studyengine.spec.loading import LoadedSpec
from studyengine.spec.sections.variography.models import VariogramModel
from studyengine.spec.yaml_document import Document
from studyengine.steps.data.doubts import GuardValues
from studyengine.steps.guard import Guard
from studyengine.steps.planning import plan_study
from studyengine.steps.step import Piece, Step
from studyengine.steps.variography.fitting import FitVariogram
from studyengine.store.catalogue import RunStep
from studyengine.store.folder import claim, mark_reports_outdated
from studyengine.store.labels import check_label
from studyengine.store.writing import Store, open_store

if TYPE_CHECKING:
    from studyengine.engine.cluster.pool import Pool

Given = TypeVar("Given")


@dataclass(frozen=True)
class Outcome:
    number: int
    is_new: bool  # false when spec, data and software are all those of the latest run
    computed: list[str]
    reused: list[str]


def run_study(
    loaded: LoadedSpec,
    database: Path,
    progress: Progress,
    label: str | None = None,
    review: Document | None = None,
    where: Where | None = None,
) -> Outcome:
    if label is not None:
        check_label(label)
    with faults_located(loaded):
        inputs = read_inputs(loaded)
        steps = plan_study(loaded.spec, inputs).steps
        with claim(database.parent), open_store(database) as store:
            with ExitStack() as stack:
                if where is None:
                    entries = _Runner(store, progress).run(steps)
                else:
                    entries = _ClusterRunner(store, progress, where, stack).run(steps)
            latest = store.latest_run()
            number = latest.number + 1 if latest else 1
            run = describe_run(number, loaded, (e.fingerprint for e in entries), inputs.values())
            if latest and is_repeat(run, latest):
                run = latest
                store.annotate(run.number, label, review)
            else:
                mark_reports_outdated(database.parent)
                store.publish(run, entries, inputs.values(), label, review)
    # A guard that lets the run pass gives nothing that a user would miss.
    results = [it for it, step in zip(entries, steps, strict=True) if not isinstance(step, Guard)]
    return Outcome(
        run.number,
        is_new=run is not latest,
        computed=[entry.title for entry in results if not entry.reused],
        reused=[entry.title for entry in results if entry.reused],
    )


def check_study(loaded: LoadedSpec, progress: Progress) -> dict[str, pa.Table]:
    """Run only the steps that read and check data, keeping nothing. Gives two of the views."""
    with faults_located(loaded), open_store(None) as store:
        planned = plan_study(loaded.spec, read_inputs(loaded)).steps
        steps = needed_for([step for step in planned if step.checks_data], planned)
        runner = _Runner(store, progress)
        runner.run(steps)
        return {name: runner.stacked(steps, name) for name in ("findings", "input_tables")}


def fit_study(loaded: LoadedSpec, progress: Progress) -> tuple[dict[str, VariogramModel], pa.Table]:
    """Run only what the fits need, keeping nothing. Gives the models, and their findings."""
    with faults_located(loaded), open_store(None) as store:
        steps = plan_study(loaded.spec, read_inputs(loaded)).steps
        fits = [step for step in steps if isinstance(step, FitVariogram)]
        runner = _Runner(store, progress)
        guards = [step for step in steps if isinstance(step, GuardValues)]
        runner.run(needed_for([*guards, *fits], steps))
        return {step.name: step.fitted(runner) for step in fits}, runner.stacked(fits, "findings")


def _doubts_places(step: Step) -> bool:
    return isinstance(step, Guard) and step.doubts_places


class _Runner(ComputingContext):
    """Also the `Context` of each step. Inputs always come from the store, fresh or reused."""

    def __init__(self, store: Store, progress: Progress) -> None:
        super().__init__(store, progress)
        self._store = store
        self._has_compiled = False

    def run(self, steps: Sequence[Step]) -> list[RunStep]:
        entries = []
        stored = {it for it in steps if self._store.has(self.fingerprints[it])}
        seen = set()
        for position, step in enumerate(steps):
            fingerprint = self.fingerprints[step]
            reused = step in stored or fingerprint in seen
            seen.add(fingerprint)
            if not self._store.has(fingerprint):
                try:
                    self._compute(steps, position)
                except StudyError as error:
                    refuse([*error.faults, *self._further_stops(steps, position, error)])
            entries.append(
                RunStep(position=position, title=step.title, fingerprint=fingerprint, reused=reused)
            )
        return entries

    def _further_stops(
        self, steps: Sequence[Step], stopped: int, first: StudyError
    ) -> Iterator[Fault]:
        """Those of the later guards that can still be tried, so that one edit settles them all."""
        failed, keys = {steps[stopped]}, {fault.path for fault in first.faults}
        for guard in (step for step in steps[stopped + 1 :] if isinstance(step, Guard)):
            if not guard.doubts_places and any(map(_doubts_places, failed)):
                continue
            needed = needed_for([guard], steps)
            for position, step in enumerate(needed if failed.isdisjoint(needed) else ()):
                try:
                    if not self._store.has(self.fingerprints[step]):
                        self._compute(needed, position)
                except StudyError as error:
                    failed.add(step)
                    # A step that fails on a key which is already at fault says nothing new.
                    told = set() if isinstance(step, Guard) else keys - {()}
                    yield from (fault for fault in error.faults if fault.path not in told)
                    keys |= {fault.path for fault in error.faults}
                    break

    def _compute(self, steps: Sequence[Step], position: int) -> None:
        with self._progress.task(steps[position].title), on_compile(self._say_compiling):
            self._store.save(*self.computed(steps[position]))

    def _say_compiling(self) -> None:
        if not self._has_compiled:
            self._has_compiled = True
            self._progress.note("Compiling the numerical kernels. This happens only once.")


class _ClusterRunner(_Runner):
    def __init__(self, store: Store, progress: Progress, where: Where, stack: ExitStack) -> None:
        super().__init__(store, progress)
        self._where, self._stack = where, stack
        if where.scheduler:  # Local workers wait until there is work for them.
            _ = self._pool

    @cached_property
    def _pool(self) -> "Pool":
        from studyengine.engine.cluster.pool import Pool

        return Pool(self._where, self._stack)

    def spread(self, work: Callable[[Piece], Given], pieces: Iterable[Piece]) -> Iterator[Given]:
        from studyengine.engine.cluster import jobs

        return jobs.spread(self._pool, work, pieces)

    def _compute(self, steps: Sequence[Step], position: int) -> None:
        """A portable step takes with it all the later ones whose inputs are stored."""
        if not steps[position].is_portable:
            return super()._compute(steps, position)
        from studyengine.engine.cluster import jobs

        missing = [it for it in steps if not self._store.has(self.fingerprints[it])]
        ready = (it for it in missing if it.is_portable and needed_for([it], missing) == [it])
        wanted = list({self.fingerprints[it]: it for it in ready}.values())
        more = f", and {len(wanted) - 1:,} more" if len(wanted) > 1 else ""
        with self._progress.task(steps[position].title + more):
            advance = self.progress(len(wanted))
            for step, seconds, parts in jobs.compute(self._pool, wanted, steps, self):
                record = self.record(step)
                record.seconds = seconds
                self._store.save(record, parts)
                advance(1)
        return None
