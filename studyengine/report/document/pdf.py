"""A document as an archival PDF. Typst gets it as JSON, so no text is ever read as markup."""

import datetime
import json

import typst

from studyengine.report.document.model import Document
from studyengine.report.document.outline import outline
from studyengine.report.glyphs import FONTS, drawable
from studyengine.report.language import Language
from studyengine.resources import TEMPLATES


def to_pdf(document: Document, say: Language, created: datetime.datetime) -> bytes:
    folder = TEMPLATES / "pdf"
    compiler = typst.Compiler(
        folder / "report.typ",
        root=folder,
        font_paths=[FONTS],
        ignore_system_fonts=True,
        sys_inputs={"document": json.dumps(outline(document, say, drawable))},
    )
    pdf = compiler.compile(format="pdf", pdf_standards="a-2b", timestamp=int(created.timestamp()))
    assert isinstance(pdf, bytes)
    return pdf
