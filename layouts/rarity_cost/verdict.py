"""The verdict: one sentence, and the small print under it."""

from coexist_core import Scenario
from coexist_core.analyses.branches import TippingPoint
from coexist_core.analyses.outcomes import COEXISTING
from coexist_core.rarity_cost.losses import Extinction
from coexist_core.rarity_cost.states import Equilibria
from coexist_core.schema.numerals import brief, fine_percent, percent, run_count
from layouts.plots.bifurcation import tipping_sentence
from layouts.rarity_cost.time_plots import STARTS
from layouts.view import Markup, View, badge, el, remark, strong


def _contingent_coexistence(states: Equilibria) -> list[Markup]:
    place = states.fates.index("both")
    below = [strong(fine_percent(border.frequency)) for border in states.borders[:place][-1:]]
    above = [strong(fine_percent(border.frequency)) for border in states.borders[place:][:1]]
    limits = (
        ["between ", *below, " and ", *above]
        if below and above
        else ["above ", *below]
        if below
        else ["below ", *above]
    )
    return ["Both species persist if species 1 starts ", *limits, " of the community"]


def _one_winner(states: Equilibria) -> list[Markup]:
    winner = 1 if states.outcome == "species1-wins" else 2
    loser = 3 - winner
    if min(states.capacity1, states.capacity2) > 0:
        return [f"Species {winner} drives out species {loser} from any start"]
    opening = f"Species {loser} cannot replace itself even alone, so only species {winner} persists"
    if not states.borders:
        return [opening]
    share = states.borders[0].frequency if winner == 1 else 1 - states.borders[0].frequency
    return [
        f"{opening}, and only if it starts above ",
        strong(fine_percent(share)),
        " of the community",
    ]


def _without_noise(states: Equilibria) -> list[Markup]:
    fold = next((point for point in states.equilibria if point.kind == "fold"), None)
    if fold is not None:
        return [
            "This is the tipping point itself: coexistence, at ",
            strong(fine_percent(fold.frequency)),
            " species 1, does not survive a nudge",
        ]
    match states.outcome:
        case "coexistence":
            assert states.coexistence is not None
            share = strong(fine_percent(states.coexistence.frequency))
            return ["Both species persist from any start, and settle at ", share, " species 1"]
        case "contingent-coexistence":
            return _contingent_coexistence(states)
        case "contingent-exclusion":
            share = strong(fine_percent(states.borders[0].frequency))
            return [
                "Only one species persists: species 1 if it starts above ",
                share,
                " of the community, otherwise species 2",
            ]
        case "neutral":
            return ["Neither species has the advantage, so any mixture stays as it is"]
        case "both-lost":
            return ["Neither species can replace itself, even alone, so both are lost"]
    return _one_winner(states)


def _is_quiet(scenario: Scenario) -> bool:
    return bool(scenario["sigma1"] == scenario["sigma2"] == 0 and not scenario["poisson"])


def _with_noise(scenario: Scenario, risk: Extinction) -> list[Markup]:
    years = f"{scenario['years']:,} year" + "s" * (scenario["years"] != 1)
    absent = [i for i in (1, 2) if getattr(risk, f"losses{i}")[0]]
    if absent:
        who = "both species" if len(absent) == 2 else f"species {absent[0]}"
        how = "absent" if min(risk.n1, risk.n2) == 0 else "already below the threshold for a loss"
        return [f"; the runs start with {who} {how} (see More parameters)."]
    if (
        risk.start == "saddle"
        and risk.p_loss == 0
        and (_is_quiet(scenario) or (scenario["r"] == 1 and not scenario["poisson"]))
    ):
        return ["; the runs stay balanced on that threshold only because nothing nudges them off."]
    causes = ["this much noise"] * bool(scenario["sigma1"] or scenario["sigma2"])
    causes += ["whole individuals"] * bool(scenario["poisson"])
    if _is_quiet(scenario):
        if not risk.p_loss and risk.start != "coexistence":
            return [
                f"; with no noise, a run from {STARTS[risk.start]} still has both after {years}."
            ]
        end = (
            f"loses a species in year {risk.median_years:,.0f}"
            if risk.p_loss
            else f"keeps both for all {years}"
        )
        return [f"; with no noise, a run from {STARTS[risk.start]} ", strong(end), "."]
    return [
        f"; with {' and '.join(causes)}, one is lost within {years} in ",
        strong(percent(risk.p_loss)),
        " of runs.",
    ]


def _invasibility(states: Equilibria) -> Markup:
    """What the classical test, that each species can grow when rare, would have concluded."""

    if min(states.capacity1, states.capacity2) == 0:
        return el(
            "p.invasibility",
            strong("Invasion test. "),
            "It needs two species that can each live alone.",
        )
    predicted = min(states.invasion1, states.invasion2) > 1 + 1e-12
    right = predicted == (states.outcome in COEXISTING)
    text = (
        "Can each species grow when very rare? Each one of species 1 leaves "
        f"{brief(states.invasion1)} a year, and of species 2, {brief(states.invasion2)}. Both "
        f"must pass 1, so the test predicts {'coexistence' if predicted else 'no coexistence'}. "
    )
    text += "It is right here." if right else "It is wrong here: they coexist once both are common."
    plain = states.invasion1_without_interference, states.invasion2_without_interference
    if plain != (states.invasion1, states.invasion2):
        claim = "coexistence from any start" if min(plain) > 1 + 1e-12 else "no coexistence"
        text += f" Blind to interference, it would predict {claim}."
    return el("p.invasibility", strong("Invasion test (mutual invasibility). "), text)


def draw(
    scenario: Scenario, states: Equilibria, risk: Extinction | str, tipping: TippingPoint
) -> View:
    """In place of `risk` there may be the reason why it could not be worked out."""
    small = []
    if isinstance(risk, str):
        ending: list[Markup] = ["."]
        small.append(f"The noisy runs were not done. {risk}")
    else:
        ending = _with_noise(scenario, risk)
        if _is_quiet(scenario):
            *clause, last = ending
            ending = [remark(*clause, str(last).removesuffix(".")), "."]
        elif not risk.losses[0]:
            start = "" if risk.start == "coexistence" else f" from {STARTS[risk.start]}"
            interval = f"{percent(risk.p_loss_low)} to {percent(risk.p_loss_high)}"
            small.append(f"{run_count(risk.runs)}{start}; 95% interval {interval}.")
    return View(
        body=el(
            "div",
            el("p.sentence", *_without_noise(states), *ending),
            el(
                "p.small",
                badge(states.outcome),
                remark(f" {tipping_sentence(scenario, states, tipping)}"),
                *(f" {text}" for text in small),
            ),
            _invasibility(states) if "invasibility" in scenario["overlays"] else None,
        )
    )
