"""What every page has: the top bar, and how to cite."""

from collections.abc import Sequence
from typing import Any

from dash import get_relative_path, html

from coexist_core import MODELS
from coexist_core.analyses.model import SOFTWARE, Citation
from layouts.frame.controls import Static, attrs, button, menu
from layouts.view import Markup

PAPERS_PATH = "/papers"
LESSONS_PATH = "/lessons"
DATA_PATH = "/data"
GLOSSARY_PATH = "/glossary"
_PAGES = {model.path: model.title for model in MODELS.values()} | {
    LESSONS_PATH: "Lessons",
    DATA_PATH: "Your data",
    PAPERS_PATH: "The papers",
}


def top_bar(path: str, tools: Sequence[Any], title: str = "") -> html.Header:
    """`path` is that of the page, or of the tab that it comes under."""

    def links(pages: dict[str, str], **named: Any) -> html.Nav:
        anchors = [
            html.A(
                name,
                href=get_relative_path(other),
                **attrs(aria_current="page" if other == path else None),
            )
            for other, name in pages.items()
        ]
        return html.Nav(anchors, **named, **attrs(aria_label="Pages"))

    every = _PAGES | {GLOSSARY_PATH: "Glossary"}
    brand = html.H1(
        [
            html.Span("Coexist", className="word"),
            html.Span(f": {title or every[path]}", className="spoken"),
        ],
        className="brand",
    )
    common = [
        html.A(
            className="icon icon-book wide",
            href=get_relative_path(GLOSSARY_PATH),
            title="Glossary",
            **attrs(aria_label="Glossary"),
        ),
        button("Dark theme", "theme", icon="moon", aria_pressed="false"),
        html.A("Open in Coexist", className="button leave", href="#", target="_blank"),
        html.Div(menu("Pages", [links(every)]), className="narrow"),
    ]
    return html.Header(
        [
            button("Skip to the content", "skip"),
            brand,
            links(_PAGES, className="tabs"),
            html.Div([*tools, *common], className="tools"),
        ],
        className="top",
    )


def main(children: Any) -> html.Main:
    """It scrolls by itself, so the keyboard must be able to reach it."""
    return html.Main(children, tabIndex=0)


def reading_page(
    path: str, content: Markup, title: str = "", tools: Sequence[Any] = ()
) -> html.Div:
    """A page of text, for assets/lessons/reading.js."""
    return html.Div(
        [top_bar(path, tools, title), main(Static(content))], className="page no-sidebar"
    )


def how_to_cite(citations: Sequence[Citation]) -> html.Footer:
    papers = [
        html.P(
            [
                f"{citation} ",
                html.A(
                    f"doi:{citation.doi}", href=f"https://doi.org/{citation.doi}", rel="noreferrer"
                )
                if citation.doi
                else None,
            ]
        )
        for citation in citations
    ]
    advice = (
        "Cite the paper for the model, and Coexist for the numbers. The address of a model's page "
        "holds every value, so give that too."
    )
    bibtex = html.Details(
        [html.Summary("BibTeX"), html.Pre("\n\n".join(citation.bibtex for citation in citations))]
    )
    return html.Footer(
        [html.H2("How to cite"), html.P(advice), *papers, html.P(SOFTWARE), bibtex],
        className="credits",
    )
