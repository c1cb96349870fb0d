"""The equations, the table of equilibria, and the field cases."""

import math

from coexist_core import Scenario
from coexist_core.numerals import brief, percent
from coexist_core.rarity_cost.sources import FIELD_CASES, FIELD_CASES_CREDIT
from coexist_core.rarity_cost.states import Equilibria, Equilibrium
from layouts.view import Markup, View, el

_N = {1: "N₁", 2: "N₂"}
_PRESENT = {
    "both": "Both",
    "species1": "Species 1 only",
    "species2": "Species 2 only",
    "neither": "Neither",
}


def _value(scenario: Scenario, name: str) -> Markup:
    return el("b", brief(scenario[name], 4), title=scenario.schema.parameter(name).title)


def _fraction(above: list[Markup], below: list[Markup]) -> Markup:
    return el(
        "span.fraction", el("span", *above), el("span.spoken", " divided by "), el("span", *below)
    )


def _term(caption: str, *parts: Markup) -> Markup:
    return el("span.term", el("span.formula", *parts), el("small", caption))


def _general() -> Markup:
    own, other = (el("span", "N", el("sub", index)) for index in "ij")

    def symbol(letter: str, index: str) -> Markup:
        return el("span", letter, el("sub", index))

    return el(
        "p.equation",
        _term("next year", own, "′ ="),
        _term("fecundity", own, " ", symbol("λ", "i")),
        _term("mating success", "× ", _fraction([own], [own, " + ", symbol("b", "i"), other])),
        _term(
            "competition",
            "× ",
            _fraction(["1"], ["1 + ", symbol("α", "ii"), own, " + ", symbol("α", "ij"), other]),
        ),
        _term("survivors", "+ ", symbol("s", "i"), own),
    )


def _with_values(scenario: Scenario, i: int, j: int) -> Markup:
    def value(name: str) -> Markup:
        return _value(scenario, name)

    own, other = _N[i], _N[j]
    parts = (
        [f"{own}′ ="],
        [f"{own} × ", value(f"lambda{i}")],
        ["× ", _fraction([own], [f"{own} + ", value(f"b{i}"), f" {other}"])],
        [
            "× ",
            _fraction(
                ["1"],
                ["1 + ", value(f"alpha{i}{i}"), f" {own} + ", value(f"alpha{i}{j}"), f" {other}"],
            ),
        ],
        ["+ ", value(f"survival{i}"), f" {own}"],
    )
    return el("p.equation", *(el("span.formula", *part) for part in parts), data_species=i)


def draw_equations(scenario: Scenario) -> View:
    noise = el(
        "p.noise",
        "Each year λ₁ is multiplied by exp(",
        _value(scenario, "sigma1"),
        " E₁) and λ₂ by exp(",
        _value(scenario, "sigma2"),
        " E₂). E₁ and E₂ are standard normal, with correlation ",
        _value(scenario, "r"),
        " between the species and ",
        _value(scenario, "tau"),
        " between successive years.",
    )
    return View(
        body=el(
            "div", _general(), _with_values(scenario, 1, 2), _with_values(scenario, 2, 1), noise
        )
    )


def _row(point: Equilibrium) -> Markup:
    share = "–" if math.isnan(point.frequency) else percent(point.frequency)
    # Rounding error would show as an eigenvalue of 1e-17, or as 1 for one just beside it.
    eigenvalues = [round(value, 12) for value in (point.eigenvalue1, point.eigenvalue2)]
    numbers = (
        brief(point.n1, 4),
        brief(point.n2, 4),
        share,
        *(brief(v, 7 if abs(v - 1) < 0.005 else 3) for v in eigenvalues),
    )
    kind = el("td", el("span.dot.filled" if point.stable else "span.dot"), point.kind.capitalize())
    return el(
        "tr",
        el("th", _PRESENT[point.present], scope="row"),
        kind,
        *(el("td.number", text) for text in numbers),
    )


def draw_equilibria(states: Equilibria) -> View:
    head = el(
        "tr",
        *(el("th", text, scope="col") for text in ("Present", "Kind")),
        *(el("th.number", text, scope="col") for text in ("N₁", "N₂", "Share of 1")),
        el("th.number", "Eigenvalues", scope="col", colspan=2),
    )
    note = "Exact. A point is stable if both eigenvalues are below 1."
    if states.outcome == "neutral":
        note = "Exact. Every point on the line between the two neutral ones is an equilibrium too."
    return View(
        body=el("table", el("thead", head), el("tbody", *map(_row, states.equilibria))), note=note
    )


def draw_field_cases() -> View:
    meaning = el(
        "p",
        "In the model, an even mixture cuts a species' births to 1/(1 + b) of what they would be. "
        "In nature the harm is often one-sided, which is why b₁ and b₂ have a slider each.",
    )
    cases = (
        el(
            "li",
            el("strong", case.organisms),
            " (",
            el("i", case.species),
            f"). {case.finding} ",
            el("cite", case.source),
        )
        for case in FIELD_CASES
    )
    return View(body=el("div", meaning, el("ul.cases", *cases)), note=FIELD_CASES_CREDIT)
