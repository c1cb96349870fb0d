"""The equations and the field cases."""

from coexist_core import Scenario
from coexist_core.rarity_cost.sources import FIELD_CASES, FIELD_CASES_CREDIT
from layouts.plots.formulas import equation, fraction, indexed, term, value
from layouts.view import Markup, View, el

_N = {1: "N₁", 2: "N₂"}


def _general() -> Markup:
    own, other = (indexed("N", index) for index in "ij")

    return el(
        "p.equation",
        term("next year", own, "′ ="),
        term("fecundity", own, " ", indexed("λ", "i")),
        term("mating success", "× ", fraction([own], [own, " + ", indexed("b", "i"), other])),
        term(
            "competition",
            "× ",
            fraction(["1"], ["1 + ", indexed("α", "ii"), own, " + ", indexed("α", "ij"), other]),
        ),
        term("survivors", "+ ", indexed("s", "i"), own),
    )


def _with_values(scenario: Scenario, i: int, j: int) -> Markup:
    own, other = _N[i], _N[j]
    parts: tuple[list[Markup], ...] = (
        [f"{own}′ ="],
        [f"{own} × ", value(scenario, f"lambda{i}")],
        ["× ", fraction([own], [f"{own} + ", value(scenario, f"b{i}"), f" {other}"])],
        [
            "× ",
            fraction(
                ["1"],
                [
                    "1 + ",
                    value(scenario, f"alpha{i}{i}"),
                    f" {own} + ",
                    value(scenario, f"alpha{i}{j}"),
                    f" {other}",
                ],
            ),
        ],
        ["+ ", value(scenario, f"survival{i}"), f" {own}"],
    )
    return equation(*parts, data_species=i)


def draw_equations(scenario: Scenario) -> View:
    noise = el(
        "p.noise",
        "Each year λ₁ is multiplied by exp(",
        value(scenario, "sigma1"),
        " E₁) and λ₂ by exp(",
        value(scenario, "sigma2"),
        " E₂). E₁ and E₂ are standard normal, with correlation ",
        value(scenario, "r"),
        " between the species and ",
        value(scenario, "tau"),
        " between successive years.",
        " Each N′ is then drawn from a Poisson distribution with that mean."
        if scenario["poisson"]
        else None,
    )
    return View(
        body=el(
            "div", _general(), _with_values(scenario, 1, 2), _with_values(scenario, 2, 1), noise
        )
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
