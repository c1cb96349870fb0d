"""The terms in terms.md, for their own page and for the links that the browser puts on them."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from coexist_core.lessons.outline import outline
from coexist_core.lessons.reader import slug
from layouts.frame.site import GLOSSARY_PATH, reading_page
from layouts.view import Markup, el


@dataclass(frozen=True)
class Term:
    id: str
    title: str
    spellings: tuple[str, ...]
    """The words that are linked to it, in lower case."""
    meaning: str


@cache
def terms() -> tuple[Term, ...]:
    _, sections = outline(Path(__file__).with_name("terms.md").read_text(encoding="utf-8"))
    found = []
    for section in sections:
        others = [
            word for _, text in section.take_settings("also")["also"] for word in text.split(", ")
        ]
        spellings = tuple(word.lower() for word in (section.title, *others))
        meaning = " ".join(section.text.split())
        found.append(Term(slug(section.title), section.title, spellings, meaning))
    return tuple(found)


def for_browser() -> list[dict[str, Any]]:
    return [vars(term) for term in terms()]


def layout() -> Markup:
    entries = (
        el("div", el("dt", term.title), el("dd.prose", term.meaning), id=term.id)
        for term in terms()
    )
    advice = "A word with a dotted line under it, on any page, opens its meaning when you press it."
    content = el(
        "div.reading", el("h2.title", "Glossary"), el("p", advice), el("dl.glossary", *entries)
    )
    return reading_page(GLOSSARY_PATH, content)
