"""The public Python API. Whatever is at fault in a spec, its data or a call raises StudyError."""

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

__all__ = [
    "Checked",
    "Completed",
    "Exported",
    "Fitted",
    "Results",
    "RunSummary",
    "check",
    "fit",
    "init",
    "load_spec",
    "open_results",
    "run",
    "schema",
]
