"""The /papers page. Its figures start empty, and assets/papers/ has the engine draw them."""

from collections.abc import Mapping, Sequence
from urllib.parse import urlencode

from coexist_core.analyses.exhibits import Check, Exhibit, Paper, Part
from coexist_core.papers import PAPERS
from coexist_core.schema.numerals import brief
from layouts.frame.cards import Card, card_body, card_header, downloads_menu, table_button
from layouts.frame.site import PAPERS_PATH, how_to_cite, main, top_bar
from layouts.view import Markup, View, el

INTRODUCTION = (
    "Every model figure and table of the three papers, computed by Coexist. The captions are ours. "
    "Where a paper, or its authors' code, gives a number, ours stands beside it. Where it only "
    "asserts something in words, we turn that into a bound that our result could miss."
)


def _judgement(check: Check, ours: float) -> str:
    if check.chosen and check.passes(ours):
        return "No test: we chose the parameters to fit"
    rule = f" within {brief(check.within, 2)}" if check.within else " exactly"
    rule = {"sign": " in sign only", "statement": ""}.get(check.kind, rule)
    return f"{'Agrees' if check.passes(ours) else 'Does not agree'}{rule}"


def draw_checks(checks: Sequence[Check], values: Sequence[float], final: bool = True) -> View:
    def row(check: Check, ours: float) -> Markup:
        judgement = _judgement(check, ours)
        digits = 5 if check.within and check.within < 1e-3 < check.theirs else 4
        numbers = (
            el("td.number", f"{side} {brief(round(value, 9), digits)}".strip())
            for side, value in ((check.bound, check.theirs), ("", ours))
        )
        verdict = (
            el(
                ("td" if check.chosen else "td.agrees") if check.passes(ours) else "td.off",
                judgement,
            )
            if final
            else el("td", "Working…")
        )
        return el(
            "tr", el("th", check.what, scope="row"), *numbers, el("td", check.source), verdict
        )

    titles = (
        ("th", "Value"),
        ("th.number", "Theirs"),
        ("th.number", "Ours"),
        ("th", "Theirs is from"),
        ("th", "Check"),
    )
    head = el("thead", el("tr", *(el(tag, text, scope="col") for tag, text in titles)))
    return View(body=el("table", head, el("tbody", *map(row, checks, values))))


def part_title(part: Part) -> str:
    title = part.source.title.rpartition(": ")[2]
    return f"{part.letter}: {title}" if part.letter else title[0].upper() + title[1:]


def _part(paper: Paper, exhibit: Exhibit, part: Part, card: Card) -> Markup:
    link = part.model.link(part.scenario)
    query = link.partition("?")[2]
    tools = [el("a.button", "Open live", href=link), table_button(card), downloads_menu(card)]
    return el(
        "section.card" if card.plot else "section.card.wordy",
        card_header(part_title(part), tools),
        *card_body(card, part_title(part)),
        data_panel=f"{paper.id}-{exhibit.id}-{exhibit.parts.index(part) + 1}",
        data_source=f"{part.model.id}/panels/{part.panel_id}?{urlencode({'link': query})}",
        data_api=part.model.id,
        data_link=link,
        data_still="",
        aria_busy="true",
    )


def _exhibit(paper: Paper, exhibit: Exhibit, cards: Mapping[tuple[str, str], Card]) -> Markup:
    name = f"{paper.id}-{exhibit.id}"
    checks = el(
        "section.card.wordy.checks",
        *card_body(Card(id="checks", help=(), plot=False), "Checks"),
        data_panel=f"{name}-checks",
        data_source=f"papers/{paper.id}/{exhibit.id}?",
        aria_busy="true",
    )
    return el(
        "article",
        el("h3", exhibit.title),
        el("p", exhibit.caption),
        el(
            "div.cards",
            *(
                _part(paper, exhibit, part, cards[part.model.id, part.panel_id])
                for part in exhibit.parts
            ),
        ),
        checks if exhibit.checks else None,
        el("p.difference", el("strong", "Where we differ. "), exhibit.difference)
        if exhibit.difference
        else None,
        id=name,
    )


def layout(cards: Mapping[tuple[str, str], Card]) -> Markup:
    """`cards` holds each model's cards by (model id, panel id)."""
    contents = el(
        "ul",
        *(el("li", el("a", str(paper.citation), href=f"#{paper.id}")) for paper in PAPERS.values()),
    )
    sections = [
        el(
            "section",
            el("h2.paper", str(paper.citation)),
            *(_exhibit(paper, exhibit, cards) for exhibit in paper.exhibits),
            id=paper.id,
        )
        for paper in PAPERS.values()
    ]
    citations = [paper.citation for paper in PAPERS.values()]
    reading = el("div.reading", el("p", INTRODUCTION), contents, *sections, how_to_cite(citations))
    return el("div.page.ready.no-sidebar", top_bar(PAPERS_PATH, []), main(reading), data_papers="")
