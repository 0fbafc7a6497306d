"""A document as one HTML file that loads nothing."""

import base64

import jinja2

from studyengine.report.document.model import Document
from studyengine.report.document.outline import outline
from studyengine.report.glyphs import printable
from studyengine.report.language import Language
from studyengine.resources import TEMPLATES


def to_html(document: Document, say: Language) -> bytes:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES / "html"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["image_address"] = _image_address
    template = environment.get_template("report.html")
    return template.render(outline(document, say, printable)).encode()


def _image_address(svg: str) -> str:
    """As an image, a figure keeps its identifiers and styles to itself and can run no script."""
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
