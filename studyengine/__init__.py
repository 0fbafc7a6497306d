"""Mineral resource estimation: from a YAML study to an auditable report."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from studyengine.faults import Fault, StudyError

if TYPE_CHECKING:
    from studyengine.api import (
        check,
        diff,
        explain,
        fit,
        init,
        label,
        load_spec,
        open_results,
        prune,
        record_review,
        remove_label,
        run,
        schema,
        start_review,
        unpack,
        verify,
    )

__all__ = [
    "Fault",
    "StudyError",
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


def __getattr__(name: str) -> Any:
    # On first use, so that `studyengine --help` does not wait for the numerical libraries.
    if name in __all__:
        return getattr(import_module("studyengine.api"), name)
    raise AttributeError(f"module 'studyengine' has no attribute '{name}'")
