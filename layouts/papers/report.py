"""The report of `coexist reproduce`: one HTML file that needs no server and no network."""

from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from itertools import groupby
from pathlib import Path

from plotly.offline import get_plotlyjs

from coexist_core.analyses.exhibits import Exhibit, Paper, Part, scorecard
from coexist_core.analyses.model import SOFTWARE
from coexist_core.files.export import dumps
from layouts.papers.page import INTRODUCTION, draw_checks, part_title
from layouts.view import Markup, View, el

_DRAW = """
for (const plot of document.querySelectorAll("[data-figure]")) {
  const { data, layout } = JSON.parse(plot.dataset.figure);
  Plotly.newPlot(plot, data, layout, { displayModeBar: false, responsive: true });
}"""


@dataclass
class DrawnPart:
    part: Part
    view: View
    link: str
    files: list[str]


@dataclass
class Drawn:
    paper: Paper
    exhibit: Exhibit
    parts: list[DrawnPart]
    values: list[float]
    """Ours, for each of the exhibit's checks."""


def score(drawn: Sequence[Drawn]) -> str:
    return scorecard([pair for d in drawn for pair in zip(d.exhibit.checks, d.values, strict=True)])


def to_html(markup: Markup) -> str:
    if isinstance(markup, str):
        return escape(markup)
    tag, attributes, *children = markup
    opening = "".join(f' {name}="{escape(str(value))}"' for name, value in attributes.items())
    return f"<{tag}{opening}>{''.join(map(to_html, children))}</{tag}>"


def _card(drawn: DrawnPart, address: str) -> Markup:
    view = drawn.view
    links = [
        el("a.button", "CSV" if len(drawn.files) == 1 else f"CSV {i}", href=name, title=name)
        for i, name in enumerate(drawn.files, start=1)
    ]
    header = el(
        "header",
        el("h2", part_title(drawn.part)),
        el("div.tools", el("a.button", "Open live", href=address + drawn.link), *links),
    )
    footer = el("footer", view.note)
    if view.figure is None:
        return el("section.card.wordy", header, el("div.text", view.body or view.message), footer)
    plot = el(
        "div.plot", data_figure=dumps(view.figure).decode(), role="img", aria_label=view.description
    )
    return el(
        "section.card",
        header,
        el("div.content", el("div.stage", plot), el("div.aside", el("div.legend", view.legend))),
        footer,
    )


def _article(drawn: Drawn, address: str) -> Markup:
    exhibit = drawn.exhibit
    checks = el(
        "section.card.wordy.checks", el("div.text", draw_checks(exhibit.checks, drawn.values).body)
    )
    return el(
        "article",
        el("h3", exhibit.title),
        el("p", exhibit.caption),
        el("div.cards", *(_card(part, address) for part in drawn.parts)),
        checks if exhibit.checks else None,
        el("p.difference", el("strong", "Where we differ. "), exhibit.difference)
        if exhibit.difference
        else None,
    )


def document(drawn: Sequence[Drawn], assets: Path, address: str, quick: bool) -> str:
    size = "These are quick, reduced sizes." if quick else "All are at the papers' full sizes."
    sections = (
        el(
            "section",
            el("h2.paper", str(citation)),
            *(_article(each, address) for each in exhibits),
        )
        for citation, exhibits in groupby(drawn, key=lambda each: each.paper.citation)
    )
    live = f"“Open live” needs Coexist running at {address}."
    body = el(
        "div.reading",
        el("h1", "The papers, reproduced"),
        el("p", f"{INTRODUCTION} {size} {live}"),
        el("p", score(drawn)),
        *sections,
        el("p.credits", SOFTWARE),
    )
    # The icons are files of their own, and no button here has one.
    rules = (
        line
        for sheet in sorted(assets.glob("*.css"))
        for line in sheet.read_text(encoding="utf-8").splitlines()
    )
    styles = "\n".join(line for line in rules if "url(" not in line)
    return (
        '<!DOCTYPE html>\n<html lang="en" data-theme="light"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        f"<title>Coexist: the papers, reproduced</title><style>{styles}</style></head>"
        f"<body>{to_html(body)}<script>{get_plotlyjs()}</script><script>{_DRAW}</script></body></html>\n"
    )
