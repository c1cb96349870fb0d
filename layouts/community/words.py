"""The community page's verdict and equations, and its doubts about a run."""

import numpy as np

from coexist_core import Scenario
from coexist_core.community.pools import Richness
from coexist_core.schema.numerals import brief, counted
from layouts.plots.formulas import equation, fraction, indexed, mortality_function, value
from layouts.view import View, el, strong


def pool_count(count: int) -> str:
    return counted(count, "pool")


TIED = " The species are identical and their balance is unstable, so rounding decides"


def doubts(result: Richness) -> str:
    unsettled, tied = int((~result.settled & ~result.tied).sum()), int(result.tied.sum())
    stopped = f" {unsettled:,} of the runs did not settle, and count as they stood when stopped."
    return stopped * bool(unsettled) + (f"{TIED} {tied:,} of the runs." if tied else "")


def draw_verdict(scenario: Scenario, result: Richness) -> View:
    counts = result.richness
    spread = (
        ""
        if counts.min() == counts.max()
        else f" (from {counts.min()} to {counts.max()}, depending on the pool)"
    )
    how = (
        "start together"
        if scenario["arrival"] is None
        else f"arrive one by one at density {brief(scenario['arrival'])}"
    )
    sentence = el(
        "p.sentence",
        f"Of {scenario['species']} species that {how}, a median of ",
        strong(brief(np.median(counts), 4)),
        f" are left at equilibrium{spread}.",
    )
    if result.tied.all():
        sentence = el(
            "p.sentence",
            "Identical species that start level sit on an ",
            strong("unstable balance"),
            " here. Rounding error alone decides how many are left, so the count means nothing. "
            "Let the species differ a little.",
        )
    small = (
        f"Simulated: {pool_count(len(counts))} at s = {brief(scenario['s'])}, with a species lost "
        f"below {brief(scenario['threshold'])}.{'' if result.tied.all() else doubts(result)}"
    )
    return View(body=el("div", sentence, el("p.small", small)))


def draw_equations(scenario: Scenario) -> View:
    own, other = indexed("n", "i"), indexed("n", "j")
    growth = equation(
        [fraction(["d", own], ["dt"]), " = ", own, " ["],
        [fraction([own], ["Σ ", indexed("b", "ij"), other])],
        ["− Σ ", indexed("α", "ij"), other],
        [
            "− (",
            value(scenario, "d"),
            " + ",
            el("b", brief(1 - scenario["d"])),
            " ",
            indexed("δ", "i"),
            ") D(",
            own,
            ") ]",
        ],
    )
    draws = el(
        "p.noise",
        "The sums run over all species j, with α and b equal to 1 for a species on itself. The "
        "other α are drawn evenly from ",
        value(scenario, "alpha_min"),
        " to ",
        value(scenario, "alpha_max"),
        ", b from 0 to ",
        value(scenario, "b_max"),
        ", and δ from 0 to ",
        value(scenario, "delta_max"),
        ". These ranges are ours, not the paper's.",
        f" For {brief(100 * (1 - scenario['fraction']))}% of the species, D = 1."
        if scenario["fraction"] < 1
        else None,
    )
    return View(body=el("div", growth, mortality_function(scenario), draws))
