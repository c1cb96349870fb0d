"""Markdown as markup. HTML shows as text and an image as a link, so nothing runs or loads."""

from typing import Any
from urllib.parse import urlsplit

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

from layouts.view import Markup, el

_PARSER = MarkdownIt("commonmark", {"html": False}).enable(["table", "strikethrough"])


def _link(address: Any, children: list[Markup]) -> list[Markup]:
    address = str(address)
    try:
        parts = urlsplit(address)
    except ValueError:
        return children
    if parts.scheme in ("http", "https", "mailto"):
        return [el("a", *children, href=address, target="_blank", rel="noreferrer")]
    if address.startswith("/") and not address.startswith("//"):
        return [el("a", *children, href=address)]
    return children


def _nodes(node: SyntaxTreeNode) -> list[Markup]:
    children = [part for child in node.children for part in _nodes(child)]
    if node.is_root or node.type == "inline" or node.hidden:
        return children
    match node.type:
        case "text":
            return [node.content]
        case "softbreak":
            return [" "]
        case "code_inline":
            return [el("code", node.content)]
        case "fence" | "code_block":
            return [el("pre", node.content)]
        case "link":
            return _link(node.attrs["href"], children)
        case "image":
            return _link(node.attrs["src"], children or ["Picture"])
        case "heading":
            return [el("h4", *children)]
        case "ordered_list":
            return [el("ol", *children, start=node.attrs.get("start", 1))]
    return [el(node.tag, *children)]


def blocks(text: str) -> list[Markup]:
    return _nodes(SyntaxTreeNode(_PARSER.parse(text)))


def inline(text: str) -> list[Markup]:
    return _nodes(SyntaxTreeNode(_PARSER.parseInline(text)))


def prose(text: str) -> Markup | None:
    return el("div.prose", *blocks(text)) if text else None
