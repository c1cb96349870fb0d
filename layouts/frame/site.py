"""What every page has: the top bar, and how to cite."""

from collections.abc import Sequence

from coexist_core import MODELS, custom
from coexist_core.analyses.model import SOFTWARE, Citation
from layouts.frame.controls import button, menu
from layouts.view import Markup, el

PAPERS_PATH = "/papers"
LESSONS_PATH = "/lessons"
DATA_PATH = "/data"
GLOSSARY_PATH = "/glossary"
_TITLES = {model.path: model.title for model in MODELS.values()}
_GROUPS = {
    "Published models": {
        path: title for path, title in _TITLES.items() if path != custom.MODEL.path
    },
    "Your own": {custom.MODEL.path: custom.MODEL.title, DATA_PATH: "Your data"},
    "Learn": {LESSONS_PATH: "Lessons", PAPERS_PATH: "The papers", GLOSSARY_PATH: "Glossary"},
}
PAGES_BY_PATH = {path: title for pages in _GROUPS.values() for path, title in pages.items()}


def top_bar(path: str, tools: Sequence[Markup], title: str = "") -> Markup:
    """`path` is that of the page, or of the tab that it comes under."""

    def link(other: str, name: str) -> Markup:
        return el("a", name, href=other, aria_current="page" if other == path else None)

    def links(tag: str, but: str = "") -> Markup:
        groups = (
            el(
                "div",
                *(link(*each) for each in pages.items() if each[0] != but),
                role="group",
                aria_label=heading,
            )
            for heading, pages in _GROUPS.items()
        )
        return el(tag, *groups, aria_label="Pages")

    brand = el(
        "h1.brand",
        el("span.word", "Coexist"),
        el("span.spoken", f": {title or PAGES_BY_PATH[path]}"),
    )
    common = [
        el("a.icon.icon-book.wide", href=GLOSSARY_PATH, title="Glossary", aria_label="Glossary"),
        button("Dark theme", "theme", icon="moon", aria_pressed="false"),
        el("a.button.leave", "Open in Coexist", href="#", target="_blank"),
        el("div.narrow", menu("Pages", [links("nav")])),
    ]
    return el(
        "header.top",
        button("Skip to the content", "skip"),
        brand,
        links("nav.tabs", but=GLOSSARY_PATH),
        el("div.tools", *tools, *common),
    )


def main(*children: Markup) -> Markup:
    """It scrolls by itself, so the keyboard must be able to reach it."""
    return el("main", *children, tabIndex=0)


def reading_page(
    path: str, content: Markup, title: str = "", tools: Sequence[Markup] = ()
) -> Markup:
    """A page of text, for assets/lessons/reading.js."""
    return el("div.page.no-sidebar", top_bar(path, tools, title), main(content))


def how_to_cite(citations: Sequence[Citation]) -> Markup:
    papers = [
        el(
            "p",
            f"{citation} ",
            el("a", f"doi:{citation.doi}", href=f"https://doi.org/{citation.doi}", rel="noreferrer")
            if citation.doi
            else None,
        )
        for citation in citations
    ]
    advice = (
        "Cite the paper for the model, and Coexist for the numbers. The address of a model's page "
        "holds every value, so give that too."
    )
    bibtex = el(
        "details",
        el("summary", "BibTeX"),
        el("pre", "\n\n".join(citation.bibtex for citation in citations)),
    )
    return el(
        "footer.credits",
        el("h2", "How to cite"),
        el("p", advice),
        *papers,
        el("p", SOFTWARE),
        bibtex,
    )
