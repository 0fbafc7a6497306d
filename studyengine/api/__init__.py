"""The public Python API. Whatever is at fault in a spec, its data or a call raises StudyError."""

from studyengine.api.comparing import diff
from studyengine.api.explaining import explain
from studyengine.api.review import label, prune, record_review, remove_label, start_review
from studyengine.api.studies import (
    Checked,
    Completed,
    Exported,
    Fitted,
    Results,
    RunSummary,
    check,
    fit,
    init,
    load_spec,
    open_results,
    run,
    schema,
)
from studyengine.api.verifying import unpack, verify

__all__ = [
    "Checked",
    "Completed",
    "Exported",
    "Fitted",
    "Results",
    "RunSummary",
    "check",
    "diff",
    "explain",
    "fit",
    "init",
    "label",
    "load_spec",
    "open_results",
    "prune",
    "record_review",
    "remove_label",
    "run",
    "schema",
    "start_review",
    "unpack",
    "verify",
]
