"""To be written."""

from collections.abc import Iterator

from studyengine.report.document.model import Block
from studyengine.report.study import Study


def section(study: Study) -> Iterator[Block]:
    return iter(())
