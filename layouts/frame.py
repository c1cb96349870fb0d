"""What every page has: the top bar, and how to cite."""

from collections.abc import Sequence
from typing import Any

from dash import get_relative_path, html

from coexist_core import MODELS
from coexist_core.model import SOFTWARE, Citation
from layouts.controls import attrs, menu

PAPERS_PATH = "/papers"
LESSONS_PATH = "/lessons"
DATA_PATH = "/data"
_PAGES = {model.path: model.title for model in MODELS.values()} | {
    LESSONS_PATH: "Lessons",
    DATA_PATH: "Your data",
    PAPERS_PATH: "The papers",
}


def top_bar(path: str, tools: Sequence[Any]) -> html.Header:
    def links(**named: Any) -> html.Nav:
        anchors = [
            html.A(
                title,
                href=get_relative_path(other),
                **attrs(aria_current="page" if other == path else None),
            )
            for other, title in _PAGES.items()
        ]
        return html.Nav(anchors, **named, **attrs(aria_label="Pages"))

    brand = html.H1(
        ["Coexist", html.Span(f": {_PAGES[path]}", className="spoken")], className="brand"
    )
    narrow = html.Div(menu("Pages", [links()]), className="narrow")
    return html.Header(
        [brand, links(className="tabs"), html.Div([*tools, narrow], className="tools")],
        className="top",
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
        "Cite the paper for the model, and Coexist for the numbers. The page's address holds "
        "every value, so give that too."
    )
    bibtex = html.Details(
        [html.Summary("BibTeX"), html.Pre("\n\n".join(citation.bibtex for citation in citations))]
    )
    return html.Footer(
        [html.H2("How to cite"), html.P(advice), *papers, html.P(SOFTWARE), bibtex],
        className="credits",
    )
