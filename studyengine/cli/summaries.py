"""What `check`, `run` and `runs` print."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa

from studyengine.api import Checked, Completed, RunSummary
from studyengine.api.results import ReviewState, review_state
from studyengine.api.review_files import justification_lines
from studyengine.cli.headlines import show_grade_control, show_statement
from studyengine.cli.terminal import say, show, show_table
from studyengine.faults import listed
from studyengine.spec.review_file import CHECK_KEYS
from studyengine.store.folder import reports_are_outdated
from studyengine.store.reading import StoredRun, open_run

_EXAMPLES = 5  # of each kind of finding
_IN_FULL = 3  # new warnings of a kind; of more, the first stands for all
_WARNINGS = "FROM findings WHERE severity = 'warning'"


def show_checked(checked: Checked) -> None:
    show_table(
        ["File", "Rows read", "Excluded", "Used"],
        (
            [row["file"], *(f"{row[key]:,}" for key in ("rows_read", "rows_excluded", "rows_used"))]
            for row in checked.input_tables.to_pylist()
        ),
    )
    kinds = _by_kind(checked.findings)
    for (severity, kind), findings in kinds.items():
        show(f"\n{severity}: {kind.replace('_', ' ')}")
        for finding in findings[:_EXAMPLES]:
            show(f"  {_described(finding)}")
        if len(findings) > _EXAMPLES:
            show(f"  and {len(findings) - _EXAMPLES:,} more: 'check --csv' lists them all")
    warnings = sum(len(found) for (severity, _), found in kinds.items() if severity == "warning")
    show(f"\nNothing stops the study before its estimates. Warnings to read first: {warnings:,}.")


def show_completed(completed: Completed) -> ReviewState:
    with open_run(completed.results.database, completed.results.run) as run:
        review = review_state(run)
        _say_progress(completed, run, review)
        show_statement(run)
        show_grade_control(run)
    show()
    for path in (completed.results.database, *completed.reports):
        show(str(path))
    return review


def _say_progress(completed: Completed, run: StoredRun, review: ReviewState) -> None:
    results, computed, reused = completed.results, completed.computed, completed.reused
    if not completed.is_new:
        say(f"Nothing has changed since run {results.run}: nothing was computed.")
    elif not computed:
        say(f"Run {results.run}: nothing was computed; all {len(reused)} steps were reused.")
    elif reused:
        steps = f"{len(reused)} of {len(reused) + len(computed)} steps"
        say(f"Run {results.run}: reused {steps} and computed: {listed(computed)}.")
    else:
        say(f"Run {results.run}: computed {len(computed)} steps.")
    _say_doubts(completed, run)
    _say_failed(review.unjustified)
    if names := sorted({check["name"].replace("_", " ") for check in review.justified}):
        say(f"Review checks that are justified: {', '.join(names)}.")
    if review.is_reviewed:
        if not completed.review_file.exists():
            say(f"There is no {completed.review_file.name}: the review stored earlier stands.")
        say_review(review)
    elif len(run.query("SELECT 1 FROM catalogue.reviews LIMIT 1")):
        say(f"An earlier run was reviewed; this one is not: there is no {completed.review_file}.")
    old_report = results.database.with_name("report.pdf")
    if old_report.exists() and reports_are_outdated(old_report.parent):
        say("The reports in this folder are of an earlier run. 'studyengine report' renews them.")
    elif review.is_reviewed and not completed.reports and old_report.exists():
        say("The reports here may show an earlier review. 'studyengine report' renews them.")


def say_review(review: ReviewState) -> None:
    if review.signed_by:
        say(f"Signed off by: {listed(review.signed_by)}.")
    if review.lapsed:
        say(f"DRAFT: the study is no longer the one signed by: {listed(review.lapsed)}.")
    if review.unresolved:
        say(f"DRAFT: review comments without a resolution: {review.unresolved}.")
    say(f"The sign-off fingerprint of run {review.run} is {review.fingerprint}.")


def show_unjustified(review: ReviewState, file: Path | None = None) -> None:
    if not review.unjustified:
        return
    say(f"\nReview checks that need attention and are not justified: {len(review.unjustified)}.")
    if file is None or file.exists():
        say(
            f"Mend each, or paste its lines under 'justifications:' in {file or 'the review file'} "
            "and give the reason. If it has an entry there, the value has moved: judge it again."
        )
        show()
    else:
        say(f"Mend each, or save these lines as {file} and give the reasons.")
        show("\nreview_version: 1\njustifications:")
    for check in review.unjustified:
        first, *rest = justification_lines(check)
        show("\n".join([f"{first}  # limit: {check['target']:g} ± {check['tolerance']:g}", *rest]))
    show()


def show_runs(runs: Sequence[RunSummary]) -> None:
    show_table(
        ["Run", "Time (UTC)", "Fingerprint", "Commit", "Computed", "Reused", "Labels"],
        (
            [
                str(run.number),
                f"{run.created:%Y-%m-%d %H:%M}",
                run.fingerprint[:12],
                (run.git_commit or "none")[:10] + (" with changes" if run.git_dirty else ""),
                str(run.computed),
                str(run.reused),
                ", ".join(run.labels),
            ]
            for run in runs
        ),
    )


def _say_doubts(completed: Completed, run: StoredRun) -> None:
    """Only the new ones, since a warning among hundreds is never read."""
    warnings, earlier = run.query(_WARNINGS), _warnings_before(completed, run)
    new = warnings.filter(
        pa.array([_gist(row) not in earlier for row in warnings.to_pylist()], pa.bool_())
    )
    for findings in _by_kind(new).values():
        shown = findings if len(findings) <= _IN_FULL else findings[:1]
        more = f" (and {len(findings) - 1:,} more like it)" if len(findings) > _IN_FULL else ""
        for finding in shown:
            say(f"warning: {_described(finding)}{more}")
    if known := len(warnings) - len(new):
        say(f"Warnings that the last run had too: {known:,}. The view 'findings' has them all.")


def _warnings_before(completed: Completed, run: StoredRun) -> set[tuple[object, ...]]:
    """Those of the run that was the latest when this command began."""
    last = run.record.number - completed.is_new
    if not len(run.query("FROM catalogue.runs WHERE number = ?", [last])):
        return set()
    return set(
        map(_gist, run.query(_WARNINGS.replace("findings", f"run_{last}.findings")).to_pylist())
    )


def _gist(finding: dict[str, Any]) -> tuple[object, ...]:
    """Without its row, which moves when the file is edited."""
    return tuple(finding[key] for key in ("kind", "file", "hole", "message"))


def _say_failed(checks: Sequence[dict[str, Any]]) -> None:
    if checks:
        say("Review checks that need attention:")
    for name in dict.fromkeys(check["name"] for check in checks):
        alike = [check for check in checks if check["name"] == name]
        alike.sort(key=lambda check: -abs(check["value"] - check["target"]))
        target, tolerance = alike[0]["target"], alike[0]["tolerance"]
        limit = f"{target:g} ± {tolerance:g}" if target else f"{100 * tolerance:g}%"
        say(f"  {name.replace('_', ' ')} (limit {limit}): {listed(map(_valued, alike), _EXAMPLES)}")


def _valued(check: dict[str, Any]) -> str:
    value = f"{check['value']:.2f}" if check["target"] else f"{100 * check['value']:.3g}%"
    of = dict.fromkeys(filter(None, (check.get(key) for key in CHECK_KEYS if key != "domain")))
    domain = check["domain"] and f"in {check['domain']}"
    return " ".join(filter(None, (value, "/".join(of) and f"for {'/'.join(of)}", domain)))


def _by_kind(findings: pa.Table) -> dict[tuple[str, str], list[dict[str, Any]]]:
    kinds: dict[tuple[str, str], list[dict[str, Any]]] = {}
    for finding in sorted(findings.to_pylist(), key=lambda row: row["severity"] != "warning"):
        kinds.setdefault((finding["severity"], finding["kind"]), []).append(finding)
    return {kind: sorted(alike, key=_weight, reverse=True) for kind, alike in kinds.items()}


def _weight(finding: dict[str, Any]) -> tuple[int, float]:
    """Only the first are shown, so the largest go first. Rows of files keep their order."""
    if finding["row"] is not None:
        return 0, 0
    return finding["count"], abs(json.loads(finding["details"]).get("share", 0))


def _described(finding: dict[str, Any]) -> str:
    place = ":".join(str(finding[key]) for key in ("file", "row") if finding[key] is not None)
    hole = finding["hole"] and f"hole {finding['hole']}"
    return ": ".join(filter(None, (place, hole, finding["message"])))
