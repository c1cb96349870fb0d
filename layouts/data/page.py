"""The frame of the /data page, which assets/data/data.js fills."""

from coexist_core.field_data.examples import ALL_TEMPLATES, RAW_TEMPLATES, SERIES_TEMPLATE, Template
from coexist_core.field_data.reading import limits
from coexist_core.rarity_cost.sources import ANNUAL_PLANTS, PAPER
from layouts.data import contrasts, fitting, sets, years
from layouts.data.cards import plot_card, section
from layouts.data.pair_table import pair_table
from layouts.frame.cards import ZOOMING, Card
from layouts.frame.controls import button, menu
from layouts.frame.site import DATA_PATH, how_to_cite, main, top_bar
from layouts.view import Markup, el

ROUTES = "/_live/data"
INTRODUCTION = (
    "Give Coexist counts over time, the seed counts of a competition experiment, or a table of "
    "fecundities (λ) and competition coefficients (α). It finds the pairs that can coexist, and "
    "how much interference and noise each can bear."
)
_TEMPLATES = (*ALL_TEMPLATES, *RAW_TEMPLATES, SERIES_TEMPLATE)

_PLANE = Card(
    id="pair-plane",
    help=(
        "Each point is a pair of species, with no interference and no noise. To the left they use "
        "more different resources. Higher up, species 2 (the second name) is the fitter.",
        "A pair coexists if its niches differ enough to make up for its gap in fitness: the green "
        "wedge. If each hurts the other more than itself (ρ above 1), the first to arrive may win.",
        "Each treatment has a panel, and all have the same axes. A hollow point has no finite "
        "place, as when an α is 0, so it is drawn at the edge of its own region.",
        "If your files have draws, standard errors or intervals, a cloud of faint dots or a cross "
        "shows where else each pair may lie. One that spans a border means an unsure verdict.",
        f"Click a point to open that pair in the model. {ZOOMING}",
    ),
    aside=(
        el(
            "div.switches",
            *(
                el("label", el("input", type="checkbox", name=name), name.title())
                for name in ("labels", "uncertainty")
            ),
        ),
    ),
)
_MATRIX = Card(
    id="pair-matrix",
    help=(
        "Read along a row to see how that species fares against each of the others, one at a time, "
        "with no interference and no noise.",
        "A species that can grow when rare among the other can invade it. If both can, they "
        "coexist. If neither can, either may win: a priority effect.",
        "If your files give their uncertainty, a cell shows the chance of coexistence: the "
        "share of "
        "draws in which they can coexist. Point at it for the other outcomes.",
        "Click a cell to open that pair in the model.",
    ),
)


def _address(template: Template) -> str:
    return f"{ROUTES}/templates/{template.id}.csv"


def _template(template: Template) -> Markup:
    header, *rows = template.rows if template in ALL_TEMPLATES else template.rows[:5]
    table = el(
        "table",
        el("thead", el("tr", *(el("th", text, scope="col") for text in header))),
        el("tbody", *(el("tr", *(el("td", str(cell)) for cell in row)) for row in rows)),
    )
    link = el(
        "a.button", "Template", href=_address(template), aria_label=f"Template: {template.title}"
    )
    return el(
        "section.card.wordy",
        el("header", el("h3", template.title), link),
        el("p", template.advice),
        table,
    )


def _intake() -> Markup:
    welcome = el("div.welcome", el("h2", "Bring your own species"), el("p", INTRODUCTION))
    chooser = el(
        "input.spoken",
        type="file",
        multiple=True,
        accept=".csv,.tsv,.txt,.tab,.xlsx,.rds,.rda,.RData,.gz",
    )
    templates = [el("a", template.title, href=_address(template)) for template in _TEMPLATES]
    ways = [
        el("label.button.first", chooser, "Choose files"),
        button("Paste cells", "paste", aria_expanded="false"),
        button("Try an example", "example", data_name="example"),
        button("Try raw counts", "example", data_name="counts"),
        el("span.once", button("Try a whole study", "example", data_name="study")),
        el("span.once", button("Try Gause's cultures", "example", data_name="gause")),
        menu("Templates", templates),
    ]
    paste = el(
        "div.paste",
        el(
            "label",
            "Copy cells from a spreadsheet, with their headings, and paste them here",
            el("textarea", rows=6, spellCheck="false", wrap="off"),
        ),
        button("Read these cells", "read-cells"),
        hidden=True,
    )
    terms = el(
        "p.terms",
        f"Or drop up to {limits.MOST_FILES} files here: CSV, TSV, .txt, .xlsx, .rds or "
        ".RData, with "
        f"{limits.SERVER.bytes / 1e6:.0f} MB and {limits.MOST_SPECIES} species in all. The server "
        "reads them and keeps nothing.",
    )
    return el(
        "section.intake",
        welcome,
        el("div.files"),
        button("Check how it was read", "to-reading"),
        el("div.tools", *ways),
        paste,
        terms,
        aria_label="Your files",
        data_most_files=limits.MOST_FILES,
        data_most_bytes=limits.SERVER.bytes,
    )


def layout() -> Markup:
    banners = [
        el(f"div.banner.{kind}", el("div", role=role), hidden=True)
        for kind, role in (
            ("offline", "alert"),
            ("ignored.refusal", "alert"),
            ("notice", "status"),
            ("ignored.doubts", "status"),
        )
    ]
    verdict = el(
        "section.verdict",
        el("div.body"),
        data_panel="verdict",
        aria_busy="false",
        aria_live="polite",
        aria_label="Verdict",
    )
    treatment = el("select", name="treatment", aria_label="Treatment")
    plots = [
        plot_card(_PLANE, "Niches and fitness"),
        plot_card(_MATRIX, "Who beats whom", treatment),
    ]
    guide = el(
        "div.guide",
        el("h2", "Any of these layouts will do"),
        el(
            "p.advice",
            "λ is the seeds of a plant with no competitors. Each α is how much one competitor "
            "cuts the seeds of the focal species, the one that was measured. These numbers "
            "are made up. A table of estimates may add standard errors (lambda_se), intervals "
            "(lambda_low, "
            "lambda_high), or a column “draw”, and a column “model” for the fitted equation. "
            "Use your own headings: if they are not understood, you are asked.",
        ),
        el("div.layouts", *(_template(template) for template in _TEMPLATES)),
    )
    content = [
        _intake(),
        el("div.banners", *banners),
        el("section.fitted", data_panel="equation", aria_busy="false", aria_label="Equation"),
        fitting.bootstrap_bar(),
        el(
            "div.results",
            verdict,
            years.PART.frame,
            el("div.cards", *plots),
            pair_table(),
            contrasts.PART.frame,
            sets.PART.frame,
        ),
        fitting.curves_card(),
        section("methods", "Methods", [], [el("p.methods")]),
        section("reading", "How the files were read", [], [el("div.body")]),
        guide,
        how_to_cite([PAPER, ANNUAL_PLANTS]),
    ]
    return el(
        "div.page.no-sidebar",
        top_bar(DATA_PATH, []),
        main(el("div.data", *content)),
        data_field_data="",
        data_stage="empty",
    )
