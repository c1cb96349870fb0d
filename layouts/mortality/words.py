"""The verdict and the equations."""

import math

from coexist_core import Scenario
from coexist_core.analyses.branches import TippingPoint
from coexist_core.analyses.portraits import States
from coexist_core.mortality.equations import pair
from coexist_core.mortality.newcomers import Newcomers
from coexist_core.mortality.noisy import Extinction
from coexist_core.schema.numerals import brief, percent
from layouts.plots.bifurcation import tipping_sentence
from layouts.plots.formulas import equation, fraction, mortality_function, value
from layouts.view import OUTCOME_NAMES, Markup, View, badge, el, remark, strong

NAMES = OUTCOME_NAMES | {
    "coexistence": "Global coexistence",
    "contingent-coexistence": "Local coexistence",
}
"""In the paper's words."""

_WITHOUT = {
    "contingent-exclusion": "Only one species persists, and the start decides which",
    "species1-wins": "Species 1 drives out species 2",
    "species2-wins": "Species 2 drives out species 1",
    "neutral": "Neither species has the advantage along a whole line of mixtures",
    "both-lost": "Neither species can replace itself, so both are lost",
}


def _without_noise(states: States, arrivals: Newcomers) -> list[Markup]:
    point = states.coexistence
    if point is None:
        return [_WITHOUT[states.outcome]]
    opening: list[Markup] = [
        "Both species persist, at densities ",
        strong(brief(point.n1)),
        " and ",
        strong(brief(point.n2)),
    ]
    if states.outcome == "coexistence":
        return [*opening, ", from any start"]
    needs: list[Markup] = []
    for i, least in ((1, arrivals.threshold1), (2, arrivals.threshold2)):
        if math.isnan(least):
            needs += [" and " if needs else "", f"species {i} is lost"]
        elif least:
            needs += [
                " and " if needs else "",
                f"species {i} must start above ",
                strong(brief(least, 2)),
            ]
    return [*opening, ", but as a newcomer ", *needs] if needs else [*opening, ", from some starts"]


def draw_verdict(
    scenario: Scenario,
    states: States,
    arrivals: Newcomers,
    risk: Extinction | str | None,
    tipping: TippingPoint,
) -> View:
    """`risk` is None without noise, or the reason why it could not be worked out."""
    ending: list[Markup] = ["."]
    small = ""
    if states.outcome == "contingent-coexistence":
        small = " A newcomer finds the other species at its capacity."
    if sum(e.stable and e.present == "both" for e in states.equilibria) > 1:
        small += " Other starts lead to coexistence at other densities."
    if isinstance(risk, Extinction):
        cause = "with this much noise" if states.coexistence else "with noise too"
        ending = [
            f"; {cause}, one is lost by time {scenario['time']:,} in ",
            strong(percent(risk.p_loss)),
            " of runs.",
        ]
        small += f" {risk.runs:,} runs; standard error up to {percent(0.5 / risk.runs**0.5)}."
    elif risk:
        small += f" The noisy runs were not done. {risk}"
    return View(
        body=el(
            "div",
            el("p.sentence", *_without_noise(states, arrivals), *ending),
            el(
                "p.small.wide",
                badge(states.outcome, NAMES[states.outcome]),
                remark(f" {tipping_sentence(scenario, states, tipping)}"),
                small,
            ),
        )
    )


def draw_equations(scenario: Scenario) -> View:
    n = {1: "n₁", 2: "n₂"}
    lines = [
        equation(
            [fraction([f"d{n[i]}"], ["dt"]), f" = {n[i]} ["],
            [fraction([n[i]], [f"{n[i]} + ", value(scenario, f"b{i}"), f" {n[j]}"])],
            [f"− {n[i]}"],
            ["− ", value(scenario, f"alpha{i}{j}"), f" {n[j]}"],
            ["− ", el("b", brief(species.mortality, 4), title="Basal mortality"), f" D({n[i]}) ]"],
            data_species=i,
        )
        for (i, j), species in zip(((1, 2), (2, 1)), pair(scenario), strict=True)
    ]
    noise = el(
        "p.noise",
        "Our extension, not in the paper: noise adds ",
        value(scenario, "sigma1"),
        " n₁ ∘ dW₁ and ",
        value(scenario, "sigma2"),
        " n₂ ∘ dW₂, with correlation ",
        value(scenario, "r"),
        ". Each dW is a random kick. The ∘ marks Stratonovich's reading, in which the kicks do "
        "not by themselves lower long-run growth.",
    )
    return View(body=el("div", *lines, mortality_function(scenario), noise))
