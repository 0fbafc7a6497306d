"""An author's Markdown as blocks of the document. HTML stays text, and no image is loaded."""

import dataclasses
from collections.abc import Iterator

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

from studyengine.report.document.model import (
    Block,
    Column,
    Items,
    Listing,
    Paragraph,
    Quotation,
    Row,
    Span,
    Subheading,
    Table,
)

_LINK_SCHEMES = ("https://", "http://", "mailto:")
_LONGEST_LINK = 2000
# Typst limits how deep a layout goes, and the page how far it can indent.
_DEEPEST = 5


def from_markdown(text: str) -> list[Block]:
    parser = MarkdownIt("commonmark", {"html": False, "maxNesting": 100}).enable("table")
    return list(_blocks(SyntaxTreeNode(parser.parse(text)), 0))


def _blocks(parent: SyntaxTreeNode, depth: int) -> Iterator[Block]:
    for node in parent.children:
        match node.type:
            case "heading":
                yield Subheading(_text(node))
            case "paragraph":
                yield Paragraph(list(_spans(node, Span(""))))
            case "fence" | "code_block":
                yield Listing(node.content.rstrip("\n"))
            case "table":
                yield _table(node)
            case "bullet_list" | "ordered_list" if depth < _DEEPEST:
                start = int(node.attrs.get("start", 1)) if node.type == "ordered_list" else None
                yield Items([list(_blocks(item, depth + 1)) for item in node.children], start)
            case "blockquote" if depth < _DEEPEST:
                yield Quotation(list(_blocks(node, depth + 1)))
            case _:
                yield from _blocks(node, depth)


def _table(node: SyntaxTreeNode) -> Table:
    header, *rows = (row for part in node.children for row in part.children)
    columns = [
        Column(_text(cell), holds="number" if "right" in str(cell.attrs) else "text")
        for cell in header.children
    ]
    return Table("", columns, [Row([_text(cell) for cell in row.children]) for row in rows])


def _text(node: SyntaxTreeNode) -> str:
    return "".join(span.text for span in _spans(node, Span("")))


def _spans(parent: SyntaxTreeNode, style: Span) -> Iterator[Span]:
    for node in parent.children:
        match node.type:
            case "text" | "code_inline" if node.content:
                yield dataclasses.replace(style, text=node.content, code=node.type != "text")
            case "softbreak" | "hardbreak":
                yield Span(" " if node.type == "softbreak" else "\n")
            case "strong":
                yield from _spans(node, dataclasses.replace(style, bold=True))
            case "em":
                yield from _spans(node, dataclasses.replace(style, italic=True))
            case "link" if _can_follow(address := str(node.attrs["href"])):
                yield from _spans(node, dataclasses.replace(style, link=address))
            case "image":
                # Shown as it was written, so that the author sees that it was not taken in.
                yield Span(f"![{node.content}]({node.attrs['src']})", code=True)
            case _:
                yield from _spans(node, style)


def _can_follow(address: str) -> bool:
    return address.lower().startswith(_LINK_SCHEMES) and len(address) <= _LONGEST_LINK
