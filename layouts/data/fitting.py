"""The controls and the numbers of a fit to raw counts. assets/data/fit.js fills the frames."""

import math
from typing import Any

from coexist_core.field_data import Fit
from coexist_core.field_data.experiments.results import FILES
from coexist_core.field_data.experiments.study import ERRORS, FITTED, Method
from coexist_core.field_data.reading.cells import listed
from coexist_core.schema.numerals import brief, counted
from layouts.data.account import select, tick
from layouts.data.cards import section
from layouts.frame.cards import help_menu
from layouts.frame.controls import button, menu
from layouts.view import Markup, el, strong

_HELP = (
    "Each focal species has a fit of its own in each treatment. λ is the offspring of a plant with "
    "no competitors, and each α says how fast one kind of competitor brings that down.",
    "The intervals of λ and α come from a bootstrap: the fit is repeated on rows, or whole plots, "
    "drawn at random from yours. The interval of b comes from its likelihood, and p tests whether "
    "b is above 0.",
    "Counts over time are fitted by whole trajectories, each treatment by itself. Their intervals "
    "come from refits to simulated counts, with both errors of counting and noise in growth. The "
    "lower a model's AIC, the better it fits for its number of parameters.",
    "To check these results later, give draws.csv to this page or to “coexist pairs”.",
)


def bootstrap_bar() -> Markup:
    return el(
        "div.bootstrap",
        el("span", role="status"),
        el("progress", max=1, aria_label="Bootstrap: progress"),
        button("Stop", "stop-draws", title="Use the draws made so far"),
        button("Draw the rest", "more-draws"),
        hidden=True,
    )


def curves_card() -> Markup:
    files = [button(name, "fit-file", data_name=name) for name in FILES]
    tools = [
        el("select", name="trial", aria_label="Which fit"),
        menu("Download the fit", files),
        help_menu(_HELP),
    ]
    content = [
        el("div.text", tabIndex=0, role="group", aria_label="Estimates"),
        el("div.cards"),
    ]
    return section("fit", "The fitted curves", tools, content)


def draw_method(method: Method, fit: Fit | None, assumptions: list[str]) -> Markup:
    """The choices, and how the families compare once there is a fit."""
    families = {family.id: f"{family.title}:\u2002{family.equation}" for family in FITTED}
    best = f"The best fit, {families[fit.study.best.family.id]}" if fit else "The best fit"
    chosen = method.family.id if method.family else ""
    interference = fit.study.interference if fit else bool(method.interference)
    controls = el(
        "div.corrections",
        el("label", "Equation to fit ", select({"": best} | families, chosen, data_choice="model")),
        el("label", "Errors ", select(ERRORS, method.errors, data_choice="errors")),
        el(
            "div.switches",
            tick("Allow facilitation", method.facilitation, data_choice="facilitation"),
        ),
        el(
            "div.switches",
            tick("Fit interference", interference, data_choice="interference"),
        ),
    )
    if fit is None:
        return el("div", controls)
    first, *others = fit.comparison
    close = [rival.family.title for rival in others if rival.close and not rival.others]
    said = " fits best by AIC. " if any(rival.close for rival in others) else " fits clearly best. "
    if close and fit.as_estimates and first.family == fit.study.family:
        verb = (
            "fit about as well, and agree" if len(close) > 1 else "fits about as well, and agrees"
        )
        said += f"{listed(close)} {verb}. "
    if interference and method.interference is None:
        said += "The counts clearly show interference, so it is fitted. "
    return el(
        "div",
        controls,
        el("p", strong(first.family.title), said, el("span.doubt", " ".join(fit.other_verdicts))),
        el("p.assumed", " ".join(assumptions)),
    )


def _number(value: float | None) -> str:
    return "not determined" if value is None else brief(value)


def _interval(ends: list[float | None] | None) -> str:
    if not ends or ends[0] is None:
        return ""
    return f"{brief(ends[0])} to {'no limit' if ends[1] is None else brief(ends[1])}"


def draw_estimates(record: dict[str, Any]) -> Markup:
    """`record` is one of `Fit.estimates`."""
    rows = [("λ", record["lambda"], record["lambda_interval"], math.nan)]
    for key, letter in (("alpha", "α"), ("b", "b")):
        rows += [
            (
                f"{letter} of {name}",
                record[key][name],
                ends,
                record.get(f"{key}_p", {}).get(name, math.nan),
            )
            for name, ends in record[f"{key}_interval"].items()
        ]
    tested = bool(record["b_p"])
    titles = ["Estimate", "95% interval", *(["p, against b = 0"] if tested else [])]
    lines = (
        el(
            "tr",
            el("th", name, scope="row"),
            el("td.number", _number(value)),
            el("td.number", _interval(ends)),
            el("td.number", "" if math.isnan(p) else brief(p, 2)) if tested else None,
        )
        for name, value, ends, p in rows
    )
    spread = f"k = {brief(record['k'])}" if "k" in record else f"sd of ln = {brief(record['sd'])}"
    about = (
        f"{counted(record['rows'], 'row')}; {spread}; ln L = {brief(record['log_likelihood'], 5)}"
    )
    head = el(
        "tr", el("th", "Parameter", scope="col"), *(el("th.number", t, scope="col") for t in titles)
    )
    return el("table", el("caption", about), el("thead", head), el("tbody", *lines))
