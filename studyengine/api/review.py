"""Labelling runs, recording their review, and pruning old ones."""

from studyengine.api.paths import AnyPath, database_of, file_faults
from studyengine.store.writing import open_store


def label(study: AnyPath, name: str, run: int | str | None = None) -> int:
    """Label a run, by default the latest, and give its number. A label in use is refused."""
    with file_faults(), open_store(database_of(study)) as store:
        number = store.find_run(run).number
        store.label(name, number)
        return number


def remove_label(study: AnyPath, name: str) -> int:
    """Remove a label, and give the number of the run that had it."""
    with file_faults(), open_store(database_of(study)) as store:
        return store.remove_label(name)
