"""The frame of the /data page, which assets/data/data.js fills."""


from dash import get_relative_path, html

from coexist_core.field_data.examples import ALL_TEMPLATES, RAW_TEMPLATES, Template
from coexist_core.field_data.reading import limits
from coexist_core.rarity_cost.sources import ANNUAL_PLANTS, PAPER
from layouts.data import fitting
from layouts.data.cards import plot_card, section
from layouts.data.pair_table import pair_table
from layouts.frame.cards import ZOOMING, Card
from layouts.frame.controls import NativeInput, attrs, button, menu
from layouts.frame.site import DATA_PATH, how_to_cite, main, top_bar

ROUTES = "/_live/data"
INTRODUCTION = (
    "Give Coexist the seed counts of a competition experiment, or a table of fecundities "
    "(λ) and competition coefficients (α). It finds the pairs that can coexist, and "
    "how much interference and noise each can bear."
)

_PLANE = Card(
    id="pair-plane",
    help=(
        "Each point is a pair of species, with no interference and no noise. To the left they use "
        "more different resources. Higher up, species 2 (the second name) is the fitter.",
        "A pair coexists if its niches differ enough to make up for its gap in fitness: the green "
        "wedge. If each hurts the other more than itself (ρ above 1), the first to arrive may win.",
        "An arrow follows one pair from a treatment to the next. A hollow point has no finite "
        "place, as when an α is 0, so it is drawn at the edge of its own region.",
        "If your files have draws, standard errors or intervals, a cloud of faint dots shows where "
        "else each pair may lie. A cloud that crosses a border means an unsure verdict.",
        f"Click a point to open that pair in the model. {ZOOMING}",
    ),
    aside=(
        html.Div(
            [
                html.Label([NativeInput(type="checkbox", name=name), name.title()])
                for name in ("arrows", "clouds")
            ],
            className="switches",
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
    return str(get_relative_path(f"{ROUTES}/templates/{template.id}.csv"))


def _template(template: Template) -> html.Section:
    header, *rows = template.rows[:5] if template in RAW_TEMPLATES else template.rows
    table = html.Table(
        [
            html.Thead(html.Tr([html.Th(text, scope="col") for text in header])),
            html.Tbody([html.Tr([html.Td(str(cell)) for cell in row]) for row in rows]),
        ]
    )
    link = html.A(
        "Template",
        href=_address(template),
        className="button",
        **attrs(aria_label=f"Template: {template.title}"),
    )
    return html.Section(
        [html.Header([html.H3(template.title), link]), html.P(template.advice), table],
        className="card wordy",
    )


def _intake() -> html.Section:
    welcome = html.Div(
        [
            html.H2("Bring your own species"),
            html.P(INTRODUCTION),
        ],
        className="welcome",
    )
    chooser = NativeInput(
        type="file",
        multiple=True,
        accept=".csv,.tsv,.txt,.tab,.xlsx,.rds,.rda,.RData,.gz",
        className="spoken",
    )
    templates = [
        html.A(template.title, href=_address(template))
        for template in (*ALL_TEMPLATES, *RAW_TEMPLATES)
    ]
    ways = [
        html.Label([chooser, "Choose files"], className="button first"),
        button("Paste cells", "paste", aria_expanded="false"),
        button("Try an example", "example", data_name="example"),
        button("Try raw counts", "example", data_name="counts"),
        menu("Templates", templates),
    ]
    paste = html.Div(
        [
            html.Label(
                [
                    "Copy cells from a spreadsheet, with their headings, and paste them here",
                    html.Textarea(rows=6, spellCheck="false", wrap="off"),
                ]
            ),
            button("Read these cells", "read-cells"),
        ],
        className="paste",
        hidden=True,
    )
    terms = html.P(
        f"Or drop up to {limits.MOST_FILES} files here: CSV, TSV, .txt, .xlsx, .rds or "
        ".RData, with "
        f"{limits.SERVER.bytes / 1e6:.0f} MB and {limits.MOST_SPECIES} species in all. The server "
        "reads them and keeps nothing.",
        className="terms",
    )
    return html.Section(
        [
            welcome,
            html.Div(className="files"),
            button("Check how it was read", "to-reading"),
            html.Div(ways, className="tools"),
            paste,
            terms,
        ],
        className="intake",
        **attrs(
            aria_label="Your files",
            data_most_files=limits.MOST_FILES,
            data_most_bytes=limits.SERVER.bytes,
        ),
    )


def layout() -> html.Div:
    banners = [
        html.Div(html.Div(role=role), className=f"banner {kind}", hidden=True)
        for kind, role in (
            ("offline", "alert"),
            ("ignored refusal", "alert"),
            ("notice", "status"),
            ("ignored doubts", "status"),
        )
    ]
    verdict = html.Section(
        html.Div(className="body"),
        className="verdict",
        **attrs(data_panel="verdict", aria_busy="false", aria_live="polite", aria_label="Verdict"),
    )
    treatment = html.Select(name="treatment", **attrs(aria_label="Treatment"))
    plots = [
        plot_card(_PLANE, "Niches and fitness"),
        plot_card(_MATRIX, "Who beats whom", treatment),
    ]
    guide = html.Div(
        [
            html.H2("Any of these layouts will do"),
            html.P(
                "λ is the seeds of a plant with no competitors. Each α is how much one competitor "
                "cuts the seeds of the focal species, the one that was measured. These numbers "
                "are made up. A table of estimates may add standard errors (lambda_se), intervals "
                "(lambda_low, "
                "lambda_high), or a column “draw”, and a column “model” for the fitted equation. "
                "Use your own headings: if they are not understood, you are asked.",
                className="advice",
            ),
            html.Div(
                [_template(template) for template in (*ALL_TEMPLATES, *RAW_TEMPLATES)],
                className="layouts",
            ),
        ],
        className="guide",
    )
    content = [
        _intake(),
        html.Div(banners, className="banners"),
        html.Section(
            className="fitted",
            **attrs(data_panel="equation", aria_busy="false", aria_label="Equation"),
        ),
        fitting.bootstrap_bar(),
        html.Div([verdict, html.Div(plots, className="cards"), pair_table()], className="results"),
        fitting.curves_card(),
        section(
            "reading", "How the files were read", [], [html.Div(className="body")], "card wordy"
        ),
        guide,
        how_to_cite([PAPER, ANNUAL_PLANTS]),
    ]
    return html.Div(
        [top_bar(DATA_PATH, []), main(html.Div(content, className="data"))],
        className="page no-sidebar",
        **attrs(data_field_data="", data_stage="empty"),
    )
