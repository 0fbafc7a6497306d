"""The checks of a run, in order.

Each relies on those before it, so the first that finds a difference is the last to run.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

from studyengine.audit.stored import document_of, inputs_of
from studyengine.audit.verifying import objects, records
from studyengine.audit.verifying.changes import altered_comparison
from studyengine.audit.verifying.comparing import Comparison
from studyengine.audit.verifying.outcome import Difference, Verification
from studyengine.audit.verifying.recomputing import STATEMENTS, statement_drift, step_differences
from studyengine.engine.context import StoredContext
from studyengine.engine.provenance import software_versions
from studyengine.faults import StudyError
from studyengine.progress import Progress
from studyengine.spec.loading import validate
from studyengine.steps.planning import plan_study
from studyengine.steps.step import Step
from studyengine.store.connection import open_session
from studyengine.store.reading import StoredRun, open_run


def verify_run(database: Path, which: int | str | None, progress: Progress) -> Verification:
    with open_session(database, read_only=True) as session:
        # Without a catalogue it is no study database, which opening the run will say.
        foreign = list(objects.foreign_objects(session)) if objects.has_catalogue(session) else []
    if foreign:
        return Verification(status="differs", differences=foreign)
    with open_run(database, which) as run:
        outcome = Verification(run.record.number, run.record.fingerprint, inputs=len(run.inputs))
        made_by = run.versions
        outcome.software = {
            name: (made_by.get(name, "unknown"), here)
            for name, here in software_versions().items()
            if made_by.get(name) != here
        }
        outcome.differences = next(filter(None, _checks(database, run, outcome, progress)), [])
    if outcome.status == "other_version":
        # It goes into a command for the user to copy, so it must be nothing but a version.
        release = made_by.get("studyengine", "")
        outcome.install = release if re.fullmatch(r"\d[\w.+]*", release) else None
    elif outcome.differences:
        outcome.status = "differs"
    return outcome


def _checks(
    database: Path, run: StoredRun, outcome: Verification, progress: Progress
) -> Iterator[list[Difference]]:
    results = run.step_results
    yield [*records.altered_inputs(run), *records.broken_hashes(run, results)]
    yield list(objects.altered_views(run, run.result_tables))
    steps: Sequence[Step] = ()
    unplanned: list[Difference] = []
    try:
        spec = validate(document_of(run))
        unplanned += records.altered_spec(run, spec)
        # Also then, since a release that changes a default changes the resolved spec too.
        if not any(difference.kind == "input" for difference in unplanned):
            steps = plan_study(spec, inputs_of(run)).steps
            unplanned = unplanned or list(records.other_plan(run, results, steps))
    except StudyError as error:
        message = f"the stored spec is refused: {error.faults[0].message}"
        unplanned = unplanned or [Difference("spec", message)]
    if unplanned:
        versions = list(records.other_versions(run, results, steps))
        if versions or "studyengine" in outcome.software:
            outcome.status = "other_version"
        yield versions or unplanned
    yield from _recomputed(run, steps, outcome, progress)
    if altered := list(islice(altered_comparison(database, run, outcome, progress), 1)):
        if "studyengine" in outcome.software:
            outcome.status = "other_version"
        yield altered
    outcome.not_proved += _not_proved(run)


def _not_proved(run: StoredRun) -> Iterator[str]:
    if others := len(run.query("SELECT number FROM catalogue.runs")) - 1:
        yield f"Other runs in the database ({others}): verify each with --run."
    yield "Labels, the review and its sign-offs, dates, commit and software: these are records."
    yield "That the data are true, or the method sound."
    yield "Reports and exports: compare their fingerprint, or write them again."


def _recomputed(
    run: StoredRun, steps: Sequence[Step], outcome: Verification, progress: Progress
) -> Iterator[list[Difference]]:
    context, comparison = StoredContext(run.tables, progress), Comparison()
    to_restate: Sequence[Step] = ()
    for step in steps:
        listed = [it for it in run.result_tables if it.fingerprint == context.fingerprints[step]]
        with progress.task(step.title):
            found = list(step_differences(step, listed, run, context, comparison))
        yield found
        outcome.steps += 1
        outcome.values, outcome.rounded = comparison.values, comparison.rounded
        if comparison.rounded and any(table.name == STATEMENTS for table in listed):
            to_restate = steps[: outcome.steps]
    if to_restate:
        drift, difference = statement_drift(to_restate, run, progress)
        yield [difference] if difference else []
        outcome.statement_drift = drift
