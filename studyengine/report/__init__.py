"""The report: sections read a stored run and build one document, rendered as HTML and PDF."""

import datetime
from pathlib import Path

from studyengine.formats.writers.replacing import replacing
from studyengine.report.document.html import to_html
from studyengine.report.document.pdf import to_pdf
from studyengine.report.sections import compose
from studyengine.report.study import Study
from studyengine.store.reading import StoredRun


def write_reports(run: StoredRun, folder: Path) -> tuple[Path, Path]:
    """Write report.html and report.pdf. The same run always gives the same bytes."""
    study = Study(run)
    document = compose(study)
    html = to_html(document, study.say)
    pdf = to_pdf(document, study.say, run.record.created.replace(tzinfo=datetime.UTC))
    # The PDF goes first: it is the one that a viewer locks, and then neither file changes.
    for name, content in (("report.pdf", pdf), ("report.html", html)):
        with replacing(folder / name) as file:
            file.write(content)
    return folder / "report.html", folder / "report.pdf"
