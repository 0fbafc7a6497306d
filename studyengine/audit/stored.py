"""A stored run as a study again: its spec and inputs, with no file on disk."""

from studyengine.formats.input_file import InputFile
from studyengine.spec.yaml_document import Document, read_document
from studyengine.store.reading import StoredRun


def document_of(run: StoredRun) -> Document:
    return read_document(run.record.spec_name, run.record.spec_text.encode())


def inputs_of(run: StoredRun) -> dict[str, InputFile]:
    return {entry.name: run.file(entry) for entry in run.inputs}
