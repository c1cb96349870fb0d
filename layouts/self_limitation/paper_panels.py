"""The paper's whole experiment: its Table 1 and Fig. 3."""

import numpy as np

from coexist_core.schema.numerals import brief
from coexist_core.self_limitation.paper_grid import TERMS, Experiment
from layouts.plots import plot, theme
from layouts.plots.legend import legend
from layouts.view import View, el

_FITS = {
    "deterministic": "Coexists (logit)",
    "stochastic": "ln(median + 1)",
    "stochastic_whole_rule": "The same, whole rule",
}


def draw_table(result: Experiment) -> View:
    rows = [
        el(
            "tr",
            el("th", _FITS[name] if whose == "ours" else "", scope="row"),
            el("td", whose.capitalize()),
            *(el("td.number", brief(fit[whose][term], 4)) for term in TERMS),
        )
        for name, fit in result.table1.items()
        for whose in ("ours", "printed")
        if (name, whose) != ("stochastic_whole_rule", "printed")
    ]
    head = el(
        "tr",
        el("th", "Fit", scope="col", colspan=2),
        *(el("th.number", text, scope="col") for text in ("Intercept", "S₁", "E₁", "ν")),
    )
    note = (
        f"Exact times for {len(result.case):,} cases of the paper's grid. The sliders do not "
        "change this."
    )
    return View(body=el("table", el("thead", head), el("tbody", *rows)), note=note)


def draw_distributions(result: Experiment) -> View:
    traces, panels, tallest = [], result.figure3, 0.0
    styles = list(zip(theme.SERIES, ("solid", "dash", "dot", "dashdot"), strict=True))
    for index, level in enumerate(panels):
        if level["cases"]:
            (colour, dash), side = styles[index % 4], plot.RIGHT if index >= 4 else {}
            years, share = np.exp(level["edges"]), level["counts"] / level["cases"]
            low, high = level["from"], level["below"]
            bounds = f"{low} or more" if np.isinf(high) else f"{low} to {high}"
            tallest = max(tallest, share.max())
            traces += [
                plot.line(
                    np.sqrt(years[1:] * years[:-1]),
                    share,
                    colour,
                    2,
                    dash,
                    name=f"S {bounds}" if index < 4 else "",
                    **side,
                ),
                plot.dots(
                    [np.exp(level["median"])],
                    [0],
                    colour,
                    10,
                    symbol="diamond",
                    hover="Median: %{x:.3~g}",
                    **side,
                ),
            ]
    up = plot.share_axis("Share of cases", (0, 1.08 * tallest), fixedrange=True, showgrid=True)
    left, right = (
        plot.axis(f"Years ({who} one's S)", (4, 20_000), log=True, fixedrange=True)
        for who in ("rare", "common")
    )
    figure = plot.figure(
        traces,
        **plot.side_by_side(
            (left, up), (right, up | {"title": None, "showticklabels": False}), 0.07
        ),
    )
    medians = [
        ", ".join(brief(np.exp(level["median"]), 2) for level in half if level["cases"])
        for half in (panels[:4], panels[4:])
    ]
    return View(
        figure,
        legend=legend(figure),
        note=(
            f"Exact median times, plus 1, of {len(result.case):,} cases. Diamonds are their "
            "medians."
        ),
        description=(
            f"As the rare species' stabilization rises, the medians are {medians[0]} years. For "
            f"the common species', {medians[1]}."
        ),
    )
