"""The verdict and the equations."""

import math

from coexist_core import Scenario
from coexist_core.schema.numerals import brief, percent, tidy
from coexist_core.self_limitation.claims import Lifetime, LifetimeVerdict
from coexist_core.self_limitation.deterministic import Stabilization
from coexist_core.self_limitation.times import Persistence
from layouts.plots import sentences as text
from layouts.plots.formulas import equation, fraction, value
from layouts.plots.sentences import Words, say
from layouts.plots.verdicts import Terms, verdict_view, without_noise
from layouts.view import Markup, View, el


def years(known: float, at_least: float) -> str:
    """A time, or for one that is not resolved, a round number below it."""
    if math.isnan(known) and at_least > 1e9:
        return "over a billion years"
    if math.isnan(known):
        unit = 10 ** math.floor(math.log10(at_least))
        return f"over {brief(math.ceil(at_least / unit - 1) * unit or 0.9 * unit)} years"
    return "1 year" if known == 1 else f"{brief(tidy(known, 3) if known > 1e4 else known)} years"


def method(times: Persistence | Lifetime) -> str:
    if times.method == "exact":
        return "Exact, from the Markov chain."
    return f"Simulated: {times.runs:,} runs, as the counts are too large to solve for exactly."


def _with_chance(times: Lifetime) -> Words:
    if times.median_years == 0:
        return say(text.ABSENT_FROM_THE_START)
    time = years(times.median_years, times.median_years_at_least)
    if math.isnan(times.median_years):
        return say(text.MOST_PAIRS_LAST, time=time)
    if math.isnan(times.p_first1):
        return say(text.MEDIAN_PAIR, time=time)
    first, chance = max(
        (1, times.p_first1), (2, times.p_first2), key=lambda pair: round(pair[1], 3)
    )
    return say(text.MEDIAN_PAIR_AND_FIRST, time=time, first=first, share=percent(round(chance, 6)))


def _readouts(terms: Stabilization) -> Markup:
    def number(amount: float) -> str:
        return "–" if math.isnan(amount) else brief(round(amount, 9))

    def share(amount: float) -> str:
        return "" if math.isnan(amount) else f" ({percent(amount)})"

    items = (
        ("S₁", number(terms.stabilization1), 1, "Stabilization of species 1"),
        ("S₂", number(terms.stabilization2), 2, "Stabilization of species 2"),
        ("E₁", number(terms.equivalence1), 0, "Fitness equivalence, λ₁/λ₂"),
        (
            "ν",
            number(terms.covariance),
            0,
            "Covariance of count and stabilization: below 0, the rarer species is the more "
            "stabilized",
        ),
        ("N₁*", number(terms.n1) + share(terms.frequency1), 1, "Equilibrium count of species 1"),
        ("N₂*", number(terms.n2) + share(terms.frequency2), 2, "Equilibrium count of species 2"),
    )
    spans = (
        el("span", f"{symbol} = ", el("b", shown), title=title, data_species=i)
        for symbol, shown, i, title in items
    )
    return el("span.readouts", *spans)


def draw_verdict(scenario: Scenario, verdict: LifetimeVerdict, terms: Stabilization) -> View:
    times, start = verdict.lifetime, (scenario["n1"], scenario["n2"])
    here = verdict.fate_from(*start) if all(start) else None
    sentences = [
        without_noise(verdict, Terms(), text.WITHOUT_CHANCE),
        say(text.FROM_THIS_START, fate=text.FATES[here]) if here else [],
        _with_chance(times) if times else [],
    ]
    notes: list[Words] = [[method(times)]] if times and times.method != "exact" else []
    return verdict_view(scenario, verdict, Terms(), sentences, notes, (" ", _readouts(terms)))


def draw_equations(scenario: Scenario) -> View:
    names = {1: "N₁", 2: "N₂"}
    lines = [
        equation(
            [f"{names[i]}′ is a Poisson count with mean"],
            [
                fraction(
                    [value(scenario, f"lambda{i}"), f" {names[i]}"],
                    [
                        "1 + ",
                        value(scenario, f"alpha{i}{i}"),
                        f" {names[i]} + ",
                        value(scenario, f"alpha{i}{j}"),
                        f" {names[j]}",
                    ],
                )
            ],
            data_species=i,
        )
        for i, j in ((1, 2), (2, 1))
    ]
    terms = equation(
        ["S₁ = ", fraction(["λ₂"], ["1 + (α₁₂/α₂₂)(λ₂ − 1)"]), ",  "],
        ["E₁ = ", fraction(["λ₁"], ["λ₂"]), ",  "],
        ["ν = ", fraction(["(N₁* − N₂*)(S₁ − S₂)"], ["2"])],
    )
    return View(body=el("div", *lines, terms), note="A star marks a count at equilibrium.")
